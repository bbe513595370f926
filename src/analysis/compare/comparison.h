/* Tests which of several rules have the same distribution P(D,R) on one program. */
#ifndef ANALYSIS_COMPARE_COMPARISON_H
#define ANALYSIS_COMPARE_COMPARISON_H

#include "analysis/compare/verdict.h"

/* The public options, and the parameters of the algorithm. */
typedef struct {
    pdist_compare_options options;
    uint64_t enumeration_step_limit; /* per rule */
    /* Omits the prefix search and the corollaries, which do not pay off on tiny programs. */
    bool skips_fast_paths;
} comparison_plan_t;

/* Returns the plan with which every front end runs `options`. */
comparison_plan_t comparison_make_plan(pdist_compare_options options);
/* Compares `analyses` and stores the result in `*comparison`, which the caller frees even after a
 * failure. Data passed to `verdict_callback` remains valid. Returns false and sets `error` on
 * failure. */
bool comparison_compute(pdist_comparison **comparison, const pdist_analysis *const *analyses,
                        size_t analysis_count, comparison_plan_t plan, pdist_error *error);

#endif
