#include "analysis/sequences/path_probability.h"

#include "analysis/series_pass.h"
#include "engine/measure/counts.h"
#include "rules/rules.h"

bool is_list_rule(const pdist_analysis *analysis)
{
    return (analysis->rule_config.rule == &rule_msw || analysis->rule_config.rule == &rule_kalai) &&
           analysis->ties == PDIST_TIES_LEXICOGRAPHIC && !analysis_may_cycle(analysis);
}

bool are_list_rules(const pdist_analysis *a, const pdist_analysis *b)
{
    return is_list_rule(a) && is_list_rule(b) && starts_are_equal(a, b);
}

graph_edge_t *vertex_find_edge(const workspace_t *workspace, uint32_t vertex, pdist_step step)
{
    const graph_vertex_t *vertex_data = graph_get_vertex(&workspace->graph, vertex);
    for (uint32_t k = 0, count = vertex_get_edge_count(&workspace->graph, vertex); k < count; k++) {
        const pdist_step candidate = edge_get_step(workspace, &vertex_data->edges[k]);
        if (candidate.leaving == step.leaving && candidate.entering == step.entering)
            return &vertex_data->edges[k];
    }
    return NULL;
}

typedef enum {
    PATH_TRACED,
    PATH_IMPOSSIBLE,
    PATH_UNSUPPORTED /* the path has an unbounded column, or an error occurred */
} trace_status_t;

/* Follows `steps` from the start and records the signs in `path`. Unless `is_exact` is true, the
 * signs after the last pivot are irrelevant and are not computed. */
static trace_status_t trace_path(sign_path_t *path, bool *is_tied, workspace_t *workspace,
                                 pivot_prefix_t pivots, bool is_exact, arena_t *arena)
{
    graph_t *graph = &workspace->graph;
    const size_t length = pivots.length;
    *path = (sign_path_t){.is_kalai = workspace->analysis.rule_config.rule == &rule_kalai,
                          .column_count = graph->column_count,
                          .length = pivots.length};
    uint32_t *column_indices =
                 arena_alloc_array(arena, (graph->last_variable + 1) * sizeof *column_indices),
             column_count = 0;
    uint32_t *entering = arena_alloc_array(arena, (length + 1) * sizeof *entering);
    bool *improving = arena_alloc_array(arena, length * graph->column_count + 1);
    if (context_has_error(&workspace->context))
        return PATH_UNSUPPORTED;
    path->entering = entering;
    path->improving = improving;
    PDIST_FOR_EACH (variable, graph_get_nonbasis(graph, 0))
        column_indices[variable] = column_count++;
    for (uint32_t time = 0, vertex = 0;
         vertex != NO_VERTEX && !graph_get_vertex(graph, vertex)->unbounded; time++) {
        const pdist_set candidates =
            graph_make_set(graph, graph_get_vertex(graph, vertex)->improving);
        if (time == length)
            return pdist_set_is_empty(candidates) ? PATH_TRACED : PATH_IMPOSSIBLE;
        graph_edge_t *edge = vertex_find_edge(workspace, vertex, pivots.steps[time]);
        if (!edge)
            return PATH_IMPOSSIBLE;
        PDIST_FOR_EACH (variable, candidates)
            improving[(size_t)time * column_count + column_indices[variable]] = true;
        entering[time] = column_indices[edge->leaving] = column_indices[edge->entering];
        *is_tied |= edge_is_tied(edge);
        if (time + 1 == length && !is_exact)
            return PATH_TRACED;
        vertex = graph_follow_edge(graph, vertex, edge);
    }
    return PATH_UNSUPPORTED;
}

bool path_probability_trace_prefix(sign_path_t *path, workspace_t *workspace, pivot_prefix_t pivots,
                                   arena_t *arena)
{
    bool is_tied = false;
    const bool ok = trace_path(path, &is_tied, workspace, pivots, false, arena) == PATH_TRACED;
    workspace->tie_encountered |= ok && is_tied;
    return ok;
}

/* An engine that decrements `*remaining_steps` for every call. A measure cannot count calls, since
 * it never receives those in which a filter rejects all runs. */
typedef struct {
    explorer_t explorer;
    uint64_t *remaining_steps;
} step_limited_engine_t;

static const outcome_t *resolve_with_step_limit(explorer_t *explorer, const call_arguments_t *call,
                                                uint32_t time)
{
    step_limited_engine_t *self = (step_limited_engine_t *)explorer;
    if (*self->remaining_steps && --*self->remaining_steps)
        return explorer->resolve(explorer, call, time);
    measure_stop(explorer->measure, MEASURE_TOO_LARGE);
    return NULL;
}

static bool compute_with_engine(mpq_t probability, workspace_t *workspace, pivot_prefix_t pivots,
                                bool is_exact, uint64_t *remaining_steps)
{
    const run_filter_t filter = {.prefix = pivots.steps,
                                 .length = pivots.length,
                                 .is_exact = is_exact,
                                 .horizon = is_exact ? 0 : pivots.length};
    series_pass_t pass;
    series_pass_init(&pass, workspace, &probability_algebra, NULL);
    step_limited_engine_t self = {.remaining_steps = remaining_steps};
    workspace_init_explorer(&self.explorer, workspace, &pass.measure.base, &filter);
    self.explorer.intercept = resolve_with_step_limit;
    const series_t *series =
        (const series_t *)workspace_evaluate_vertex(workspace, &self.explorer, 0);
    if (series)
        series_lookup_key(probability, series, 0);
    series_pass_clear(&pass);
    return series != NULL;
}

static bool compute_probability(mpq_t probability, workspace_t *workspace, pivot_prefix_t pivots,
                                bool is_exact, uint64_t *remaining_steps)
{
    if (!is_list_rule(&workspace->analysis) || workspace->analysis.engine == PDIST_ENGINE_TREE)
        return compute_with_engine(probability, workspace, pivots, is_exact, remaining_steps);
    arena_t arena;
    arena_init(&arena, &workspace->context);
    sign_path_t path;
    bool is_tied = false, ok = true;
    const trace_status_t status = trace_path(&path, &is_tied, workspace, pivots, is_exact, &arena);
    mpq_set_ui(probability, 0, 1);
    if (status == PATH_TRACED)
        ok = list_rule_compute_probability(probability, &path, &arena, remaining_steps);
    arena_clear(&arena);
    workspace->tie_encountered |= ok && is_tied && mpq_sgn(probability) > 0;
    return status == PATH_UNSUPPORTED
               ? compute_with_engine(probability, workspace, pivots, is_exact, remaining_steps)
               : ok;
}

bool path_probability_compute_prefix(mpq_t probability, workspace_t *workspace,
                                     pivot_prefix_t pivots, uint64_t *remaining_steps)
{
    mpq_set_ui(probability, 1, 1);
    return !pivots.length ||
           compute_probability(probability, workspace, pivots, false, remaining_steps);
}

bool path_probability_compute_sequence(mpq_t probability, workspace_t *workspace,
                                       pivot_prefix_t pivots, uint64_t *remaining_steps)
{
    return compute_probability(probability, workspace, pivots, true, remaining_steps);
}
