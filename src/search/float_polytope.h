/* The vertices and directed edges of a floating-point program. */
#ifndef SEARCH_FLOAT_POLYTOPE_H
#define SEARCH_FLOAT_POLYTOPE_H

#include "search/float_program.h"

enum {
    VERTEX_TABLE_BITS = 11
};

/* Vertex 0 is the basis of the program. This struct is too large for the stack. */
typedef struct {
    dual_sphere_t sphere; /* the neighbour along a ray is `NO_NEIGHBOUR` */
    edge_set_t outgoing[SPHERE_MAX_VERTICES];
    bool has_rays;
    facet_set_t improving[SPHERE_MAX_VERTICES]; /* the improving columns of each vertex */
    /* indexed by vertex, then by improving column: the vertex after the pivot */
    uint16_t successors[SPHERE_MAX_VERTICES][SPHERE_MAX_FACETS];
    uint16_t
        vertex_table[1 << VERTEX_TABLE_BITS]; /* hash table from facet set to vertex index + 1 */
    float_program_t dictionaries[SPHERE_MAX_VERTICES];
} float_polytope_t;

/* Computes the polytope of `program`. Returns false if the objective is unbounded, if `program` is
 * not feasible, or if a constant or cost at some vertex is too close to zero to determine its
 * sign. */
bool float_polytope_compute(float_polytope_t *polytope, const float_program_t *program);
/* Computes only the vertices that are reachable from the basis of `program`, which may have more
 * than `SPHERE_MAX_DIMENSION` columns. Sets `improving` and `successors` instead of `outgoing`,
 * `has_rays` and `sphere.neighbours`. Fails like `float_polytope_compute`. */
bool float_polytope_compute_reachable(float_polytope_t *polytope, const float_program_t *program);
/* Returns an order-independent hash of the result of `float_polytope_compute_reachable`. */
uint64_t float_polytope_compute_improving_hash(const float_polytope_t *polytope);
/* Returns a hash of the oriented polytope that is independent of the order of its vertices. */
uint64_t float_polytope_compute_hash(const float_polytope_t *polytope);
/* Returns an order-independent hash of the subgraph that is reachable from vertex 0. */
uint64_t float_polytope_compute_reachable_hash(const float_polytope_t *polytope);

#endif
