/* The row test and the pivot selection of `seidel`, which the few-rows method uses too. */
#ifndef RULES_SEIDEL_H
#define RULES_SEIDEL_H

#include "rules/box.h"

/* Returns the bound of the lambda-box that `row` violates, or WITHIN_BOUNDS. */
violation_t seidel_test_row(pdist_run *run, pdist_basis d, pdist_var row);
/* Returns whether `row` equals one of its bounds for every lambda. */
bool seidel_is_row_tight(pdist_run *run, pdist_basis d, pdist_var row);
/* Returns the last column of `open` with a nonzero entry in `row`, or PDIST_NO_VAR. */
pdist_var seidel_find_column(pdist_run *run, pdist_basis d, pdist_var row, pdist_set open);

#endif
