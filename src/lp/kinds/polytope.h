/* A simple polytope with directed edges, represented by the facets of each vertex.
 *
 * As a program, facet i is variable i, and the facets of a vertex are its nonbasis. Edge k of a
 * vertex is the edge that leaves its k-th facet. A facet without vertices is a row that never
 * leaves the basis. */
#ifndef LP_KINDS_POLYTOPE_H
#define LP_KINDS_POLYTOPE_H

#include "base/error.h"

enum {
    POLYTOPE_MAX_DIMENSION = 30,
    POLYTOPE_MAX_FACETS = 65000,
    POLYTOPE_MAX_VERTICES = 1 << 16 /* For input files, since sink validation compares all pairs. */
};

#define NOT_A_VERTEX UINT32_MAX

typedef struct {
    uint32_t dimension;
    uint32_t facet_count;
    uint32_t vertex_count;
    uint32_t start;
    uint32_t *outgoing; /* By vertex: bit k is set if edge k is outgoing. */
    pdist_var *facets;  /* `dimension` entries per vertex, ascending. */
    /* `dimension` entries per vertex; set by `polytope_link_vertices`. */
    uint32_t *neighbours;
    uint32_t *sorted_vertices; /* Ordered by facet list; set by `polytope_link_vertices`. */
} polytope_t;

/* Creates a polytope with zeroed arrays, to be released with free. Returns NULL on failure. */
polytope_t *polytope_new(uint32_t dimension, uint32_t facet_count, uint32_t vertex_count,
                         pdist_error *error);

static inline pdist_var *polytope_get_facets(const polytope_t *polytope, uint32_t vertex)
{
    return polytope->facets + (size_t)vertex * polytope->dimension;
}

static inline uint32_t polytope_get_neighbour(const polytope_t *polytope, uint32_t vertex,
                                              uint32_t edge)
{
    return polytope->neighbours[(size_t)vertex * polytope->dimension + edge];
}

/* Returns the edge of `vertex` that leaves `facet`, or `dimension` if `vertex` is not on
 * `facet`. */
uint32_t polytope_find_leaving_edge(const polytope_t *polytope, uint32_t vertex, pdist_var facet);

typedef enum {
    POLYTOPE_VALID,
    POLYTOPE_DUPLICATE_VERTEX, /* `vertex` and `other_vertex` have the same facets. */
    POLYTOPE_DANGLING_EDGE,    /* `edge` has only one endpoint. */
    POLYTOPE_EXCESS_ENDPOINTS, /* `edge` has three or more endpoints. */
    POLYTOPE_BIDIRECTED_EDGE,  /* `edge`, to `other_vertex`, is outgoing at both endpoints. */
    POLYTOPE_UNDIRECTED_EDGE,  /* `edge`, to `other_vertex`, is outgoing at neither endpoint. */
    POLYTOPE_TWO_SINKS,        /* `vertex` and `other_vertex` are sinks of `face`. */
    POLYTOPE_NO_SINK           /* `face` has no sink. */
} polytope_error_kind_t;

typedef struct {
    polytope_error_kind_t kind;
    uint32_t vertex;
    uint32_t other_vertex;
    uint32_t edge; /* Index among the edges of `vertex`. */
    uint32_t face; /* Bit k is set if the face lies on the k-th facet of `vertex`. */
} polytope_validation_error_t;

/* Computes `neighbours` and `sorted_vertices` from `facets`, and sets `validation_error` to the
 * first inconsistency, if any. Edge directions are not read and may change later. Returns false if
 * out of memory. */
bool polytope_link_vertices(polytope_validation_error_t *validation_error, polytope_t *polytope,
                            pdist_error *error);

/* The functions below require a polytope that was linked without a validation error. */

/* Returns the vertex with the given ascending `facets`, or `NOT_A_VERTEX`. */
uint32_t polytope_find_vertex(const polytope_t *polytope, const pdist_var *facets);
/* Returns the facet on which `edge` of `vertex` ends. */
pdist_var polytope_get_reached_facet(const polytope_t *polytope, uint32_t vertex, uint32_t edge);

#endif
