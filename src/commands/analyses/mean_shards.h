/* One exact mean from many processes: `stats --shard` and `stats --merge`. See docs/few-rows.md. */
#ifndef COMMANDS_ANALYSES_MEAN_SHARDS_H
#define COMMANDS_ANALYSES_MEAN_SHARDS_H

#include "commands/analyses/analyses.h"
#include "commands/invocation.h"

/* Reports the shard file with the terms of shard `index` (1-based) of `count`, for the only rule of
 * `settings`. Returns false and sets `invocation->error` on failure. */
bool mean_shards_build_shard_report(invocation_t *invocation, const analysis_settings_t *settings,
                                    uint64_t index, uint64_t count);
/* Reports the mean from the shard files in the operands. Returns false and sets
 * `invocation->error` on failure. */
bool mean_shards_build_merged_report(invocation_t *invocation);

#endif
