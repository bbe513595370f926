#include "polytope/sphere.h"

#include "polytope/vertex_bound.h"

#include <string.h>

void sphere_compute_neighbours(dual_sphere_t *sphere)
{
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        for (uint32_t w = 0; w < sphere->vertex_count; w++) {
            facet_set_t difference = sphere->facets[v] & ~sphere->facets[w];
            if (difference && !(difference & (difference - 1)))
                sphere->neighbours[v][sphere_get_edge_between(sphere, v, w)] = (uint16_t)w;
        }
    }
}

uint32_t sphere_find_vertex(const dual_sphere_t *sphere, facet_set_t facets)
{
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        if (sphere->facets[v] == facets)
            return v;
    return NO_NEIGHBOUR;
}

uint32_t sphere_count_facets(const dual_sphere_t *sphere)
{
    facet_set_t all_facets = 0;
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        all_facets |= sphere->facets[v];
    return bits_count_ones(all_facets);
}

vertex_set_t sphere_compute_face(const dual_sphere_t *sphere, uint32_t vertex, edge_set_t edges)
{
    facet_set_t common_facets = sphere->facets[vertex];
    FOR_EACH_BIT (edge, edges)
        common_facets &= sphere->facets[sphere->neighbours[vertex][edge]];
    vertex_set_t face = 0;
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        face |= (vertex_set_t)((sphere->facets[v] & common_facets) == common_facets) << v;
    return face;
}

static void copy_reachable_edges(edge_set_t *reachable_outgoing, const dual_sphere_t *sphere,
                                 const edge_set_t *outgoing, uint32_t vertex)
{
    if (reachable_outgoing[vertex])
        return;
    reachable_outgoing[vertex] = outgoing[vertex];
    FOR_EACH_BIT (edge, outgoing[vertex])
        copy_reachable_edges(reachable_outgoing, sphere, outgoing,
                             sphere->neighbours[vertex][edge]);
}

void sphere_extract_reachable(edge_set_t *reachable_outgoing, const dual_sphere_t *sphere,
                              const edge_set_t *outgoing, uint32_t start)
{
    memset(reachable_outgoing, 0, sphere->vertex_count * sizeof *reachable_outgoing);
    copy_reachable_edges(reachable_outgoing, sphere, outgoing, start);
}

bool sphere_supports_size(uint32_t k, uint32_t l)
{
    return l <= SPHERE_MAX_DIMENSION && k <= SPHERE_MAX_FACETS - l &&
           vertex_bound_count_vertices(k, l) <= SPHERE_MAX_VERTICES;
}
