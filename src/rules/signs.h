/* Selects the rows or columns of a dictionary by the sign of an entry. */
#ifndef RULES_SIGNS_H
#define RULES_SIGNS_H

#include <pdist/rule.h>

/* Returns the rows whose entry in `column` has sign `sign`. */
pdist_set select_rows_by_sign(pdist_run *run, pdist_basis d, pdist_var column, int sign);
/* Returns the columns whose entry in `row` has sign `sign`. */
pdist_set select_columns_by_sign(pdist_run *run, pdist_basis d, pdist_var row, int sign);

#endif
