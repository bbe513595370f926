/* Derives the status and the solution of a program from the runs of a workspace. Errors are stored
 * in the workspace's context. */
#ifndef ANALYSIS_STATUS_H
#define ANALYSIS_STATUS_H

#include "analysis/workspace.h"

/* Returns the status as pdist_result_status() defines it. The rule must have a start. */
pdist_status status_compute_after_runs(workspace_t *workspace);
/* Returns the solution for a run that ends at `end_basis` on a program with numbers, or NULL if it
 * cannot be built. Sets an error if it contradicts the rule's conclusion. */
pdist_answer *status_build_solution(workspace_t *workspace, pdist_basis end_basis);
/* Returns the primal basis of `end_basis` in ascending order, for a program without numbers, and
 * sets `*row_count` to its size. The caller frees it. Sets an error if the rule's conclusion is
 * wrong. */
pdist_var *status_build_final_basis(size_t *row_count, workspace_t *workspace,
                                    pdist_basis end_basis);
/* Returns the status for a rule that has no start, computed by deterministic pivoting. Also sets
 * `*answer` if the program has numbers. */
pdist_status status_compute_without_start(pdist_answer **answer, workspace_t *workspace);

#endif
