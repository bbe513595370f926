/* A stack allocator on top of an arena: memory is released in reverse order of allocation. */
#ifndef BASE_MEMORY_LIFO_H
#define BASE_MEMORY_LIFO_H

#include "base/memory/arena.h"

/* A zero-initialized allocator is empty. A copy of it serves as a mark for
 * `lifo_release_to_mark`. */
typedef struct {
    struct lifo_chunk *chunk;
    char *next_free;
    size_t capacity;
} lifo_t;

COLD_FUNCTION void *lifo_alloc_chunk(lifo_t *lifo, arena_t *arena, size_t size);

/* Allocates `size` uninitialized bytes, aligned to 8 bytes. Returns NULL on failure. */
static inline void *lifo_alloc(lifo_t *lifo, arena_t *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size >= lifo->capacity)
        return lifo_alloc_chunk(lifo, arena, size);
    void *result = lifo->next_free;
    lifo->next_free += size;
    lifo->capacity -= size;
    return result;
}

/* Allocates the first chunk. Call it before taking the first mark, so that the chunk is reused. */
static inline void lifo_preallocate_chunk(lifo_t *lifo, arena_t *arena)
{
    lifo_alloc(lifo, arena, 0);
}

/* Releases everything allocated since `mark` was taken. */
static inline void lifo_release_to_mark(lifo_t *lifo, lifo_t mark)
{
    *lifo = mark;
}

#endif
