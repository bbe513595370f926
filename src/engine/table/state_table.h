/* The states that the memo engine has evaluated: a byte string per vertex and key.
 *
 * Each vertex has its own bucket, since a call mostly leads to calls at the same vertex, which then
 * stay in the CPU cache. No pointer into a bucket outlives its lock, so threads can share the table
 * and it can be flushed during a pass. */
#ifndef ENGINE_TABLE_STATE_TABLE_H
#define ENGINE_TABLE_STATE_TABLE_H

#include "engine/table/bucket.h"

enum {
    SEGMENT_COUNT = 30,
    /* Each segment has twice the size of the previous one, so buckets never move. */
    FIRST_SEGMENT_SIZE = 8
};

typedef struct {
    bool is_shared;
    _Atomic(bucket_t *) segments[SEGMENT_COUNT];
    /* Separated from the cache lines that lookups read. Its `parent` owns the segments. */
    block_store_t blocks;
    size_t retained_bytes; /* marked bytes at the last pruning attempt */
} state_table_t;

/* Initializes `table`, which allocates in `arena`. */
void state_table_init(state_table_t *table, arena_t *arena, bool is_shared);
/* Removes all entries. No other thread may be using `table`. */
void state_table_flush_entries(state_table_t *table);
/* Removes the unmarked entries and invalidates the free lists of every block_cache_t. No other
 * thread may be using `table`, and `blocks.own_arena` must exist. If less than a quarter would be
 * freed, or no entry was marked since the last call, removes nothing and clears
 * `blocks.monitors_limit`. On failure, flushes the table and sets an error on the context of its
 * arena. */
void state_table_prune_entries(state_table_t *table);

static inline size_t state_table_get_size(const state_table_t *table)
{
    return table->blocks.own_arena ? table->blocks.own_arena->total_bytes : 0;
}

static inline size_t state_table_get_segment_size(unsigned segment)
{
    return (size_t)FIRST_SEGMENT_SIZE << segment;
}

COLD_FUNCTION bucket_t *state_table_add_segment(state_table_t *table, unsigned segment);

/* Returns the bucket of `vertex`, locked until state_table_unlock_bucket, or NULL on failure. */
static inline bucket_t *state_table_lock_bucket(state_table_t *table, uint32_t vertex)
{
    const uint64_t index = (uint64_t)vertex + FIRST_SEGMENT_SIZE;
    const unsigned segment =
        (unsigned)(__builtin_clzll(FIRST_SEGMENT_SIZE) - __builtin_clzll(index));
    bucket_t *buckets = atomic_load_explicit(&table->segments[segment], memory_order_acquire);
    if (!buckets && !(buckets = state_table_add_segment(table, segment)))
        return NULL;
    bucket_t *bucket = &buckets[index - state_table_get_segment_size(segment)];
    if (table->is_shared)
        spinlock_acquire(&bucket->lock);
    return bucket;
}

static inline void state_table_unlock_bucket(bucket_t *bucket)
{
    spinlock_release(&bucket->lock);
}

#endif
