/* Checks that the edge directions of a linked polytope give each face exactly one sink. A face is
 * specified by a subset of the facets of a vertex, and contains all vertices that lie on those
 * facets. */
#ifndef LP_KINDS_POLYTOPE_CHECK_H
#define LP_KINDS_POLYTOPE_CHECK_H

#include "lp/kinds/cycle.h"
#include "lp/kinds/polytope.h"

/* Returns the error for the first edge that is not outgoing at exactly one endpoint, or
 * `POLYTOPE_VALID`. */
polytope_validation_error_t polytope_check_edges(const polytope_t *polytope);
/* Sets `validation_error` to the first edge or sink error. If there is none, sets `*cycle_vertex`
 * to a vertex on a directed cycle, or to `NO_CYCLE`. Returns false if out of memory, or if there is
 * a cycle and too many faces to check. */
bool polytope_validate(polytope_validation_error_t *validation_error, uint32_t *cycle_vertex,
                       const polytope_t *polytope, pdist_error *error);

#endif
