/* Policy for flushing the state table and the tags that no pending call references. Flushed states
 * are recomputed on demand, so the policy affects no result. */
#ifndef ENGINE_TABLE_EVICTION_H
#define ENGINE_TABLE_EVICTION_H

#include "engine/explorer.h"

/* A zero-initialized policy never flushes. */
typedef struct {
    arena_t *spare_arena;  /* Receives the live tags, if tags are tracked. */
    uint64_t lookup_count; /* Lookups and misses are counted since the last flush. */
    uint64_t miss_count;
    size_t threshold_bytes; /* table size above which the hit rate is checked */
    uint32_t root_branch;   /* Branch of the first choice when memory was last near the limit. */
} eviction_policy_t;

/* Initializes the zeroed `policy`. The explorer must have no tags yet. The policy flushes only if
 * weights are flat, and frees tags only with PDIST_RULE_PLAIN_NOTES. */
void eviction_init(eviction_policy_t *policy, explorer_t *explorer);
/* Returns true if the table should be flushed. `table_bytes` includes `long_keys`, which is NULL if
 * there is no table. */
bool eviction_should_flush(eviction_policy_t *policy, const explorer_t *explorer,
                           const intern_table_t *long_keys, size_t table_bytes);
/* Frees the unreferenced tags and resets the counters. Call it before a call is explored, when no
 * table references a tag. */
void eviction_flush_tags(eviction_policy_t *policy, explorer_t *explorer);

#endif
