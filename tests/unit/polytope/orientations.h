/* Shared helpers of the sphere and beta tests. */
#ifndef TESTS_POLYTOPE_ORIENTATIONS_H
#define TESTS_POLYTOPE_ORIENTATIONS_H

#include "../support.h"

#include "polytope/shellings.h"
#include "polytope/sphere_list.h"

/* All spheres up to a facet count, with a context. The struct must not be moved. Clear `arena`
 * after use. */
typedef struct {
    test_context_t test_context;
    arena_t arena;
    sphere_list_t list;
} test_spheres_t;

void test_spheres_init(test_spheres_t *spheres, uint32_t dimension, uint32_t max_facet_count);

typedef struct {
    edge_set_t outgoing[VERTEX_SET_SIZE];
    uint32_t order[VERTEX_SET_SIZE]; /* the vertices, starting with the optimum */
} test_orientation_t;

/* The orientations of a sphere, numbered from 0. */
typedef struct {
    dual_sphere_t sphere;
    const shelling_stage_t *by_optimum[VERTEX_SET_SIZE];
    uint64_t count;
} orientation_list_t;

void orientation_list_init(orientation_list_t *list, test_spheres_t *spheres,
                           uint32_t sphere_index);
test_orientation_t orientation_list_get(const orientation_list_t *list, uint64_t index);

#endif
