/* Computes single values: a mean, or the probability of a set of runs. */
#ifndef ANALYSIS_MEAN_MEAN_H
#define ANALYSIS_MEAN_MEAN_H

#include "analysis/workspace.h"
#include "engine/measure/mean.h"

/* Sets `means` to the mean run lengths from the first `start_count` vertices of the workspace's
 * graph. Returns false on failure, or if the rule may not terminate from one of them. */
bool mean_compute_from_starts(mpq_t *means, size_t start_count, workspace_t *workspace);
/* Sets `means` for the starts of `workspace` with the mean measure, in parallel if that is faster.
 * The runs must be bounded. `spread` is NULL, or receives the spread of a single start. Returns
 * false only if the measure does not support the runs; errors are stored in the workspace's
 * context. */
bool mean_compute_for_bounded_runs(mpq_t *means, const spread_t *spread, workspace_t *workspace);
/* Sets `probability` to the probability of nontermination, averaged over the starts of `workspace`,
 * whose runs must be able to reach a closed class. Returns false on failure. */
bool probability_compute_nontermination(mpq_t probability, workspace_t *workspace);
/* Sets `probability` to the probability of the runs that pass `filter`. Returns false on
 * failure. */
bool probability_compute_filtered(mpq_t probability, workspace_t *workspace,
                                  const run_filter_t *filter);

#endif
