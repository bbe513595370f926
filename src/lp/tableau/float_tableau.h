/* A floating-point approximation of the tableau at any basis, with a rigorous error bound for each
 * column. A query returns either the result of exact arithmetic or "undecided". docs/methods.md
 * derives the bound.
 *
 * The bounds follow from residuals against the initial tableau, so they do not depend on the path.
 */
#ifndef LP_TABLEAU_FLOAT_TABLEAU_H
#define LP_TABLEAU_FLOAT_TABLEAU_H

#include "base/set.h"
#include "lp/tableau/ratio.h"
#include "lp/tableau/representation.h"

typedef struct {
    sign_table_t labels; /* The current basis; `entries` and `get_minor_sign` are NULL. */
    const sign_table_t *initial_labels;
    context_t *context;
    bool uses_avx2;
    size_t stride; /* Row length of the arrays below, padded with zeros. */
    /* The initial tableau, with rows and columns scaled so that no magnitude exceeds 1. */
    double *initial_entries;
    double *entries;      /* The same scaled program at the current basis. */
    double *error_bounds; /* By column: bounds the absolute error of each of its `entries`. */
    bool has_bounds;      /* The last result of `float_tableau_move_to_basis`. */

    /* The rows and columns whose variables differ from those of the initial basis. */
    uint32_t pivot_count;
    uint32_t *pivot_rows;
    uint32_t *pivot_columns;
    double **solved_rows; /* The `entries` of each pivot row. */

    /* The rows of the ratio test. */
    uint32_t scope_row_count;
    struct scope_row *scope_rows;

    /* Scratch arrays. */
    double *column_mask; /* 0 in the pivot columns, and 1 elsewhere. */
    double *column_norms;
    double *residual_rows;
    double *previous_entries;
    uint32_t *previous_positions;
    uint32_t *previous_columns; /* By column: its index in `previous_entries`. */
    double *coefficients;
} float_tableau_t;

/* Allocates `self` in `arena` for the program of `initial`, which must outlive it. Returns false on
 * failure. */
bool float_tableau_init(float_tableau_t *self, arena_t *arena, const tableau_t *initial);
/* Computes the entries and error bounds at the basis with `nonbasis`. Returns false if the basis is
 * too ill-conditioned for a bound or the context fails; no query is then allowed. */
bool float_tableau_move_to_basis(float_tableau_t *self, pdist_set nonbasis);

/* Returns the sign of the entry at (`row`, `column`), or 0 if it is undecided. */
static inline int float_tableau_get_sign(const float_tableau_t *self, uint32_t row, uint32_t column)
{
    const double entry = self->entries[row * self->stride + column];
    return (entry > self->error_bounds[column]) - (entry < -self->error_bounds[column]);
}

/* Prepares ratio tests in `scope` at the current basis. Returns false unless every row of `scope`
 * is proved to be strictly on its side of zero, which excludes degenerate bases. */
bool float_tableau_set_scope(float_tableau_t *self, const ratio_scope_t *scope);
/* Sets `*leaving_row` to the row that `ratio_find_leaving_row` returns for `column` in the scope
 * that was last set. Returns false if it is undecided, which includes every tie. */
bool float_tableau_find_leaving_row(uint32_t *leaving_row, const float_tableau_t *self,
                                    uint32_t column);

#endif
