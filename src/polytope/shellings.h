/* The acyclic unique sink orientations of a sphere that have a given optimum.
 *
 * An orientation is built starting from the optimum: each step adds a vertex, whose edges to
 * earlier vertices are outgoing. Of all orders that produce one orientation, only the
 * lexicographically smallest is kept. The possible next steps depend on a small summary of the
 * prefix, so the orders are the paths of one small graph. */
#ifndef POLYTOPE_SHELLINGS_H
#define POLYTOPE_SHELLINGS_H

#include "base/memory/arena.h"
#include "polytope/sphere.h"

typedef struct shelling_stage shelling_stage_t;

typedef struct {
    const shelling_stage_t *next;
    uint8_t vertex;
    edge_set_t outgoing;
} shelling_step_t;

/* A node of the graph. Every step extends to a complete orientation, so only a final stage has no
 * steps. */
struct shelling_stage {
    uint64_t orientation_count; /* number of completions from this stage */
    uint32_t step_count;
    shelling_step_t steps[];
};

/* Builds the graph and returns the stage after `optimum` is added, or NULL on failure. */
const shelling_stage_t *shellings_build_graph(const dual_sphere_t *sphere, uint32_t optimum,
                                              arena_t *arena);

#endif
