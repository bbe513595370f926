/* --shard and --merge, for the commands that can partition their work. */
#ifndef COMMANDS_SHARDS_H
#define COMMANDS_SHARDS_H

#include "commands/invocation.h"
#include "io/shard.h"

/* Parses --shard I/N into `*index` and `*count`, and selects the shard file as the output format.
 * Returns false if the value is invalid. */
bool shards_parse_option(invocation_t *invocation, uint64_t *index, uint64_t *count);

typedef struct {
    const shard_kind_t *kind;
    option_set_t plan_options; /* the options allowed in a shard's settings */
    size_t count;
    shard_result_t *results; /* indexed by operand */
    buffer_t settings;       /* tokenized in place; option values point into it */
    buffer_t built_in_rules;
    /* from the command line; a shard file names rules but never loads them */
    rule_list_t loaded_rules;
} shard_set_t;

/* Reads the operands, checks that they are the complete set of shards of one run, and restores that
 * run's options. Returns a set owned by `invocation->report`, or NULL on failure. */
shard_set_t *shards_load(invocation_t *invocation, const shard_kind_t *kind,
                         option_set_t plan_options);
/* Returns false unless each name in `rules` resolves to the same kind of rule, built-in or plugin,
 * as when `shards` were computed. */
bool shards_check_rules(const shard_set_t *shards, const rule_list_t *rules,
                        invocation_t *invocation);
/* Returns false unless `rules` has exactly one rule. */
bool shards_check_single_rule(const rule_list_t *rules, invocation_t *invocation);

#endif
