/* A binary max-heap, used as a priority queue. */
#ifndef BASE_HEAP_H
#define BASE_HEAP_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"

typedef struct {
    uint64_t key;
    void *value;
} heap_entry_t;

/* A zero-initialized heap is empty. */
typedef VECTOR(heap_entry_t) heap_t;

/* Inserts `value` with priority `key`. An allocation failure is recorded in `arena->context`. */
void heap_push(heap_t *heap, arena_t *arena, uint64_t key, void *value);
/* Removes and returns the entry with the largest key. `heap` must not be empty. */
heap_entry_t heap_pop(heap_t *heap);

/* Returns the largest key, or 0 if `heap` is empty. */
static inline uint64_t heap_get_max_key(const heap_t *heap)
{
    return heap->count ? heap->items[0].key : 0;
}

#endif
