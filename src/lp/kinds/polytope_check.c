#include "lp/kinds/polytope_check.h"

#include <stdlib.h>

enum {
    LOG2_MAX_FACE_SEARCH_COST = 32
};

polytope_validation_error_t polytope_check_edges(const polytope_t *polytope)
{
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        for (uint32_t k = 0; k < polytope->dimension; k++) {
            uint32_t other_vertex = polytope_get_neighbour(polytope, v, k);
            if (other_vertex > v)
                continue;
            uint32_t reverse_edge = polytope_find_leaving_edge(
                polytope, other_vertex, polytope_get_reached_facet(polytope, v, k));
            bool is_outgoing = polytope->outgoing[v] >> k & 1,
                 is_incoming = polytope->outgoing[other_vertex] >> reverse_edge & 1;
            if (is_outgoing == is_incoming)
                return (polytope_validation_error_t){is_outgoing ? POLYTOPE_BIDIRECTED_EDGE
                                                                 : POLYTOPE_UNDIRECTED_EDGE,
                                                     v, other_vertex, .edge = k};
        }
    }
    return (polytope_validation_error_t){.kind = POLYTOPE_VALID};
}

/* Returns the mask of the facets of `vertex` that also contain `other_vertex`. Their edges leave
 * the smallest face that contains both vertices. */
static uint32_t get_shared_facets(const polytope_t *polytope, uint32_t vertex,
                                  uint32_t other_vertex)
{
    uint32_t shared_mask = 0;
    for (uint32_t k = 0; k < polytope->dimension; k++)
        if (polytope_find_leaving_edge(polytope, other_vertex,
                                       polytope_get_facets(polytope, vertex)[k]) <
            polytope->dimension)
            shared_mask |= 1U << k;
    return shared_mask;
}

static bool is_sink_of_common_face(const polytope_t *polytope, uint32_t vertex,
                                   uint32_t other_vertex)
{
    return !(polytope->outgoing[vertex] & ~get_shared_facets(polytope, vertex, other_vertex));
}

/* Bit masks of a vertex's facets modulo 64, used to reject most vertex pairs quickly. */
typedef struct {
    uint64_t absent_facets;
    uint64_t outgoing_facets;
} signature_t;

static signature_t compute_signature(const polytope_t *polytope, uint32_t vertex)
{
    signature_t signature = {UINT64_MAX, 0};
    for (uint32_t k = 0; k < polytope->dimension; k++) {
        uint64_t bit = UINT64_C(1) << polytope_get_facets(polytope, vertex)[k] % 64;
        signature.absent_facets &= ~bit;
        signature.outgoing_facets |= polytope->outgoing[vertex] >> k & 1 ? bit : 0;
    }
    return signature;
}

/* Searches for two sinks of one face. They are also sinks of the smallest face that contains both,
 * so only that face is tested. Returns false if out of memory. */
static bool find_two_sinks(polytope_validation_error_t *validation_error,
                           const polytope_t *polytope, pdist_error *error)
{
    signature_t *signatures = allocate_zeroed(polytope->vertex_count, sizeof *signatures, error);
    if (!signatures)
        return false;
    for (uint32_t v = 0; v < polytope->vertex_count && validation_error->kind == POLYTOPE_VALID;
         v++) {
        const signature_t signature = signatures[v] = compute_signature(polytope, v);
        for (uint32_t u = 0; u < v; u++) {
            if ((signature.outgoing_facets & signatures[u].absent_facets) |
                    (signature.absent_facets & signatures[u].outgoing_facets) ||
                !is_sink_of_common_face(polytope, v, u) || !is_sink_of_common_face(polytope, u, v))
                continue;
            *validation_error = (polytope_validation_error_t){
                POLYTOPE_TWO_SINKS, v, u, .face = get_shared_facets(polytope, v, u)};
            break;
        }
    }
    free(signatures);
    return true;
}

typedef struct {
    uint32_t vertex;
    uint32_t face; /* Bit k is set if the face lies on the k-th facet of `vertex`. */
} face_vertex_t;

/* Searches `face` and its subfaces on facets >= `first_facet`, and returns one without a sink, or
 * NULL. Subfaces are stored after the `vertex_count` entries of `face`. */
static const face_vertex_t *find_face_without_sink(const polytope_t *polytope, face_vertex_t *face,
                                                   uint32_t vertex_count, pdist_var first_facet)
{
    uint32_t sink = 0;
    while (sink < vertex_count && polytope->outgoing[face[sink].vertex] & ~face[sink].face)
        sink++;
    if (sink == vertex_count)
        return face;
    for (pdist_var facet = first_facet; facet <= polytope->facet_count; facet++) {
        uint32_t subface_size = 0;
        for (uint32_t i = 0; i < vertex_count; i++) {
            uint32_t edge = polytope_find_leaving_edge(polytope, face[i].vertex, facet);
            if (edge < polytope->dimension)
                face[vertex_count + subface_size++] =
                    (face_vertex_t){face[i].vertex, face[i].face | 1U << edge};
        }
        const face_vertex_t *invalid_face =
            subface_size > 2
                ? find_face_without_sink(polytope, face + vertex_count, subface_size, facet + 1)
                : NULL;
        if (invalid_face)
            return invalid_face;
    }
    return NULL;
}

static bool check_sink_existence(polytope_validation_error_t *validation_error,
                                 const polytope_t *polytope, pdist_error *error)
{
    if ((uint64_t)polytope->vertex_count * polytope->facet_count >
        UINT64_C(1) << (LOG2_MAX_FACE_SEARCH_COST - polytope->dimension))
        return FAIL(error, PDIST_ERROR_INPUT,
                    "the orientation has a directed cycle and too many faces for the unique-sink "
                    "check: vertex count * facet count * 2^dimension exceeds the limit of 2^%d",
                    LOG2_MAX_FACE_SEARCH_COST);
    face_vertex_t *face_vertices = allocate_zeroed(
        (size_t)polytope->vertex_count * (polytope->dimension + 1), sizeof *face_vertices, error);
    if (!face_vertices)
        return false;
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        face_vertices[v].vertex = v;
    const face_vertex_t *invalid_face =
        find_face_without_sink(polytope, face_vertices, polytope->vertex_count, 1);
    if (invalid_face)
        *validation_error = (polytope_validation_error_t){POLYTOPE_NO_SINK, invalid_face->vertex,
                                                          .face = invalid_face->face};
    free(face_vertices);
    return true;
}

/* In an acyclic graph every face has a sink, so existence is checked only if there is a cycle. */
bool polytope_validate(polytope_validation_error_t *validation_error, uint32_t *cycle_vertex,
                       const polytope_t *polytope, pdist_error *error)
{
    const oriented_graph_t graph = {polytope->vertex_count, polytope->dimension, polytope->outgoing,
                                    polytope->neighbours};
    *cycle_vertex = NO_CYCLE;
    *validation_error = polytope_check_edges(polytope);
    if (validation_error->kind != POLYTOPE_VALID)
        return true;
    return cycle_find_vertex(cycle_vertex, &graph, error) &&
           find_two_sinks(validation_error, polytope, error) &&
           (validation_error->kind != POLYTOPE_VALID || *cycle_vertex == NO_CYCLE ||
            check_sink_existence(validation_error, polytope, error));
}
