/* Pivots on a subset of the columns. The other columns are derived at the end from the inverse of
 * the basis, which is much faster if they are many and sparse. */
#ifndef LP_TABLEAU_COLUMN_SUBSET_H
#define LP_TABLEAU_COLUMN_SUBSET_H

#include "lp/tableau/tableau.h"

/* Calls `task` on a tableau of the constants and each column j of `dictionary` with
 * `is_selected[j]`, and applies its pivots to all of `dictionary`. Returns false if `task` fails or
 * memory runs out. */
bool column_subset_run_task(dictionary_t *dictionary, const bool *is_selected, tableau_task_t *task,
                            void *user_data, pdist_error *error);

#endif
