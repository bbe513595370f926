#include "analysis/mean/stats.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/mean/mean.h"
#include "analysis/series_pass.h"
#include "base/numbers/bits.h"
#include "base/numbers/rationals.h"
#include "engine/measure/chain.h"
#include "engine/measure/counts.h"

#include <stdlib.h>

enum {
    MAX_PRACTICAL_COLUMN_COUNT = 18,
    STEP_LIMIT_DIVISOR = 20,
    BASE_STEP_LIMIT = 1000000000, /* tens of seconds */
    EXTRA_STEPS_PER_TERM = 64     /* about ten times the cost of the mean */
};

static pdist_stats *stats_new(size_t length_count, pdist_error *error)
{
    pdist_stats *stats = allocate_zeroed(1, sizeof *stats + length_count * sizeof(uint64_t), error);
    if (!stats)
        return NULL;
    mpq_inits(stats->mean, stats->variance, NULL);
    stats->range =
        (extremes_t){.min_events = EVENT_COUNT_OVERFLOW, .max_events = EVENT_COUNT_OVERFLOW};
    stats->length_count = length_count;
    stats->lengths = (uint64_t *)(stats + 1);
    stats->probabilities = rationals_new(length_count, error);
    if (stats->probabilities)
        return stats;
    pdist_stats_free(stats);
    return NULL;
}

void pdist_stats_free(pdist_stats *stats)
{
    if (!stats)
        return;
    mpq_clears(stats->mean, stats->variance, NULL);
    rationals_free(stats->probabilities, stats->length_count);
    free(stats);
}

/* Converts `stats->variance` from E[X^2] to the variance. */
static void subtract_squared_mean(pdist_stats *stats)
{
    mpq_t square;
    mpq_init(square);
    mpq_mul(square, stats->mean, stats->mean);
    mpq_sub(stats->variance, stats->variance, square);
    mpq_clear(square);
}

static int compare_counts(const void *left, const void *right)
{
    const uint64_t *a = left, *b = right;
    return compare_u64(*a, *b);
}

pdist_stats *stats_create_from_lengths(const series_t *lengths, context_t *context)
{
    pdist_stats *stats =
        series_assert_total(lengths, context) ? stats_new(lengths->count, &context->error) : NULL;
    if (!stats)
        return NULL;
    for (size_t i = 0; i < stats->length_count;
         i++) /* pack each length with its index for sorting */
        stats->lengths[i] = (uint64_t)series_get_keys(lengths)[i] << 32 | i;
    qsort(stats->lengths, stats->length_count, sizeof *stats->lengths, compare_counts);
    mpq_t length, term;
    mpq_inits(length, term, NULL);
    for (size_t i = 0; i < stats->length_count; i++) {
        series_get_coefficient(stats->probabilities[i], lengths, stats->lengths[i] & UINT32_MAX);
        stats->lengths[i] >>= 32;
        mpq_set_ui(length, stats->lengths[i], 1);
        mpq_mul(term, stats->probabilities[i], length);
        mpq_add(stats->mean, stats->mean, term);
        mpq_mul(term, term, length);
        mpq_add(stats->variance, stats->variance, term);
    }
    mpq_clears(length, term, NULL);
    stats->range.min_events = stats->lengths[0];
    stats->range.max_events = stats->lengths[stats->length_count - 1];
    subtract_squared_mean(stats);
    return stats;
}

static pdist_stats *create_from_moments(const series_t *moments, context_t *context)
{
    pdist_stats *stats = stats_new(0, &context->error);
    if (!stats)
        return NULL;
    counts_get_mean(stats->mean, moments, context);
    series_lookup_key(stats->variance, moments, 2);
    mpq_mul_2exp(stats->variance, stats->variance, 1);
    mpq_add(stats->variance, stats->variance, stats->mean);
    subtract_squared_mean(stats);
    return stats;
}

/* Returns the length distribution like series_pass_run(), from the Markov chain if the rule has
 * one. Each of its edges increases the step limit by `extra_steps_per_edge`. */
static const series_t *compute_length_series(series_pass_t *pass, workspace_t *workspace,
                                             uint64_t extra_steps_per_edge)
{
    if (workspace->analysis.engine == PDIST_ENGINE_TREE)
        return series_pass_run(pass, workspace, NULL);
    arena_t arena;
    arena_init(&arena, &workspace->context);
    chain_measure_t chain;
    chain_init(&chain, &arena, &pass->measure, extra_steps_per_edge);
    const weight_t *root = workspace_run_pass(workspace, &chain.base, NULL);
    const series_t *series = root ? chain_compute_lengths(&chain, root) : NULL;
    arena_clear(&arena);
    return series || measure_is_stopped(&pass->measure.base)
               ? series
               : series_pass_run(pass, workspace, NULL);
}

/* Runs and clears `pass`, and stores its final state in `*state`. Returns the statistics, or NULL
 * if the pass fails or stops. */
static pdist_stats *enumerate_lengths(measure_state_t *state, series_pass_t *pass,
                                      workspace_t *workspace, uint64_t extra_steps_per_edge)
{
    const series_t *series = compute_length_series(pass, workspace, extra_steps_per_edge);
    pdist_stats *stats = series ? stats_create_from_lengths(series, &workspace->context) : NULL;
    *state = series_pass_clear(pass);
    return stats;
}

pdist_stats *stats_compute_lengths(measure_state_t *state, workspace_t *workspace,
                                   resource_limits_t limits)
{
    series_pass_t pass;
    series_pass_init(&pass, workspace, &lengths_algebra, NULL);
    pass.measure.limits = limits;
    return enumerate_lengths(state, &pass, workspace, 0);
}

/* Adds the events of one term, and increases the step limit by EXTRA_STEPS_PER_TERM. */
static void add_events_and_extend_limit(series_measure_t *self, accumulator_t *out,
                                        mpz_srcptr scalar, uint64_t event_count)
{
    self->limits.step_limit += EXTRA_STEPS_PER_TERM;
    lengths_algebra.add_events(self, out, scalar, event_count);
}

pdist_stats *stats_try_compute_lengths(measure_state_t *state, bool *is_step_limit_reached,
                                       workspace_t *workspace, bool may_use_all_memory)
{
    series_algebra_t algebra = lengths_algebra;
    algebra.add_events = add_events_and_extend_limit;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &algebra, NULL);
    pass.measure.limits = may_use_all_memory
                              ? resource_limits_set_step_limit(NO_RESOURCE_LIMITS, BASE_STEP_LIMIT)
                              : resource_limits_compute(&workspace->context, BASE_STEP_LIMIT);
    pass.measure.limits.max_elapsed_ms = UINT64_MAX; /* the output must not depend on the clock */
    pdist_stats *stats = enumerate_lengths(state, &pass, workspace, EXTRA_STEPS_PER_TERM);
    *is_step_limit_reached = pass.measure.step_count > pass.measure.limits.step_limit;
    return stats;
}

bool stats_is_only_mean_polynomial(workspace_t *workspace)
{
    return few_rows_is_preferred(workspace) &&
           few_rows_get_column_count(workspace) > few_rows_get_rank(workspace);
}

bool stats_is_engine_impractical(workspace_t *workspace)
{
    return stats_is_only_mean_polynomial(workspace) &&
           few_rows_get_column_count(workspace) > MAX_PRACTICAL_COLUMN_COUNT;
}

uint64_t stats_scale_step_limit(workspace_t *workspace, uint64_t step_limit)
{
    return stats_is_engine_impractical(workspace) ? step_limit / STEP_LIMIT_DIVISOR : step_limit;
}

pdist_stats *stats_compute_moments(workspace_t *workspace)
{
    if (workspace_classify_runs(workspace) == RUNS_CAN_DIVERGE)
        return NULL;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &moments_algebra, NULL);
    const series_t *series = series_pass_solve(&pass, workspace, NULL);
    pdist_stats *stats = series ? create_from_moments(series, &workspace->context) : NULL;
    series_pass_clear(&pass);
    return stats;
}

static bool compute_range_to_horizon(extremes_t *range, workspace_t *workspace, uint32_t horizon)
{
    arena_t arena;
    arena_init(&arena, &workspace->context);
    extremes_measure_t measure;
    extremes_init(&measure, &arena, NULL);
    const weight_t *weight =
        workspace_run_pass(workspace, &measure.base, &(run_filter_t){.horizon = horizon});
    if (weight)
        *range = *(const extremes_t *)weight;
    arena_clear(&arena);
    return weight != NULL;
}

/* If runs can cycle, the horizon is doubled until the shortest run ends before it. */
bool stats_compute_range(extremes_t *range, workspace_t *workspace)
{
    const run_class_t run_class = workspace_classify_runs(workspace);
    if (run_class == RUNS_ARE_BOUNDED)
        return compute_range_to_horizon(range, workspace, 0);
    *range = (extremes_t){.min_events = EVENT_COUNT_OVERFLOW,
                          .max_events = EVENT_COUNT_OVERFLOW,
                          .is_unbounded = true};
    if (run_class == RUNS_CAN_DIVERGE || workspace->analysis.counted_event != PDIST_EVENT_PIVOT)
        return !context_has_error(&workspace->context);
    extremes_t truncated_range;
    for (uint32_t horizon = 4; range->min_events == EVENT_COUNT_OVERFLOW; horizon *= 2) {
        if (!compute_range_to_horizon(&truncated_range, workspace, horizon))
            return false;
        range->min_events = truncated_range.min_events < horizon ? truncated_range.min_events
                                                                 : EVENT_COUNT_OVERFLOW;
    }
    return true;
}

static pdist_stats *compute_moments_and_range_by_series(workspace_t *workspace)
{
    series_pass_t pass;
    series_pass_init(&pass, workspace, &moments_algebra, NULL);
    extremes_measure_t measure;
    extremes_init(&measure, &pass.arena, &pass.measure.base);
    const extremes_t *extremes =
        (const extremes_t *)workspace_run_pass(workspace, &measure.base, NULL);
    pdist_stats *stats = extremes ? create_from_moments((const series_t *)extremes->inner_weight,
                                                        &workspace->context)
                                  : NULL;
    if (stats)
        stats->range =
            (extremes_t){extremes->min_events, extremes->max_events, extremes->is_unbounded, NULL};
    series_pass_clear(&pass);
    return stats;
}

pdist_stats *stats_compute_moments_and_range(workspace_t *workspace)
{
    if (workspace_classify_runs(workspace) != RUNS_ARE_BOUNDED) {
        pdist_stats *stats = stats_compute_moments(workspace);
        if (stats)
            stats_compute_range(&stats->range, workspace);
        return stats;
    }
    pdist_stats *stats = stats_new(0, &workspace->context.error);
    if (stats &&
        mean_compute_for_bounded_runs(&stats->mean, &(spread_t){stats->variance, &stats->range},
                                      workspace) &&
        !context_has_error(&workspace->context))
        return stats;
    pdist_stats_free(stats);
    return context_has_error(&workspace->context) ? NULL
                                                  : compute_moments_and_range_by_series(workspace);
}

bool pdist_stats_min(uint64_t *length, const pdist_stats *stats)
{
    *length = stats->range.min_events;
    return *length != EVENT_COUNT_OVERFLOW;
}

bool pdist_stats_max(uint64_t *length, const pdist_stats *stats)
{
    *length = stats->range.max_events;
    return *length != EVENT_COUNT_OVERFLOW;
}

mpq_srcptr pdist_stats_mean(const pdist_stats *stats)
{
    return stats->mean;
}

mpq_srcptr pdist_stats_variance(const pdist_stats *stats)
{
    return stats->variance;
}

size_t pdist_stats_size(const pdist_stats *stats)
{
    return stats->length_count;
}

uint64_t pdist_stats_length(const pdist_stats *stats, size_t index)
{
    return stats->lengths[index];
}

mpq_srcptr pdist_stats_probability(const pdist_stats *stats, size_t index)
{
    return stats->probabilities[index];
}
