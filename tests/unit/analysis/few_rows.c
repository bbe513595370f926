#include "../support.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/few_rows/residues.h"
#include "analysis/mean/mean.h"
#include "search/families/programs.h"

enum {
    SHARD_COUNT = 3
};

/* Requires that the few-rows method either declines `analysis`, or gives the engine's mean and tie
 * flag, both whole and as a sum of shards. Returns whether it gave a mean. */
static bool check_against_engine(const pdist_analysis *analysis, size_t *tied_count)
{
    mpq_t mean, summand, expected;
    mpq_inits(mean, summand, expected, NULL);
    workspace_t workspace, reference;
    const bool has_mean = workspace_open(&workspace, analysis) &&
                          few_rows_is_applicable(&workspace) &&
                          few_rows_compute_mean(mean, &workspace, ALL_TERMS);
    if (has_mean) {
        REQUIRE(workspace_open(&reference, analysis));
        REQUIRE(mean_compute_for_bounded_runs(&expected, NULL, &reference));
        REQUIRE_RATIONAL(mean, ==, expected);
        REQUIRE_INT(workspace.tie_encountered, ==, reference.tie_encountered);
        *tied_count += workspace.tie_encountered;
        REQUIRE(workspace_close(&reference, &last_error));
        for (uint32_t index = 0; index < SHARD_COUNT; index++) {
            REQUIRE(
                few_rows_compute_mean(summand, &workspace, (term_selection_t){index, SHARD_COUNT}));
            mpq_sub(mean, mean, summand);
        }
        REQUIRE_FRACTION(mean, "0");
    }
    REQUIRE(workspace_close(&workspace, &last_error));
    mpq_clears(mean, summand, expected, NULL);
    return has_mean;
}

/* Makes a feasible program with small constraint entries, so that ratio tests tie, and large costs,
 * so that few reduced costs are zero. */
static pdist_program *create_degenerate_program(uint32_t row_count, uint32_t column_count,
                                                random_state_t *random)
{
    dictionary_t *dictionary = dictionary_copy(
        generate_program(SHAPE_BOUNDED, row_count, column_count, random)->dictionary, &last_error);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        mpq_set_si(dictionary_get_entry(dictionary, 0, j),
                   random_generate_in_range(random, -20000, 100000), 1);
    return set_current_dictionary(dictionary);
}

START_TEST(test_few_rows_mean_matches_engine)
{
    static const shape_t shapes[] = {SHAPE_GENERIC, SHAPE_BOUNDED, SHAPE_SMALL, SHAPE_ANY_GENERIC};
    random_state_t random = random_create_stream(71, 0);
    size_t mean_count = 0, tied_count = 0, declined_count = 0;
    for (uint32_t trial = 0; trial < 6000; trial++) {
        uint32_t row_count = 1 + (uint32_t)random_generate_below(&random, 6);
        uint32_t column_count = 1 + (uint32_t)random_generate_below(&random, 9);
        const bool is_dual = trial % 7 == 0;
        const pdist_program *program =
            trial % 6 >= 4 ? create_degenerate_program(row_count, column_count, &random)
                           : generate_program(shapes[trial % 6], is_dual ? column_count : row_count,
                                              is_dual ? row_count : column_count, &random);
        pdist_analysis analysis = create_test_analysis(program, trial / 6 % 2 ? "kalai" : "msw");
        analysis.rule_config.is_dual = is_dual;
        analysis.contracted = &(pdist_var){program->dictionary->nonbasis[1]};
        analysis.contracted_count = !is_dual && trial % 6 != 3 && trial % 11 == 0;
        analysis.thread_count = 1 + trial % 5 / 4;
        ++*(check_against_engine(&analysis, &tied_count) ? &mean_count : &declined_count);
    }
    REQUIRE_UINT(mean_count, >, 3000);
    REQUIRE_UINT(tied_count, >, 500);
    REQUIRE_UINT(declined_count, >, 500);
}
END_TEST

/* Calls nest deeper than the first estimate, and with more rows the denominator does not fit it. */
START_TEST(test_few_rows_restarts_with_more_primes)
{
    const pdist_program *program =
        set_current_dictionary(family_generate_quadratic(11 + 3 * (uint32_t)_i, &last_error));
    const pdist_analysis analysis = create_test_analysis(program, _i % 2 ? "kalai" : "msw");
    REQUIRE(check_against_engine(&analysis, &(size_t){0}));
}
END_TEST

START_TEST(test_few_rows_basis_pivot_matches_engine)
{
    static const shape_t shapes[] = {SHAPE_GENERIC, SHAPE_ANY_GENERIC, SHAPE_BOUNDED, SHAPE_ANY};
    random_state_t random = random_create_stream(72, 0);
    size_t mean_count = 0, tied_count = 0;
    for (uint32_t trial = 0; trial < 2400; trial++) {
        const uint32_t row_count = 1 + (uint32_t)random_generate_below(&random, 7);
        const uint32_t column_count = 1 + (uint32_t)random_generate_below(&random, 4);
        pdist_analysis analysis = create_test_analysis(
            generate_program(shapes[trial % 4], row_count, column_count, &random), "basis-pivot");
        analysis.counted_event = trial / 4 % 2 ? PDIST_EVENT_VIOLATION_TEST : PDIST_EVENT_PIVOT;
        mean_count += check_against_engine(&analysis, &tied_count);
    }
    REQUIRE_UINT(mean_count, >, 800);
    REQUIRE_UINT(mean_count, <, 2000);
}
END_TEST

START_TEST(test_few_rows_seidel_matches_engine)
{
    static const shape_t shapes[] = {SHAPE_GENERIC, SHAPE_ANY_GENERIC, SHAPE_BOUNDED, SHAPE_ANY,
                                     SHAPE_SMALL};
    static const pdist_event events[] = {PDIST_EVENT_PIVOT, PDIST_EVENT_ROUND,
                                         PDIST_EVENT_VIOLATION_TEST};
    random_state_t random = random_create_stream(73, 0);
    size_t mean_count = 0, tied_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        const uint32_t column_count = 2 + (uint32_t)random_generate_below(&random, 3);
        const uint32_t row_count = (uint32_t)random_generate_below(&random, 10 - column_count);
        const bool is_dual = trial % 7 == 0;
        const pdist_program *program =
            generate_program(shapes[trial % 5], is_dual ? column_count : row_count,
                             is_dual ? row_count : column_count, &random);
        pdist_analysis analysis = create_test_analysis(program, "seidel");
        analysis.rule_config.is_dual = is_dual;
        analysis.contracted = &(pdist_var){1};
        analysis.contracted_count = !is_dual && trial % 11 == 0;
        analysis.counted_event = events[trial % 3];
        analysis.thread_count = 1 + trial % 4 / 3;
        mean_count += check_against_engine(&analysis, &tied_count);
    }
    REQUIRE_UINT(mean_count, >, 1800);
    REQUIRE_UINT(mean_count, <, 2500);
}
END_TEST

/* A constant row is never violated, so it changes no pivot. The padded program is too large for the
 * engine, and its bitsets have two words. */
START_TEST(test_seidel_mean_ignores_constant_rows)
{
    enum {
        ROW_COUNT = 6,
        COLUMN_COUNT = 3,
        PADDING_COUNT = 58
    };
    random_state_t random = random_create_stream(74, (uint64_t)_i);
    const pdist_program *program =
        generate_program(SHAPE_GENERIC, ROW_COUNT, COLUMN_COUNT, &random);
    pdist_analysis analysis = create_test_analysis(program, "seidel");
    pdist_result *expected = require_result(pdist_analyse_mean(&analysis, &last_error));
    dictionary_t *padded = dictionary_new(PADDING_COUNT + ROW_COUNT, COLUMN_COUNT, &last_error);
    for (uint32_t i = 1; i <= PADDING_COUNT; i++)
        mpq_set_ui(dictionary_get_entry(padded, i, 0), 1, 1);
    for (uint32_t i = 0; i <= ROW_COUNT; i++)
        for (uint32_t j = 0; j <= COLUMN_COUNT; j++)
            mpq_set(dictionary_get_entry(padded, i ? PADDING_COUNT + i : 0, j),
                    dictionary_get_entry(program->dictionary, i, j));
    analysis = create_test_analysis(set_current_dictionary(padded), "seidel");
    pdist_result *result = require_result(pdist_analyse_mean(&analysis, &last_error));
    REQUIRE_RATIONAL(pdist_result_mean(result), ==, pdist_result_mean(expected));
    pdist_result_free(expected);
    pdist_result_free(result);
}
END_TEST

/* Each pivot enters a record of a random permutation, so the mean is H(n). */
START_TEST(test_one_row_mean_is_harmonic_number)
{
    enum {
        COLUMN_COUNT = 150
    };
    dictionary_t *dictionary = dictionary_new(1, COLUMN_COUNT, &last_error);
    mpq_t expected, summand;
    mpq_inits(expected, summand, NULL);
    mpq_set_ui(dictionary_get_entry(dictionary, 1, 0), 1, 1);
    for (uint32_t j = 1; j <= COLUMN_COUNT; j++) {
        mpq_set_ui(dictionary_get_entry(dictionary, 0, j), j * 7 % (COLUMN_COUNT + 1), 1);
        mpq_set_si(dictionary_get_entry(dictionary, 1, j), -1, 1);
        mpq_set_ui(summand, 1, j);
        mpq_add(expected, expected, summand);
    }
    const pdist_analysis analysis =
        create_test_analysis(set_current_dictionary(dictionary), _i ? "kalai" : "msw");
    pdist_result *result = require_result(pdist_analyse_mean(&analysis, &last_error));
    REQUIRE_RATIONAL(pdist_result_mean(result), ==, expected);
    REQUIRE_INT(pdist_result_status(result), ==, PDIST_OPTIMAL);
    pdist_result_free(result);
    mpq_clears(expected, summand, NULL);
}
END_TEST

/* The largest numerator over the largest denominator needs every prime that was selected. */
START_TEST(test_residue_system_reconstructs_its_extremes)
{
    for (uint32_t column_count = 1; column_count <= 60; column_count++) {
        test_context_t test_context;
        arena_t arena;
        arena_init(&arena, test_context_init(&test_context));
        mpz_t max_value, residue, prime;
        mpz_inits(residue, prime, NULL);
        mpz_init_set_ui(max_value, 1000003);
        residue_system_t system;
        REQUIRE(residue_system_init(&system, &arena, column_count, 3, 1, max_value));
        mpq_t expected, value;
        mpq_inits(expected, value, NULL);
        for (uint32_t n = 1; n <= column_count; n++) { /* the sum of B(n - 1, 0)^3 */
            mpq_set_ui(value, 1, (unsigned long)n * n * n);
            mpq_add(expected, expected, value);
        }
        mpz_addmul_ui(mpq_numref(expected), mpq_denref(expected), 1000000);
        uint64_t residues[8];
        for (size_t k = 0; k < system.prime_count; k++) {
            mpz_set_ui(prime, system.moduli[k].prime);
            REQUIRE(mpz_invert(residue, mpq_denref(expected), prime));
            mpz_mul(residue, residue, mpq_numref(expected));
            residues[k] = mpz_fdiv_ui(residue, system.moduli[k].prime);
        }
        REQUIRE(residue_system_reconstruct(value, &system, residues));
        REQUIRE_RATIONAL(value, ==, expected);
        for (size_t k = 0; k < system.prime_count; k++)
            residues[k] = system.moduli[k].prime - 1;
        REQUIRE(!residue_system_reconstruct(value, &system, residues));
        mpq_clears(expected, value, NULL);
        mpz_clears(max_value, residue, prime, NULL);
        residue_system_clear(&system);
        arena_clear(&arena);
    }
}
END_TEST

void add_few_rows_tests(TCase *tests)
{
    tcase_add_test(tests, test_few_rows_mean_matches_engine);
    tcase_add_loop_test(tests, test_few_rows_restarts_with_more_primes, 0, 8);
    tcase_add_test(tests, test_few_rows_basis_pivot_matches_engine);
    tcase_add_test(tests, test_few_rows_seidel_matches_engine);
    tcase_add_loop_test(tests, test_seidel_mean_ignores_constant_rows, 0, 5);
    tcase_add_loop_test(tests, test_one_row_mean_is_harmonic_number, 0, 2);
    tcase_add_test(tests, test_residue_system_reconstructs_its_extremes);
}
