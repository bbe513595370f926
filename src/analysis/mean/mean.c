#include "analysis/mean/mean.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/mean/parallel_mean.h"
#include "analysis/series_pass.h"
#include "base/numbers/rationals.h"
#include "engine/measure/affine.h"
#include "engine/measure/counts.h"

static void read_moment(mpq_t mean, measure_t *measure, const weight_t *weight)
{
    counts_get_mean(mean, (const series_t *)weight, measure->arena->context);
}

static void read_solved_moment(mpq_t mean, measure_t *measure, const weight_t *weight)
{
    counts_get_mean(mean, affine_get_constant(weight), measure->arena->context);
}

static void read_solved_probability(mpq_t probability, measure_t *measure, const weight_t *weight)
{
    (void)measure;
    series_lookup_key(probability, affine_get_constant(weight), 0);
}

typedef void weight_reader_t(mpq_t value, measure_t *measure, const weight_t *weight);

static void evaluate_starts(mpq_t *values, workspace_t *workspace, measure_t *measure,
                            weight_reader_t *read_weight)
{
    explorer_t explorer;
    workspace_init_explorer(&explorer, workspace, measure, NULL);
    const weight_t *weight;
    for (uint32_t vertex = 0; vertex < workspace->start_count &&
                              (weight = workspace_evaluate_vertex(workspace, &explorer, vertex));
         vertex++)
        read_weight(values[vertex], measure, weight);
}

static void solve_starts(mpq_t *values, workspace_t *workspace, const series_algebra_t *algebra,
                         weight_reader_t *read_weight)
{
    series_pass_t pass;
    series_pass_init(&pass, workspace, algebra, NULL);
    affine_measure_t affine_measure;
    affine_init(&affine_measure, &pass.measure);
    evaluate_starts(values, workspace, &affine_measure.base, read_weight);
    series_pass_clear(&pass);
}

static measure_state_t compute_means_serial(mpq_t *means, const spread_t *spread, mean_mode_t mode,
                                            workspace_t *workspace, uint64_t max_states)
{
    arena_t arena;
    arena_init(&arena, &workspace->context);
    mean_measure_t measure;
    if (mean_init(&measure, &arena, mode)) {
        measure.remaining_sums = max_states;
        explorer_t explorer;
        workspace_init_explorer(&explorer, workspace, &measure.base, NULL);
        const weight_t *weight;
        for (uint32_t vertex = 0;
             vertex < workspace->start_count &&
             (weight = workspace_evaluate_vertex(workspace, &explorer, vertex));
             vertex++)
            mean_get_value(means[vertex], spread, &measure, weight);
    }
    mean_clear(&measure);
    arena_clear(&arena);
    return measure.base.state;
}

/* Threads are faster only with many states, and with many states per basis, since the computations
 * on bases are serialized. */
enum {
    TRIAL_STATE_COUNT = 10000,
    STATES_PER_BASIS = 4
};

/* Implements mean_compute_for_bounded_runs() for the measure's `mode`. */
static bool compute_means_in_mode(mpq_t *means, const spread_t *spread, mean_mode_t mode,
                                  workspace_t *workspace)
{
    measure_state_t state = compute_means_serial(
        means, spread, mode, workspace,
        parallel_mean_is_supported(workspace) ? TRIAL_STATE_COUNT : UINT64_MAX);
    if (state == MEASURE_TOO_LARGE) {
        const bool has_few_bases =
            workspace->graph.vertices.count * STATES_PER_BASIS < TRIAL_STATE_COUNT;
        /* The core count is queried only after the serial trial, since it reads cgroup files. */
        if ((has_few_bases && analysis_get_thread_count(&workspace->analysis) > 1 &&
             parallel_mean_compute(*means, spread, mode, workspace)) ||
            context_has_error(&workspace->context))
            return true;
        state = compute_means_serial(means, spread, mode, workspace, UINT64_MAX);
    }
    return state != MEASURE_UNSUPPORTED;
}

bool mean_compute_for_bounded_runs(mpq_t *means, const spread_t *spread, workspace_t *workspace)
{
    return spread ? compute_means_in_mode(means, spread, MEAN_WITH_SPREAD, workspace)
                  : compute_means_in_mode(means, NULL, MEAN_ONLY, workspace) ||
                        compute_means_in_mode(means, NULL, MEAN_PER_OUTCOME, workspace);
}

static void compute_bounded_means(mpq_t *means, workspace_t *workspace)
{
    if (mean_compute_for_bounded_runs(means, NULL, workspace))
        return;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &moments_algebra, NULL);
    evaluate_starts(means, workspace, &pass.measure.base, read_moment);
    series_pass_clear(&pass);
}

bool mean_compute_from_starts(mpq_t *means, size_t start_count, workspace_t *workspace)
{
    workspace->has_checked_cycles &= start_count == workspace->start_count;
    workspace->start_count = (uint32_t)start_count;
    if (start_count == 1 && few_rows_is_preferred(workspace) &&
        few_rows_compute_mean(*means, workspace, ALL_TERMS))
        return true;
    const run_class_t run_class = workspace_classify_runs(workspace);
    if (run_class == RUNS_ARE_BOUNDED)
        compute_bounded_means(means, workspace);
    else if (run_class == RUNS_CAN_CYCLE)
        solve_starts(means, workspace, &moments_algebra, read_solved_moment);
    return run_class != RUNS_CAN_DIVERGE && !context_has_error(&workspace->context);
}

bool probability_compute_nontermination(mpq_t probability, workspace_t *workspace)
{
    mpq_t *termination_probabilities =
        rationals_new(workspace->start_count, &workspace->context.error);
    if (!termination_probabilities)
        return false;
    solve_starts(termination_probabilities, workspace, &probability_algebra,
                 read_solved_probability);
    for (uint32_t vertex = 1; vertex < workspace->start_count; vertex++)
        mpq_add(termination_probabilities[0], termination_probabilities[0],
                termination_probabilities[vertex]);
    mpq_set_ui(probability, workspace->start_count, 1);
    mpq_div(termination_probabilities[0], termination_probabilities[0], probability);
    mpq_set_ui(probability, 1, 1);
    mpq_sub(probability, probability, termination_probabilities[0]);
    rationals_free(termination_probabilities, workspace->start_count);
    if (mpq_sgn(probability) <= 0)
        CONTEXT_FAIL(&workspace->context, PDIST_ERROR_INTERNAL,
                     "a reachable closed class has probability 0");
    return !context_has_error(&workspace->context);
}

bool probability_compute_filtered(mpq_t probability, workspace_t *workspace,
                                  const run_filter_t *filter)
{
    series_pass_t pass;
    series_pass_init(&pass, workspace, &probability_algebra, NULL);
    const series_t *series = series_pass_solve(&pass, workspace, filter);
    if (series)
        series_lookup_key(probability, series, 0);
    series_pass_clear(&pass);
    if (series && mpq_cmp_ui(probability, 1, 1) > 0)
        CONTEXT_FAIL(&workspace->context, PDIST_ERROR_INTERNAL, "a probability exceeds 1");
    return !context_has_error(&workspace->context);
}
