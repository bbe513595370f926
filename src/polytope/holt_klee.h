/* The Holt-Klee condition, which the orientation of every realizable program satisfies: a face of
 * dimension d has d internally vertex-disjoint directed paths from its source to its sink. */
#ifndef POLYTOPE_HOLT_KLEE_H
#define POLYTOPE_HOLT_KLEE_H

#include "lp/kinds/cube.h"
#include "lp/kinds/polytope.h"
#include "polytope/sphere.h"

/* Returns whether `outgoing` satisfies the condition. It must be an acyclic unique sink orientation
 * with at most `VERTEX_SET_SIZE` vertices. */
bool holt_klee_check_sphere(const dual_sphere_t *sphere, const edge_set_t *outgoing);
/* Returns whether `cube` satisfies the condition. It must be an acyclic unique sink orientation
 * with at most `VERTEX_SET_SIZE` vertices. */
bool holt_klee_check_cube(const cube_t *cube);
/* Returns whether the simple 3-polytope `polytope` satisfies the condition. Its neighbours must be
 * set, and it must have at most `SPHERE_MAX_VERTICES` vertices. */
bool holt_klee_check_3_polytope(const polytope_t *polytope);

#endif
