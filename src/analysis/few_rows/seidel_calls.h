/* The inner calls of `seidel` in the few-rows method. The start basis of a call is the best corner
 * of its box: its fixed columns, and each open column at the better bound. */
#ifndef ANALYSIS_FEW_ROWS_SEIDEL_CALLS_H
#define ANALYSIS_FEW_ROWS_SEIDEL_CALLS_H

#include "analysis/few_rows/recursion.h"

/* Returns the start of the inner call that the call at `start` makes for the violated `row`, or
 * NULL after it stops the table. `row` is at the violated bound in the basis `neighbor`. */
const basis_record_t *seidel_calls_find_start(recursion_t *recursion, const basis_record_t *start,
                                              const basis_record_t *neighbor, pdist_var row);
/* Adds to `sum` a term whose inner call is a base case that starts at `corner`. `rows` is the
 * bitset of its present rows, other than the `undecided` ones, followed by that of its optional
 * rows. */
void seidel_calls_add_base_case(integral_t *sum, const recursion_t *recursion,
                                const basis_record_t *corner, const uint64_t *rows,
                                const uint64_t *undecided, exponents_t exponents);

#endif
