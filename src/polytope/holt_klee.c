#include "polytope/holt_klee.h"

#include <string.h>

/* Finds vertex-disjoint paths through one face by augmentation, as in maximum flow. An augmenting
 * path may enter a vertex of an existing path, and must then reroute that path. */
typedef struct {
    const vertex_set_t *successors;
    vertex_set_t face;
    /* `entered_vertices` and `exited_vertices` are reset for each augmentation */
    vertex_set_t entered_vertices;
    vertex_set_t exited_vertices;
    vertex_set_t
        used_successors[VERTEX_SET_SIZE]; /* for each vertex, its successors on existing paths */
    /* the previous vertex on each vertex's path, or `NO_NEIGHBOUR` */
    uint16_t predecessors[VERTEX_SET_SIZE];
} path_search_t;

static bool exit_vertex(path_search_t *search, uint32_t vertex);

static bool enter_vertex(path_search_t *search, uint32_t vertex)
{
    if (!(search->successors[vertex] & search->face))
        return true;
    if (search->entered_vertices & bits_make_mask(vertex))
        return false;
    search->entered_vertices |= bits_make_mask(vertex);
    uint32_t predecessor = search->predecessors[vertex];
    if (predecessor == NO_NEIGHBOUR)
        return exit_vertex(search, vertex);
    if (!exit_vertex(search, predecessor))
        return false;
    search->used_successors[predecessor] ^= bits_make_mask(vertex);
    search->predecessors[vertex] = NO_NEIGHBOUR;
    return true;
}

static bool exit_vertex(path_search_t *search, uint32_t vertex)
{
    if (search->exited_vertices & bits_make_mask(vertex))
        return false;
    search->exited_vertices |= bits_make_mask(vertex);
    FOR_EACH_BIT (next,
                  search->successors[vertex] & search->face & ~search->used_successors[vertex]) {
        if (enter_vertex(search, next)) {
            search->used_successors[vertex] |= bits_make_mask(next);
            search->predecessors[next] = (uint16_t)vertex;
            return true;
        }
    }
    return search->predecessors[vertex] != NO_NEIGHBOUR && enter_vertex(search, vertex);
}

static bool has_disjoint_paths(const vertex_set_t *successors, vertex_set_t face, uint32_t source)
{
    path_search_t search = {.successors = successors, .face = face};
    memset(search.predecessors, UINT8_MAX,
           sizeof search.predecessors); /* sets each element to `NO_NEIGHBOUR` */
    for (uint32_t remaining_count = bits_count_ones(successors[source] & face); remaining_count > 0;
         remaining_count--) {
        search.entered_vertices = search.exited_vertices = 0;
        if (!exit_vertex(&search, source))
            return false;
    }
    return true;
}

/* Each face is spanned by outgoing edges of its source. A polygon always has two disjoint paths. */
bool holt_klee_check_sphere(const dual_sphere_t *sphere, const edge_set_t *outgoing)
{
    vertex_set_t successors[VERTEX_SET_SIZE] = {0};
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        FOR_EACH_BIT (edge, outgoing[v])
            successors[v] |= bits_make_mask(sphere->neighbours[v][edge]);
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        for (edge_set_t edges = outgoing[v]; edges; edges = (edges - 1) & outgoing[v])
            if (bits_count_ones(edges) >= 3 &&
                !has_disjoint_paths(successors, sphere_compute_face(sphere, v, edges), v))
                return false;
    return true;
}

/* Coordinate i has the facets 2i and 2i + 1, so edge indices equal coordinate indices. */
bool holt_klee_check_cube(const cube_t *cube)
{
    dual_sphere_t sphere = {.dimension = cube->dimension, .vertex_count = 1U << cube->dimension};
    edge_set_t outgoing[VERTEX_SET_SIZE] = {0};
    for (uint32_t v = 0; v < sphere.vertex_count; v++) {
        outgoing[v] = (edge_set_t)cube->outgoing[v];
        for (uint32_t i = 0; i < cube->dimension; i++) {
            sphere.facets[v] |= bits_make_mask(2 * i + (v >> i & 1));
            sphere.neighbours[v][i] = (uint16_t)(v ^ 1U << i);
        }
    }
    return holt_klee_check_sphere(&sphere, outgoing);
}

/* Each vertex has three edges, so edge-disjoint paths are internally vertex-disjoint. They are
 * found as in maximum flow, by reversing the edges of each path. */
typedef struct {
    const polytope_t *polytope;
    edge_set_t residual_edges[SPHERE_MAX_VERTICES];
    bool is_visited[SPHERE_MAX_VERTICES];
} edge_flow_t;

static bool find_augmenting_path(edge_flow_t *flow, uint32_t vertex)
{
    const polytope_t *polytope = flow->polytope;
    flow->is_visited[vertex] = true;
    FOR_EACH_BIT (edge, flow->residual_edges[vertex]) {
        const uint32_t next = polytope_get_neighbour(polytope, vertex, edge);
        if (flow->is_visited[next] || !find_augmenting_path(flow, next))
            continue;
        flow->residual_edges[vertex] ^= (edge_set_t)bits_make_mask(edge);
        for (uint32_t reverse_edge = 0; reverse_edge < 3; reverse_edge++)
            flow->residual_edges[next] |=
                (edge_set_t)((polytope_get_neighbour(polytope, next, reverse_edge) == vertex)
                             << reverse_edge);
        return true;
    }
    return !polytope->outgoing[vertex];
}

bool holt_klee_check_3_polytope(const polytope_t *polytope)
{
    edge_flow_t flow = {.polytope = polytope};
    uint32_t source = 0;
    for (uint32_t v = 0; v < polytope->vertex_count; v++) {
        flow.residual_edges[v] = (edge_set_t)polytope->outgoing[v];
        source = polytope->outgoing[v] == 7 ? v : source;
    }
    for (uint32_t path_count = 0; path_count < 3; path_count++) {
        memset(flow.is_visited, 0, sizeof flow.is_visited);
        if (!find_augmenting_path(&flow, source))
            return false;
    }
    return true;
}
