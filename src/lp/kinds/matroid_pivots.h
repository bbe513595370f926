/* Deterministic pivoting on a sign dictionary, not counted in any analysis. Uses the least-index
 * criss-cross method, since the simplex method may cycle on an oriented matroid. */
#ifndef LP_KINDS_MATROID_PIVOTS_H
#define LP_KINDS_MATROID_PIVOTS_H

#include "base/context.h"
#include "lp/kinds/matroid_program.h"

/* Pivots `program->dictionary` to the basis given by `is_nonbasic`. Returns false if that is not a
 * basis. */
bool matroid_move_to_basis(matroid_program_t *program, const bool *is_nonbasic);
/* Pivots until `dictionary` is feasible or has an inconsistent row. If `program` stores a phase one
 * result and no variable is contracted, sets that basis directly. Returns false on failure. */
bool matroid_run_phase_one(dictionary_t *dictionary, const matroid_program_t *program, bool is_dual,
                           context_t *context);
/* Pivots the primal `dictionary` until its status is determined. Returns the status, or
 * `PDIST_UNDECIDED` on failure. */
pdist_status matroid_compute_status(dictionary_t *dictionary, const matroid_program_t *program,
                                    context_t *context);
/* Returns whether the input file specifies an applicable phase one result. It applies only to the
 * uncontracted program from its initial basis, and a dual is contracted before phase one. */
bool matroid_has_phase_one_result(const matroid_program_t *program, bool is_dual,
                                  bool is_contracted);

#endif
