#include "base/memory/lifo.h"

enum {
    INITIAL_CHUNK_SIZE = 1 << 9,
    MAX_CHUNK_SIZE = 1 << 20
};

typedef struct lifo_chunk {
    struct lifo_chunk *next; /* Retained for reuse after release. */
    size_t size;
} chunk_t;

/* Skips released chunks smaller than `size`. A new chunk is linked in front of the released
 * ones. */
void *lifo_alloc_chunk(lifo_t *lifo, arena_t *arena, size_t size)
{
    chunk_t *chunk = lifo->chunk ? lifo->chunk->next : NULL;
    while (chunk && chunk->size < size)
        chunk = chunk->next;
    if (!chunk) {
        size_t capacity = lifo->chunk ? 2 * lifo->chunk->size : INITIAL_CHUNK_SIZE;
        capacity = 2 * size + (capacity < MAX_CHUNK_SIZE ? capacity : MAX_CHUNK_SIZE);
        chunk = arena_alloc(arena, sizeof *chunk + capacity);
        if (!chunk)
            return NULL;
        *chunk = (chunk_t){lifo->chunk ? lifo->chunk->next : NULL, capacity};
        if (lifo->chunk)
            lifo->chunk->next = chunk;
    }
    *lifo = (lifo_t){chunk, (char *)(chunk + 1) + size, chunk->size - size};
    return chunk + 1;
}
