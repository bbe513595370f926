/* The signs of the entries and of the 2 x 2 minors at one basis, which is all that the ratio test
 * reads. Rows and columns are numbered as in a dictionary. */
#ifndef LP_TABLEAU_SIGN_TABLE_H
#define LP_TABLEAU_SIGN_TABLE_H

#include <pdist/pdist.h>

typedef struct sign_table sign_table_t;

struct sign_table {
    uint32_t m;
    uint32_t n;
    pdist_var max_variable;
    const pdist_var *initial_basis; /* In row order, from index 1. */
    pdist_var *basis;               /* Variables of rows 1..m. */
    pdist_var *nonbasis;            /* Variables of columns 1..n. */
    uint32_t *positions;            /* By variable: its row or column index. */
    int8_t *entries;                /* Row-major. */
    /* Returns the sign of T[a][j] T[b][k] - T[a][k] T[b][j]. */
    int (*get_minor_sign)(const sign_table_t *table, uint32_t a, uint32_t b, uint32_t j,
                          uint32_t k);
};

static inline int sign_table_get_sign(const sign_table_t *table, uint32_t row, uint32_t column)
{
    return table->entries[(size_t)row * (table->n + 1) + column];
}

/* Returns the row of `variable`, or 0 if it is not basic. */
static inline uint32_t sign_table_find_row(const sign_table_t *table, pdist_var variable)
{
    uint32_t row = variable <= table->max_variable ? table->positions[variable] : 0;
    return row <= table->m && table->basis[row] == variable ? row : 0;
}

/* Returns the column of `variable`, or 0 if it is not nonbasic. */
static inline uint32_t sign_table_find_column(const sign_table_t *table, pdist_var variable)
{
    uint32_t column = variable <= table->max_variable ? table->positions[variable] : 0;
    return column <= table->n && table->nonbasis[column] == variable ? column : 0;
}

/* Swaps the variables of `row` and `column`. The caller must update the entries. */
static inline void sign_table_swap_labels(sign_table_t *table, uint32_t row, uint32_t column)
{
    pdist_var leaving = table->basis[row];
    table->positions[table->basis[row] = table->nonbasis[column]] = row;
    table->positions[table->nonbasis[column] = leaving] = column;
}

#endif
