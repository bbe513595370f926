/* A linear program in dictionary form, with rational entries:
 *
 *     maximize x_f  where  x_i = D[i][0] + sum over columns j of D[i][j] x_j,  x >= 0.
 *
 * Row 0 is the objective x_f and column 0 is the constant. There are `m` other rows and `n` other
 * columns. */
#ifndef LP_DICTIONARY_H
#define LP_DICTIONARY_H

#include "base/error.h"

enum {
    DICTIONARY_MAX_VARIABLES = 65000, /* Allows a pivot to be packed into 32 bits. */
    DICTIONARY_MAX_ENTRIES = 10000000,
    ARTIFICIAL_VARIABLE = 0
};

typedef struct {
    uint32_t m;
    uint32_t n;
    pdist_var max_variable; /* Equals m + n unless columns were dropped. */
    pdist_var *basis;       /* Variables of rows 1..m. */
    pdist_var *nonbasis;    /* Variables of columns 1..n. */
    mpq_t *entries;
} dictionary_t;

static inline mpq_ptr dictionary_get_entry(const dictionary_t *dictionary, uint32_t row,
                                           uint32_t column)
{
    return dictionary->entries[(size_t)row * (dictionary->n + 1) + column];
}

/* Returns false and sets `error` if `m` rows and `n` columns exceed `DICTIONARY_MAX_VARIABLES` or
 * `DICTIONARY_MAX_ENTRIES`. */
bool dictionary_check_size(uint64_t m, uint64_t n, pdist_error *error);
/* Creates a zero dictionary with nonbasic variables 1..n and basic variables n+1..n+m. Returns NULL
 * on failure. */
dictionary_t *dictionary_new(uint32_t m, uint32_t n, pdist_error *error);
dictionary_t *dictionary_copy(const dictionary_t *dictionary, pdist_error *error);
void dictionary_free(dictionary_t *dictionary);
/* Replaces `*dictionary` by the result of `transform` and frees the original. On failure, sets it
 * to NULL and returns false. */
bool dictionary_replace(dictionary_t **dictionary,
                        dictionary_t *(*transform)(const dictionary_t *, pdist_error *),
                        pdist_error *error);

/* Returns the row of `variable`, or 0 if it is not basic. */
uint32_t dictionary_find_row(const dictionary_t *dictionary, pdist_var variable);
/* Returns the column of `variable`, or 0 if it is not nonbasic. */
uint32_t dictionary_find_column(const dictionary_t *dictionary, pdist_var variable);
/* Returns the position of `variable`, which must be present: j for column j, n + i for row i. */
uint32_t dictionary_find_position(const dictionary_t *dictionary, pdist_var variable);
/* Returns whether each variable equals its position, as defined by `dictionary_find_position`. */
bool dictionary_has_default_labels(const dictionary_t *dictionary);

/* Pivots on the nonzero entry at (`row`, `column`), exchanging their variables. */
void dictionary_pivot(dictionary_t *dictionary, uint32_t row, uint32_t column);
/* Pivots to the basis given by `is_nonbasic`, which is indexed by variable. Returns false if that
 * is not a basis. */
bool dictionary_move_to_basis(dictionary_t *dictionary, const bool *is_nonbasic);
/* A callback that pivots `dictionary` on (`row`, `column`). */
typedef void pivot_function_t(dictionary_t *dictionary, uint32_t row, uint32_t column,
                              const void *user_data);
/* Changes the basis like `dictionary_move_to_basis`, calling `pivot` for each pivot. */
bool dictionary_move_to_basis_with(dictionary_t *dictionary, const bool *is_nonbasic,
                                   pivot_function_t *pivot, const void *user_data);
/* Sorts the rows and the columns by ascending label. */
void dictionary_sort_by_label(dictionary_t *dictionary);
/* Returns the dual dictionary (the negated transpose) with the same variable numbers, or NULL if
 * out of memory. */
dictionary_t *dictionary_create_dual(const dictionary_t *dictionary, pdist_error *error);
/* Replaces `dictionary` by its dual in place, which avoids copying a large program. Returns false
 * if out of memory. */
bool dictionary_dualize(dictionary_t *dictionary, pdist_error *error);
/* Contracts the program by removing `column`, which fixes its variable at zero. */
void dictionary_drop_column(dictionary_t *dictionary, uint32_t column);
/* Returns a copy with an additional last column for `ARTIFICIAL_VARIABLE`, with 1 in each
 * constraint row. Returns NULL on failure. */
dictionary_t *dictionary_copy_with_artificial(const dictionary_t *dictionary, pdist_error *error);

bool dictionary_is_feasible(const dictionary_t *dictionary);
bool dictionary_is_dual_feasible(const dictionary_t *dictionary);
/* Returns the first row with a negative constant and no positive entry, or 0. */
uint32_t dictionary_find_inconsistent_row(const dictionary_t *dictionary);
/* Returns the first column with a positive reduced cost and no negative entry, or 0. */
uint32_t dictionary_find_unbounded_column(const dictionary_t *dictionary);
/* Returns the status without pivoting: `PDIST_UNDECIDED` unless `dictionary` is terminal. */
pdist_status dictionary_get_status(const dictionary_t *dictionary);

#endif
