#include "lp/tableau/ratio.h"

/* Returns the variable whose row was perturbed by eps^k. If it is now in column c, the coefficient
 * of eps^k in row i is -T[i][c]. If it is still basic, the coefficient is positive in its row and
 * zero elsewhere. */
static pdist_var get_perturbed_variable(const sign_table_t *table, const pdist_var *perturbed_basis,
                                        uint32_t k)
{
    return (perturbed_basis ? perturbed_basis : table->initial_basis)[k];
}

/* Returns the sign of the perturbation term of (step length to row `a`) - (step length to row `b`),
 * which is never 0. */
static int compare_perturbations(const sign_table_t *table, uint32_t a, uint32_t b, uint32_t column,
                                 const pdist_var *perturbed_basis)
{
    int sign_a = sign_table_get_sign(table, a, column),
        sign_b = sign_table_get_sign(table, b, column);
    for (uint32_t k = 1;; k++) {
        pdist_var variable = get_perturbed_variable(table, perturbed_basis, k);
        if (variable == table->basis[a])
            return -sign_a;
        if (variable == table->basis[b])
            return sign_b;
        uint32_t index = sign_table_find_column(table, variable);
        int order = index ? table->get_minor_sign(table, a, b, column, index) : 0;
        if (order)
            return -order * sign_a * sign_b;
    }
}

static bool is_preferred_in_tie(const sign_table_t *table, uint32_t a, uint32_t b, uint32_t column,
                                const ratio_scope_t *scope)
{
    if (scope->prefers_increasing_row && (a == scope->increasing_row || b == scope->increasing_row))
        return a == scope->increasing_row;
    return compare_perturbations(table, a, b, column, scope->perturbed_basis) < 0;
}

static bool is_blocking_row(const sign_table_t *table, uint32_t row, int sign,
                            const ratio_scope_t *scope)
{
    return sign * ratio_get_blocking_sign(table, row, scope) > 0;
}

ratio_result_t ratio_find_leaving_row(const sign_table_t *table, uint32_t column,
                                      const ratio_scope_t *scope)
{
    ratio_result_t best = {0, false};
    for (uint32_t i = 1; i <= table->m; i++) {
        int sign = sign_table_get_sign(table, i, column);
        if (!is_blocking_row(table, i, sign, scope))
            continue;
        int order = -1;
        if (best.row)
            order = table->get_minor_sign(table, i, best.row, column, 0) * sign *
                    sign_table_get_sign(table, best.row, column);
        if (order <= 0)
            best.is_tied = order == 0;
        if (order < 0 || (order == 0 && is_preferred_in_tie(table, i, best.row, column, scope)))
            best.row = i;
    }
    return best;
}

bool ratio_is_tied(const sign_table_t *table, uint32_t row, uint32_t leaving_row, uint32_t column,
                   const ratio_scope_t *scope)
{
    return row == leaving_row ||
           (is_blocking_row(table, row, sign_table_get_sign(table, row, column), scope) &&
            table->get_minor_sign(table, row, leaving_row, column, 0) == 0);
}

bool ratio_row_is_violated(const sign_table_t *table, uint32_t row,
                           const pdist_var *perturbed_basis)
{
    int sign = sign_table_get_sign(table, row, 0);
    for (uint32_t k = 1; !sign; k++) {
        pdist_var variable = get_perturbed_variable(table, perturbed_basis, k);
        uint32_t index = sign_table_find_column(table, variable);
        sign = index ? -sign_table_get_sign(table, row, index) : variable == table->basis[row];
    }
    return sign < 0;
}
