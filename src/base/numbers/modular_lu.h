/* LU factorization of a sparse square matrix modulo a prime below 2^31. Pivots are on the diagonal
 * and are ordered to limit fill-in. */
#ifndef BASE_NUMBERS_MODULAR_LU_H
#define BASE_NUMBERS_MODULAR_LU_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"

typedef struct {
    arena_t arena;
    uint32_t size;
    uint32_t prime;
    struct lu_line *lines; /* Element i describes row i and column i. */
    VECTOR(uint32_t) pivot_order;
    uint32_t *pivot_row_positions; /* Scratch, by column: 1 + its index in the pivot row, or 0. */
    VECTOR(bool) is_matched;       /* Scratch, by index in the pivot row. */
} modular_lu_t;

/* Initializes a zero matrix. Returns false if out of memory. In either case, release it with
 * `arena_clear(&self->arena)`. */
bool modular_lu_init(modular_lu_t *self, context_t *context, uint32_t size, uint32_t prime);
/* Adds the residue `value` to the entry at (`row`, `column`). Returns false if out of memory. */
bool modular_lu_add_entry(modular_lu_t *self, uint32_t row, uint32_t column, uint32_t value);
/* Factors the matrix in place. Returns false if a pivot is zero or the context has an error. */
bool modular_lu_factor(modular_lu_t *self);
/* Replaces the right-hand side residues in `values` by those of the solution. */
void modular_lu_solve(const modular_lu_t *self, uint32_t *values);

#endif
