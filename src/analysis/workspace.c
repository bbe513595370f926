#include "analysis/workspace.h"

#include "engine/memo.h"
#include "engine/rule/coordinates.h"
#include "engine/seeded_runs.h"

static bool open_graph(workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    source_start_t start = {analysis->program, analysis->shared_start->dictionary,
                            analysis->contracted, analysis->contracted_count,
                            analysis->rule_config.is_dual};
    workspace->example_end.vertex = NO_VERTEX;
    uint32_t view = analysis_is_simplex(analysis) ? VIEW_FULL_PROGRAM : VIEW_NO_EDGES;
    if (!start.dictionary || !(analysis->rule_config.rule->flags & PDIST_RULE_ARTIFICIAL))
        return graph_init_from_start(&workspace->graph, &workspace->context, &start, view);
    dictionary_t *extended_dictionary =
        dictionary_copy_with_artificial(start.dictionary, &workspace->context.error);
    start.dictionary = extended_dictionary;
    bool ok = extended_dictionary &&
              graph_init_from_start(&workspace->graph, &workspace->context, &start, view);
    dictionary_free(extended_dictionary);
    return ok;
}

static bool check_shadow_optimality(workspace_t *workspace)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    graph_t *graph = &workspace->graph;
    const pdist_set columns = graph_get_nonbasis(graph, 0);
    mpq_t cost;
    mpq_init(cost);
    PDIST_FOR_EACH (column, pdist_set_without(columns, ARTIFICIAL_VARIABLE)) {
        coordinates_compute_shadow_cost(cost, graph, &settings, 0, column);
        if (mpq_sgn(cost) > 0 && !context_has_error(&workspace->context))
            CONTEXT_FAIL(
                &workspace->context, PDIST_ERROR_INPUT,
                "the start does not maximise the shadow objective: %s has a positive reduced cost",
                names_get_name(settings.names, column));
    }
    mpq_clear(cost);
    return !context_has_error(&workspace->context);
}

bool workspace_open(workspace_t *workspace, const pdist_analysis *analysis)
{
    workspace->analysis = *analysis;
    workspace->analysis.shared_budget = analysis_get_budget(analysis, &workspace->local_budget);
    workspace->local_start = (start_point_t){0};
    workspace->graph = (graph_t){0};
    workspace->tie_encountered = workspace->may_skip_status = workspace->has_checked_cycles = false;
    workspace->has_checked_seeded_runs = false;
    workspace->start_count = 1;
    workspace->cycle_check = (cycle_check_t){.run_class = RUNS_ARE_BOUNDED};
    context_init(&workspace->context, workspace->analysis.shared_budget);
    if (!analysis->shared_start) {
        workspace->analysis.shared_start = &workspace->local_start;
        start_find(&workspace->local_start, analysis, &workspace->context);
    }
    return !context_has_error(&workspace->context) && workspace->analysis.shared_start->exists &&
           open_graph(workspace) &&
           (!analysis->rule_config.shadow || check_shadow_optimality(workspace));
}

bool workspace_close(workspace_t *workspace, pdist_error *error)
{
    graph_clear(&workspace->graph);
    start_clear(&workspace->local_start);
    return context_finish(&workspace->context, error);
}

bool workspace_reset_graph(workspace_t *workspace)
{
    graph_clear(&workspace->graph);
    return open_graph(workspace);
}

run_settings_t workspace_get_run_settings(const workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    return (run_settings_t){analysis->rule_config,
                            analysis->counted_event,
                            analysis_get_ties(analysis),
                            analysis->program->names,
                            analysis_may_cycle(analysis),
                            analysis->program,
                            rule_config_has_user_rule(&analysis->rule_config)};
}

bool workspace_get_objective_value(mpq_t value, workspace_t *workspace, uint32_t vertex)
{
    const reduction_t *reduction = workspace->analysis.program->reduction;
    const bool ok =
        graph_get_entry(value, &workspace->graph, vertex, PDIST_OBJECTIVE, PDIST_CONSTANT);
    if ((reduction && reduction->model->is_minimization) != workspace->analysis.rule_config.is_dual)
        mpq_neg(value, value);
    return ok;
}

bool workspace_check_cycles(workspace_t *workspace, uint64_t step_limit)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    if (workspace->has_checked_cycles || !settings.may_cycle)
        return true;
    workspace->has_checked_cycles = cycle_check_classify_runs(
        &workspace->cycle_check, &workspace->graph, &settings, workspace->start_count, step_limit);
    workspace->tie_encountered |= workspace->cycle_check.tie_encountered;
    return workspace->has_checked_cycles;
}

run_class_t workspace_classify_runs(workspace_t *workspace)
{
    if (workspace_check_cycles(workspace, UINT64_MAX) && workspace->cycle_check.cycle_encountered &&
        !workspace->cycle_check.is_linear)
        CONTEXT_FAIL(
            &workspace->context, PDIST_ERROR_RULE,
            "rule %s makes two consecutive calls that can each re-enter the calling state; the "
            "resulting equations are not linear, and their solution may be irrational",
            workspace->analysis.rule_config.rule->name);
    return workspace->cycle_check.run_class;
}

void workspace_init_explorer(explorer_t *explorer, workspace_t *workspace, measure_t *measure,
                             const run_filter_t *filter)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    explorer_init(explorer, workspace->analysis.engine, &workspace->graph, measure, &settings,
                  filter);
    if (settings.may_cycle && (measure->solve || filter_has_length_bound(&explorer->filter))) {
        cyclic_attach_table(explorer);
        return;
    }
    memo_attach_table(explorer, workspace->analysis.engine);
    if (settings.may_cycle && workspace_classify_runs(workspace) != RUNS_ARE_BOUNDED)
        measure_stop(measure, MEASURE_INFINITE);
    else if (workspace->cycle_check.cycle_encountered)
        explorer->idle_procedure = NULL;
}

/* Compares seeded runs after a pass has found unstable tags, at most once per `workspace`. Returns
 * false if the rule is nondeterministic or on failure. */
static bool check_seeded_runs(workspace_t *workspace)
{
    if (workspace->has_checked_seeded_runs)
        return true;
    workspace->has_checked_seeded_runs = true;
    const run_settings_t settings = workspace_get_run_settings(workspace);
    return seeded_runs_check_determinism(&workspace->graph, &settings);
}

const weight_t *workspace_evaluate_vertex(workspace_t *workspace, explorer_t *explorer,
                                          uint32_t vertex)
{
    if (explorer_is_stopped(explorer))
        return NULL;
    const weight_t *weight = explorer_evaluate_vertex(explorer, vertex);
    workspace->tie_encountered |= explorer->run.tie_encountered;
    if (explorer->example_end.vertex != NO_VERTEX)
        workspace->example_end = explorer->example_end;
    return !explorer->run.has_unstable_tags || check_seeded_runs(workspace) ? weight : NULL;
}

const weight_t *workspace_run_pass(workspace_t *workspace, measure_t *measure,
                                   const run_filter_t *filter)
{
    explorer_t explorer;
    workspace_init_explorer(&explorer, workspace, measure, filter);
    return workspace_evaluate_vertex(workspace, &explorer, 0);
}

bool workspace_sample_run(sampled_run_t *run, workspace_t *workspace, arena_t *arena,
                          uint64_t stream, const run_observer_t *observer)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    if (!sample_run(run, &workspace->graph, arena, &settings,
                    random_create_stream(workspace->analysis.seed, stream), observer, 0))
        return false;
    workspace->tie_encountered |= run->tie_encountered;
    if (!run->cycle_length)
        workspace->example_end = run->end;
    return !run->has_unstable_tags || check_seeded_runs(workspace);
}

bool workspace_sample_prefix(sampled_run_t *run, workspace_t *workspace, arena_t *arena,
                             uint64_t stream, uint32_t horizon)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    return sample_run(run, &workspace->graph, arena, &settings,
                      random_create_stream(workspace->analysis.seed, stream), NULL, horizon);
}
