/* Statistics of the number of events in a run, computed without enumerating sequences. */
#ifndef ANALYSIS_MEAN_STATS_H
#define ANALYSIS_MEAN_STATS_H

#include "analysis/workspace.h"
#include "engine/measure/extremes.h"

struct pdist_stats {
    mpq_t mean;
    mpq_t variance;
    extremes_t range; /* an unknown extreme is EVENT_COUNT_OVERFLOW */
    size_t length_count;
    uint64_t *lengths;
    mpq_t *probabilities;
};

/* Creates statistics from `lengths`, a series whose key k has the probability of length k. Returns
 * NULL on failure. */
pdist_stats *stats_create_from_lengths(const series_t *lengths, context_t *context);

/* Computes statistics with the list of lengths, within `limits`. Returns NULL on failure, or if the
 * lengths cannot be enumerated, in which case `*state` is the reason. */
pdist_stats *stats_compute_lengths(measure_state_t *state, workspace_t *workspace,
                                   resource_limits_t limits);
/* Computes statistics like stats_compute_lengths(), with a step limit that grows with each summed
 * term. It therefore stops only if the lengths are far more expensive than the mean. Unless
 * `may_use_all_memory` is set, it also stops while there is still memory for the moments. */
pdist_stats *stats_try_compute_lengths(measure_state_t *state, bool *is_step_limit_reached,
                                       workspace_t *workspace, bool may_use_all_memory);
/* Returns whether the few-rows method is selected for a program with more columns than rows, whose
 * other statistics take time exponential in the column count. */
bool stats_is_only_mean_polynomial(workspace_t *workspace);
/* Returns whether, in addition, the program has so many columns that the engine rarely finishes. */
bool stats_is_engine_impractical(workspace_t *workspace);
/* Returns `step_limit`, or a small fraction of it if the engine is impractical. */
uint64_t stats_scale_step_limit(workspace_t *workspace, uint64_t step_limit);
/* Computes statistics with only the mean and the variance. Returns NULL on failure, or if the rule
 * may not terminate. */
pdist_stats *stats_compute_moments(workspace_t *workspace);
/* Computes statistics with the mean, the variance and the minimum and maximum length. Returns NULL
 * on failure, or if the rule may not terminate. */
pdist_stats *stats_compute_moments_and_range(workspace_t *workspace);
/* Sets `range` to the minimum and maximum run length. Returns false on failure. */
bool stats_compute_range(extremes_t *range, workspace_t *workspace);

#endif
