/* The spheres that bistellar flips generate from a simplex, up to isomorphism. They include the
 * duals of all simple polytopes; see docs/beta-proofs.md. */
#ifndef POLYTOPE_SPHERE_LIST_H
#define POLYTOPE_SPHERE_LIST_H

#include "base/intern.h"
#include "polytope/sphere.h"

typedef struct {
    uint32_t dimension;
    intern_table_t
        canonical_forms; /* for each sphere, the facet sets of its vertices in canonical form */
} sphere_list_t;

/* Fills `list`, in a deterministic order, with the spheres of `dimension` that have at most
 * `max_facet_count` facets. The upper bound theorem must limit them to `VERTEX_SET_SIZE` vertices.
 * Returns false on failure. */
bool sphere_list_generate(sphere_list_t *list, arena_t *arena, uint32_t dimension,
                          uint32_t max_facet_count);

static inline uint32_t sphere_list_get_count(const sphere_list_t *list)
{
    return (uint32_t)list->canonical_forms.keys.count;
}

void sphere_list_get_sphere(dual_sphere_t *sphere, const sphere_list_t *list, uint32_t index);

#endif
