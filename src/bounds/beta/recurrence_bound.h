/* The upper bounds on beta that follow from the recurrences for MSW and Kalai's rule. */
#ifndef BOUNDS_BETA_RECURRENCE_BOUND_H
#define BOUNDS_BETA_RECURRENCE_BOUND_H

#include "bounds/beta/beta_table.h"

/* Returns the recurrence for the rule of `plan`, such as "msw(k,l)", or NULL if it has none. Lemma
 * 6 counts rows, and Lemma 9 counts strongly active constraints. */
const char *recurrence_bound_get_name(const beta_plan_t *plan);
/* Sets each cell's `recurrence_value`, and lowers its upper bound to that value. Stores a failure
 * in `context`. */
void recurrence_bound_evaluate_cells(beta_table_t *table, context_t *context);
/* Lowers the upper bounds of the unfinished cells to the tightened recurrence, which reads and
 * extends `bound_cache`. Stores a failure in `context`. */
void recurrence_bound_tighten_cells(beta_table_t *table, bound_cache_t *bound_cache,
                                    context_t *context);
/* Adds the cells of exact_cells.inc to `bound_cache`. */
void recurrence_bound_add_stored_cells(bound_cache_t *bound_cache);
/* Returns whether the upper bound of `cell` also holds with zero reduced costs and for unbounded
 * programs: whether it is at least the vertex bound or, for msw and kalai, the first-pivot bound.
 */
bool recurrence_bound_covers_all_nondegenerate(const beta_table_t *table, const beta_cell_t *cell);

#endif
