/* An arena allocator whose memory counts against the budget of a context and is freed all at once.
 * On failure, functions return NULL or false and record the error in the context. */
#ifndef BASE_MEMORY_ARENA_H
#define BASE_MEMORY_ARENA_H

#include "base/context.h"

enum {
    ARENA_SIZE_CLASS_COUNT = 18,
    /* An arena grows by a quarter of its size, up to this many bytes at a time. */
    ARENA_MAX_CHUNK_SIZE = 1 << 25
};

typedef struct {
    context_t *context;
    struct arena_block *blocks;
    struct arena_child *children;
    char *next_free;
    size_t capacity;
    size_t total_bytes;
    /* Released small arrays, indexed by log2 of their size. */
    void *free_lists[ARENA_SIZE_CLASS_COUNT];
} arena_t;

void arena_init(arena_t *arena, context_t *context);
void arena_clear(arena_t *arena);
/* Detaches `arena`, which must have no children, so that it can outlive its context. Afterwards it
 * can only be read and cleared. */
void arena_detach(arena_t *arena);

/* Creates a child arena that is cleared with `arena` and may be cleared earlier. Returns NULL on
 * failure. */
arena_t *arena_new_child(arena_t *arena);

/* Returns the approximate number of bytes by which an arena of `total_bytes` grows next. */
static inline size_t arena_estimate_growth(size_t total_bytes)
{
    return total_bytes / 4 < ARENA_MAX_CHUNK_SIZE ? total_bytes / 4 : ARENA_MAX_CHUNK_SIZE;
}

/* Allocates `size` bytes from a new block. This is the slow path of `arena_alloc`. */
void *arena_alloc_chunk(arena_t *arena, size_t size);

/* Allocates `size` uninitialized bytes, aligned to 8 bytes. Returns NULL on failure. */
static inline void *arena_alloc(arena_t *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size >= arena->capacity)
        return arena_alloc_chunk(arena, size);
    void *result = arena->next_free;
    arena->next_free += size;
    arena->capacity -= size;
    return result;
}

/* Allocates `size` zeroed bytes that can be released early. Returns NULL on failure. */
void *arena_alloc_array(arena_t *arena, size_t size);
/* Releases an `array` from `arena_alloc_array`, or NULL. `size` must be its allocation size. */
void arena_release_array(arena_t *arena, void *array, size_t size);
/* Frees the blocks that lie entirely below `address`. Afterwards `arena` can only be read and
 * cleared. */
void arena_release_blocks_below(arena_t *arena, const void *address);

#endif
