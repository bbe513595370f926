/* The search command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_SEARCH_H
#define COMMANDS_SEARCH_H

#include "commands/rule_list.h"
#include "io/formats.h"
#include "io/shard.h"
#include "search/search.h"

/* Indexed by search_goal_t; NULL-terminated. */
extern const char *const SEARCH_GOAL_NAMES[];
extern const shard_kind_t SEARCH_SHARD_KIND;

typedef struct {
    common_settings_t common;
    rule_list_t rules;
    search_plan_t plan; /* its rules, seed and thread count are set from `rules` and `common` */
    bool has_explicit_method;     /* if false, a warning may recommend annealing */
    file_format_t format;         /* file format of the resulting program */
    const shard_result_t *shards; /* all shards of one run, to be merged; or NULL */
    size_t shard_count;
} search_settings_t;

/* Runs the search, or merges `settings->shards`, and reports the best program. */
bool search_build_report(report_t *report, const search_settings_t *settings, pdist_error *error);
/* Computes shard `shard_index` (1-based) of `shard_count`, and adds the shard file to `report`. */
bool search_build_shard_report(report_t *report, const search_settings_t *settings,
                               uint64_t shard_index, uint64_t shard_count, pdist_error *error);

#endif
