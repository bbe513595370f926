/* Sign source for an oriented polytope. The input index of a vertex is its index in the
 * polytope. */
#include "engine/graph/source.h"

typedef struct {
    sign_source_t base;
    const polytope_t *polytope;
    pdist_set contracted; /* Facets that contain every vertex but are not columns. */
} polytope_source_t;

static uint32_t get_vertex_index(sign_source_t *base, const basis_query_t *query)
{
    const polytope_source_t *self = (const polytope_source_t *)base;
    const pdist_set tight_facets = pdist_set_union(query->nonbasis, self->contracted);
    pdist_var facets[POLYTOPE_MAX_DIMENSION] = {0}, *next = facets;
    PDIST_FOR_EACH (facet, tight_facets)
        *next++ = facet;
    uint32_t vertex = polytope_find_vertex(self->polytope, facets);
    return vertex == NOT_A_VERTEX ? 0 : vertex; /* only if the set union failed */
}

static source_edge_t get_edge(sign_source_t *base, const basis_query_t *query, pdist_var entering)
{
    const polytope_t *polytope = ((const polytope_source_t *)base)->polytope;
    uint32_t vertex = get_vertex_index(base, query),
             edge = polytope_find_leaving_edge(polytope, vertex, entering);
    return (source_edge_t){entering,
                           edge < polytope->dimension
                               ? polytope_get_reached_facet(polytope, vertex, edge)
                               : PDIST_NO_VAR,
                           false};
}

static size_t list_improving_edges(source_edge_t *edges, sign_source_t *base,
                                   const basis_query_t *query)
{
    const polytope_t *polytope = ((const polytope_source_t *)base)->polytope;
    const uint32_t vertex = get_vertex_index(base, query);
    const pdist_var *facets = polytope_get_facets(polytope, vertex);
    size_t count = 0;
    for (uint32_t k = 0; k < polytope->dimension; k++)
        if (polytope->outgoing[vertex] >> k & 1 && pdist_set_has(query->nonbasis, facets[k]))
            edges[count++] =
                (source_edge_t){facets[k], polytope_get_reached_facet(polytope, vertex, k), false};
    return count;
}

static const source_methods_t METHODS = {
    .list_improving_edges = list_improving_edges,
    .get_edge = get_edge,
    .get_input_index = get_vertex_index,
};

sign_source_t *polytope_source_new(arena_t *arena, const source_start_t *start)
{
    const polytope_t *polytope = start->program->polytope;
    const pdist_set empty = set_create_empty(arena, polytope->facet_count);
    polytope_source_t *self = arena_alloc(arena, sizeof *self);
    pdist_var *all_facets = arena_alloc(arena, polytope->facet_count * sizeof *all_facets);
    if (context_has_error(arena->context))
        return NULL;
    for (uint32_t i = 0; i < polytope->facet_count; i++)
        all_facets[i] = i + 1;
    const pdist_set contracted =
                        set_create_from_members(empty, start->contracted, start->contracted_count),
                    columns = set_create_from_members(
                        empty, polytope_get_facets(polytope, polytope->start), polytope->dimension);
    *self = (polytope_source_t){
        {.methods = &METHODS,
         .kind = KIND_POLYTOPE,
         .last_variable = polytope->facet_count,
         .columns = pdist_set_minus(columns, contracted),
         .variables = pdist_set_minus(
             set_create_from_members(empty, all_facets, polytope->facet_count), contracted)},
        polytope,
        contracted};
    return context_has_error(arena->context) ? NULL : &self->base;
}
