/* A dictionary in integers, in one of two representations.
 *
 * A small tableau has 128-bit entries over one common denominator and uses fraction-free pivoting
 * (Edmonds, Bareiss). Each variable is scaled by a positive integer, which affects neither signs
 * nor ratio tests. A large tableau has one denominator per row, so a pivot changes only the rows
 * with a nonzero entry in the pivot column. A tableau is large if its program is large and sparse,
 * or from the first pivot whose entries might overflow. */
#ifndef LP_TABLEAU_REPRESENTATION_H
#define LP_TABLEAU_REPRESENTATION_H

#include "base/numbers/int128.h"
#include "lp/dictionary.h"
#include "lp/tableau/integer_row.h"
#include "lp/tableau/sign_table.h"

/* Data shared by all tableaux of one program. */
typedef struct {
    uint32_t m;
    uint32_t n;
    pdist_var max_variable;
    mpz_t *scales;            /* By variable; index `max_variable + 1` is the objective. */
    pdist_var *initial_basis; /* Basis of the initial dictionary in row order, from index 1. */
    bool is_sparse;           /* If set, every tableau is large. */
    row_builder_t builder;
} tableau_shared_t;

typedef struct {
    /* Signs and labels. Must be the first field: its callback casts it to the tableau. */
    sign_table_t signs;
    tableau_shared_t *shared;
    bool is_large;
    uint32_t max_bits;          /* Bit length of the largest of `small_entries`. */
    int128_t *small_entries;    /* Row-major, followed by the denominator. */
    integer_row_t **large_rows; /* All NULL unless `is_large`. */
} tableau_t;

#endif
