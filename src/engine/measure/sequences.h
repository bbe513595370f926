/* Pivot sequences as interned linked lists with shared tails. Sequence 0 is empty. */
#ifndef ENGINE_MEASURE_SEQUENCES_H
#define ENGINE_MEASURE_SEQUENCES_H

#include "engine/measure/series.h"

typedef struct {
    uint32_t tail;
    uint32_t head; /* `leaving << 16 | entering` */
} sequence_cell_t;

typedef struct {
    arena_t arena;
    VECTOR(sequence_cell_t) cells;
    uint32_t *slots;
    size_t slot_count;
    VECTOR(uint32_t) stack; /* scratch buffer */
} sequence_store_t;

/* Initializes `store`. Free it with arena_clear on `store->arena`. */
void sequences_init(sequence_store_t *store, context_t *context);
/* Returns the ID of `step` followed by `tail`, or 0 on failure. */
uint32_t sequences_prepend(sequence_store_t *store, pdist_step step, uint32_t tail);
/* Copies `sequence` from `other` into `store`. Returns its new ID, or 0 on failure. */
uint32_t sequences_import(sequence_store_t *store, const sequence_store_t *other,
                          uint32_t sequence);

/* Stores at most `capacity` pivots of `sequence` in `steps` and returns its full length. */
size_t sequences_get_steps(pdist_step *steps, size_t capacity, const sequence_store_t *store,
                           uint32_t sequence);
/* Compares two sequences by length, then lexicographically by variable index. */
int sequences_compare(const sequence_store_t *store, uint32_t a, uint32_t b);

/* Key s is the probability of sequence s. `user_data` must be a sequence_store_t. */
extern const series_algebra_t sequences_algebra;

#endif
