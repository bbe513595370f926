/* Tests the results of an analysis through the public API only. */
#include "../support.h"

static pdist_analysis *parse_analysis(const char *text, const char *rule)
{
    pdist_analysis *analysis =
        pdist_analysis_new(parse_program("t.dic", text), pdist_rule_find(rule), &last_error);
    REQUIRE(analysis);
    return analysis;
}

static const char EXAMPLE_1[] = "0 -1 3 -1\n1 2 -1 -1\n2 1 -1 0\n2 -1 0 0\n";

/* Every exact query must report the status that the certificate of a single run proves. */
START_TEST(test_every_query_reports_certified_status)
{
    random_state_t random = {300};
    size_t no_start_count = 0, terminal_count = 0;
    for (uint32_t trial = 0; trial < 600; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 5), 3, &random);
        for (size_t k = 0; get_dictionary_rule(k); k++) {
            pdist_analysis *analysis =
                pdist_analysis_new(program, get_dictionary_rule(k), &last_error);
            REQUIRE(analysis);
            REQUIRE(pdist_analysis_set_dual(analysis, trial % 2, &last_error));
            pdist_result *results[] = {
                require_result(pdist_analyse_run(analysis, &last_error)),
                require_result(pdist_analyse_mean(analysis, &last_error)),
                require_result(pdist_analyse_distribution(analysis, &last_error)),
                require_result(
                    pdist_analyse_sequence(analysis, &(pdist_step){1, 1}, 1, &last_error)),
            };
            const pdist_status certified_status =
                pdist_answer_status(pdist_result_answer(results[0]));
            const pdist_start *start = pdist_result_start(results[0]);
            const pdist_outcome expected = start ? PDIST_FINISHED : PDIST_NO_START;
            no_start_count += !start;
            terminal_count += start && start->is_terminal;
            for (size_t i = 0; i < COUNT_OF(results); i++) {
                REQUIRE_INT(pdist_result_status(results[i]), ==, certified_status);
                REQUIRE_INT(pdist_result_outcome(results[i]), ==, expected);
                pdist_result_free(results[i]);
            }
            pdist_analysis_free(analysis);
        }
    }
    REQUIRE_UINT(no_start_count, >, 100);
    REQUIRE_UINT(terminal_count, >, 100);
}
END_TEST

/* With column 1 contracted all costs are negative, so the initial dictionary is dual feasible. */
START_TEST(test_result_reports_actual_start)
{
    pdist_analysis *analysis = parse_analysis("0 1 -1\n-1 1 1\n2 -1 -1\n", "msw");
    REQUIRE(pdist_analysis_set_dual(analysis, true, &last_error));
    if (_i)
        REQUIRE(pdist_analysis_contract(analysis, 1, &last_error));
    pdist_result *result = require_result(pdist_analyse_mean(analysis, &last_error));
    const pdist_start *start = pdist_result_start(result);
    REQUIRE_INT(start->after_first_phase, ==, !_i);
    REQUIRE_UINT(start->rows, ==, 2);
    REQUIRE_UINT(start->columns, ==, _i ? 1 : 2);
    if (_i) {
        REQUIRE_UINT(start->basis[0], ==, 3);
        REQUIRE_UINT(start->nonbasis[0], ==, 2);
    }
    pdist_result_free(result);
    pdist_analysis_free(analysis);
}
END_TEST

START_TEST(test_tie_is_reported_or_rejected)
{
    pdist_analysis *analysis = parse_analysis(_i ? "0 1\n1 -1\n1 -1\n" : EXAMPLE_1, "kalai");
    pdist_result *result = require_result(pdist_analyse_stats(analysis, &last_error));
    REQUIRE_INT(pdist_result_ties_broken(result), ==, _i);
    pdist_result_free(result);
    REQUIRE(pdist_analysis_set_ties(analysis, PDIST_TIES_REFUSED, &last_error));
    result = pdist_analyse_stats(analysis, &last_error);
    REQUIRE_INT(!result, ==, _i);
    if (_i)
        REQUIRE_INT(pdist_error_cause(&last_error), ==, PDIST_CAUSE_DEGENERATE);
    pdist_result_free(result);
    pdist_analysis_free(analysis);
}
END_TEST

START_TEST(test_inapplicable_setting_is_rejected)
{
    pdist_analysis *analysis = parse_analysis(EXAMPLE_1, "msw");
    REQUIRE(!pdist_analysis_set_inner(analysis, pdist_rule_find("bland"), &last_error));
    REQUIRE(!pdist_analysis_set_sample_size(analysis, 3, &last_error));
    REQUIRE(!pdist_analysis_set_unit(analysis, (pdist_event)9, &last_error));
    REQUIRE_MEAN(analysis, "10/3");
    pdist_analysis_free(analysis);
    analysis = parse_analysis(EXAMPLE_1, "cbc");
    REQUIRE(!pdist_analysis_set_inner(analysis, pdist_rule_find("seidel"), &last_error));
    REQUIRE(pdist_analysis_set_inner(analysis, pdist_rule_find("kalai"), &last_error));
    REQUIRE_MEAN(analysis, "13/4"); /* the start is feasible, so only the last stage pivots */
    pdist_analysis_free(analysis);
}
END_TEST

/* A sample of two rows that omits the tightest constraints is rejected after its pivots. */
START_TEST(test_infinite_support_is_an_outcome)
{
    pdist_analysis *analysis =
        parse_analysis("0 1\n1 -1\n2 -1\n3 -1\n4 -1\n5 -1\n6 -1\n", "clarkson-reweight");
    REQUIRE(pdist_analysis_set_sample_size(analysis, 2, &last_error));
    pdist_result *result = require_result(pdist_analyse_distribution(analysis, &last_error));
    REQUIRE_INT(pdist_result_outcome(result), ==, PDIST_INFINITELY_MANY);
    REQUIRE_INT(pdist_result_status(result), ==, PDIST_OPTIMAL);
    REQUIRE(!pdist_result_distribution(result));
    pdist_result_free(result);
    REQUIRE(!pdist_distribution_new(analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_INFINITE);
    pdist_analysis_free(analysis);
}
END_TEST

START_TEST(test_missing_start_gives_no_verdict)
{
    pdist_analysis analyses[] = {
        create_test_analysis(parse_program("t.dic", "0 1 1\n1 -1 0\n"), "msw"), {0}};
    analyses[1] = analyses[0];
    REQUIRE(pdist_analysis_set_dual(&analyses[1], true, &last_error));
    pdist_comparison *comparison = pdist_compare(POINTER_PAIR(analyses), 2, &last_error);
    REQUIRE_INT(pdist_comparison_verdict(comparison), ==, PDIST_NO_VERDICT);
    REQUIRE_FRACTION(pdist_result_mean(pdist_comparison_result(comparison, 0)), "1/2");
    REQUIRE_INT(pdist_result_outcome(pdist_comparison_result(comparison, 1)), ==, PDIST_NO_START);
    REQUIRE_INT(pdist_result_status(pdist_comparison_result(comparison, 1)), ==, PDIST_UNBOUNDED);
    pdist_comparison_free(comparison);
    REQUIRE(!pdist_comparison_new(&analyses[0], &analyses[1], &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_INFEASIBLE);
}
END_TEST

/* The minimum of x + 2 y subject to x + y >= 3 and x <= 2 is 4, at (2,1). The objective equals 4 +
 * 2 (c - 3) + (2 - x). */
START_TEST(test_run_returns_solution_with_certificate)
{
    static const char text[] = "max x + y\nst\n c: x + y >= 3\nbounds\n x <= 2\ngeneral\n x\nend\n";
    pdist_reader *reader = pdist_reader_new(&last_error);
    REQUIRE(!pdist_reader_set_format(reader, "xls", &last_error));
    REQUIRE(pdist_reader_set_format(reader, "lp", &last_error));
    REQUIRE(pdist_reader_set_objective(reader, "min 0 1 2", &last_error));
    const pdist_program *program =
        set_current_program(pdist_reader_parse(reader, "text", text, sizeof text - 1, &last_error));
    pdist_reader_free(reader);
    REQUIRE_CONTAINS(pdist_program_notes(program), "relaxation");
    const pdist_analysis analysis = create_test_analysis(program, "kalai");
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    const pdist_answer *solution = pdist_result_answer(result);
    REQUIRE(pdist_result_start(result)->after_first_phase);
    REQUIRE_FRACTION(pdist_answer_value(solution), "4");
    REQUIRE_TEXT(pdist_answer_coordinate(solution, 1)->name, ==, "y");
    REQUIRE_FRACTION(pdist_answer_coordinate(solution, 1)->value, "1");
    REQUIRE(!pdist_answer_coordinate(solution, 2));
    for (size_t i = 0; i < 2; i++) {
        const pdist_multiplier *multiplier = pdist_answer_multiplier(solution, i);
        REQUIRE_TEXT(multiplier->slack, ==, i ? "x.up" : "c");
        REQUIRE_FRACTION(multiplier->bound, i ? "2" : "3");
        REQUIRE_FRACTION(multiplier->value, i ? "1" : "2");
    }
    pdist_result_free(result);
}
END_TEST

/* Dantzig's rule makes 2^n - 1 pivots on a Klee-Minty cube. So many runs cannot all be executed. */
START_TEST(test_sample_of_deterministic_rule_repeats_one_run)
{
    pdist_analysis *analysis = parse_analysis("0 100 10 1\n1 -1 0 0\n100 -20 -1 0\n"
                                              "10000 -200 -20 -1\n",
                                              "dantzig");
    pdist_result *result = require_result(pdist_analyse_sample(analysis, UINT64_MAX, &last_error));
    const pdist_estimate *estimate = pdist_result_estimate(result);
    REQUIRE_UINT(estimate->runs, ==, UINT64_MAX);
    REQUIRE_UINT(estimate->least, ==, 7);
    REQUIRE_UINT(estimate->most, ==, 7);
    REQUIRE_INT(mpq_cmp_ui(estimate->mean, 7, 1), ==, 0);
    REQUIRE_INT(mpq_sgn(estimate->squared_error), ==, 0);
    pdist_result_free(result);
    pdist_analysis_free(analysis);
}
END_TEST

START_TEST(test_cancellation_stops_analysis_and_preserves_result)
{
    pdist_budget *budget = pdist_budget_new(1 << 20, 0, &last_error);
    pdist_analysis *analysis = parse_analysis(EXAMPLE_1, "msw");
    pdist_analysis_set_budget(analysis, budget);
    pdist_result *result = require_result(pdist_analyse_distribution(analysis, &last_error));
    pdist_budget_cancel(budget);
    REQUIRE(!pdist_analyse_sample(analysis, UINT64_MAX, &last_error));
    REQUIRE_INT(pdist_error_cause(&last_error), ==, PDIST_CAUSE_CANCELLED);
    pdist_budget_free(budget);
    REQUIRE_UINT(pdist_distribution_size(pdist_result_distribution(result)), ==, 2);
    pdist_result_free(result);
    pdist_analysis_free(analysis);
}
END_TEST

void add_result_tests(TCase *tests)
{
    tcase_add_test(tests, test_every_query_reports_certified_status);
    tcase_add_loop_test(tests, test_result_reports_actual_start, 0, 2);
    tcase_add_loop_test(tests, test_tie_is_reported_or_rejected, 0, 2);
    tcase_add_test(tests, test_inapplicable_setting_is_rejected);
    tcase_add_test(tests, test_infinite_support_is_an_outcome);
    tcase_add_test(tests, test_missing_start_gives_no_verdict);
    tcase_add_test(tests, test_run_returns_solution_with_certificate);
    tcase_add_test(tests, test_sample_of_deterministic_rule_repeats_one_run);
    tcase_add_test(tests, test_cancellation_stops_analysis_and_preserves_result);
}
