/* Deterministic pivoting that is not counted in any analysis. */
#ifndef LP_PIVOTING_H
#define LP_PIVOTING_H

#include "base/context.h"
#include "lp/program.h"

/* Pivots until `dictionary` is feasible or has an inconsistent row; a feasible one is unchanged.
 * Runs the dual simplex method with a temporary dual feasible objective. Returns false on
 * failure. */
bool pivoting_run_phase_one(dictionary_t *dictionary, context_t *context);
/* Pivots until `dictionary` is optimal, is feasible with an unbounded column, or has an
 * inconsistent row. Returns false on failure. */
bool pivoting_solve_dictionary(dictionary_t *dictionary, context_t *context);

/* The functions below take a `dictionary` derived from `program`. They use the simplex method if
 * `program` has numeric entries, and the criss-cross method if it has only signs. */

/* Pivots until `dictionary` is feasible or has an inconsistent row. Returns false on failure. */
bool pivoting_find_feasible_basis(dictionary_t *dictionary, const pdist_program *program,
                                  bool is_dual, context_t *context);
/* Pivots the primal `dictionary` until its status is determined, and returns the status. Returns
 * `PDIST_UNDECIDED` on failure, or if the simplex method needs more than `max_pivots` pivots. */
pdist_status pivoting_compute_status(dictionary_t *dictionary, const pdist_program *program,
                                     uint64_t max_pivots, context_t *context);

#endif
