/* Proves that no realizable program has a given orientation on the vertices that a run can reach.
 *
 * The orientation fixes the signs of some determinants, and the three-term Grassmann-Pluecker
 * relations imply others. If every assignment of the remaining signs violates a relation, no such
 * program exists. */
#ifndef BOUNDS_ENUMERATION_REFUTE_H
#define BOUNDS_ENUMERATION_REFUTE_H

#include "base/context.h"
#include "bounds/enumeration/statistics.h"

enum {
    MAX_VECTOR_COUNT = 14
};

/* Returns true if `target` is proved unrealizable. Returns false otherwise, and also after
 * `max_splits` case splits, if `sphere` has more than 12 facets, or if `context` has an error. */
bool refute_orientation(const dual_sphere_t *sphere, const oriented_start_t *target,
                        uint64_t max_splits, context_t *context);
/* Returns true if it proves that no `vector_count` vectors with `rank` coordinates have
 * determinants with `signs`. The array is indexed by vector set, as a bit mask; 0 means unknown. */
bool refute_signs(const int8_t *signs, uint32_t vector_count, uint32_t rank, uint64_t max_splits,
                  context_t *context);

#endif
