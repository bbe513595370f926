/* Computes the means from all vertices of an oriented polytope in floating point, many times faster
 * than the engine. The values only guide a search. */
#ifndef SEARCH_APPROXIMATE_MEANS_H
#define SEARCH_APPROXIMATE_MEANS_H

#include "base/memory/arena.h"
#include "engine/rule/run.h"
#include "lp/kinds/polytope.h"

/* Returns whether `choice` is msw, kalai or random-edge on the primal program. */
bool approximate_means_supports_rule(const rule_config_t *choice);

typedef struct approximate_means approximate_means_t;

/* Creates the tables for a supported rule and for polytopes no larger than `largest_polytope`,
 * whose dimension is at most 8. Returns NULL if allocation fails. */
approximate_means_t *approximate_means_new(const rule_config_t *choice,
                                           const polytope_t *largest_polytope, arena_t *arena);
/* Sets `means[v]` for each vertex v, from the facets, neighbours and edge directions of `polytope`.
 * The values are meaningless unless the orientation is acyclic and each face has one sink. */
void approximate_means_compute(double *means, approximate_means_t *self,
                               const polytope_t *polytope);

#endif
