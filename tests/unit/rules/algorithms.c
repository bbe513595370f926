/* Tests every rule as an LP solver. */
#include "../support.h"

static void randomize_rule_config(rule_config_t *config, const dictionary_t *dictionary,
                                  random_state_t *random)
{
    config->is_dual = random_generate_below(random, 3) == 0;
    if (config->rule->flags & PDIST_RULE_TAKES_INNER)
        config->inner = get_dictionary_rule(random_generate_below(random, 9));
    if (config->rule->flags & PDIST_RULE_TAKES_SAMPLE_SIZE) /* enough to prove infeasibility */
        config->sample_size = (config->is_dual ? dictionary->m : dictionary->n) + 1;
}

/* A seeded run checks each rule's conclusion against a verified certificate. */
START_TEST(test_all_rules_find_same_solution)
{
    random_state_t random = {120};
    size_t status_counts[PDIST_INFEASIBLE + 1] = {0}, degenerate_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        const pdist_program *program =
            trial % 4 ? generate_program_up_to((shape_t)(trial % 5), 5, &random)
                      : generate_program((shape_t)(trial % 5), 8, 2, &random);
        pdist_analysis analysis = create_test_analysis(program, "msw");
        analysis.seed = trial;
        pdist_result *expected = require_result(pdist_analyse_run(&analysis, &last_error));
        status_counts[expected->status]++;
        degenerate_count += expected->ties_broken;
        for (size_t k = 0; get_dictionary_rule(k); k++) {
            analysis.rule_config = (rule_config_t){.rule = get_dictionary_rule(k)};
            randomize_rule_config(&analysis.rule_config, program->dictionary, &random);
            pdist_result *actual = require_result(pdist_analyse_run(&analysis, &last_error));
            REQUIRE_INT(actual->status, ==, expected->status);
            if (expected->status == PDIST_OPTIMAL)
                REQUIRE_RATIONAL(pdist_answer_value(expected->answer), ==,
                                 pdist_answer_value(actual->answer));
            pdist_result_free(actual);
        }
        pdist_result_free(expected);
    }
    REQUIRE_UINT(status_counts[PDIST_OPTIMAL], >, 300);
    REQUIRE_UINT(status_counts[PDIST_UNBOUNDED], >, 300);
    REQUIRE_UINT(status_counts[PDIST_INFEASIBLE], >, 300);
    REQUIRE_UINT(degenerate_count, >, 100);
}
END_TEST

/* Checks that the sampled mean is within five standard errors of the exact mean, using the exact
 * variance. */
static void check_sample(const pdist_analysis *analysis)
{
    enum {
        RUN_COUNT = 600
    };
    pdist_stats *exact = pdist_stats_new(analysis, &last_error);
    REQUIRE(exact);
    pdist_result *sampled = require_result(pdist_analyse_sample(analysis, RUN_COUNT, &last_error));
    double difference = mpq_get_d(sampled->estimate.mean) - mpq_get_d(exact->mean);
    bool is_within_tolerance =
        difference * difference * RUN_COUNT <= 25 * mpq_get_d(exact->variance);
    if (!is_within_tolerance)
        FAIL_TEST("the sampled mean %Qd is far from %Qd, with variance %Qd", sampled->estimate.mean,
                  exact->mean, exact->variance);
    pdist_result_free(sampled);
    pdist_stats_free(exact);
}

START_TEST(test_sampled_mean_matches_exact_mean)
{
    random_state_t random = {130};
    for (size_t k = 0; get_dictionary_rule(k); k++) {
        const pdist_rule *rule = get_dictionary_rule(k);
        bool uses_sample_size = rule->flags & PDIST_RULE_TAKES_SAMPLE_SIZE;
        for (uint32_t trial = 0; trial < 8; trial++) {
            shape_t shape =
                trial % 2 && rule->flags & PDIST_RULE_ANY_BASIS ? SHAPE_ANY : SHAPE_GENERIC;
            pdist_analysis analysis =
                create_test_analysis(generate_program(shape, uses_sample_size ? 6 : 4,
                                                      uses_sample_size ? 2 : 3, &random),
                                     rule->name);
            analysis.rule_config.sample_size = uses_sample_size ? 3 : 0;
            analysis.counted_event = (pdist_event)(trial / 2);
            analysis.seed = trial;
            check_sample(&analysis);
        }
    }
}
END_TEST

/* One of two rows is binding, and a sample of size 1 contains it with probability 1/2. Any other
 * round is rejected, because half of the weight is violated. Each round makes one pivot. */
START_TEST(test_clarkson_rounds_are_geometric)
{
    pdist_analysis analysis =
        create_test_analysis(parse_program("t.dic", "0 1\n1 -1\n2 -1\n"), "clarkson-reweight");
    analysis.rule_config.sample_size = 1;
    for (analysis.engine = PDIST_ENGINE_MEMO; analysis.engine <= PDIST_ENGINE_TREE;
         analysis.engine++) {
        for (analysis.counted_event = PDIST_EVENT_PIVOT;
             analysis.counted_event <= PDIST_EVENT_ROUND; analysis.counted_event += 3)
            REQUIRE_MEAN(&analysis, "2");
        REQUIRE(!pdist_distribution_new(&analysis, &last_error));
        REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_INFINITE);
    }
    analysis.engine = PDIST_ENGINE_MEMO;
    analysis.counted_event = PDIST_EVENT_PIVOT;
    mpq_t probability;
    mpq_init(probability);
    const pdist_step three_round_sequence[] = {{3, 1}, {3, 1}, {2, 1}};
    REQUIRE(pdist_probability(probability, &analysis, three_round_sequence, 3, &last_error));
    REQUIRE_FRACTION(probability, "1/8");
    mpq_clear(probability);
}
END_TEST

static const char *const WORKED_EXAMPLES[][3] = {
    /* x starts on the box; the tighter row 2 is tested last with probability 1/2 */
    {"basis-pivot", "0 1\n1 -1\n2 -1\n", "1/2 (2,1)\n1/2 (3,1) (2,3)\n"},
    {"seidel", "0 1\n1 -1\n2 -1\n", "1 (2,1)\n"},
    /* the infeasible row 3 comes after the improving column 1, whose least-index decreasing row is
     * 4 */
    {"criss-cross", "0 1 -1\n-1 0 1\n2 -1 0\n", "1 (4,1) (3,2)\n"},
    /* y satisfies x + 2y >= 2 at the lowest cost, but the inner Bland's rule enters x */
    {"pcbc", "0 -1 -1\n-2 1 2\n", "1 (3,2)\n"},
    {"cbc", "0 -1 -1\n-2 1 2\n", "1 (3,1) (1,2)\n"},
    {"big-m-bland", "0 -1 -1\n-2 1 2\n", "1 (3,0) (0,1) (1,2)\n"},
};

START_TEST(test_small_runs_match_rule_definitions)
{
    pdist_analysis analysis = create_test_analysis(parse_program("t.dic", WORKED_EXAMPLES[_i][1]),
                                                   WORKED_EXAMPLES[_i][0]);
    char *text = format_distribution(&analysis);
    ck_assert_str_eq(text, WORKED_EXAMPLES[_i][2]);
    free(text);
}
END_TEST

/* See "BasisPivotLP and the dual of MSW" in docs/algorithms.md. */
START_TEST(test_basis_pivot_equals_dual_msw_for_negative_costs)
{
    random_state_t random = {140};
    size_t feasible_count = 0;
    for (uint32_t trial = 0; trial < 1000; trial++) {
        const pdist_program *program = generate_program_up_to(SHAPE_ANY_GENERIC, 4, &random);
        for (uint32_t j = 1; j <= program->dictionary->n; j++)
            mpq_set_si(dictionary_get_entry(program->dictionary, 0, j),
                       -random_generate_in_range(&random, 1, 1000000), 1);
        pdist_analysis basis_pivot = create_test_analysis(program, "basis-pivot"),
                       dual = create_test_analysis(program, "msw");
        dual.rule_config.is_dual = true;
        pdist_result *result = require_result(pdist_analyse_run(&dual, &last_error));
        REQUIRE_SAME_DISTRIBUTION(&basis_pivot, &dual);
        feasible_count += result->status == PDIST_OPTIMAL;
        pdist_result_free(result);
    }
    REQUIRE_UINT(feasible_count, >, 300);
    REQUIRE_UINT(feasible_count, <, 700);
}
END_TEST

void add_algorithm_tests(TCase *tests)
{
    tcase_add_test(tests, test_all_rules_find_same_solution);
    tcase_add_test(tests, test_sampled_mean_matches_exact_mean);
    tcase_add_test(tests, test_clarkson_rounds_are_geometric);
    tcase_add_loop_test(tests, test_small_runs_match_rule_definitions, 0,
                        COUNT_OF(WORKED_EXAMPLES));
    tcase_add_test(tests, test_basis_pivot_equals_dual_msw_for_negative_costs);
}
