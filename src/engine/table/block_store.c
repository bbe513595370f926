#include "engine/table/block_store.h"

#include <string.h>

enum {
    MAX_BORROWED_BYTES = 4096
};

unsigned block_get_size_class(size_t bytes)
{
    if (bytes <= block_get_size(0))
        return 0;
    const unsigned shift = 61 - (unsigned)__builtin_clzll(bytes - 1);
    return 4 * (shift - 3) + (unsigned)((bytes - 1) >> shift) - 3;
}

/* Sets `is_near_memory_limit` with a margin, since pruning needs memory and the allocator has
 * uncounted overhead. */
static void check_memory_limit(block_store_t *store)
{
    const budget_t *budget = store->own_arena->context->budget;
    const size_t allocated_bytes = store->own_arena->total_bytes, margin = budget->max_bytes / 16;
    if (store->monitors_limit && budget->max_bytes && allocated_bytes > margin &&
        budget->reserved_bytes + 2 * arena_estimate_growth(allocated_bytes) + margin >
            budget->max_bytes)
        store->is_near_memory_limit = true;
}

static void *allocate_new_block(block_store_t *store, unsigned size_class)
{
    const size_t size = block_get_size(size_class);
    if (!store->own_arena && (store->borrowed_bytes += size) <= MAX_BORROWED_BYTES)
        return arena_alloc(store->parent, size);
    if (size > UINT32_MAX) {
        context_set_memory_error(store->parent->context);
        return NULL;
    }
    if (!store->own_arena && !(store->own_arena = arena_new_child(store->parent)))
        return NULL;
    void *block =
        (size_class < POOLED_CLASS_COUNT ? arena_alloc : arena_alloc_array)(store->own_arena, size);
    check_memory_limit(store);
    return block;
}

void *block_alloc(block_cache_t *cache, unsigned size_class)
{
    void *block = size_class < POOLED_CLASS_COUNT ? cache->free_lists[size_class] : NULL;
    if (block) {
        memcpy(&cache->free_lists[size_class], block, sizeof block);
        return block;
    }
    spinlock_acquire(&cache->store->lock);
    block = allocate_new_block(cache->store, size_class);
    spinlock_release(&cache->store->lock);
    return block;
}

void block_free(block_cache_t *cache, void *block, unsigned size_class)
{
    if (!block)
        return;
    if (size_class < POOLED_CLASS_COUNT) {
        memcpy(block, &cache->free_lists[size_class], sizeof block);
        cache->free_lists[size_class] = block;
        return;
    }
    spinlock_acquire(&cache->store->lock);
    arena_release_array(cache->store->own_arena, block, block_get_size(size_class));
    spinlock_release(&cache->store->lock);
}
