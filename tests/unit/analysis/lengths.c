#include "../support.h"

#include "analysis/series_pass.h"
#include "engine/measure/chain.h"
#include "engine/measure/counts.h"
#include "engine/measure/polynomial.h"

enum {
    MAX_TERMS = 160,
    EXPONENT_COUNT = 2000
};

typedef struct {
    uint32_t keys[MAX_TERMS];
    mpz_t values[MAX_TERMS];
} polynomial_t;

/* Generates a polynomial with gaps between its exponents, in descending order. Coefficients with
 * all bits set maximize the carries. */
static operand_t generate_polynomial(polynomial_t *polynomial, uint32_t stride,
                                     random_state_t *random)
{
    const size_t count = 1 + random_generate_below(random, MAX_TERMS);
    const uint64_t limb_count = 1 + random_generate_below(random, 12);
    uint32_t key = (uint32_t)random_generate_below(random, 9);
    for (size_t i = count; i-- > 0; key += random_generate_below(random, 8) ? stride : 2 * stride) {
        polynomial->keys[i] = key;
        mpz_ui_pow_ui(polynomial->values[i], 2,
                      64 * limb_count - (random_generate_below(random, 4) ? 0 : 63));
        mpz_sub_ui(polynomial->values[i], polynomial->values[i], 1);
    }
    return (operand_t){count, polynomial->keys, polynomial->values};
}

static void check_product(const accumulator_t *actual, operand_t left, operand_t right)
{
    mpz_t expected[EXPONENT_COUNT];
    for (size_t key = 0; key < EXPONENT_COUNT; key++)
        mpz_init(expected[key]);
    for (size_t i = 0; i < left.count; i++)
        for (size_t j = 0; j < right.count; j++)
            mpz_addmul(expected[left.keys[i] + right.keys[j]], left.values[i], right.values[j]);
    size_t term_count = 0;
    for (size_t key = 0; key < EXPONENT_COUNT; key++)
        term_count += mpz_sgn(expected[key]) != 0;
    REQUIRE_UINT(actual->keys.count, ==, term_count);
    for (size_t i = 0; i < term_count; i++)
        REQUIRE_INT(mpz_cmp(actual->values.items[i], expected[actual->keys.items[i]]), ==, 0);
    for (size_t key = 0; key < EXPONENT_COUNT; key++)
        mpz_clear(expected[key]);
}

START_TEST(test_packed_product_matches_naive_product)
{
    random_state_t random = {121};
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    series_measure_t measure;
    series_init(&measure, &arena, &lengths_algebra, NULL);
    polynomial_t a, b;
    for (size_t i = 0; i < MAX_TERMS; i++)
        mpz_inits(a.values[i], b.values[i], NULL);
    size_t packed_count = 0;
    for (uint32_t trial = 0; trial < 150; trial++) {
        const operand_t left = generate_polynomial(&a, 1 + trial % 3, &random);
        const operand_t right = generate_polynomial(&b, 1 + trial / 3 % 3, &random);
        measure.total.keys.count = measure.step_count = 0;
        polynomial_multiply(&measure, &measure.total, left, right);
        check_product(&measure.total, left, right);
        packed_count += measure.step_count < left.count * right.count;
    }
    REQUIRE_UINT(packed_count, >, 5);
    for (size_t i = 0; i < MAX_TERMS; i++)
        mpz_clears(a.values[i], b.values[i], NULL);
    series_clear(&measure);
    arena_clear(&arena);
}
END_TEST

START_TEST(test_moments_match_length_distribution)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge", "zadeh", "seidel"};
    random_state_t random = {126};
    for (uint32_t trial = 0; trial < 150; trial++) {
        pdist_analysis analysis =
            create_test_analysis(generate_program_up_to((shape_t)(trial % 3), 4, &random),
                                 rules[trial % COUNT_OF(rules)]);
        analysis.counted_event = (pdist_event)(trial % 4);
        pdist_result *full_result = require_result(pdist_analyse_stats(&analysis, &last_error));
        pdist_result *moments_result =
            require_result(pdist_analyse_moments(&analysis, &last_error));
        uint64_t min_length, max_length;
        REQUIRE(pdist_stats_min(&min_length, moments_result->stats));
        REQUIRE(pdist_stats_max(&max_length, moments_result->stats));
        REQUIRE_UINT(min_length, ==, full_result->stats->lengths[0]);
        REQUIRE_UINT(max_length, ==,
                     full_result->stats->lengths[full_result->stats->length_count - 1]);
        REQUIRE_RATIONAL(moments_result->mean, ==, full_result->mean);
        REQUIRE_RATIONAL(moments_result->stats->variance, ==, full_result->stats->variance);
        REQUIRE_UINT(pdist_stats_size(moments_result->stats), ==, 0);
        pdist_result_free(full_result);
        pdist_result_free(moments_result);
    }
}
END_TEST

/* Checks that the Markov chain of `analysis` has the length distribution of the series measure. */
static void check_chain_lengths(const pdist_analysis *analysis)
{
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, analysis));
    series_pass_t pass;
    series_pass_init(&pass, &workspace, &lengths_algebra, NULL);
    const series_t *expected = series_pass_run(&pass, &workspace, NULL);
    chain_measure_t chain;
    chain_init(&chain, &pass.arena, &pass.measure, 0);
    const weight_t *root = workspace_run_pass(&workspace, &chain.base, NULL);
    REQUIRE(expected);
    REQUIRE(root);
    const series_t *actual = chain_compute_lengths(&chain, root);
    REQUIRE(actual);
    REQUIRE_UINT(actual->count, ==, expected->count);
    mpq_t actual_probability, expected_probability;
    mpq_inits(actual_probability, expected_probability, NULL);
    for (size_t i = 0; i < expected->count; i++) {
        series_get_coefficient(expected_probability, expected, i);
        series_lookup_key(actual_probability, actual, series_get_keys(expected)[i]);
        REQUIRE_RATIONAL(actual_probability, ==, expected_probability);
    }
    mpq_clears(actual_probability, expected_probability, NULL);
    series_pass_clear(&pass);
    REQUIRE(workspace_close(&workspace, &last_error));
}

/* The probabilities on the Klee-Minty cube have several limbs. */
START_TEST(test_chain_lengths_match_series)
{
    random_state_t random = {702};
    for (uint32_t trial = 0; trial < 3000; trial++) {
        const pdist_analysis analysis =
            create_test_analysis(trial ? generate_program_up_to((shape_t)(trial % 3), 7, &random)
                                       : create_far_klee_minty(7),
                                 "random-edge");
        check_chain_lengths(&analysis);
    }
}
END_TEST

void add_length_tests(TCase *tests)
{
    tcase_add_test(tests, test_chain_lengths_match_series);
    tcase_add_test(tests, test_moments_match_length_distribution);
    tcase_add_test(tests, test_packed_product_matches_naive_product);
}
