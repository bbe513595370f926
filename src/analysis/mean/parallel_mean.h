/* Computes one mean on several threads. Each thread evaluates the entire rule, with a shared graph
 * and state table. The threads visit the branches of a choice in different orders, so each mostly
 * finds the other threads' states already evaluated. */
#ifndef ANALYSIS_MEAN_PARALLEL_MEAN_H
#define ANALYSIS_MEAN_PARALLEL_MEAN_H

#include "analysis/workspace.h"
#include "engine/measure/mean.h"

/* Returns whether the analysis of `workspace` can run on several threads. */
bool parallel_mean_is_supported(const workspace_t *workspace);
/* Sets `mean` to the mean from the start, and `spread` if `mode` is MEAN_WITH_SPREAD. Returns false
 * on failure, or if the caller must fall back to one thread; that computation then has the same
 * result or error as without this attempt. */
bool parallel_mean_compute(mpq_t mean, const spread_t *spread, mean_mode_t mode,
                           workspace_t *workspace);

#endif
