/* Explains where rules diverge: their next pivots there, and the calls that decide them.
 * analysis/explain/next_pivots.h defines the deciding call. */
#ifndef ANALYSIS_EXPLAIN_EXPLANATION_H
#define ANALYSIS_EXPLAIN_EXPLANATION_H

#include "analysis/explain/description.h"
#include "analysis/explain/divergence.h"
#include "analysis/explain/next_pivots.h"
#include "analysis/result.h"

typedef struct {
    pdist_step pivot;     /* NO_STEP if the run ends */
    mpq_t *probabilities; /* indexed by rule; conditional on the prefix */
    mpq_ptr sum;
} next_pivot_t;

typedef struct {
    pdist_step pivot;
    mpq_ptr probability; /* conditional on the prefix and the deciding call */
} conditional_pivot_t;

/* A possible deciding call. An entry whose only pivot is NO_STEP represents the runs that end
 * without one. */
typedef struct {
    call_description_t call;
    mpq_ptr probability; /* conditional on the prefix */
    size_t pivot_count;
    conditional_pivot_t *next_pivots; /* sorted by descending probability */
} deciding_call_t;

/* The state of one rule after the prefix. */
typedef struct {
    pdist_result *result; /* its start, status and ties */
    basis_description_t basis;
    dictionary_t *dictionary; /* dual for a dual rule; NULL if the program has only edges */
    variable_list_t improving;
    size_t call_count;      /* 0 if there are too many calls to evaluate */
    deciding_call_t *calls; /* sorted by descending probability */
} explained_rule_t;

/* It must not be moved. */
typedef struct {
    analysis_group_t group;
    context_t context;
    arena_t arena;
    VECTOR(mpq_ptr) rationals; /* all rationals in `arena`, for clearing */
    size_t rule_count;
    explained_rule_t *rules;
    divergence_t divergence; /* only the verdict PDIST_NO_VERDICT is set if a rule has no start */
    /* The following fields are set only if the verdict is PDIST_DIFFERENT. */
    mpq_ptr probability;              /* the probability of the prefix, equal for all rules */
    VECTOR(next_pivot_t) next_pivots; /* sorted by descending `sum` */
} explanation_t;

/* Explains where `analyses` diverge; `analysis_count` must be at least 2. `step_limit` bounds the
 * enumeration of sequences and the search for deciding calls. Returns false and sets `error` on
 * failure. Call explanation_clear() in either case. */
bool explanation_compute(explanation_t *explanation, const pdist_analysis *const *analyses,
                         size_t analysis_count, uint64_t step_limit, pdist_error *error);
void explanation_clear(explanation_t *explanation);

#endif
