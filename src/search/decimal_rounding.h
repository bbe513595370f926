/* Rounds a rational program to integers with few significant digits, in exact arithmetic. Unlike
 * search/rounding.h it supports entries of any range, and does not check the result. */
#ifndef SEARCH_DECIMAL_ROUNDING_H
#define SEARCH_DECIMAL_ROUNDING_H

#include "lp/dictionary.h"

/* Returns a copy of `dictionary` with its columns and rows scaled by positive factors, in which
 * each entry is rounded to an integer with at most `digit_count` >= 1 significant digits. No entry
 * changes its sign. Returns NULL if allocation fails. */
dictionary_t *decimal_rounding_create_dictionary(const dictionary_t *dictionary,
                                                 uint32_t digit_count, pdist_error *error);

#endif
