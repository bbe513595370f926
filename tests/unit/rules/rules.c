#include "../support.h"

#include "analysis/averages/averages.h"
#include "search/families/programs.h"

/* From the source, Dantzig's rule and steepest edge visit every vertex of their worst-case
 * cubes. */
START_TEST(test_classical_cubes_are_exponential)
{
    char expected[16];
    snprintf(expected, sizeof expected, "%d", (1 << _i) - 1);
    pdist_analysis analysis = create_test_analysis(
        set_current_dictionary(family_generate_klee_minty((uint32_t)_i, &last_error)), "dantzig");
    REQUIRE_MEAN(&analysis, expected);
    analysis.rule_config.rule = pdist_rule_find("greatest-improvement");
    REQUIRE_MEAN(&analysis, "1");
    analysis = create_test_analysis(
        set_current_dictionary(family_generate_goldfarb_sit((uint32_t)_i, &last_error)),
        "steepest-edge");
    REQUIRE_MEAN(&analysis, expected);
}
END_TEST

/* Column 1 has the largest cost; column 2 the best slope, 2/sqrt(2); column 3 the largest gain, 9.
 */
START_TEST(test_numeric_rules_choose_expected_column)
{
    static const char *const rules[] = {"dantzig", "steepest-edge", "greatest-improvement"};
    const pdist_program *program =
        parse_program("t.dic", "0 3 2 1\n1 -9 0 0\n1 0 -1 0\n9 0 0 -1\n");
    pdist_analysis analysis = create_test_analysis(program, rules[_i]);
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    ck_assert_uint_eq(result->run.steps[0].entering, (unsigned)_i + 1);
    pdist_result_free(result);
}
END_TEST

static void sum_lengths_over_orders(mpq_t total, const dictionary_t *dictionary, uint32_t *order,
                                    uint32_t ranked_count)
{
    if (ranked_count == dictionary->max_variable) {
        naive_distribution_t run = naive_compute_distribution(dictionary, false, 0, order);
        mpz_add_ui(mpq_numref(total), mpq_numref(total), run.items->length);
        mpz_add_ui(mpq_denref(total), mpq_denref(total), 1);
        naive_distribution_free(&run);
    }
    for (pdist_var v = 1; v <= dictionary->max_variable; v++) {
        if (order[v])
            continue;
        order[v] = ranked_count + 1;
        sum_lengths_over_orders(total, dictionary, order, ranked_count + 1);
        order[v] = 0;
    }
}

START_TEST(test_lazy_order_matches_all_permutations)
{
    random_state_t random = {100};
    mpq_t expected, mean;
    mpq_inits(expected, mean, NULL);
    for (uint32_t trial = 0; trial < 40; trial++) {
        const pdist_program *program =
            generate_program((shape_t)(trial % 3), 3, trial % 10 ? 3 : 4, &random);
        mpz_set_ui(mpq_numref(expected), 0);
        mpz_set_ui(mpq_denref(expected), 0);
        sum_lengths_over_orders(expected, program->dictionary, (uint32_t[8]){0}, 0);
        mpq_canonicalize(expected);
        pdist_analysis analysis = create_test_analysis(program, "msw-permutation");
        REQUIRE(pdist_mean(mean, &analysis, &last_error));
        REQUIRE_RATIONAL(mean, ==, expected);
    }
    mpq_clears(expected, mean, NULL);
}
END_TEST

/* Creates the orientation of the Klee-Minty cube: edge i is outgoing if bits i..n have the same
 * parity as at the source. */
static cube_t *create_klee_minty_orientation(uint32_t n)
{
    cube_t *cube = cube_new(n, &last_error);
    REQUIRE(cube);
    for (uint32_t v = 0; v < 1U << n; v++)
        for (uint32_t i = 0; i < n; i++)
            cube->outgoing[v] |= (uint32_t)!__builtin_parity(v >> i) << i;
    return cube;
}

START_TEST(test_klee_minty_average_is_quadratic)
{
    uint32_t n = (uint32_t)_i;
    char expected[32];
    snprintf(expected, sizeof expected, "%u/8", n * n + 3 * n);
    pdist_program *cube_program =
        program_create_from_cube(create_klee_minty_orientation(n), &last_error);
    const pdist_analysis analyses[] = {
        create_test_analysis(cube_program, "msw"),
        create_test_analysis(set_current_dictionary(family_generate_klee_minty(n, &last_error)),
                             "msw")};
    if (n <= 5)
        REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
    for (size_t k = 0; k < 2; k++) {
        start_average_t average;
        pdist_result *result =
            require_result(compute_start_average(&average, 1, &analyses[k], &last_error));
        REQUIRE_UINT(average.start_count, ==, 1U << n);
        REQUIRE_FRACTION(result->mean, expected);
        pdist_result_free(result);
        start_average_clear(&average);
    }
    pdist_program_free(cube_program);
}
END_TEST

START_TEST(test_matousek_cubes_are_acyclic_with_unique_sinks)
{
    random_state_t random = {110};
    for (uint32_t trial = 0; trial < 100; trial++) {
        const cube_t *cube =
            set_current_program(program_create_from_cube(
                                    family_generate_matousek(5, &random, &last_error), &last_error))
                ->cube;
        for (uint32_t u = 0; u < 32; u++) /* Szabo and Welzl's condition */
            for (uint32_t v = 0; v < u; v++)
                REQUIRE((u ^ v) & (cube->outgoing[u] ^ cube->outgoing[v]));
        cube_validation_result_t validation;
        REQUIRE(cube_validate(&validation, cube, &last_error));
        REQUIRE_UINT(validation.cycle_vertex, ==, NO_CYCLE);
        REQUIRE_INT(validation.sink_status, ==, CUBE_UNIQUE_SINKS);
    }
}
END_TEST

START_TEST(test_long_path_does_not_overflow_stack)
{
    pdist_analysis analysis = create_test_analysis(
        set_current_dictionary(family_generate_klee_minty(16, &last_error)), "dantzig");
    for (analysis.engine = PDIST_ENGINE_MEMO; analysis.engine <= PDIST_ENGINE_TREE;
         analysis.engine++)
        REQUIRE_MEAN(&analysis, "65535");
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    REQUIRE_UINT(result->run.length, ==, 65535);
    pdist_result_free(result);
}
END_TEST

static const char *const EXPECTED_ERRORS[] = {
    "which is not improving",
    "chooses from an empty set",
    "recurses with the same arguments",
    "step limit without a pivot",
    "not terminal",
    "other than the current basis",
    "repeat",
    "invalid basis handle",
    "without PDIST_RULE_ANY_BASIS",
    "weights whose sum is zero",
};

/* Violates the rule interface. The sample size selects the violation, as an index into
 * `EXPECTED_ERRORS`. */
static pdist_basis run_faulty_rule(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    switch (pdist_sample_size(run)) {
    case 0:
        return pdist_pivot(run, d, 1);
    case 1:
        return pdist_pivot(run, d, pdist_choose(run, fixed));
    case 2:
        return pdist_call(run, d,
                          pdist_set_has(fixed, 1) ? pdist_set_without(fixed, 1)
                                                  : pdist_set_with(fixed, 1));
    case 3:
        while (!pdist_is_terminal(run, d, fixed))
            continue;
        return d;
    case 4:
        return d;
    case 5:
        pdist_pivot(run, d, 2);
        return pdist_pivot(run, d, 2);
    case 6:
        return pdist_repeat(run);
    case 7:
        return (pdist_basis){12345, 0};
    case 8:
        return pdist_exchange(run, d, 4, 1);
    default:
        pdist_choose_weighted(run, (const uint64_t[]){0}, 1);
        return d;
    }
}

START_TEST(test_every_engine_reports_faulty_rule)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_TAKES_SAMPLE_SIZE, "faulty", "",
                             run_faulty_rule};
    pdist_analysis analysis = {
        set_current_program(pdist_program_read("cases/example1.dic", &last_error)),
        .rule_config = {.rule = &rule, .sample_size = (uint32_t)_i}};
    for (int engine = 0; engine < 3; engine++) {
        analysis.engine = (pdist_engine)(engine % 2);
        if (engine < 2)
            REQUIRE(!pdist_stats_new(&analysis, &last_error));
        else
            REQUIRE(!pdist_analyse_run(&analysis, &last_error));
        REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_RULE);
        REQUIRE_CONTAINS(last_error.message, EXPECTED_ERRORS[_i]);
    }
}
END_TEST

/* Stops with probability 1/3 in each round, after up to 30 choices whose joint probability
 * overflows a machine word. */
static pdist_basis run_geometric_rounds(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    pdist_count(run, PDIST_EVENT_ROUND, 1);
    for (int k = 0; k < 30 && pdist_choose_weighted(run, (const uint64_t[]){1000, 1}, 2) == 0;)
        k++;
    return pdist_choose_weighted(run, (const uint64_t[]){1, 2}, 2) ? pdist_repeat(run) : d;
}

START_TEST(test_repeated_round_is_solved_exactly)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, 0, "geometric", "", run_geometric_rounds};
    pdist_analysis analysis = {parse_program("t.dic", "0\n"), .rule_config.rule = &rule,
                               .counted_event = PDIST_EVENT_ROUND};
    pdist_stats *stats = pdist_stats_new(&analysis, &last_error);
    REQUIRE(stats);
    REQUIRE_UINT(stats->length_count, ==, 0);
    REQUIRE_FRACTION(stats->mean, "3");
    REQUIRE_FRACTION(stats->variance, "6");
    pdist_stats_free(stats);
}
END_TEST

void add_rule_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_classical_cubes_are_exponential, 1, 10);
    tcase_add_loop_test(tests, test_numeric_rules_choose_expected_column, 0, 3);
    tcase_add_test(tests, test_lazy_order_matches_all_permutations);
    tcase_add_loop_test(tests, test_klee_minty_average_is_quadratic, 1, 9);
    tcase_add_test(tests, test_matousek_cubes_are_acyclic_with_unique_sinks);
    tcase_add_test(tests, test_long_path_does_not_overflow_stack);
    tcase_add_loop_test(tests, test_every_engine_reports_faulty_rule, 0, COUNT_OF(EXPECTED_ERRORS));
    tcase_add_test(tests, test_repeated_round_is_solved_exactly);
}
