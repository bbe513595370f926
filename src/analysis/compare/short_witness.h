/* Searches for a short witness: a prefix of pivots to which two rules assign different
 * probabilities. Each search has a fixed step limit and returns false if it finds none. Errors are
 * stored in the context of either workspace. */
#ifndef ANALYSIS_COMPARE_SHORT_WITNESS_H
#define ANALYSIS_COMPARE_SHORT_WITNESS_H

#include "analysis/compare/witness.h"

/* Searches the prefixes of sampled runs and, for MSW and Kalai, all short paths. */
bool short_witness_find(witness_t *witness, workspace_t *const workspaces[2]);
/* Searches all short paths only. Both rules must be list rules. */
bool short_witness_search_paths(witness_t *witness, workspace_t *const workspaces[2]);
/* Searches the prefixes of `complete_witness`. */
bool short_witness_search_prefixes(witness_t *witness, workspace_t *const workspaces[2],
                                   const pdist_witness *complete_witness);

#endif
