/* The bases that the few-rows method has visited, shared by all threads. Each thread computes the
 * signs of a new basis with its own oracle, outside the lock. A basis enters the table only if it
 * satisfies the preconditions. */
#ifndef ANALYSIS_FEW_ROWS_BASIS_TABLE_H
#define ANALYSIS_FEW_ROWS_BASIS_TABLE_H

#include "analysis/few_rows/bitset.h"
#include "analysis/few_rows/oracle.h"

#define NO_BASIS INTERN_NONE

typedef struct {
    uint32_t index;
    const uint64_t *basic; /* the prefix of its key; see oracle_t */
    uint64_t *tied;        /* the improving variables whose ratio test is tied; NULL if none */
    /* One for each improving variable, in increasing order: twice the index of the neighbor, or an
     * odd encoding of the pivot until the edge is first followed. */
    atomic_uint_least32_t *links;
    uint64_t improving[];
} basis_record_t;

typedef struct {
    size_t width;    /* of a bitset, in words */
    size_t key_size; /* in bytes */
    /* Set on a failure or a violated precondition in any thread. */
    atomic_bool is_stopped;
    _Atomic(const basis_record_t **) bases;
    context_t context; /* keeps the lock out of the cache line above, which every step reads */
    spinlock_t lock;   /* on `context` and the fields below */
    size_t capacity;
    intern_table_t keys;
    arena_t arena;
} basis_table_t;

/* One thread's access to the table. It must not be moved. */
typedef struct {
    oracle_t oracle;
    basis_table_t *table;
    uint64_t *key; /* scratch */
} basis_cursor_t;

void basis_table_init(basis_table_t *table, const workspace_t *workspace);
/* Returns false and sets `error` if the table could not grow. */
bool basis_table_clear(basis_table_t *table, pdist_error *error);

/* Call oracle_clear on `cursor->oracle` even if it returns false, but only after the last use of
 * the table, whose bases are allocated by its cursors. */
bool basis_cursor_init(basis_cursor_t *cursor, basis_table_t *table,
                       const pdist_analysis *analysis);
/* Returns the basis at which the rule starts, or NULL after it stops the table. */
const basis_record_t *basis_cursor_find_start(basis_cursor_t *cursor);
/* Returns the basis that oracle_fix_row makes of `start`, or NULL after it stops the table. */
const basis_record_t *basis_cursor_fix_row(basis_cursor_t *cursor, const basis_record_t *start,
                                           pdist_var row, bool is_at_upper);
/* The slow path of basis_cursor_find_neighbor: finds or adds the neighbor, and sets `link`. */
uint32_t basis_cursor_link_edge(basis_cursor_t *cursor, const basis_record_t *basis,
                                pdist_var entering, atomic_uint_least32_t *link);

static inline const basis_record_t *basis_table_get(const basis_table_t *table, uint64_t index)
{
    /* gcc loads an atomic pointer non-atomically when it is subscripted. */
    return *(atomic_load_explicit(&table->bases, memory_order_acquire) + index);
}

/* Returns the index of the basis after the pivot on the improving variable `entering`, or NO_BASIS
 * after it stops the table. */
static inline uint32_t basis_cursor_find_neighbor(basis_cursor_t *cursor,
                                                  const basis_record_t *basis, pdist_var entering)
{
    const uint64_t lower_bits =
        basis->improving[entering / 64] & (bits_make_mask(entering % 64) - 1);
    atomic_uint_least32_t *link =
        basis->links + bitset_count(basis->improving, entering / 64) + bits_count_ones(lower_bits);
    const uint32_t value = atomic_load_explicit(link, memory_order_acquire);
    return value & 1 ? basis_cursor_link_edge(cursor, basis, entering, link) : value >> 1;
}

/* Returns the basis after the pivot on `entering`, or NULL after it stops the table. */
static inline const basis_record_t *
basis_cursor_follow_edge(basis_cursor_t *cursor, const basis_record_t *basis, pdist_var entering)
{
    const uint32_t index = basis_cursor_find_neighbor(cursor, basis, entering);
    return index == NO_BASIS ? NULL : basis_table_get(cursor->table, index);
}

#endif
