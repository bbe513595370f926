/* Proves from its structure that a formula is monotone in its free constant. */
#ifndef BOUNDS_RECURRENCES_MONOTONICITY_H
#define BOUNDS_RECURRENCES_MONOTONICITY_H

#include "bounds/recurrences/expression.h"

/* Bit flags for the directions in which a value may move when the free constant increases. */
enum {
    TREND_CONSTANT = 0,
    TREND_INCREASING = 1,
    TREND_DECREASING = 2,
    TREND_UNKNOWN = TREND_INCREASING | TREND_DECREASING
};

/* Returns the trend of `expression` at `cell`, over the values >= 0 of the free constant if
 * `is_nonnegative`, and otherwise over all. Records a failure in `definitions->context`. */
uint32_t monotonicity_find_trend(definition_table_t *definitions, const node_t *expression,
                                 const table_cell_t *cell, bool is_nonnegative);

#endif
