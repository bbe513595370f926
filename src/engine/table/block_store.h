/* Size-class allocator for bucket memory. Threads allocate and free blocks as buckets grow. */
#ifndef ENGINE_TABLE_BLOCK_STORE_H
#define ENGINE_TABLE_BLOCK_STORE_H

#include "base/memory/arena.h"
#include "base/spinlock.h"

enum {
    POOLED_CLASS_COUNT = 64 /* Classes below 2 MB; a larger block has its own huge pages. */
};

/* The first few blocks come from `parent`, which suffices for most analyses of a search. Later
 * blocks come from `own_arena`, which can be cleared. */
typedef struct {
    arena_t *parent;
    arena_t *own_arena;
    size_t borrowed_bytes;
    bool monitors_limit;              /* May be changed whenever only one thread uses the store. */
    spinlock_t lock;                  /* protects both arenas and their context */
    atomic_bool is_near_memory_limit; /* Set only if `monitors_limit` is true. */
} block_store_t;

/* Per-thread free lists of a store. They become invalid when the store's `own_arena` is cleared. */
typedef struct {
    block_store_t *store;
    void *free_lists[POOLED_CLASS_COUNT];
} block_cache_t;

/* Returns the byte size of `size_class`: four sizes per doubling, starting at 32 bytes. An arena
 * reuses only powers of two, which would leave a third of the memory unused. */
static inline size_t block_get_size(unsigned size_class)
{
    return (size_t)(4 + size_class % 4) << (3 + size_class / 4);
}

/* Returns the smallest size class of at least `bytes` bytes. */
unsigned block_get_size_class(size_t bytes);
/* Returns an uninitialized block, which must be smaller than 4 GiB. Returns NULL on failure, with
 * the error in the context of the store's `parent`. */
void *block_alloc(block_cache_t *cache, unsigned size_class);
/* Frees `block`, which may be NULL. */
void block_free(block_cache_t *cache, void *block, unsigned size_class);

#endif
