/* Tests the measure of means and variances against GMP rationals. */
#include "../support.h"

#include "analysis/mean/mean.h"
#include "analysis/mean/parallel_mean.h"
#include "engine/measure/counts.h"
#include "engine/measure/mean.h"

enum {
    MEAN_COUNT = 300,
    MAX_TERMS = 5,
    MAX_CALLS = 2
};

typedef struct {
    mpq_t mean;
    mpq_t second_moment;
    extremes_t range;
} moments_t;

typedef struct {
    mean_measure_t measure;
    random_state_t random;
    uint64_t max_events;
    size_t count;
    const weight_t *weights[MEAN_COUNT];
    moments_t values[MEAN_COUNT];
} mean_pool_t;

/* Sets `sum` to the moments of the sum of two independent lengths, `sum` and `next`. */
static void add_independent_moments(moments_t *sum, const moments_t *next)
{
    mpq_t cross_term;
    mpq_init(cross_term);
    mpq_mul(cross_term, sum->mean, next->mean);
    mpq_mul_2exp(cross_term, cross_term, 1);
    mpq_add(sum->second_moment, sum->second_moment, cross_term);
    mpq_add(sum->second_moment, sum->second_moment, next->second_moment);
    mpq_add(sum->mean, sum->mean, next->mean);
    sum->range.min_events = add_saturating(sum->range.min_events, next->range.min_events);
    sum->range.max_events = add_saturating(sum->range.max_events, next->range.max_events);
    mpq_clear(cross_term);
}

/* Adds `factor` * `value` to `sum`, and clears `value`. */
static void add_multiple(mpq_t sum, mpq_t value, uint64_t factor)
{
    mpz_mul_ui(mpq_numref(value), mpq_numref(value), factor);
    mpq_canonicalize(value);
    mpq_add(sum, sum, value);
    mpq_clear(value);
}

static void divide_rational(mpq_t value, uint64_t divisor)
{
    mpz_mul_ui(mpq_denref(value), mpq_denref(value), divisor);
    mpq_canonicalize(value);
}

/* Generates a term that calls random entries of `pool`, and adds its moments, multiplied by its
 * numerator, to `sum`. */
static term_t generate_term(moments_t *sum, mean_pool_t *pool, factor_t *factors,
                            uint32_t first_factor)
{
    term_t term = {.numerator = 1 + random_generate_below(&pool->random, 3),
                   .event_count = random_generate_below(&pool->random, pool->max_events),
                   .first_factor = first_factor};
    moments_t term_moments = {.range = {term.event_count, term.event_count}};
    mpq_inits(term_moments.mean, term_moments.second_moment, NULL);
    mpq_set_ui(term_moments.mean, term.event_count, 1);
    mpq_mul(term_moments.second_moment, term_moments.mean, term_moments.mean);
    for (; pool->count && term.factor_count < MAX_CALLS && random_generate_below(&pool->random, 3);
         term.factor_count++) {
        const size_t call_index = random_generate_below(&pool->random, pool->count);
        factors[first_factor + term.factor_count].call = pool->weights[call_index];
        add_independent_moments(&term_moments, &pool->values[call_index]);
    }
    add_multiple(sum->mean, term_moments.mean, term.numerator);
    add_multiple(sum->second_moment, term_moments.second_moment, term.numerator);
    sum->range.min_events = term_moments.range.min_events < sum->range.min_events
                                ? term_moments.range.min_events
                                : sum->range.min_events;
    sum->range.max_events = term_moments.range.max_events > sum->range.max_events
                                ? term_moments.range.max_events
                                : sum->range.max_events;
    return term;
}

static void add_random_mean(mean_pool_t *pool)
{
    term_t terms[MAX_TERMS];
    factor_t factors[MAX_TERMS * MAX_CALLS];
    moments_t *value = &pool->values[pool->count];
    mpq_inits(value->mean, value->second_moment, NULL);
    value->range.min_events = EVENT_COUNT_OVERFLOW;
    const uint32_t count = 1 + (uint32_t)random_generate_below(&pool->random, MAX_TERMS);
    uint64_t total = 0;
    for (uint32_t i = 0; i < count; i++) {
        terms[i] = generate_term(value, pool, factors, i * MAX_CALLS);
        total += terms[i].numerator;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t common_factor = total % terms[i].numerator ? 1 : terms[i].numerator;
        terms[i].numerator /= common_factor;
        terms[i].denominator = total / common_factor;
    }
    divide_rational(value->mean, total);
    divide_rational(value->second_moment, total);
    const term_sum_t term_sum = {terms, count, factors, true, NULL};
    pool->weights[pool->count++] = pool->measure.base.sum(&pool->measure.base, &term_sum);
}

/* Both the denominators and the event counts exceed one machine word. */
START_TEST(test_multiword_means_and_variances_are_exact)
{
    const bool with_spread = _i % 2;
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    mean_pool_t pool = {.random = {500 + (uint64_t)_i}, .max_events = UINT64_MAX >> _i / 2};
    REQUIRE(mean_init(&pool.measure, &arena, with_spread ? MEAN_WITH_SPREAD : MEAN_ONLY));
    while (pool.count < MEAN_COUNT)
        add_random_mean(&pool);
    REQUIRE_UINT(pool.measure.epochs.entries.count, >, pool.measure.epochs.small.count);
    mpq_t mean, variance;
    mpq_inits(mean, variance, NULL);
    extremes_t range;
    for (size_t i = 0; i < MEAN_COUNT; i++) {
        moments_t *expected = &pool.values[i];
        mean_get_value(mean, with_spread ? &(spread_t){variance, &range} : NULL, &pool.measure,
                       pool.weights[i]);
        REQUIRE_RATIONAL(mean, ==, expected->mean);
        if (with_spread) {
            mpq_mul(mean, mean, mean);
            mpq_sub(expected->second_moment, expected->second_moment, mean);
            REQUIRE_RATIONAL(variance, ==, expected->second_moment);
            REQUIRE_UINT(range.min_events, ==, expected->range.min_events);
            REQUIRE_UINT(range.max_events, ==, expected->range.max_events);
        }
        mpq_clears(expected->mean, expected->second_moment, NULL);
    }
    mpq_clears(mean, variance, NULL);
    mean_clear(&pool.measure);
    arena_clear(&arena);
}
END_TEST

/* Returns a random term with up to two of the first `weight_count` weights, whose indices it stores
 * in `indices`. Its probability is at most 1 / 4. */
static term_t generate_partial_term(uint32_t *indices, uint32_t first_factor, size_t weight_count,
                                    uint64_t max_value, random_state_t *random)
{
    const uint64_t numerator = 1 + random_generate_below(random, max_value / 8 + 1);
    const term_t term = {numerator,
                         4 * numerator + random_generate_below(random, max_value / 4 + 3),
                         random_generate_below(random, max_value), first_factor,
                         weight_count ? (uint32_t)random_generate_below(random, 3) : 0};
    for (uint32_t k = 0; k < term.factor_count; k++)
        indices[first_factor + k] = (uint32_t)random_generate_below(random, weight_count);
    return term;
}

/* Sums the same random terms with both measures. The operands have 1 to 64 bits, so each operation
 * of the word arithmetic overflows in some sums. */
START_TEST(test_partial_means_match_series)
{
    enum {
        WEIGHT_COUNT = 6,
        MAX_TERM_COUNT = 4
    };
    random_state_t random = {700};
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    mean_measure_t measure;
    series_measure_t series;
    REQUIRE(mean_init(&measure, &arena, MEAN_PER_OUTCOME));
    series_init(&series, &arena, &moments_algebra, NULL);
    measure_t *const measures[] = {&measure.base, &series.base};
    mpq_t expected[2], actual;
    mpq_inits(expected[0], expected[1], actual, NULL);
    for (uint32_t trial = 0; trial < 3200; trial++) {
        const weight_t *weights[2][WEIGHT_COUNT];
        for (size_t i = 0; i < WEIGHT_COUNT; i++) {
            term_t terms[MAX_TERM_COUNT];
            uint32_t indices[2 * MAX_TERM_COUNT] = {0};
            const size_t term_count = 1 + random_generate_below(&random, MAX_TERM_COUNT);
            for (uint32_t k = 0; k < term_count; k++)
                terms[k] =
                    generate_partial_term(indices, 2 * k, i, UINT64_MAX >> trial % 64, &random);
            for (size_t m = 0; m < 2; m++) {
                factor_t factors[COUNT_OF(indices)];
                for (size_t k = 0; i && k < COUNT_OF(indices); k++)
                    factors[k].call = weights[m][indices[k]];
                weights[m][i] = measures[m]->sum(
                    measures[m], &(term_sum_t){terms, term_count, factors, false, NULL});
            }
            partial_mean_t *value = &measure.scratch.total;
            partial_mean_read_weight(value, weights[0][i]);
            for (uint32_t key = 0; key < 2; key++) {
                series_lookup_key(expected[key], (const series_t *)weights[1][i], key);
                mpq_set_num(actual, key ? value->mean : value->probability);
                mpq_set_den(actual, value->denominator);
                mpq_canonicalize(actual);
                REQUIRE_RATIONAL(actual, ==, expected[key]);
            }
        }
    }
    mpq_clears(expected[0], expected[1], actual, NULL);
    series_clear(&series);
    mean_clear(&measure);
    arena_clear(&arena);
}
END_TEST

/* The programs have ties, zero costs and unbounded columns. The moments come from the series
 * measure. */
START_TEST(test_mean_with_several_outcomes_matches_series)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge"};
    random_state_t random = {701};
    size_t several_outcome_count = 0;
    mpq_t mean;
    mpq_init(mean);
    for (uint32_t trial = 0; trial < 3000; trial++) {
        pdist_analysis analysis =
            create_test_analysis(generate_program(trial % 2 ? SHAPE_SMALL : SHAPE_BOUNDED,
                                                  3 + trial % 5, 3 + trial % 7, &random),
                                 rules[trial % 3]);
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        pdist_stats *expected = stats_compute_moments(&workspace);
        REQUIRE(expected);
        REQUIRE(mean_compute_for_bounded_runs(&mean, NULL, &workspace));
        REQUIRE_RATIONAL(mean, ==, expected->mean);
        if (trial % 10 < 2) {
            workspace.analysis.thread_count = 3;
            several_outcome_count += !parallel_mean_compute(mean, NULL, MEAN_ONLY, &workspace);
            mpq_set_ui(mean, 0, 1);
            REQUIRE(parallel_mean_compute(mean, NULL, MEAN_PER_OUTCOME, &workspace));
            REQUIRE_RATIONAL(mean, ==, expected->mean);
        }
        pdist_stats_free(expected);
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    REQUIRE_UINT(several_outcome_count, >, 100);
    mpq_clear(mean);
}
END_TEST

void add_mean_tests(TCase *tests)
{
    tcase_add_test(tests, test_partial_means_match_series);
    tcase_add_test(tests, test_mean_with_several_outcomes_matches_series);
    tcase_add_loop_test(tests, test_multiword_means_and_variances_are_exact, 0, 2 * 63);
}
