/* Growable arrays that are allocated in an arena. */
#ifndef BASE_MEMORY_VECTOR_H
#define BASE_MEMORY_VECTOR_H

#include "base/memory/arena.h"

/* A growable array. A zero-initialized vector is empty, and added capacity is zeroed. */
#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

COLD_FUNCTION bool vector_grow(arena_t *arena, void *items_address, size_t *capacity,
                               size_t min_capacity, size_t item_size);

#define VECTOR_RESERVE(arena, vector, min_capacity)                                                \
    ((min_capacity) <= (vector).capacity ||                                                        \
     vector_grow(arena, &(vector).items, &(vector).capacity, min_capacity,                         \
                 sizeof *(vector).items))

/* Appends an item and evaluates to its address, or to NULL on failure. */
#define VECTOR_PUSH(arena, vector)                                                                 \
    (VECTOR_RESERVE(arena, vector, (vector).count + 1) ? &(vector).items[(vector).count++] : NULL)

#endif
