/* Computes the pivots that a rule can make after a prefix, and the call that decides each.
 *
 * At the last pivot of the prefix, some calls are pending. They return one by one until one of them
 * makes the next pivot, directly or through a new call. That call is the deciding call. */
#ifndef ANALYSIS_EXPLAIN_NEXT_PIVOTS_H
#define ANALYSIS_EXPLAIN_NEXT_PIVOTS_H

#include "analysis/sequences/path_probability.h"

/* A sentinel pivot that marks the end of a run. */
#define NO_STEP ((pdist_step){PDIST_NO_VAR, PDIST_NO_VAR})

static inline bool step_is_pivot(pdist_step step)
{
    return step.entering != PDIST_NO_VAR;
}

/* Compares `a` and `b` by leaving variable, then by entering variable. NO_STEP sorts last. */
int step_compare(pdist_step a, pdist_step b);

typedef struct {
    /* The deciding call, without its basis. Its procedure is NULL if the run ends or calls are not
     * distinguished. */
    call_arguments_t call;
    pdist_step next_pivot;
    mpq_t probability; /* conditional on the prefix */
} continuation_t;

typedef struct {
    mpq_t probability; /* the probability of the prefix */
    uint32_t vertex;   /* the vertex at the end of the prefix */
    size_t count;
    continuation_t *items; /* sorted by descending probability, then by pivot */
} next_pivots_t;

enum {
    MAX_COLUMNS_FOR_PASSES = 24 /* above this, a list rule usually has too many calls to evaluate */
};

/* Returns whether the rule is a list rule with enough columns that computing prefix probabilities
 * is faster than a pass. */
bool should_use_list_rule(const workspace_t *workspace);

/* Sets `out` to one continuation per pivot that can follow `prefix`. Returns false on failure. Call
 * next_pivots_clear() in either case. */
bool next_pivots_compute_by_pivot(next_pivots_t *out, workspace_t *workspace,
                                  pivot_prefix_t prefix);
/* Runs next_pivots_compute_by_pivot() and subtracts the steps used from `*remaining_steps`. Also
 * returns false if that reaches 0. `prefix` must have a positive probability. */
bool next_pivots_compute_with_limit(next_pivots_t *out, workspace_t *workspace,
                                    pivot_prefix_t prefix, uint64_t *remaining_steps);
/* Sets `out` to one continuation per pair of deciding call and pivot that can follow `prefix`.
 * Returns false on failure or if `limits` is exceeded. Call next_pivots_clear() in either case. */
bool next_pivots_compute_by_call(next_pivots_t *out, workspace_t *workspace, pivot_prefix_t prefix,
                                 resource_limits_t limits);
void next_pivots_clear(next_pivots_t *next_pivots);

#endif
