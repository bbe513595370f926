#include "polytope/oriented_program.h"

#include "analysis/mean/mean.h"

#include <stdlib.h>

const char *oriented_program_get_unsupported_reason(const rule_config_t *choice)
{
    const uint32_t flags = choice->rule->flags;
    if (flags & PDIST_RULE_ANY_BASIS)
        return "is not a simplex rule, so it can leave the polytope";
    if (flags & PDIST_RULE_REVISITS)
        return "revisits bases, so its runs are not paths";
    if (choice->is_dual)
        return "runs on the dual, so it can leave the polytope";
    return flags & PDIST_RULE_NEEDS_NUMBERS ? "reads numeric values, not only signs" : NULL;
}

static polytope_t *create_polytope(const dual_sphere_t *sphere, uint32_t variable_count,
                                   pdist_error *error)
{
    polytope_t *polytope =
        polytope_new(sphere->dimension, variable_count, sphere->vertex_count, error);
    for (uint32_t v = 0; polytope && v < sphere->vertex_count; v++) {
        pdist_var *next_facet = polytope_get_facets(polytope, v);
        FOR_EACH_BIT (facet, sphere->facets[v])
            *next_facet++ = facet + 1;
    }
    polytope_validation_error_t validation_error;
    if (polytope && polytope_link_vertices(&validation_error, polytope, error) &&
        (validation_error.kind == POLYTOPE_VALID ||
         FAIL(error, PDIST_ERROR_INTERNAL, "invalid sphere: an edge has only one endpoint")))
        return polytope;
    free(polytope);
    return NULL;
}

bool oriented_program_init(oriented_program_t *oriented, const dual_sphere_t *sphere,
                           uint32_t variable_count, rule_config_t choice, pdist_error *error)
{
    *oriented = (oriented_program_t){
        sphere,
        program_create_from_polytope(create_polytope(sphere, variable_count, error), NULL, error),
        choice};
    return oriented->program != NULL;
}

void oriented_program_clear(oriented_program_t *oriented)
{
    pdist_program_free(oriented->program);
    oriented->program = NULL;
}

void oriented_program_set_orientation(oriented_program_t *oriented, const edge_set_t *outgoing,
                                      uint32_t start)
{
    polytope_t *polytope = oriented->program->polytope;
    polytope->start = start;
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        polytope->outgoing[v] = outgoing[v];
}

uint32_t oriented_program_get_graph_vertex(graph_t *graph, const oriented_program_t *oriented,
                                           uint32_t vertex)
{
    return graph_find_or_add_vertex(graph,
                                    graph_make_set(graph, oriented->sphere->facets[vertex] << 1));
}

/* Computes the means from the start and from the sphere's vertices 1 to `count` - 1. */
static bool compute_means(mpq_t *means, uint32_t count, const oriented_program_t *oriented,
                          context_t *context)
{
    const pdist_analysis analysis = {.program = oriented->program,
                                     .rule_config = oriented->choice,
                                     .thread_count = 1,
                                     .shared_budget = context->budget};
    workspace_t workspace;
    if (workspace_open(&workspace, &analysis)) {
        for (uint32_t v = 1; v < count; v++)
            oriented_program_get_graph_vertex(&workspace.graph, oriented, v);
        mean_compute_from_starts(means, count, &workspace);
    }
    return workspace_close(&workspace, &context->error) &&
           context_poll(context,
                        (size_t)oriented->sphere->vertex_count << oriented->sphere->dimension);
}

bool oriented_program_compute_mean(mpq_t *mean, oriented_program_t *oriented,
                                   const edge_set_t *outgoing, uint32_t start, context_t *context)
{
    oriented_program_set_orientation(oriented, outgoing, start);
    return compute_means(mean, 1, oriented, context);
}

bool oriented_program_compute_all_means(mpq_t *means, oriented_program_t *oriented,
                                        const edge_set_t *outgoing, context_t *context)
{
    oriented_program_set_orientation(oriented, outgoing, 0);
    return compute_means(means, oriented->sphere->vertex_count, oriented, context);
}
