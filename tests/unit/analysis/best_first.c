/* Tests when a list of the most probable sequences is reported as proved. The test rules are
 * adversarial for the bounds, and their probabilities have closed forms. */
#include "../support.h"

#include "analysis/compare/comparison.h"
#include "analysis/sequences/best_first.h"
#include "analysis/sequences/most_probable.h"

/* On this square the pivots (3,1) and (4,2) lead to the optimum, in either order. */
static const char SQUARE[] = "0 1 2\n1 -1 0\n1 0 -1\n";

static pdist_basis pivot_and_revert(pdist_run *run, pdist_basis d)
{
    return pdist_exchange(run, pdist_exchange(run, d, 4, 2), 2, 4);
}

static pdist_basis pivot_to_optimum(pdist_run *run, pdist_basis d)
{
    return pdist_conclude(pdist_exchange(run, d, 4, 2), PDIST_OPTIMAL);
}

static pdist_basis pivot_in_reverse_order(pdist_run *run, pdist_basis d)
{
    return pdist_conclude(pdist_exchange(run, pdist_exchange(run, d, 4, 2), 3, 1), PDIST_OPTIMAL);
}

static pdist_basis run_optional_cycle(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    return pdist_choose_weighted(run, (const uint64_t[]){1, 1}, 2) ? pivot_and_revert(run, d) : d;
}

/* Runs a rule whose most probable sequence has two pivot cycles, which can be assigned to the four
 * calls in six ways. */
static pdist_basis run_four_optional_cycles(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_choose_weighted(run, (const uint64_t[]){3, 1}, 2))
        return pivot_in_reverse_order(run, d);
    d = pdist_exchange(run, d, 3, 1);
    for (int call_index = 0; call_index < 4; call_index++)
        d = pdist_call_procedure(run, run_optional_cycle, d, fixed);
    return pivot_to_optimum(run, d);
}

/* Runs rounds of which most make no pivot. The probability of k pivot cycles is 2^-(k+1). */
static pdist_basis run_repeated_round(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    const uint32_t choice = pdist_choose_weighted(run, (const uint64_t[]){1, 1, 8}, 3);
    if (choice == 0)
        return pivot_to_optimum(run, d);
    if (choice == 1) /* its first pivot differs from that of `pivot_to_optimum` */
        pdist_exchange(run, pdist_exchange(run, d, 1, 3), 3, 1);
    return pdist_repeat(run);
}

static pdist_basis run_many_rounds(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_choose_weighted(run, (const uint64_t[]){7, 1}, 2))
        return pivot_in_reverse_order(run, d);
    return pdist_call_procedure(run, run_repeated_round, pdist_exchange(run, d, 3, 1), fixed);
}

enum {
    NEAR_TIE_COUNT = 100
};

/* Runs a rule whose most probable sequence exceeds the others by less than the precision of the
 * bounds. */
static pdist_basis run_near_ties(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    uint64_t weights[NEAR_TIE_COUNT];
    for (size_t i = 0; i < NEAR_TIE_COUNT; i++)
        weights[i] = (UINT64_C(1) << 40) + (i == NEAR_TIE_COUNT / 2);
    d = pdist_exchange(run, d, 3, 1);
    for (uint32_t cycle_count = pdist_choose_weighted(run, weights, NEAR_TIE_COUNT);
         cycle_count > 0; cycle_count--)
        d = pivot_and_revert(run, d);
    return pivot_to_optimum(run, d);
}

static const struct {
    pdist_procedure *body;
    top_quality_t quality;
    size_t count;
    const char *probabilities[4];
} CASES[] = {
    {run_four_optional_cycles, TOP_PROVED, 1, {"9/32"}},
    {run_many_rounds, TOP_PROVED, 2, {"7/16", "7/32"}},
    {run_many_rounds, TOP_PROVED, 4, {"7/16", "7/32", "1/8", "7/64"}},
    {run_near_ties, TOP_SEARCHED, 1},
};

START_TEST(test_top_list_is_proved_only_if_optimal)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_ANY_BASIS, "own", "", CASES[_i].body};
    const pdist_analysis analysis = {
        .program = parse_program("t.dic", SQUARE), .rule_config.rule = &rule, .thread_count = 1};
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    candidate_list_t candidates;
    candidate_list_init(&candidates, &workspace);
    const top_quality_t quality =
        most_probable_find_sequences(&candidates, CASES[_i].count, NO_RESOURCE_LIMITS);
    REQUIRE(context_finish(&workspace.context, &last_error));
    REQUIRE_INT(quality, ==, CASES[_i].quality);
    REQUIRE_UINT(candidates.rows.count, ==, CASES[_i].count);
    for (size_t row = 0; quality == TOP_PROVED && row < candidates.rows.count; row++)
        REQUIRE_FRACTION(candidates.rows.scores[row], CASES[_i].probabilities[row]);
    candidate_list_clear(&candidates);
    REQUIRE(workspace_close(&workspace, &last_error));
}
END_TEST

START_TEST(test_comparison_is_unproved_if_any_list_is)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_ANY_BASIS, "own", "", run_near_ties};
    const pdist_analysis msw = create_test_analysis(parse_program("t.dic", SQUARE), "msw");
    pdist_analysis analyses[] = {msw, msw};
    if (_i < 2)
        analyses[_i].rule_config.rule = &rule;
    pdist_comparison *comparison =
        compare_without_fast_paths(POINTER_PAIR(analyses), 2, 0, 1, &last_error);
    REQUIRE(comparison);
    REQUIRE(!pdist_comparison_total_variation(comparison));
    REQUIRE_INT(pdist_comparison_top_is_proved(comparison), ==, _i == 2);
    pdist_comparison_free(comparison);
}
END_TEST

START_TEST(test_search_bound_covers_remaining_sequences)
{
    random_state_t random = {550};
    mpq_t zero, threshold, scale_factor;
    mpq_inits(zero, threshold, scale_factor, NULL);
    mpq_set_ui(scale_factor, UINT64_MAX - 1, UINT64_MAX);
    for (uint32_t trial = 0; trial < 60; trial++) {
        const pdist_analysis analysis =
            create_test_analysis(generate_program((shape_t)(trial % 3), 4, 4, &random),
                                 trial % 2 ? "msw" : "random-edge");
        pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
        REQUIRE(distribution);
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        grammar_t grammar;
        grammar_init(&grammar, &workspace.graph.arena, true, NO_RESOURCE_LIMITS);
        best_first_t search;
        best_first_init(&search, &grammar, workspace_run_pass(&workspace, &grammar.base, NULL),
                        NO_RESOURCE_LIMITS);
        for (size_t row = 0; row < pdist_distribution_size(distribution); row++) {
            pdist_distribution_probability(threshold, distribution, row);
            mpq_mul(threshold, threshold, scale_factor);
            REQUIRE(!best_first_is_bounded_by(&search, threshold));
            REQUIRE(best_first_get_next(&search, zero));
        }
        REQUIRE(best_first_is_bounded_by(&search, zero));
        REQUIRE(workspace_close(&workspace, &last_error));
        pdist_distribution_free(distribution);
    }
    mpq_clears(zero, threshold, scale_factor, NULL);
}
END_TEST

/* An upper bound b on 1 + x + x^2 + ... must satisfy b >= 1 + x b. */
START_TEST(test_geometric_series_bound_rounds_up)
{
    random_state_t random = {551};
    mpq_t x, bound;
    mpq_inits(x, bound, NULL);
    for (uint32_t trial = 0; trial < 1000; trial++) {
        const magnitude_t ratio =
            magnitude_bound_ratio(1 + random_generate_below(&random, 999), 1000 + trial);
        magnitude_get_rational(x, ratio);
        magnitude_get_rational(bound, magnitude_bound_geometric_series(ratio));
        mpq_mul(x, x, bound);
        mpz_add(mpq_numref(x), mpq_numref(x), mpq_denref(x));
        REQUIRE_RATIONAL(bound, >=, x);
    }
    mpq_clears(x, bound, NULL);
}
END_TEST

void add_best_first_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_top_list_is_proved_only_if_optimal, 0, COUNT_OF(CASES));
    tcase_add_loop_test(tests, test_comparison_is_unproved_if_any_list_is, 0, 3);
    tcase_add_test(tests, test_search_bound_covers_remaining_sequences);
    tcase_add_test(tests, test_geometric_series_bound_rounds_up);
}
