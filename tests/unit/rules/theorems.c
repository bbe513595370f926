/* Tests the bounds of the papers, each in its own unit. docs/algorithms.md discusses those that
 * fail. */
#include "../support.h"

#include "bounds/recurrences/average_case.h"
#include "bounds/recurrences/recurrence_solver.h"

static void compute_event_mean(mpq_t mean, pdist_analysis analysis, pdist_event unit)
{
    analysis.counted_event = unit;
    REQUIRE(pdist_mean(mean, &analysis, &last_error));
}

/* Theorems 1.15 and 3.13: beta(d,n) pivots, n (beta + 1) tests, 2^(2d+n+1) - 2 further calls. */
START_TEST(test_basis_pivot_satisfies_bounds)
{
    random_state_t random = {150};
    mpq_t mean, bound;
    mpq_inits(mean, bound, NULL);
    for (uint32_t trial = 0; trial < 2000; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 5), 4, &random);
        uint32_t d = program->dictionary->n, n = program->dictionary->m;
        pdist_analysis analysis = create_test_analysis(program, "basis-pivot");
        test_context_t test_context;
        REQUIRE(recurrence_solver_compute_value(bound, RECURRENCE_MSW, d, n, NULL,
                                                test_context_init(&test_context)));
        compute_event_mean(mean, analysis, PDIST_EVENT_PIVOT);
        REQUIRE_RATIONAL(mean, <=, bound);
        mpz_add(mpq_numref(bound), mpq_numref(bound), mpq_denref(bound));
        mpz_mul_ui(mpq_numref(bound), mpq_numref(bound), n);
        mpq_canonicalize(bound);
        compute_event_mean(mean, analysis, PDIST_EVENT_VIOLATION_TEST);
        REQUIRE_RATIONAL(mean, <=, bound);
        analysis.counted_event = PDIST_EVENT_CALL;
        pdist_stats *call_stats = pdist_stats_new(&analysis, &last_error);
        REQUIRE(call_stats);
        REQUIRE_UINT(call_stats->lengths[call_stats->length_count - 1] - 1, <=,
                     (UINT64_C(2) << (2 * d + n)) - 2);
        pdist_stats_free(call_stats);
    }
    mpq_clears(mean, bound, NULL);
}
END_TEST

/* Corollary 1.21 and Theorem 1.24, with the sample sizes of the thesis, which require d = 1 for
 * programs of this size. */
START_TEST(test_clarkson_satisfies_round_bounds)
{
    random_state_t random = {160};
    mpq_t mean, bound;
    mpq_inits(mean, bound, NULL);
    for (uint32_t trial = 0; trial < 40; trial++) {
        const pdist_program *program =
            generate_program((shape_t)(trial % 5), 10 + trial % 3, 1, &random);
        pdist_analysis analysis = create_test_analysis(program, "clarkson");
        pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
        unsigned long dimension = 1 + (result->status == PDIST_INFEASIBLE);
        pdist_result_free(result);
        mpq_set_ui(bound, 2 * dimension + 1, 1);
        compute_event_mean(mean, analysis, PDIST_EVENT_ROUND);
        REQUIRE_RATIONAL(mean, <=, bound);
        mpq_set_ui(bound, 99, 100);
        compute_event_mean(mean, analysis, PDIST_EVENT_ROUND);
        REQUIRE_RATIONAL(mean, >, bound);
        mpq_set_ui(bound, 2 * dimension * 6, 1); /* 6 = ceil(3 ln 7) */
        analysis = create_test_analysis(generate_program(SHAPE_GENERIC, 7, 1, &random),
                                        "clarkson-reweight");
        compute_event_mean(mean, analysis, PDIST_EVENT_ROUND);
        REQUIRE_RATIONAL(mean, <=, bound);
    }
    mpq_clears(mean, bound, NULL);
}
END_TEST

/* Computes S(`n`,`d`) of docs/algorithms.md: one of n marked rows is violated with probability at
 * most d/n. */
static void compute_adapted_recurrence(mpq_t value, uint32_t n, uint32_t d)
{
    mpq_set_ui(value, 1, 1);
    if (d <= 1 || n == 0)
        return;
    mpq_t second_term;
    mpq_init(second_term);
    compute_adapted_recurrence(second_term, n, d - 1);
    mpq_set_ui(value, d < n ? d : n, n);
    mpq_canonicalize(value);
    mpq_mul(second_term, second_term, value);
    compute_adapted_recurrence(value, n - 1, d);
    mpq_add(value, value, second_term);
    mpq_clear(second_term);
}

START_TEST(test_seidel_satisfies_only_adapted_recurrence)
{
    random_state_t random = {170};
    mpq_t mean, bound;
    mpq_inits(mean, bound, NULL);
    size_t violation_count = 0;
    for (uint32_t trial = 0; trial < 1000; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 5), 4, &random);
        uint32_t d = program->dictionary->n, n = program->dictionary->m;
        pdist_analysis analysis = create_test_analysis(program, "seidel");
        compute_adapted_recurrence(bound, n, d);
        compute_event_mean(mean, analysis, PDIST_EVENT_ROUND);
        REQUIRE_RATIONAL(mean, <=, bound);
        test_context_t test_context;
        REQUIRE(recurrence_solver_compute_value(bound, RECURRENCE_SEIDEL, n + d, d, NULL,
                                                test_context_init(&test_context)));
        violation_count += mpq_cmp(mean, bound) > 0;
    }
    ck_assert_uint_gt(violation_count, 0);
    mpq_clears(mean, bound, NULL);
}
END_TEST

/* Each row cuts off the vertex of the box that is optimal without it, so it adds one base case to
 * the first. By the lecture's recurrence T(2,1) = 1 + 1/2 and T(3,1) = 3/2 + 1/3, so T(3,2) = 1 +
 * (2/3)(3/2) and T(4,2) = 2 + (2/4)(11/6). */
START_TEST(test_seidel_exceeds_lecture_bound_with_two_rows)
{
    static const char *const examples[][3] = {
        {"0 1 1\n1 -1 -2\n", "2", "2"},
        {"0 1 1\n1 -1 0\n1 0 -1\n", "3", "35/12"},
    };
    const pdist_program *program = parse_program("t.dic", examples[_i][0]);
    pdist_analysis analysis = create_test_analysis(program, "seidel");
    analysis.counted_event = PDIST_EVENT_ROUND;
    REQUIRE_MEAN(&analysis, examples[_i][1]);
    mpq_t bound;
    mpq_init(bound);
    test_context_t test_context;
    REQUIRE(recurrence_solver_compute_value(bound, RECURRENCE_SEIDEL, program->dictionary->m + 2, 2,
                                            NULL, test_context_init(&test_context)));
    REQUIRE_FRACTION(bound, examples[_i][2]);
    mpq_clear(bound);
}
END_TEST

START_TEST(test_table_3_bounds_averages)
{
    static const char *const inner_rules[] = {NULL, "bland", "msw", "dantzig"};
    random_state_t random = {180};
    sign_average_t average;
    mpq_t bound;
    mpq_inits(average.max_mean, bound, NULL);
    for (uint32_t trial = 0; trial < 48; trial++) {
        const pdist_program *program =
            generate_program(SHAPE_ANY_GENERIC, 2 + trial % 5, 1 + trial / 16, &random);
        pdist_analysis analysis = create_test_analysis(program, trial % 4 ? "cbc" : "pcbc");
        analysis.rule_config.inner = trial % 4 ? pdist_rule_find(inner_rules[trial % 4]) : NULL;
        regularity_t regularity;
        test_context_t test_context;
        REQUIRE(check_regularity(&regularity, program->dictionary, (sign_model_t)_i,
                                 test_context_init(&test_context)));
        REQUIRE_INT(regularity, ==, WEAKLY_REGULAR);
        pdist_result *result = require_result(
            compute_sign_average(&average, &analysis, (sign_model_t)_i, &last_error));
        REQUIRE(average_case_compute_bound(bound, &analysis.rule_config, (sign_model_t)_i,
                                           program->dictionary)
                    .has_value);
        REQUIRE_RATIONAL(result->mean, <=, bound);
        pdist_result_free(result);
    }
    mpq_clears(average.max_mean, bound, NULL);
}
END_TEST

/* When x is maximised, x <= 1 takes one pivot, and x >= 1 takes one pivot before its ray. With the
 * column negated there is no pivot: x <= -1 is infeasible at the start, and x >= -1 is optimal or
 * unbounded at the start. */
START_TEST(test_single_entry_sign_flips_match_derived_averages)
{
    static const char *const averages[] = {"1", "1/2", "1/2"};
    pdist_analysis analysis = create_test_analysis(parse_program("t.dic", "0 1\n1 -1\n"), "cbc");
    sign_average_t average;
    mpq_inits(average.max_mean, NULL);
    pdist_result *result =
        require_result(compute_sign_average(&average, &analysis, (sign_model_t)_i, &last_error));
    REQUIRE_UINT(average.instance_count, ==, (_i == MODEL_RSI ? 2 : 4));
    REQUIRE_FRACTION(result->mean, averages[_i]);
    pdist_result_free(result);
    mpq_clears(average.max_mean, NULL);
}
END_TEST

void add_theorem_tests(TCase *tests)
{
    tcase_add_test(tests, test_basis_pivot_satisfies_bounds);
    tcase_add_test(tests, test_clarkson_satisfies_round_bounds);
    tcase_add_test(tests, test_seidel_satisfies_only_adapted_recurrence);
    tcase_add_loop_test(tests, test_seidel_exceeds_lecture_bound_with_two_rows, 0, 2);
    tcase_add_loop_test(tests, test_table_3_bounds_averages, MODEL_RSI, MODEL_ESI + 1);
    tcase_add_loop_test(tests, test_single_entry_sign_flips_match_derived_averages, MODEL_RSI,
                        MODEL_ESI + 1);
}
