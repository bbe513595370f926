/* Estimates the mean from seeded runs. The sums are exact, so the result does not depend on the
 * thread count. */
#ifndef ANALYSIS_MEAN_ESTIMATE_H
#define ANALYSIS_MEAN_ESTIMATE_H

#include "analysis/workspace.h"

/* Sets `estimate` from `run_count` runs, where run i uses stream i of the seed. The caller
 * initializes its rationals. If some runs do not terminate, sets `*first_nonterminating_stream` to
 * the first of them. Returns false on failure. */
bool estimate_compute_mean(pdist_estimate *estimate, uint64_t *first_nonterminating_stream,
                           workspace_t *workspace, uint64_t run_count);

#endif
