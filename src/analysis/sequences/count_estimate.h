/* Detects early that a rule has too many sequences to enumerate. */
#ifndef ANALYSIS_SEQUENCES_COUNT_ESTIMATE_H
#define ANALYSIS_SEQUENCES_COUNT_ESTIMATE_H

#include "analysis/workspace.h"

/* Returns whether a sampled estimate gives the rule, or one of its first calls alone, more than
 * `max_count` sequences. It takes a fraction of a second, and returns false if the estimate is
 * inconclusive. Only the memory and time limits of `limits` apply. */
bool count_estimate_exceeds_limit(workspace_t *workspace, uint32_t max_count,
                                  resource_limits_t limits);

#endif
