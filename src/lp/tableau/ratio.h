/* The lexicographic ratio test. Ties are broken as if eps^k were added to the constant of row k of
 * the initial dictionary, which makes every program nondegenerate. */
#ifndef LP_TABLEAU_RATIO_H
#define LP_TABLEAU_RATIO_H

#include "lp/tableau/sign_table.h"

typedef struct {
    uint32_t row; /* 0 if no row bounds the column. */
    bool is_tied; /* Another row reaches zero at the same step length. */
} ratio_result_t;

/* Selects the rows that a ratio test considers. A zero-initialized scope selects the whole
 * program. */
typedef struct {
    /* By variable: whether its row blocks when decreasing; NULL for all. */
    const bool *is_enforced;
    uint32_t increasing_row; /* A violated row that blocks when increasing, or 0. */
    bool prefers_increasing_row;
    const pdist_var *perturbed_basis; /* 1-based basis to perturb, or NULL for the initial basis. */
} ratio_scope_t;

/* Returns the sign that an entry of `row` must have to block its column, or 0 if `row` is outside
 * `scope`. */
static inline int ratio_get_blocking_sign(const sign_table_t *table, uint32_t row,
                                          const ratio_scope_t *scope)
{
    if (row == scope->increasing_row)
        return 1;
    return !scope->is_enforced || scope->is_enforced[table->basis[row]] ? -1 : 0;
}

/* Returns the row that first reaches zero as the variable of `column` increases. */
ratio_result_t ratio_find_leaving_row(const sign_table_t *table, uint32_t column,
                                      const ratio_scope_t *scope);
/* Returns whether `row` reaches zero at the same step length as `leaving_row`, ignoring the
 * perturbation. */
bool ratio_is_tied(const sign_table_t *table, uint32_t row, uint32_t leaving_row, uint32_t column,
                   const ratio_scope_t *scope);
/* Returns whether the perturbed constant of `row` is negative. `perturbed_basis` is as in
 * `ratio_scope_t`. */
bool ratio_row_is_violated(const sign_table_t *table, uint32_t row,
                           const pdist_var *perturbed_basis);

#endif
