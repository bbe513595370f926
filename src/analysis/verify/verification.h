/* Tests whether logged runs are independent samples of a rule. docs/methods.md has the proof. */
#ifndef ANALYSIS_VERIFY_VERIFICATION_H
#define ANALYSIS_VERIFY_VERIFICATION_H

#include "analysis/result.h"
#include "analysis/verify/alternatives.h"
#include "analysis/verify/run_trie.h"

/* A few seconds for the tested rule and for each alternative that fits the log. */
#define DEFAULT_VERIFICATION_STEP_LIMIT UINT64_C(64000000)

/* The first run of probability 0. */
typedef struct {
    uint32_t node; /* its prefix up to the impossible step; 0 if there is no such run */
    /* If false, only the simplex method was checked: `possible_steps` may contain steps that the
     * rule cannot make, and an earlier step may be impossible too. */
    bool is_exact;
    VECTOR(pdist_step) possible_steps;
} impossible_run_t;

/* The continuation whose frequency deviates most from its probability. */
typedef struct {
    bool exists; /* false if every frequency equals its probability */
    uint32_t node;
    pdist_step step;
    uint64_t run_count;
    mpq_t probability; /* of the prefix `node` followed by `step` */
    mpq_t conditional_probability;
} deviation_t;

typedef struct {
    impossible_run_t impossible_run;
    /* The remaining fields have no statistical meaning if there is an impossible run. */
    mpq_t e_value; /* a lower bound */
    deviation_t deviation;
    /* Steps are the pivots and the end of each run. Those with an exact probability are tested. */
    uint64_t step_count;
    uint64_t tested_step_count;
    bool checks_simplex_steps; /* the other steps are checked to be steps of the simplex method */
    alternative_list_t alternatives;
    const pdist_rule *best_rule; /* with the largest likelihood; the tested rule wins a tie */
} verification_t;

void verification_init(verification_t *verification);
void verification_clear(verification_t *verification);
/* Tests the nonempty `trie` against `analysis`, with about `step_limit` steps per rule. Fills
 * `verification`, which uses the arena of `trie`, unless the rule has no start. Returns the start
 * and the status, or NULL on failure. */
pdist_result *verification_test_runs(verification_t *verification, const pdist_analysis *analysis,
                                     const run_trie_t *trie, uint64_t step_limit,
                                     pdist_error *error);
/* Returns whether a run is impossible or the e-value is at least 1 / `alpha`. */
bool verification_is_rejected(const verification_t *verification, mpq_srcptr alpha);

#endif
