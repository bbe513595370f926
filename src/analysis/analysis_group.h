/* Several analyses of one program that are computed together. */
#ifndef ANALYSIS_ANALYSIS_GROUP_H
#define ANALYSIS_ANALYSIS_GROUP_H

#include "analysis/start.h"

/* Copies of several analyses that share the first one's budget, and share a start where their
 * starts are equal. It must not be moved. */
typedef struct {
    budget_t local_budget;
    size_t count;
    pdist_analysis *analyses;
    start_point_t *starts;
} analysis_group_t;

/* Initializes `group` with copies of `analyses` and computes their starts. Returns false and sets
 * `error` on failure. Call analysis_group_clear() in either case. */
bool analysis_group_init(analysis_group_t *group, const pdist_analysis *const *analyses,
                         size_t count, pdist_error *error);
void analysis_group_clear(analysis_group_t *group);

#endif
