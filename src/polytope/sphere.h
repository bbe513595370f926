/* A small simplicial sphere, stored as its dual: the vertices and edges of a simple polytope or of
 * a nonpolytopal analogue. "Vertex", "facet" and "dimension" always refer to the dual. It is a
 * fixed-size value type, designed for loops over millions of orientations.
 *
 * A vertex is the set of its facets. Its edge i leaves the i-th smallest of them. */
#ifndef POLYTOPE_SPHERE_H
#define POLYTOPE_SPHERE_H

#include "base/numbers/bits.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    SPHERE_MAX_DIMENSION = 8,
    SPHERE_MAX_FACETS = 62,
    SPHERE_MAX_VERTICES = 660, /* sufficient for 8 rows and 8 columns */
    NO_NEIGHBOUR = UINT16_MAX,
    VERTEX_SET_SIZE = 64
};

/* A bit mask of facets. Facet f is bit f and represents variable f + 1. */
typedef uint64_t facet_set_t;
/* A bit mask of vertices. Code that uses it supports at most `VERTEX_SET_SIZE` vertices. */
typedef uint64_t vertex_set_t;
/* A bit mask of the edges of one vertex. An orientation is an array with the outgoing edges of each
 * vertex. */
typedef uint8_t edge_set_t;

typedef struct {
    uint32_t dimension;
    uint32_t vertex_count;
    facet_set_t facets[SPHERE_MAX_VERTICES];
    uint16_t neighbours[SPHERE_MAX_VERTICES][SPHERE_MAX_DIMENSION];
} dual_sphere_t;

/* Returns the index of the edge along which `vertex` leaves `facet`. */
static inline uint32_t sphere_get_leaving_edge(facet_set_t vertex, uint32_t facet)
{
    return bits_count_ones(vertex & (bits_make_mask(facet) - 1));
}

/* Returns the index of the edge from `vertex` to `neighbour`. */
static inline uint32_t sphere_get_edge_between(const dual_sphere_t *sphere, uint32_t vertex,
                                               uint32_t neighbour)
{
    return sphere_get_leaving_edge(
        sphere->facets[vertex],
        bits_find_lowest(sphere->facets[vertex] & ~sphere->facets[neighbour]));
}

/* Computes `sphere->neighbours` from `sphere->facets`. */
void sphere_compute_neighbours(dual_sphere_t *sphere);
/* Returns the vertex with `facets`, or `NO_NEIGHBOUR` if there is none. */
uint32_t sphere_find_vertex(const dual_sphere_t *sphere, facet_set_t facets);
uint32_t sphere_count_facets(const dual_sphere_t *sphere);
/* Returns the vertices of the face that `edges` span at `vertex`. */
vertex_set_t sphere_compute_face(const dual_sphere_t *sphere, uint32_t vertex, edge_set_t edges);
/* Sets `reachable_outgoing[v]` to `outgoing[v]` if v is reachable from `start`, and to 0
 * otherwise. */
void sphere_extract_reachable(edge_set_t *reachable_outgoing, const dual_sphere_t *sphere,
                              const edge_set_t *outgoing, uint32_t start);

/* Returns whether `dual_sphere_t` can store every program with `k` rows and `l` columns. */
bool sphere_supports_size(uint32_t k, uint32_t l);

#endif
