/* Builds the cycle that demonstrates a rule's nontermination. Errors are stored in the workspace's
 * context. */
#ifndef ANALYSIS_NONTERMINATION_H
#define ANALYSIS_NONTERMINATION_H

#include "analysis/workspace.h"

/* Returns the cycle at which `run` was stopped, as one allocation that the caller frees. Returns
 * NULL on failure. */
pdist_cycle *nontermination_extract_cycle(workspace_t *workspace, const sampled_run_t *run);
/* Returns a cycle in a closed class that the runs of `workspace` can reach, as one allocation that
 * the caller frees. Returns NULL on failure. */
pdist_cycle *nontermination_find_cycle(workspace_t *workspace);

#endif
