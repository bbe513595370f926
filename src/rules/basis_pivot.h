/* The pivot selection of `basis-pivot`, which the few-rows method uses too. */
#ifndef RULES_BASIS_PIVOT_H
#define RULES_BASIS_PIVOT_H

#include "rules/box.h"

/* Returns the column that FindPivot2 of Finschi's thesis selects for row `i`, which violates its
 * bound on `side`, among the columns outside `fixed`. Returns PDIST_NO_VAR if the program is
 * infeasible with those of `fixed` at their bounds. */
pdist_var basis_pivot_find_column(pdist_run *run, pdist_basis d, pdist_var i, violation_t side,
                                  pdist_set fixed);

#endif
