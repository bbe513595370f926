#include "../support.h"

#include "analysis/compare/comparison.h"
#include "analysis/compare/short_witness.h"
#include "analysis/mean/stats.h"
#include "analysis/result.h"
#include "analysis/sequences/path_probability.h"

static void check_witness(const pdist_witness *witness, const pdist_analysis analyses[2])
{
    mpq_t probability;
    mpq_init(probability);
    REQUIRE_RATIONAL(witness->probabilities[0], !=, witness->probabilities[1]);
    for (size_t k = 0; k < 2; k++) {
        pdist_analysis tree_analysis = analyses[k];
        tree_analysis.engine = PDIST_ENGINE_TREE;
        REQUIRE(pdist_probability(probability, &tree_analysis, witness->steps, witness->length,
                                  &last_error));
        REQUIRE_RATIONAL(probability, ==, witness->probabilities[k]);
    }
    mpq_clear(probability);
}

/* Calls `witness_find_by_descent` directly, because sampling almost always finds a witness
 * first. */
static void check_descent(const pdist_analysis analyses[2])
{
    workspace_t workspaces[2];
    fingerprint_config_t config = {.is_time_indexed = !analysis_is_simplex(&analyses[0]) ||
                                                      !analysis_is_simplex(&analyses[1])};
    fingerprint_key_init(&config.key, FINGERPRINT_LANES, 0);
    witness_t witness;
    witness_init(&witness, 0, 1);
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_open(&workspaces[k], &analyses[k]));
    REQUIRE(witness_find_by_descent(&witness, (workspace_t *const[]){workspaces, workspaces + 1},
                                    &config));
    check_witness(&witness.public_view, analyses);
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_close(&workspaces[k], &last_error));
    witness_clear(&witness);
}

static const char *const RULE_PAIRS[][2] = {
    {"msw", "kalai"},
    {"msw", "msw-permutation"},
    {"random-edge", "random-bland"},
    {"seidel", "basis-pivot"},
    {"criss-cross", "random-criss-cross"},
    {"bland", "cbc"},
};

START_TEST(test_fingerprint_verdict_matches_enumeration)
{
    random_state_t random = {70 + (uint64_t)_i};
    size_t different_count = 0, equal_count = 0;
    for (uint32_t trial = 0; trial < 400; trial++) {
        const pdist_program *program =
            generate_program_up_to((shape_t)(trial % 3), _i < 3 ? 4 : 3, &random);
        const pdist_analysis analyses[] = {create_test_analysis(program, RULE_PAIRS[_i][0]),
                                           create_test_analysis(program, RULE_PAIRS[_i][1])};
        bool is_equal = has_same_distribution(&analyses[0], &analyses[1]);
        *(is_equal ? &equal_count : &different_count) += 1;
        for (uint64_t use_fingerprints = 0; use_fingerprints <= 1; use_fingerprints++) {
            pdist_comparison *result = compare_without_fast_paths(
                POINTER_PAIR(analyses), 2, use_fingerprints ? 1 : UINT64_MAX, 0, &last_error);
            REQUIRE(result);
            REQUIRE_INT((pdist_comparison_verdict(result) != PDIST_DIFFERENT), ==, is_equal);
            bool is_enumerated = pdist_comparison_total_variation(result) != NULL;
            uint32_t bits;
            REQUIRE_INT(pdist_comparison_is_certain(result, &bits), ==, is_enumerated || !is_equal);
            if (is_equal && !is_enumerated)
                REQUIRE_INT(bits, >=, 100);
            if (!is_equal)
                check_witness(pdist_comparison_witness_at(result, 0), analyses);
            if (!is_equal && !is_enumerated)
                check_descent(analyses);
            pdist_comparison_free(result);
        }
    }
    REQUIRE_UINT(equal_count, >, 0);
    if (_i != 5)
        REQUIRE_UINT(different_count, >, 0);
}
END_TEST

/* On a square, Bland's rule pivots (3,1) (4,2) and Dantzig's rule (4,2) (3,1). The two fingerprints
 * differ only by the basis of each pivot, or by its time index for a non-simplex rule. Redundant
 * rows make the variable sets larger than one word. */
START_TEST(test_fingerprints_distinguish_pivot_order)
{
    static const struct {
        const char *rule;
        uint32_t redundant_row_count;
    } variants[] = {{"bland", 0}, {"bland", SET_MAX_INLINE_VARIABLE}, {"criss-cross", 0}};
    buffer_t text = {0};
    buffer_add_text(&text, "0 1 2\n1 -1 0\n1 0 -1\n");
    for (uint32_t i = 0; i < variants[_i].redundant_row_count; i++)
        buffer_add_text(&text, "1 0 0\n");
    const pdist_program *program = parse_program("t.dic", buffer_get_text(&text));
    buffer_clear(&text);
    const pdist_analysis analyses[] = {create_test_analysis(program, variants[_i].rule),
                                       create_test_analysis(program, "dantzig")};
    for (size_t k = 0; k < 2; k++) {
        char *actual_text = format_distribution(&analyses[k]);
        REQUIRE_TEXT(actual_text, ==, k ? "1 (4,2) (3,1)\n" : "1 (3,1) (4,2)\n");
        free(actual_text);
    }
    pdist_comparison *result =
        compare_without_fast_paths(POINTER_PAIR(analyses), 2, 1, 0, &last_error);
    REQUIRE(result);
    REQUIRE(!pdist_comparison_total_variation(result));
    REQUIRE_INT(pdist_comparison_verdict(result), ==, PDIST_DIFFERENT);
    pdist_comparison_free(result);
}
END_TEST

START_TEST(test_public_comparison_matches_paper_example)
{
    const pdist_program *program =
        set_current_program(pdist_program_read("cases/example1.dic", &last_error));
    pdist_analysis *msw = pdist_analysis_new(program, pdist_rule_find("msw"), &last_error);
    pdist_analysis *kalai = pdist_analysis_new(program, pdist_rule_find("kalai"), &last_error);
    pdist_comparison *result = pdist_comparison_new(msw, kalai, &last_error);
    size_t length;
    REQUIRE_INT(pdist_comparison_verdict(result), ==, PDIST_DIFFERENT);
    REQUIRE_FRACTION(pdist_comparison_total_variation(result), "1/12");
    REQUIRE_UINT(pdist_comparison_witness(result, &length)[2].leaving, ==, 6);
    REQUIRE_UINT(length, ==, 3);
    pdist_comparison_free(result);
    for (size_t k = 0; k < 2; k++)
        ck_assert(pdist_analysis_contract(k ? msw : kalai, pdist_program_find(program, "1"),
                                          &last_error));
    result = pdist_comparison_new(msw, kalai, &last_error);
    REQUIRE_INT(pdist_comparison_verdict(result), ==, PDIST_EQUAL);
    REQUIRE(!pdist_comparison_witness(result, &length));
    pdist_comparison_free(result);
    pdist_analysis_free(msw);
    pdist_analysis_free(kalai);
}
END_TEST

/* Both analyses run MSW, so no prefix is a witness. The one at index `_i` uses the tree engine,
 * which exceeds the step limit of the search. */
START_TEST(test_prefix_over_step_limit_is_no_witness)
{
    const pdist_program *program =
        set_current_program(pdist_program_read("tests/bench/dense-16x16.dic", &last_error));
    pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                 create_test_analysis(program, "msw")};
    analyses[_i].engine = PDIST_ENGINE_TREE;
    workspace_t workspaces[2];
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_open(&workspaces[k], &analyses[k]));
    sampled_run_t run;
    REQUIRE(workspace_sample_prefix(&run, workspaces, &workspaces->graph.arena, 0, 1));
    witness_t witness;
    witness_init(&witness, 0, 1);
    REQUIRE(!short_witness_search_prefixes(&witness,
                                           (workspace_t *const[]){workspaces, workspaces + 1},
                                           &(pdist_witness){.steps = run.steps, .length = 1}));
    for (int k = 0; k < 2; k++) {
        const bool is_within_limit =
            path_probability_compute_prefix(witness.public_view.probabilities[k], &workspaces[k],
                                            (pivot_prefix_t){run.steps, 1}, &(uint64_t){1000000});
        REQUIRE_INT(is_within_limit, ==, k != _i);
    }
    witness_clear(&witness);
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_close(&workspaces[k], &last_error));
}
END_TEST

/* On a square, Dantzig's rule always enters 2 first. A run of Random-Edge therefore has the value 1
 * if it enters 1 first, and 0 otherwise. Hoeffding's inequality needs one stream per run. */
START_TEST(test_sampled_distance_uses_each_stream_once)
{
    const pdist_program *program = parse_program("t.dic", "0 1 2\n1 -1 0\n1 0 -1\n");
    pdist_analysis analyses[] = {create_test_analysis(program, "random-edge"),
                                 create_test_analysis(program, "dantzig")};
    analyses[0].thread_count = (uint32_t)_i;
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analyses[0]));
    for (uint32_t run_count = 1, expected_sum = 0; run_count <= 32; run_count++) {
        sampled_run_t run;
        REQUIRE(
            workspace_sample_run(&run, &workspace, &workspace.graph.arena, run_count - 1, NULL));
        expected_sum += run.steps[0].entering == pdist_program_find(program, "1");
        const pdist_compare_options options = {.verdict_only = true, .sample_count = run_count};
        pdist_comparison *comparison =
            pdist_compare_with_options(POINTER_PAIR(analyses), 2, &options, &last_error);
        REQUIRE(comparison);
        REQUIRE_UINT(pdist_comparison_sampled_distance(comparison)->estimate, ==,
                     (expected_sum * PDIST_DISTANCE_UNIT + run_count / 2) / run_count);
        pdist_comparison_free(comparison);
    }
    REQUIRE(workspace_close(&workspace, &last_error));
}
END_TEST

/* One rule has the lengths 1, 2, 5 and 6 with probability 1/4 each, and the other 5 and 6 with 1/2
 * each. Their distance is 1/2, whichever is first. */
START_TEST(test_distance_bound_aligns_lengths)
{
    uint64_t lengths[] = {1, 2, 5, 6};
    mpq_t probabilities[6];
    for (size_t i = 0; i < COUNT_OF(probabilities); i++) {
        mpq_init(probabilities[i]);
        mpq_set_ui(probabilities[i], 1, i < 4 ? 4 : 2);
    }
    pdist_stats stats[] = {
        {.length_count = 4, .lengths = lengths, .probabilities = probabilities},
        {.length_count = 2, .lengths = lengths + 2, .probabilities = probabilities + 4}};
    pdist_comparison *comparison = verdict_new(2, &last_error);
    comparison->results[0]->stats = &stats[_i];
    comparison->results[1]->stats = &stats[1 - _i];
    verdict_bound_distance(comparison, 0, 1);
    REQUIRE_FRACTION(pdist_comparison_least_distance(comparison), "1/2");
    comparison->results[0]->stats = comparison->results[1]->stats = NULL;
    pdist_comparison_free(comparison);
    for (size_t i = 0; i < COUNT_OF(probabilities); i++)
        mpq_clear(probabilities[i]);
}
END_TEST

static void record_verdict(const pdist_comparison *comparison, void *verdict)
{
    *(pdist_verdict *)verdict = pdist_comparison_verdict(comparison);
}

/* The memory limit is too small for a mean or a fingerprint of this program. */
START_TEST(test_public_verdict_needs_no_pass_over_all_runs)
{
    const pdist_program *program =
        set_current_program(pdist_program_read("tests/bench/dense-16x16.dic", &last_error));
    pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                 create_test_analysis(program, "kalai")};
    analyses[0].max_bytes = 4 << 20;
    pdist_verdict verdict = PDIST_NO_VERDICT;
    const pdist_compare_options options = {
        .verdict_only = true, .verdict_callback = record_verdict, .user_data = &verdict};
    pdist_comparison *comparison =
        pdist_compare_with_options(POINTER_PAIR(analyses), 2, &options, &last_error);
    REQUIRE(comparison);
    REQUIRE_INT(verdict, ==, PDIST_DIFFERENT);
    const pdist_witness *prefix = pdist_comparison_prefix_witness_at(comparison, 0);
    REQUIRE_RATIONAL(prefix->probabilities[0], !=, prefix->probabilities[1]);
    REQUIRE(!pdist_comparison_prefix_witness_at(comparison, 1));
    REQUIRE(!pdist_comparison_sampled_distance(comparison));
    pdist_comparison_free(comparison);
}
END_TEST

/* The far Klee-Minty 8-cube has too many sequences to enumerate, and a corollary applies. */
START_TEST(test_public_comparison_uses_corollary)
{
    const pdist_program *program = create_far_klee_minty(8);
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(program, "kalai")};
    pdist_comparison *comparison = pdist_compare(POINTER_PAIR(analyses), 2, &last_error);
    REQUIRE(comparison);
    REQUIRE(!pdist_comparison_total_variation(comparison));
    REQUIRE_INT(pdist_comparison_verdict(comparison), ==, PDIST_EQUAL);
    REQUIRE_RATIONAL(pdist_result_mean(pdist_comparison_result(comparison, 0)), ==,
                     pdist_result_mean(pdist_comparison_result(comparison, 1)));
    pdist_comparison_free(comparison);
}
END_TEST

void add_comparison_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_prefix_over_step_limit_is_no_witness, 0, 2);
    tcase_add_loop_test(tests, test_sampled_distance_uses_each_stream_once, 1, 4);
    tcase_add_loop_test(tests, test_distance_bound_aligns_lengths, 0, 2);
    tcase_add_test(tests, test_public_verdict_needs_no_pass_over_all_runs);
    tcase_add_test(tests, test_public_comparison_uses_corollary);
    tcase_add_loop_test(tests, test_fingerprint_verdict_matches_enumeration, 0,
                        COUNT_OF(RULE_PAIRS));
    tcase_add_loop_test(tests, test_fingerprints_distinguish_pivot_order, 0, 3);
    tcase_add_test(tests, test_public_comparison_matches_paper_example);
}
