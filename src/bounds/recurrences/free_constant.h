/* Finds the smallest value of the free constant for which a formula bounds a table. */
#ifndef BOUNDS_RECURRENCES_FREE_CONSTANT_H
#define BOUNDS_RECURRENCES_FREE_CONSTANT_H

#include "bounds/recurrences/formula.h"

typedef struct {
    char name[32]; /* empty if the formula has no free constant */
    /* With the upper endpoint, the bound holds in every cell in which it depends on the constant.
     * Below the lower endpoint, it fails at `critical_cell`. */
    enclosure_t minimum;
    const table_cell_t
        *critical_cell;  /* NULL if the lowest value tried, `minimum`, is not refuted */
    bool is_nonnegative; /* the search was restricted to values >= 0 */
} free_constant_t;

/* Fills `constant`, whose `minimum` must be initialized, for `formula`, which has a free constant.
 * `value` is the enclosure that `definitions->free_constant` points to; it is left at the upper
 * endpoint. Returns false on failure, or if `formula` is not provably nondecreasing. */
bool free_constant_find_minimum(free_constant_t *constant, enclosure_t *value,
                                definition_table_t *definitions, const formula_t *formula,
                                const value_table_t *table);

#endif
