/* Isomorphisms of spheres. An isomorphism is determined by the images of one vertex and of its
 * facets, so it suffices to try all such images. */
#ifndef POLYTOPE_SYMMETRY_H
#define POLYTOPE_SYMMETRY_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"
#include "polytope/sphere.h"

/* Sets `facets` to the facet sets of the vertices under a renumbering that makes isomorphic spheres
 * equal. Returns false if `context` has an error. */
bool symmetry_compute_canonical_form(facet_set_t *facets, const dual_sphere_t *sphere,
                                     context_t *context);

typedef struct {
    uint8_t images[VERTEX_SET_SIZE]; /* vertex indices */
} automorphism_t;

typedef VECTOR(automorphism_t) automorphism_list_t;

/* Appends all automorphisms of `sphere`, which must be in canonical form, to `automorphisms`.
 * Returns false on failure. */
bool symmetry_find_automorphisms(automorphism_list_t *automorphisms, const dual_sphere_t *sphere,
                                 arena_t *arena);

#endif
