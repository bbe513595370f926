#include "analysis/queries.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/mean/estimate.h"
#include "analysis/mean/mean.h"
#include "analysis/nontermination.h"
#include "analysis/sequences/distribution.h"
#include "analysis/sequences/most_probable.h"
#include "analysis/sequences/path_probability.h"
#include "analysis/status.h"

#include <string.h>

enum {
    FEW_ROWS_STEP_LIMIT = 20000000 /* about a second */
};

static void query_mean(pdist_result *result, workspace_t *workspace, void *unused)
{
    (void)unused;
    result->has_mean = mean_compute_from_starts(&result->mean, 1, workspace);
}

pdist_result *pdist_analyse_mean(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_mean, NULL, error);
}

static void query_moments(pdist_result *result, workspace_t *workspace, void *unused)
{
    (void)unused;
    result_set_stats(result, stats_compute_moments_and_range(workspace));
    if (result->stats && result->stats->range.is_unbounded)
        result->outcome = PDIST_INFINITELY_MANY;
}

pdist_result *pdist_analyse_moments(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_moments, NULL, error);
}

/* Stores `stats`, the result of a pass over the lengths that ended in `state`, or the moments if
 * that pass stopped. */
static void set_lengths_or_moments(pdist_result *result, workspace_t *workspace, pdist_stats *stats,
                                   measure_state_t state)
{
    result_set_enumeration_outcome(result, state);
    if (state == MEASURE_TOO_LARGE)
        query_moments(result, workspace, NULL);
    else
        result_set_stats(result,
                         state == MEASURE_RUNNING ? stats : stats_compute_moments(workspace));
}

static void query_stats(pdist_result *result, workspace_t *workspace, void *unused)
{
    (void)unused;
    measure_state_t state;
    pdist_stats *stats = stats_compute_lengths(&state, workspace, NO_RESOURCE_LIMITS);
    set_lengths_or_moments(result, workspace, stats, state);
}

pdist_result *pdist_analyse_stats(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_stats, NULL, error);
}

/* Computes the lengths within FEW_ROWS_STEP_LIMIT, or else only the mean. Returns false if the
 * few-rows method does not apply, or if one of its preconditions is violated. */
static bool try_few_rows_stats(pdist_result *result, workspace_t *workspace)
{
    if (!stats_is_only_mean_polynomial(workspace))
        return false;
    resource_limits_t limits = resource_limits_compute(
        &workspace->context, stats_scale_step_limit(workspace, FEW_ROWS_STEP_LIMIT));
    limits.max_elapsed_ms = UINT64_MAX; /* the output must not depend on the clock */
    measure_state_t state;
    result_set_stats(result, stats_compute_lengths(&state, workspace, limits));
    if (result->stats || context_has_error(&workspace->context))
        return true;
    if (!few_rows_compute_mean(result->mean, workspace, ALL_TERMS))
        return context_has_error(&workspace->context);
    result->has_mean = result->is_step_limit_reached = true;
    result->outcome = PDIST_TOO_MANY;
    return true;
}

static void query_stats_with_limit(pdist_result *result, workspace_t *workspace, void *unused)
{
    (void)unused;
    if (try_few_rows_stats(result, workspace))
        return;
    measure_state_t state;
    pdist_stats *stats =
        stats_try_compute_lengths(&state, &result->is_step_limit_reached, workspace, false);
    set_lengths_or_moments(result, workspace, stats, state);
}

pdist_result *analyse_stats_with_limit(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_stats_with_limit, NULL, error);
}

static void query_lengths_with_limit(pdist_result *result, workspace_t *workspace, void *unused)
{
    (void)unused;
    measure_state_t state;
    result_set_stats(
        result, stats_try_compute_lengths(&state, &result->is_step_limit_reached, workspace, true));
    result_set_enumeration_outcome(result, state);
}

pdist_result *analyse_lengths_with_limit(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_lengths_with_limit, NULL, error);
}

/* Enumerates all sequences within `limits`, and exposes at most `max_count` of them in the
 * distribution of `result`. */
static void enumerate_distribution(pdist_result *result, workspace_t *workspace,
                                   resource_limits_t limits, size_t max_count)
{
    workspace->analysis.counted_event = PDIST_EVENT_PIVOT;
    pdist_distribution *distribution = distribution_new(&workspace->context);
    if (!distribution)
        return;
    result_set_enumeration_outcome(
        result, sequence_list_enumerate(&distribution->sequence_list, workspace, limits));
    result->distribution = distribution_finish(distribution, max_count);
    if (result->distribution)
        result_set_stats(result,
                         sequence_list_compute_stats(&distribution->sequence_list, workspace));
}

/* Computes the distribution. `user_data` points to the step limit of the enumeration, or is NULL
 * for no limit. */
static void query_distribution(pdist_result *result, workspace_t *workspace, void *user_data)
{
    const uint64_t *step_limit = user_data;
    enumerate_distribution(result, workspace,
                           step_limit ? resource_limits_compute(&workspace->context, *step_limit)
                                      : NO_RESOURCE_LIMITS,
                           SIZE_MAX);
}

pdist_result *pdist_analyse_distribution(const pdist_analysis *analysis, pdist_error *error)
{
    return result_run_query(analysis, query_distribution, NULL, error);
}

pdist_result *analyse_distribution_with_limit(const pdist_analysis *analysis, uint64_t step_limit,
                                              pdist_error *error)
{
    return result_run_query(analysis, query_distribution, &step_limit, error);
}

static void search_top_sequences(pdist_result *result, workspace_t *workspace, size_t max_count)
{
    pdist_distribution *distribution = distribution_new(&workspace->context);
    if (!distribution)
        return;
    candidate_list_t candidates;
    candidate_list_init(&candidates, workspace);
    const top_quality_t quality = most_probable_find_sequences(
        &candidates, max_count, resource_limits_compute(&workspace->context, 0));
    distribution->is_certain = quality == TOP_PROVED;
    candidate_list_export_sequences(&distribution->sequence_list, &candidates);
    candidate_list_clear(&candidates);
    result->distribution = distribution_finish(distribution, max_count);
    result->outcome = PDIST_FINISHED;
    if (quality != TOP_SAMPLED)
        query_mean(result, workspace, NULL);
}

/* Computes the most probable sequences; `user_data` points to their count. Tries enumeration first,
 * since searching for one sequence costs as much as enumerating many. */
static void query_most_probable(pdist_result *result, workspace_t *workspace, void *user_data)
{
    const size_t max_count = *(const size_t *)user_data;
    enumerate_distribution(
        result, workspace,
        resource_limits_compute(&workspace->context, 20000 * (uint64_t)(max_count + 100)),
        max_count);
    if (!result->distribution && !context_has_error(&workspace->context))
        search_top_sequences(result, workspace, max_count);
}

pdist_result *pdist_analyse_most_probable(const pdist_analysis *analysis, size_t max_count,
                                          pdist_error *error)
{
    if (max_count == 0) {
        error_set(error, PDIST_ERROR_INPUT, "invalid max_count 0: expected at least 1 sequence");
        return NULL;
    }
    max_count = max_count < UINT32_MAX ? max_count : UINT32_MAX; /* the maximum size of a list */
    return result_run_query(analysis, query_most_probable, &max_count, error);
}

static void query_probability(pdist_result *result, workspace_t *workspace, void *filter)
{
    result->has_probability = probability_compute_filtered(result->probability, workspace, filter);
}

pdist_result *pdist_analyse_sequence(const pdist_analysis *analysis, const pdist_step *steps,
                                     size_t length, pdist_error *error)
{
    if (length > UINT32_MAX) {
        error_set(error, PDIST_ERROR_INPUT, "invalid sequence length %zu: expected less than 2^32",
                  length);
        return NULL;
    }
    run_filter_t filter = {.prefix = steps, .length = (uint32_t)length, .is_exact = true};
    return result_run_query(analysis, query_probability, &filter, error);
}

static void query_prefix(pdist_result *result, workspace_t *workspace, void *prefix)
{
    workspace->analysis.counted_event = PDIST_EVENT_PIVOT;
    workspace->may_skip_status = true;
    result->has_probability = path_probability_compute_prefix(
        result->probability, workspace, *(const pivot_prefix_t *)prefix, &(uint64_t){UINT64_MAX});
}

pdist_result *pdist_analyse_prefix(const pdist_analysis *analysis, const pdist_step *steps,
                                   size_t length, pdist_error *error)
{
    if (length >= UINT32_MAX) {
        error_set(error, PDIST_ERROR_INPUT,
                  "invalid prefix length %zu: expected less than 2^32 - 1", length);
        return NULL;
    }
    return result_run_query(analysis, query_prefix, &(pivot_prefix_t){steps, (uint32_t)length},
                            error);
}

typedef struct {
    const run_observer_t *observer;
    uint64_t run_count; /* the sample size of the estimate; 0 for no estimate */
} run_request_t;

static void set_run(pdist_result *result, workspace_t *workspace, const sampled_run_t *run)
{
    result->run_steps = allocate_zeroed(run->length, sizeof *run->steps, &workspace->context.error);
    if (!result->run_steps)
        return;
    if (run->length)
        memcpy(result->run_steps, run->steps, run->length * sizeof *run->steps);
    result->run = (pdist_seeded_run){.steps = result->run_steps,
                                     .length = run->length,
                                     .events = run->event_count,
                                     .is_endless = run->cycle_length > 0};
    if (result->run.is_endless)
        return;
    if (graph_get_oracle_level(&workspace->graph) == ORACLE_EDGES)
        result->run.sink = graph_get_input_index(&workspace->graph, run->end.vertex);
    else if (graph_get_oracle_level(&workspace->graph) == ORACLE_SIGNS)
        result->run.basis = result->run_basis =
            status_build_final_basis(&result->run.rows, workspace, run->end);
    else
        result->answer = status_build_solution(workspace, run->end);
}

/* Stores the cycle of `run` in `result`, and attempts a cycle check with a small step limit, which
 * the probability of nontermination requires. */
static void set_cycle(pdist_result *result, workspace_t *workspace, const sampled_run_t *run)
{
    result->cycle = nontermination_extract_cycle(workspace, run);
    if (workspace_check_cycles(workspace, 20000 + 2 * run->length) &&
        !workspace->cycle_check.is_linear)
        workspace->cycle_check.run_class = RUNS_CAN_CYCLE;
}

/* Samples the run of stream 0. An optimal basis determines its solution, but any other certificate
 * depends on the order of the final dictionary, which the sign filter must not affect. */
static bool sample_reported_run(sampled_run_t *run, workspace_t *workspace,
                                const run_observer_t *observer)
{
    graph_t *graph = &workspace->graph;
    if (!observer && analysis_is_simplex(&workspace->analysis))
        graph_enable_sign_filter(graph);
    if (!workspace_sample_run(run, workspace, &graph->arena, 0, observer))
        return false;
    if (!graph_has_used_sign_filter(graph) || run->cycle_length ||
        !graph_get_vertex(graph, run->end.vertex)->unbounded)
        return true;
    return workspace_reset_graph(workspace) &&
           workspace_sample_run(run, workspace, &graph->arena, 0, NULL);
}

/* Returns whether every seed gives the terminating `run`. A rule that is checked for determinism is
 * not assumed to repeat its pivots. */
static bool is_only_run(workspace_t *workspace, const sampled_run_t *run)
{
    return !run->is_random && !run->cycle_length &&
           !workspace_get_run_settings(workspace).checks_determinism;
}

static void set_constant_estimate(pdist_estimate *estimate, uint64_t run_count,
                                  uint64_t event_count)
{
    estimate->runs = run_count;
    estimate->least = estimate->most = event_count;
    mpq_set_ui(estimate->mean, event_count, 1);
}

static void query_run(pdist_result *result, workspace_t *workspace, void *user_data)
{
    const run_request_t *request = user_data;
    arena_t *arena = &workspace->graph.arena;
    uint64_t first_nonterminating_stream = 0;
    sampled_run_t run;
    if (!sample_reported_run(&run, workspace, request->observer))
        return;
    if (request->run_count && is_only_run(workspace, &run))
        set_constant_estimate(&result->estimate, request->run_count, run.event_count);
    else if (request->run_count &&
             !estimate_compute_mean(&result->estimate, &first_nonterminating_stream, workspace,
                                    request->run_count))
        return;
    set_run(result, workspace, &run);
    if (run.cycle_length ||
        (result->estimate.endless &&
         workspace_sample_run(&run, workspace, arena, first_nonterminating_stream, NULL)))
        set_cycle(result, workspace, &run);
}

pdist_result *analyse_observed_run(const pdist_analysis *analysis, const run_observer_t *observer,
                                   pdist_error *error)
{
    return result_run_query(analysis, query_run, &(run_request_t){observer, 0}, error);
}

pdist_result *pdist_analyse_run(const pdist_analysis *analysis, pdist_error *error)
{
    return analyse_observed_run(analysis, NULL, error);
}

pdist_result *pdist_analyse_sample(const pdist_analysis *analysis, uint64_t run_count,
                                   pdist_error *error)
{
    if (run_count == 0) {
        error_set(error, PDIST_ERROR_INPUT, "invalid run_count 0: expected at least 1");
        return NULL;
    }
    return result_run_query(analysis, query_run, &(run_request_t){NULL, run_count}, error);
}
