/* Creates a snapshot from its file, and adds blocks for the rules to record. */
#ifndef COMMANDS_CHECK_BLOCKS_H
#define COMMANDS_CHECK_BLOCKS_H

#include "commands/check/recompute.h"
#include "engine/rule/run.h"

/* Reads and parses the file `path`. Returns false on failure; snapshot_clear must be called in
 * either case. */
bool snapshot_load_file(snapshot_t *snapshot, context_t *context, const char *path);
/* Initializes a snapshot without blocks, for a `path` that does not exist yet. Returns false on
 * failure; snapshot_clear must be called in either case. */
bool snapshot_init_empty(snapshot_t *snapshot, context_t *context, const char *path);

/* Converts `snapshot` to MAX_SNAPSHOT_VERSION, preserving the meaning of each block. Call it before
 * modifying `snapshot`. Returns false on failure. */
bool snapshot_upgrade(snapshot_t *snapshot, const rule_parser_t *rules);
/* Appends an empty block for each of `rules` that has none. `ties` and `contract` may be NULL.
 * Returns false on failure. */
bool snapshot_add_blocks(snapshot_t *snapshot, const char *const *rules,
                         const rule_config_t *choices, size_t rule_count, const char *ties,
                         const char *contract);
/* Adds the line "infinity VALUE", or replaces the existing one. Returns false on failure. */
bool snapshot_set_infinity(snapshot_t *snapshot, const char *value);

#endif
