/* Arithmetic on tableaux with 128-bit entries, used by lp/tableau/tableau.c. */
#ifndef LP_TABLEAU_SMALL_TABLEAU_H
#define LP_TABLEAU_SMALL_TABLEAU_H

#include "lp/tableau/representation.h"

/* Returns the number of entries plus one for the denominator, which is stored last. */
static inline size_t tableau_get_cell_count(const tableau_shared_t *shared)
{
    return ((size_t)shared->m + 1) * (shared->n + 1) + 1;
}

static inline size_t tableau_get_cell_index(const tableau_t *tableau, uint32_t row, uint32_t column)
{
    return (size_t)row * (tableau->shared->n + 1) + column;
}

/* Sets `builder->input` to `row` of `dictionary` over its least common denominator, and returns
 * it. */
mpz_t *tableau_load_builder_input(row_builder_t *builder, const dictionary_t *dictionary,
                                  uint32_t row);

/* Loads a `dictionary` of integers without scaling. Returns false if an entry is fractional or
 * exceeds `INT16_MAX` in absolute value. */
bool small_tableau_load_integers(tableau_t *tableau, const dictionary_t *dictionary);
/* Loads `dictionary` with scaled rows and columns. Returns false if an entry is too large. */
bool small_tableau_load_scaled(tableau_t *tableau, const dictionary_t *dictionary);

/* Returns the sign of T[a][j] T[b][k] - T[a][k] T[b][j]. */
int small_tableau_get_minor_sign(const tableau_t *tableau, uint32_t a, uint32_t b, uint32_t j,
                                 uint32_t k);
/* Returns whether every entry after the pivot, times the power of 2 in the old denominator, is
 * guaranteed to fit in 128 bits. */
bool small_tableau_can_pivot(const tableau_t *tableau, uint32_t row, uint32_t column);
/* Sets the entries of `destination` to those of `source` after the pivot. The caller must update
 * the labels. */
void small_tableau_pivot(tableau_t *destination, const tableau_t *source, uint32_t row,
                         uint32_t column);

/* Sets `out` to the numerator of the unscaled entry, not in lowest terms. */
void small_tableau_get_numerator(mpz_t out, const tableau_t *tableau, uint32_t row,
                                 uint32_t column);
/* Sets `out` to the denominator of `row` that matches `small_tableau_get_numerator`. */
void small_tableau_get_denominator(mpz_t out, const tableau_t *tableau, uint32_t row);

#endif
