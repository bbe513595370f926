#include "polytope/skeleton.h"

#include "analysis/result.h"
#include "base/span.h"
#include "lp/kinds/polytope_check.h"

#include <stdlib.h>

static void copy_vertices(polytope_t *polytope, const graph_t *graph)
{
    for (uint32_t vertex = 0; vertex < polytope->vertex_count; vertex++) {
        const pdist_set columns = graph_get_nonbasis(graph, vertex),
                        improving =
                            graph_make_set(graph, graph_get_vertex(graph, vertex)->improving);
        uint32_t k = 0;
        PDIST_FOR_EACH (column, columns) {
            polytope->outgoing[vertex] |= (uint32_t)pdist_set_has(improving, column) << k;
            polytope_get_facets(polytope, vertex)[k++] = column;
        }
    }
}

/* Links and validates `polytope`. The graph of a program can be invalid only through an unbounded
 * or an undirected edge. */
static bool link_vertices(polytope_t *polytope, const name_table_t *names, pdist_error *error)
{
    polytope_validation_error_t validation_error;
    if (!polytope_link_vertices(&validation_error, polytope, error))
        return false;
    if (validation_error.kind == POLYTOPE_VALID &&
        (validation_error = polytope_check_edges(polytope)).kind == POLYTOPE_VALID)
        return true;
    const char *column = names_get_name(
        names, polytope_get_facets(polytope, validation_error.vertex)[validation_error.edge]);
    return FAIL(error, PDIST_ERROR_INPUT,
                validation_error.kind == POLYTOPE_DANGLING_EDGE
                    ? "the feasible set is not a polytope: column %.*s is unbounded at some basis"
                    : "cannot orient an edge: column %.*s has a zero reduced cost at some basis",
                STRING_ARGUMENTS(column));
}

/* Computes `skeleton`. Leaves `skeleton->polytope` NULL, without an error, if there are more than
 * `max_vertex_count` vertices. */
static bool compute_bounded_skeleton(skeleton_t *skeleton, uint32_t max_vertex_count,
                                     const pdist_program *program, budget_t *budget,
                                     pdist_error *error)
{
    const pdist_analysis analysis = {
        .program = program, .rule_config.rule = pdist_rule_find("bland"), .shared_budget = budget};
    workspace_t workspace;
    const graph_t *graph = &workspace.graph;
    if (!workspace_open(&workspace, &analysis) && !context_has_error(&workspace.context))
        result_set_no_start_error(&analysis, &workspace.context.error);
    if (!context_has_error(&workspace.context) &&
        graph_enumerate_bases_up_to(&workspace.graph, max_vertex_count, &skeleton->ties_broken) &&
        graph->vertices.count <= max_vertex_count)
        skeleton->polytope =
            polytope_new(pdist_program_columns(program), graph->last_variable,
                         (uint32_t)graph->vertices.count, &workspace.context.error);
    if (skeleton->polytope)
        copy_vertices(skeleton->polytope, graph);
    skeleton->after_first_phase = workspace.local_start.is_after_phase_one;
    return workspace_close(&workspace, error) &&
           (!skeleton->polytope || link_vertices(skeleton->polytope, program->names, error));
}

bool skeleton_compute_polytope(skeleton_t *skeleton, const pdist_program *program, budget_t *budget,
                               pdist_error *error)
{
    *skeleton = (skeleton_t){0};
    return compute_bounded_skeleton(skeleton, POLYTOPE_MAX_VERTICES, program, budget, error) &&
           (skeleton->polytope ||
            FAIL(error, PDIST_ERROR_INPUT,
                 "too many vertices: the limit for an oriented polytope is %d",
                 POLYTOPE_MAX_VERTICES));
}

/* Copies the outgoing edges of `vertex` to `cube`. Returns false unless `vertex` lies on exactly
 * one facet of each opposite pair. */
static bool set_cube_vertex(cube_t *cube, const polytope_t *polytope, uint32_t vertex,
                            const pdist_var *variables)
{
    uint32_t n = cube->dimension, cube_vertex = 0, outgoing = 0;
    for (uint32_t i = 0; i < n; i++) {
        uint32_t lower_edge = polytope_find_leaving_edge(polytope, vertex, variables[i + 1]),
                 upper_edge = polytope_find_leaving_edge(polytope, vertex, variables[n + i + 1]);
        if ((lower_edge < n) == (upper_edge < n))
            return false;
        cube_vertex |= (uint32_t)(upper_edge < n) << i;
        outgoing |= (polytope->outgoing[vertex] >> (upper_edge < n ? upper_edge : lower_edge) & 1)
                    << i;
    }
    cube->outgoing[cube_vertex] = outgoing;
    return true;
}

/* Fills `cube` and `variables`; the edges of the start determine the pairs of opposite facets.
 * Returns false if `polytope` is NULL or not a cube. */
static bool fill_cube(cube_t *cube, pdist_var *variables, const polytope_t *polytope)
{
    uint32_t n = cube->dimension;
    if (!polytope || polytope->vertex_count != 1U << n)
        return false;
    for (uint32_t i = 0; i < n; i++) {
        variables[i + 1] = polytope_get_facets(polytope, polytope->start)[i];
        variables[n + i + 1] = polytope_get_reached_facet(polytope, polytope->start, i);
    }
    for (uint32_t vertex = 0; vertex < polytope->vertex_count; vertex++)
        if (!set_cube_vertex(cube, polytope, vertex, variables))
            return false;
    return true;
}

cube_t *skeleton_compute_cube(skeleton_t *skeleton, pdist_var variables[2 * CUBE_MAX_DIMENSION + 1],
                              const pdist_program *program, budget_t *budget, pdist_error *error)
{
    *skeleton = (skeleton_t){0};
    const uint32_t n = pdist_program_columns(program);
    cube_t *cube = cube_new(n, error);
    if (cube && compute_bounded_skeleton(skeleton, 1U << n, program, budget, error) &&
        ((n > 0 && fill_cube(cube, variables, skeleton->polytope)) ||
         FAIL(error, PDIST_ERROR_INPUT, "the graph of the program is not a cube graph")))
        return cube;
    free(cube);
    return NULL;
}
