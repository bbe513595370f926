/* Computes the actual values for the expectations of a snapshot. */
#ifndef COMMANDS_CHECK_RECOMPUTE_H
#define COMMANDS_CHECK_RECOMPUTE_H

#include "analysis/analysis.h"
#include "commands/check/snapshot.h"

/* A callback that parses a rule specification. */
typedef struct {
    bool (*parse)(rule_config_t *choice, span_t source, const void *user_data, pdist_error *error);
    const void *user_data;
} rule_parser_t;

/* Sets the computed values of each block, for the kinds of expectation that it contains. An empty
 * block gets the mean and the sequences, or the lengths if there are too many sequences. `settings`
 * provides the program and the limits. Returns false on failure. */
bool snapshot_recompute_values(snapshot_t *snapshot, const pdist_analysis *settings,
                               const rule_parser_t *rule_parser);

#endif
