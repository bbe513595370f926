/* Tests the search for the most probable sequences against exhaustive enumeration. */
#include "../support.h"

#include "analysis/compare/comparison.h"
#include "analysis/sequences/best_first.h"
#include "analysis/sequences/count_estimate.h"
#include "analysis/sequences/most_probable.h"

enum {
    MAX_SEQUENCE_LENGTH = 400
};

static void require_bound(magnitude_t bound, mpq_srcptr exact)
{
    mpq_t value;
    mpq_init(value);
    magnitude_get_rational(value, bound);
    REQUIRE_RATIONAL(value, >=, exact);
    mpq_sub(value, value, exact);
    mpq_mul_2exp(value, value, 16);
    REQUIRE_RATIONAL(value, <=, exact);
    mpq_clear(value);
}

START_TEST(test_magnitude_rounds_up_with_small_error)
{
    random_state_t random = {300};
    mpq_t exact, operand;
    mpq_inits(exact, operand, NULL);
    mpq_set_ui(exact, 1, 1);
    magnitude_t bound = MAGNITUDE_ONE;
    for (int step = 0; step < 2000; step++) {
        const uint64_t numerator =
                           (random_generate_word(&random) >> random_generate_below(&random, 64)) |
                           1,
                       denominator =
                           (random_generate_word(&random) >> random_generate_below(&random, 64)) |
                           1;
        const bool is_addition = random_generate_below(&random, 2);
        mpq_set_ui(operand, numerator, denominator);
        mpq_canonicalize(operand);
        require_bound(magnitude_bound_ratio(numerator, denominator), operand);
        bound = (is_addition ? magnitude_add
                             : magnitude_mul)(bound, magnitude_bound_ratio(numerator, denominator));
        (is_addition ? mpq_add : mpq_mul)(exact, exact, operand);
        require_bound(bound, exact);
    }
    mpq_clears(exact, operand, NULL);
}
END_TEST

static void require_row(const candidate_list_t *candidates, const pdist_distribution *distribution,
                        size_t row)
{
    pdist_step actual_steps[MAX_SEQUENCE_LENGTH], expected_steps[MAX_SEQUENCE_LENGTH];
    mpq_t probability;
    mpq_init(probability);
    pdist_distribution_probability(probability, distribution, row);
    REQUIRE_RATIONAL(candidates->rows.scores[row], ==, probability);
    const size_t length =
        pdist_distribution_steps(expected_steps, MAX_SEQUENCE_LENGTH, distribution, row);
    REQUIRE_UINT(length, <=, MAX_SEQUENCE_LENGTH);
    REQUIRE_UINT(sequences_get_steps(actual_steps, MAX_SEQUENCE_LENGTH, &candidates->store,
                                     candidate_list_get_sequence(candidates, row)),
                 ==, length);
    REQUIRE_INT(memcmp(actual_steps, expected_steps, length * sizeof *actual_steps), ==, 0);
    mpq_clear(probability);
}

static const char *const RULES[] = {"msw",          "kalai",           "random-edge",
                                    "random-bland", "msw-permutation", "bland",
                                    "seidel",       "basis-pivot",     "random-criss-cross"};

START_TEST(test_search_matches_top_of_enumeration)
{
    random_state_t random = {301 + (uint64_t)_i};
    for (uint32_t trial = 0; trial < 120; trial++) {
        const uint32_t dimension = _i < 3 ? 5 : 3;
        pdist_analysis analysis = create_test_analysis(
            generate_program((shape_t)(trial % 3), dimension, dimension, &random), RULES[_i]);
        analysis.engine = trial % 8 ? PDIST_ENGINE_MEMO : PDIST_ENGINE_TREE;
        pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
        REQUIRE(distribution);
        const size_t count = 1 + trial % 7, size = pdist_distribution_size(distribution);
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        candidate_list_t candidates;
        candidate_list_init(&candidates, &workspace);
        REQUIRE_INT(most_probable_find_sequences(&candidates, count, NO_RESOURCE_LIMITS), ==,
                    TOP_PROVED);
        REQUIRE_UINT(candidates.rows.count, ==, count < size ? count : size);
        for (size_t row = 0; row < candidates.rows.count; row++)
            require_row(&candidates, distribution, row);
        candidate_list_clear(&candidates);
        REQUIRE(workspace_close(&workspace, &last_error));
        pdist_distribution_free(distribution);
    }
}
END_TEST

/* Reads up to `max_count` sequences from the best-first search, and checks each bound against the
 * exact probability. Returns the number of sequences. */
static size_t check_ranking(const pdist_analysis *analysis, uint64_t step_limit, size_t max_count,
                            bool expects_abandoned_proof)
{
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, analysis));
    grammar_t grammar;
    grammar_init(&grammar, &workspace.graph.arena, analysis_is_simplex(analysis),
                 NO_RESOURCE_LIMITS);
    const weight_t *call = workspace_run_pass(&workspace, &grammar.base, NULL);
    REQUIRE(call);
    best_first_t search;
    best_first_init(&search, &grammar, call,
                    resource_limits_set_step_limit(NO_RESOURCE_LIMITS, step_limit));
    mpq_t zero, exact;
    mpq_inits(zero, exact, NULL);
    size_t count = 0;
    magnitude_t previous = UINT64_MAX;
    for (const earley_column_t *end_column;
         count < max_count && (end_column = best_first_get_next(&search, zero)); count++) {
        pdist_step steps[MAX_SEQUENCE_LENGTH];
        REQUIRE_UINT(end_column->length, <=, MAX_SEQUENCE_LENGTH);
        for (const earley_column_t *column = end_column; column->previous;
             column = column->previous)
            steps[column->length - 1] = grammar_get_step(&grammar, column->last_pivot);
        REQUIRE(pdist_probability(exact, analysis, steps, end_column->length, &last_error));
        require_bound(end_column->end_probability, exact);
        REQUIRE_UINT(end_column->end_probability, <=, previous);
        previous = end_column->end_probability;
    }
    REQUIRE_INT(search.is_proof_abandoned, ==, expects_abandoned_proof);
    REQUIRE(!expects_abandoned_proof || !best_first_is_bounded_by(&search, exact));
    mpq_clears(zero, exact, NULL);
    REQUIRE(workspace_close(&workspace, &last_error));
    return count;
}

START_TEST(test_search_ranks_repeated_rounds)
{
    pdist_analysis analysis = create_test_analysis(
        parse_program("t.dic", "0 1\n1 -1\n2 -1\n3 -1\n4 -1\n"), "clarkson-reweight");
    analysis.rule_config.sample_size = 1;
    pdist_result *result = require_result(pdist_analyse_distribution(&analysis, &last_error));
    REQUIRE_INT(pdist_result_outcome(result), ==, PDIST_INFINITELY_MANY);
    pdist_result_free(result);
    REQUIRE_UINT(check_ranking(&analysis, UINT64_MAX, 40, false), ==, 40);
}
END_TEST

static pdist_analysis load_analysis(const char *path, const char *rule)
{
    return create_test_analysis(set_current_program(pdist_program_read(path, &last_error)), rule);
}

START_TEST(test_abandoned_proof_still_yields_sequences)
{
    const pdist_analysis analysis = load_analysis("cases/klee-minty-far-7.dic", "msw");
    REQUIRE_UINT(check_ranking(&analysis, 1500, SIZE_MAX, true), >, 3);
}
END_TEST

START_TEST(test_search_falls_back_to_sampling)
{
    const pdist_analysis analysis = load_analysis("cases/example1.dic", "msw");
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    candidate_list_t candidates;
    candidate_list_init(&candidates, &workspace);
    REQUIRE_INT(most_probable_find_sequences(&candidates, 40, (resource_limits_t){0, 0, 0}), ==,
                TOP_SAMPLED);
    REQUIRE_UINT(candidates.rows.count, ==, 2);
    REQUIRE_FRACTION(candidates.rows.scores[0], "2/3");
    REQUIRE_FRACTION(candidates.rows.scores[1], "1/3");
    candidate_list_clear(&candidates);
    REQUIRE(workspace_close(&workspace, &last_error));
}
END_TEST

START_TEST(test_count_estimate_is_accurate)
{
    random_state_t random = {320 + (uint64_t)_i};
    for (uint32_t trial = 0; trial < 10; trial++) {
        const pdist_analysis analysis =
            create_test_analysis(generate_program(SHAPE_GENERIC, 7, 7, &random), RULES[_i]);
        pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
        REQUIRE(distribution);
        const uint32_t size = (uint32_t)pdist_distribution_size(distribution);
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        REQUIRE(!count_estimate_exceeds_limit(&workspace, size + size / 4, NO_RESOURCE_LIMITS));
        REQUIRE(size < 10 ||
                count_estimate_exceeds_limit(&workspace, size / 4, NO_RESOURCE_LIMITS));
        REQUIRE(workspace_close(&workspace, &last_error));
        pdist_distribution_free(distribution);
    }
}
END_TEST

static void check_table(const pdist_comparison *comparison, const pdist_analysis analyses[2])
{
    mpq_t actual, exact;
    mpq_inits(actual, exact, NULL);
    for (size_t cell = 0; cell < 2 * pdist_comparison_size(comparison); cell++) {
        pdist_step steps[MAX_SEQUENCE_LENGTH];
        const size_t length =
            pdist_comparison_steps(steps, MAX_SEQUENCE_LENGTH, comparison, cell / 2);
        pdist_comparison_probability(actual, comparison, cell / 2, cell % 2);
        REQUIRE(pdist_probability(exact, &analyses[cell % 2], steps, length, &last_error));
        REQUIRE_RATIONAL(actual, ==, exact);
    }
    mpq_clears(actual, exact, NULL);
}

START_TEST(test_distance_lower_bound_is_valid)
{
    random_state_t random = {330};
    for (uint32_t trial = 0; trial < 200; trial++) {
        const pdist_program *program = generate_program((shape_t)(trial % 3), 4, 4, &random);
        const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                           create_test_analysis(program, RULES[1 + trial % 2])};
        const size_t top_count = trial % 5 ? 2 : 10000;
        pdist_comparison *enumerated = pdist_compare(POINTER_PAIR(analyses), 2, &last_error),
                         *searched = compare_without_fast_paths(POINTER_PAIR(analyses), 2, 0,
                                                                top_count, &last_error);
        REQUIRE(enumerated);
        REQUIRE(searched);
        mpq_srcptr lower_bound = pdist_comparison_least_distance(searched),
                   distance = pdist_comparison_total_variation(enumerated);
        REQUIRE_RATIONAL(lower_bound, <=, distance);
        REQUIRE_INT(mpq_sgn(lower_bound), ==, mpq_sgn(distance));
        if (top_count > pdist_comparison_size(enumerated))
            REQUIRE_RATIONAL(lower_bound, ==, distance);
        REQUIRE_UINT(pdist_comparison_size(searched), >, 0);
        check_table(searched, analyses);
        pdist_comparison_free(enumerated);
        pdist_comparison_free(searched);
    }
}
END_TEST

void add_most_probable_tests(TCase *tests)
{
    tcase_add_test(tests, test_magnitude_rounds_up_with_small_error);
    tcase_add_loop_test(tests, test_search_matches_top_of_enumeration, 0, COUNT_OF(RULES));
    tcase_add_test(tests, test_search_ranks_repeated_rounds);
    tcase_add_test(tests, test_abandoned_proof_still_yields_sequences);
    tcase_add_test(tests, test_search_falls_back_to_sampling);
    tcase_add_loop_test(tests, test_count_estimate_is_accurate, 0, 3);
    tcase_add_test(tests, test_distance_lower_bound_is_valid);
}
