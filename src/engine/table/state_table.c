#include "engine/table/state_table.h"

#include "base/memory/vector.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

void state_table_init(state_table_t *table, arena_t *arena, bool is_shared)
{
    *table = (state_table_t){.is_shared = is_shared, .blocks.parent = arena};
}

void state_table_flush_entries(state_table_t *table)
{
    for (unsigned segment = 0; segment < SEGMENT_COUNT; segment++) {
        arena_release_array(table->blocks.parent, table->segments[segment],
                            state_table_get_segment_size(segment) * sizeof(bucket_t));
        table->segments[segment] = NULL;
    }
    if (table->blocks.own_arena)
        arena_clear(table->blocks.own_arena);
    table->blocks.is_near_memory_limit = false;
    table->retained_bytes = 0;
}

bucket_t *state_table_add_segment(state_table_t *table, unsigned segment)
{
    spinlock_acquire(&table->blocks.lock);
    bucket_t *buckets = table->segments[segment];
    if (!buckets)
        buckets = arena_alloc_array(table->blocks.parent,
                                    state_table_get_segment_size(segment) * sizeof(bucket_t));
    atomic_store_explicit(&table->segments[segment], buckets, memory_order_release);
    spinlock_release(&table->blocks.lock);
    return buckets;
}

enum {
    RELEASE_BATCH_COUNT = 256
};

typedef VECTOR(bucket_t *) bucket_list_t;

static bool list_nonempty_buckets(bucket_list_t *list, arena_t *arena, const state_table_t *table)
{
    for (unsigned segment = 0; segment < SEGMENT_COUNT; segment++) {
        bucket_t *buckets = table->segments[segment];
        for (size_t i = 0; buckets && i < state_table_get_segment_size(segment); i++) {
            if (!buckets[i].count)
                continue;
            bucket_t **slot = VECTOR_PUSH(arena, *list);
            if (!slot)
                return false;
            *slot = &buckets[i];
        }
    }
    return true;
}

static int compare_addresses(const void *left, const void *right)
{
    const uintptr_t a = (uintptr_t)(*(bucket_t *const *)left)->entries;
    const uintptr_t b = (uintptr_t)(*(bucket_t *const *)right)->entries;
    return compare_u64(a, b);
}

static bool move_buckets(const bucket_list_t *list, block_store_t *blocks)
{
    qsort(list->items, list->count, sizeof *list->items, compare_addresses);
    arena_t old_arena = *blocks->own_arena;
    arena_init(blocks->own_arena, old_arena.context);
    const size_t batch_bytes = old_arena.total_bytes / RELEASE_BATCH_COUNT;
    block_cache_t cache = {.store = blocks};
    bool ok = true;
    for (size_t i = 0, next_release = 0; ok && i < list->count; i++) {
        if (blocks->own_arena->total_bytes >= next_release) {
            arena_release_blocks_below(&old_arena, list->items[i]->entries);
            next_release = blocks->own_arena->total_bytes + batch_bytes;
        }
        ok = context_poll(old_arena.context, list->items[i]->count) &&
             bucket_prune_entries(list->items[i], &cache);
    }
    arena_clear(&old_arena);
    return ok;
}

static bool prune_if_effective(const bucket_list_t *list, state_table_t *table)
{
    size_t total_bytes = 0, marked_bytes = 0;
    for (size_t i = 0; i < list->count; i++) {
        total_bytes += list->items[i]->used_bytes;
        marked_bytes += bucket_count_marked_bytes(list->items[i]);
    }
    const bool is_effective =
        list->items && marked_bytes > table->retained_bytes && marked_bytes <= total_bytes / 4 * 3;
    table->blocks.monitors_limit = is_effective;
    table->retained_bytes = marked_bytes;
    return !is_effective || move_buckets(list, &table->blocks);
}

/* Marked entries move to new blocks in address order, so the old blocks are freed incrementally and
 * peak memory stays close to the table size. */
void state_table_prune_entries(state_table_t *table)
{
    arena_t scratch;
    arena_init(&scratch, table->blocks.parent->context);
    bucket_list_t list = {0};
    if (!list_nonempty_buckets(&list, &scratch, table) || !prune_if_effective(&list, table))
        state_table_flush_entries(table);
    table->blocks.is_near_memory_limit = false;
    arena_clear(&scratch);
}
