/* Searches for a floating-point program that has a given orientation on the vertices that a run can
 * reach. */
#ifndef BOUNDS_BETA_REALIZE_H
#define BOUNDS_BETA_REALIZE_H

#include "base/context.h"
#include "bounds/enumeration/statistics.h"
#include "search/float_program.h"

/* Returns true if it finds a realization of `target` within `max_steps` steps. `result` is then the
 * dictionary at the start, with one row for each other facet. A false return does not prove
 * unrealizability. */
bool realize_orientation(float_program_t *result, const dual_sphere_t *sphere,
                         const oriented_start_t *target, uint64_t max_steps, random_state_t *random,
                         context_t *context);

#endif
