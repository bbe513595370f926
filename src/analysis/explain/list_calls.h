/* The deciding calls of MSW and Kalai's rule, computed by the list rule instead of a pass. */
#ifndef ANALYSIS_EXPLAIN_LIST_CALLS_H
#define ANALYSIS_EXPLAIN_LIST_CALLS_H

#include "analysis/explain/next_pivots.h"

/* Replaces each continuation of `next_pivots`, from next_pivots_compute_by_pivot(), by one for each
 * deciding call, in unspecified order. The rule must be a list rule with at most
 * MAX_COLUMNS_FOR_PASSES columns. `prefix` must be nonempty and must not end a run, and no basis
 * along it may have an unbounded column. Returns false on failure or above `step_limit`. */
bool list_calls_split_continuations(next_pivots_t *next_pivots, workspace_t *workspace,
                                    pivot_prefix_t prefix, uint64_t step_limit);

#endif
