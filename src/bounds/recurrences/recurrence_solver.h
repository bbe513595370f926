/* Evaluates the definitions of the built-in recurrences. */
#ifndef BOUNDS_RECURRENCES_RECURRENCE_SOLVER_H
#define BOUNDS_RECURRENCES_RECURRENCE_SOLVER_H

#include "base/context.h"
#include "bounds/recurrences/bound_cache.h"
#include "bounds/recurrences/value_table.h"

/* Computes the recurrence `kind` in O(k l) steps: exactly, or as narrow enclosures at a lower cost
 * if `is_approximate`. Only a tightened recurrence reads and extends `cache`. Returns NULL on
 * failure. */
value_table_t *recurrence_solver_compute_table(recurrence_kind_t kind, index_range_t k,
                                               index_range_t l, bool is_approximate,
                                               bound_cache_t *cache, context_t *context);
/* Sets `bound` to the cap of the tightened recurrences: the maximum pivot count minus (l - 1) / 2,
 * or minus 1 for a polygon. */
void recurrence_solver_compute_first_pivot_bound(mpq_t bound, uint32_t row_count, uint32_t l);
/* Sets `value` to the exact value of `kind` at `k` and `l`, where it must be defined. Returns false
 * on failure. */
bool recurrence_solver_compute_value(mpq_t value, recurrence_kind_t kind, uint32_t k, uint32_t l,
                                     bound_cache_t *cache, context_t *context);

#endif
