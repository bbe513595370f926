/* Exact solver for x = b + C x, where C is a sparse matrix of probabilities whose powers tend to
 * zero.
 *
 * The matrix is factored once modulo a prime p, and each solution is computed by p-adic lifting
 * (Dixon). The cost therefore depends on the size of the solution, not on that of intermediate
 * minors. A solution is accepted only after substitution into the equations. */
#ifndef BASE_NUMBERS_LINEAR_SYSTEM_H
#define BASE_NUMBERS_LINEAR_SYSTEM_H

#include "base/numbers/modular_lu.h"

typedef struct {
    arena_t arena;
    uint32_t size;
    VECTOR(struct linear_entry) entries;
    struct linear_row *rows;
    uint32_t *digits; /* Scratch space for one p-adic digit per row. */
    modular_lu_t factors;
    size_t reserved_bytes; /* Reserved in the budget for GMP's allocations. */
} linear_system_t;

/* Initializes a system of `size` equations with C = 0. Returns false if out of memory; call
 * `linear_system_clear` in either case. */
bool linear_system_init(linear_system_t *self, context_t *context, uint32_t size);
void linear_system_clear(linear_system_t *self);
/* Adds `value` to C[row][column]. Returns false if out of memory. */
bool linear_system_add_entry(linear_system_t *self, uint32_t row, uint32_t column,
                             mpq_srcptr value);
/* Factors the matrix. Call it once, after the last entry is added. On failure, returns false with
 * the error in the context. */
bool linear_system_factor(linear_system_t *self);
/* Replaces b in `values`, which must be nonnegative, by the solution x. On failure, returns false
 * with the error in the context. */
bool linear_system_solve(linear_system_t *self, mpq_t *values);

#endif
