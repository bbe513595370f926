/* Estimates from sampled runs whose probabilities are computed exactly. Errors are stored in the
 * context of a workspace. */
#ifndef ANALYSIS_COMPARE_DISTANCE_H
#define ANALYSIS_COMPARE_DISTANCE_H

#include "analysis/workspace.h"

enum {
    CONFIDENCE_PERCENT = 99
};

/* Returns the estimate and confidence interval from `run_count` runs of the first rule. `sum` is
 * the sum of their values, each rounded down to units of 10^-9. */
pdist_sampled_distance distance_compute_interval(uint64_t sum, uint32_t run_count);
/* Estimates the distance between the rules of `workspaces` from `run_count` runs of the first. If
 * `run_count` is 0, uses as many runs as a fixed step limit allows, possibly none. The `run_count`
 * of the result is 0 if there is no estimate, as when the first rule may not terminate. */
pdist_sampled_distance distance_estimate_by_sampling(workspace_t *const workspaces[2],
                                                     uint32_t run_count, uint32_t thread_count);

#endif
