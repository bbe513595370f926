/* The beta command. It follows the contract in commands/command.h. */
#ifndef COMMANDS_BETA_H
#define COMMANDS_BETA_H

#include "bounds/beta/beta_solver.h"
#include "commands/rule_list.h"
#include "io/shard.h"

extern const shard_kind_t BETA_SHARD_KIND;

typedef struct {
    common_settings_t common;
    rule_list_t rules; /* exactly one rule when sharding */
    beta_plan_t plan;  /* its rule, seed and thread count are set from `rules` and `common` */
    const char *witness_directory; /* output directory for witness files, or NULL */
    shard_cursor_t *shards;        /* all shards of one run, to be merged; or NULL */
    size_t shard_count;
} beta_settings_t;

/* Reports the bounds on beta(k,l). If a limit is reached, returns false with a partial report of
 * the finished cells. */
bool beta_build_report(report_t *report, const beta_settings_t *settings, pdist_error *error);
/* Computes shard `shard_index` (1-based) of `shard_count`, and adds the shard file to `report`. */
bool beta_build_shard_report(report_t *report, const beta_settings_t *settings,
                             uint64_t shard_index, uint64_t shard_count, pdist_error *error);

/* Returns the name of what k counts. */
static inline const char *beta_get_k_unit(bool strongly_active)
{
    return strongly_active ? "strongly active constraints" : "rows";
}

#endif
