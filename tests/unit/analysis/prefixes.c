/* Tests the fast paths for verdicts and distances against the engine and exhaustive enumeration. */
#include "../support.h"

#include "analysis/compare/comparison.h"
#include "analysis/compare/short_witness.h"
#include "analysis/explain/explanation.h"
#include "analysis/mean/mean.h"
#include "analysis/sequences/list_rule.h"
#include "search/families/programs.h"

static const char *const LIST_RULES[] = {"msw", "kalai"};

enum {
    VARIANT_COUNT = 8
};

/* Generates an analysis. The values 0 to 7 of `variant` select generic, degenerate, unbounded,
 * contracted, dual, random ties, least-index ties and a cube. */
static pdist_analysis generate_variant(int variant, uint32_t max_size, random_state_t *random)
{
    static const shape_t shapes[VARIANT_COUNT] = {SHAPE_GENERIC, SHAPE_BOUNDED, SHAPE_SMALL,
                                                  SHAPE_GENERIC, SHAPE_ANY,     SHAPE_BOUNDED,
                                                  SHAPE_BOUNDED};
    static pdist_var first_column = 1;
    const uint32_t m = (uint32_t)random_generate_in_range(random, 2, max_size),
                   n = (uint32_t)random_generate_in_range(random, 3, max_size) + (variant == 3);
    pdist_analysis analysis = create_test_analysis(
        variant == 7 ? set_current_program(program_create_from_cube(
                           family_generate_matousek(n, random, &last_error), &last_error))
                     : generate_program(shapes[variant], m, n, random),
        "msw");
    analysis.contracted = &first_column;
    analysis.contracted_count = variant == 3;
    analysis.rule_config.is_dual = variant == 4;
    analysis.ties = variant == 5   ? PDIST_TIES_RANDOM
                    : variant == 6 ? PDIST_TIES_LEAST
                                   : analysis.ties;
    return analysis;
}

static pdist_analysis copy_with_rule(pdist_analysis analysis, const char *rule)
{
    analysis.rule_config.rule = pdist_rule_find(rule);
    return analysis;
}

/* Checks the probability of each prefix of `run`, as a prefix and as a complete sequence. Returns
 * the number of nonzero probabilities. */
static size_t check_prefix_probabilities(workspace_t *workspace, const sampled_run_t *run)
{
    mpq_t actual, expected;
    mpq_inits(actual, expected, NULL);
    size_t nonzero_count = 0;
    for (uint32_t k = 0; k < 2 * (run->length + 1); k++) {
        const run_filter_t filter = {run->steps, k / 2, .is_exact = k % 2};
        REQUIRE((k % 2 ? path_probability_compute_sequence : path_probability_compute_prefix)(
            actual, workspace, (pivot_prefix_t){run->steps, k / 2}, &(uint64_t){UINT64_MAX}));
        REQUIRE(probability_compute_filtered(expected, workspace, &filter));
        REQUIRE_RATIONAL(actual, ==, expected);
        nonzero_count += mpq_sgn(actual) > 0;
    }
    mpq_clears(actual, expected, NULL);
    return nonzero_count;
}

/* Random-Edge also samples paths that have probability 0 under MSW and Kalai's rule. */
START_TEST(test_list_rule_probability_matches_engine)
{
    random_state_t random = {(uint64_t)_i};
    size_t nonzero_count = 0;
    for (uint64_t trial = 0; trial < 120; trial++) {
        const pdist_analysis analysis = generate_variant(_i, 7, &random);
        const pdist_analysis list_rule_analysis = copy_with_rule(analysis, LIST_RULES[trial % 2]),
                             sampler_analysis =
                                 copy_with_rule(analysis, trial % 3 ? "msw" : "random-edge");
        workspace_t workspace, sampler;
        const bool has_start = workspace_open(&workspace, &list_rule_analysis);
        REQUIRE_INT(workspace_open(&sampler, &sampler_analysis), ==, has_start);
        sampled_run_t run;
        if (has_start && workspace_classify_runs(&workspace) != RUNS_CAN_DIVERGE) {
            REQUIRE(workspace_sample_prefix(&run, &sampler, &sampler.graph.arena, trial, 30));
            nonzero_count += check_prefix_probabilities(&workspace, &run);
        }
        REQUIRE(workspace_close(&workspace, &last_error));
        REQUIRE(workspace_close(&sampler, &last_error));
    }
    REQUIRE_UINT(nonzero_count, >, 200);
}
END_TEST

START_TEST(test_block_and_splitting_methods_agree)
{
    enum {
        COLUMN_COUNT = 8,
        MAX_LENGTH = 9
    };
    random_state_t random = {1};
    test_context_t test_context;
    mpq_t actual[3];
    mpq_inits(actual[0], actual[1], actual[2], NULL);
    size_t nonzero_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        bool improving[MAX_LENGTH][COLUMN_COUNT];
        uint32_t entering[MAX_LENGTH];
        const sign_path_t path = {trial % 2, COLUMN_COUNT, 1 + trial % MAX_LENGTH, entering,
                                  *improving};
        for (uint32_t time = 0; time < path.length; time++) {
            for (uint32_t j = 0; j < COLUMN_COUNT; j++)
                improving[time][j] =
                    (time && improving[time - 1][j]) != (random_generate_below(&random, 5) == 0);
            const uint32_t previous_entering = time ? entering[time - 1] : 0;
            improving[time][previous_entering] = false;
            entering[time] = (previous_entering + 1 +
                              (uint32_t)random_generate_below(&random, COLUMN_COUNT - 1)) %
                             COLUMN_COUNT;
            improving[time][entering[time]] = true;
        }
        arena_t arena;
        arena_init(&arena, test_context_init(&test_context));
        uint64_t step_limit = UINT64_MAX;
        REQUIRE(list_rule_compute_by_blocks(actual[0], &path, &arena, &step_limit));
        REQUIRE(list_rule_compute_by_splitting(actual[1], &path, &arena, &step_limit));
        REQUIRE(list_rule_compute_probability(actual[2], &path, &arena, &step_limit));
        REQUIRE_RATIONAL(actual[0], ==, actual[1]);
        REQUIRE_RATIONAL(actual[0], ==, actual[2]);
        nonzero_count += mpq_sgn(actual[0]) > 0;
        REQUIRE(!list_rule_compute_by_blocks(actual[0], &path, &arena, &(uint64_t){1}));
        REQUIRE(!list_rule_compute_by_splitting(actual[0], &path, &arena, &(uint64_t){1}));
        arena_clear(&arena);
    }
    REQUIRE_UINT(nonzero_count, >, 1500);
    mpq_clears(actual[0], actual[1], actual[2], NULL);
}
END_TEST

/* A summary of all runs of an MSW call, computed by naive recursion over every column. */
typedef struct {
    uint64_t end_vertices[2]; /* bit set of vertices */
    uint64_t improving;
    bool violates_condition;
} reachability_t;

static void merge_reachability(reachability_t *total, reachability_t partial,
                               bool includes_end_vertices)
{
    for (size_t k = 0; includes_end_vertices && k < 2; k++)
        total->end_vertices[k] |= partial.end_vertices[k];
    total->improving |= partial.improving;
    total->violates_condition |= partial.violates_condition;
}

static reachability_t compute_msw_reachability(graph_t *graph, uint32_t vertex, uint64_t fixed)
{
    REQUIRE_UINT(vertex, <, 128);
    const graph_vertex_t start = *graph_get_vertex(graph, vertex);
    reachability_t total = {.improving = start.improving,
                            .violates_condition = start.unbounded != 0};
    if (!(start.improving & ~fixed) || start.unbounded) {
        total.end_vertices[vertex / 64] = UINT64_C(1) << vertex % 64;
        return total;
    }
    PDIST_FOR_EACH (e, graph_make_set(graph, start.nonbasis & ~fixed)) {
        const reachability_t first_call =
            compute_msw_reachability(graph, vertex, fixed | UINT64_C(1) << e);
        merge_reachability(&total, first_call, false);
        for (uint32_t end = 0; end < 128 && !total.violates_condition; end++) {
            if (!(first_call.end_vertices[end / 64] >> end % 64 & 1))
                continue;
            if (!(graph_get_vertex(graph, end)->improving >> e & 1)) {
                total.end_vertices[end / 64] |= UINT64_C(1) << end % 64;
                continue;
            }
            graph_edge_t *edge = graph_get_edge(graph, end, e);
            const uint64_t leaving = UINT64_C(1) << edge->leaving;
            const uint32_t next = graph_follow_edge(graph, end, edge);
            total.violates_condition |=
                (compute_msw_reachability(graph, next, fixed | leaving).improving & leaving) != 0;
            merge_reachability(&total, compute_msw_reachability(graph, next, fixed), true);
        }
    }
    return total;
}

START_TEST(test_agreement_is_proved_iff_condition_holds)
{
    random_state_t random = {(uint64_t)_i};
    size_t proved_count = 0, unproved_count = 0;
    for (uint32_t trial = 0; trial < 200; trial++) {
        pdist_analysis analysis =
            copy_with_rule(generate_variant(_i, 4, &random), LIST_RULES[trial % 2]);
        analysis.engine = trial % 3 ? PDIST_ENGINE_MEMO : PDIST_ENGINE_TREE;
        workspace_t workspace;
        if (workspace_open(&workspace, &analysis)) {
            const bool is_proved = agreement_prove(&workspace) != AGREEMENT_UNPROVED;
            REQUIRE_INT(is_proved, ==,
                        analysis.ties == PDIST_TIES_LEXICOGRAPHIC &&
                            !compute_msw_reachability(&workspace.graph, 0, 0).violates_condition);
            const pdist_analysis other_analysis =
                copy_with_rule(analysis, LIST_RULES[1 - trial % 2]);
            if (is_proved)
                REQUIRE_SAME_DISTRIBUTION(&analysis, &other_analysis);
            proved_count += is_proved;
            unproved_count += !is_proved;
        }
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    REQUIRE(proved_count || _i == 5 || _i == 6);
    REQUIRE(unproved_count || _i == 7);
}
END_TEST

START_TEST(test_cyclic_cube_has_no_agreement_proof)
{
    pdist_program *program = set_current_program(
        program_create_from_cube(family_generate_morris(3, &last_error), &last_error));
    program->may_cycle = true;
    const pdist_analysis analysis = create_test_analysis(program, "msw");
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    REQUIRE_INT(agreement_prove(&workspace), ==, AGREEMENT_UNPROVED);
    REQUIRE(workspace_close(&workspace, &last_error));
}
END_TEST

static pdist_comparison *compare_with_plan(const pdist_analysis analyses[2], comparison_plan_t plan)
{
    pdist_comparison *comparison;
    REQUIRE(comparison_compute(&comparison, POINTER_PAIR(analyses), 2, plan, &last_error));
    return comparison;
}

static void check_prefix(const pdist_witness *witness, const pdist_analysis analyses[2])
{
    mpq_t expected;
    mpq_init(expected);
    REQUIRE_RATIONAL(witness->probabilities[0], !=, witness->probabilities[1]);
    for (size_t k = 0; k < 2; k++) {
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analyses[k]));
        REQUIRE(probability_compute_filtered(
            expected, &workspace,
            &(run_filter_t){witness->steps, .length = (uint32_t)witness->length}));
        REQUIRE_RATIONAL(witness->probabilities[k], ==, expected);
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    mpq_clear(expected);
}

/* The second pair compares MSW with itself from two starts, which no corollary covers. */
START_TEST(test_fast_path_verdict_matches_enumeration)
{
    static const char *const second_rules[] = {"kalai", "msw", "random-edge", "msw-permutation",
                                               "criss-cross"};
    random_state_t random = {(uint64_t)_i};
    size_t prefix_count = 0;
    for (int trial = 0; trial < 100; trial++) {
        pdist_analysis analyses[2];
        analyses[0] = generate_variant(trial % 4, _i ? 4 : 6, &random);
        analyses[1] = copy_with_rule(analyses[0], second_rules[_i]);
        analyses[1].contracted_count = _i == 1 ? 0 : analyses[1].contracted_count;
        pdist_comparison *enumerated =
            compare_with_plan(analyses, (comparison_plan_t){.enumeration_step_limit = UINT64_MAX,
                                                            .skips_fast_paths = true});
        pdist_comparison *fast_path =
            compare_with_plan(analyses, (comparison_plan_t){.options.verdict_only = true,
                                                            .enumeration_step_limit = 1});
        REQUIRE_INT(fast_path->verdict == PDIST_DIFFERENT, ==,
                    enumerated->verdict == PDIST_DIFFERENT);
        if (fast_path->prefix_witnesses.count)
            check_prefix(&fast_path->prefix_witnesses.items->public_view, analyses);
        prefix_count += fast_path->prefix_witnesses.count;
        pdist_comparison_free(enumerated);
        pdist_comparison_free(fast_path);
    }
    REQUIRE_UINT(prefix_count, >, 0);
}
END_TEST

/* sqrt(ln(200) / 2n) is 0.05146997... for n = 1,000 runs, and 0.00162762... for n = 1,000,000. */
START_TEST(test_hoeffding_interval_rounds_outward)
{
    static const struct {
        uint64_t sum;
        pdist_sampled_distance expected;
    } cases[] = {{UINT64_C(250000000000), {1000, 250000, 198530, 301470, {0}}},
                 {UINT64_C(500000000000000), {1000000, 500000, 498372, 501628, {0}}},
                 {0, {1000, 0, 0, 51470, {0}}},
                 {1000000000, {1, 1000000, 0, 1000000, {0}}}};
    const pdist_sampled_distance actual =
        distance_compute_interval(cases[_i].sum, cases[_i].expected.run_count);
    REQUIRE_UINT(actual.estimate, ==, cases[_i].expected.estimate);
    REQUIRE_UINT(actual.lower_bound, ==, cases[_i].expected.lower_bound);
    REQUIRE_UINT(actual.upper_bound, ==, cases[_i].expected.upper_bound);
}
END_TEST

START_TEST(test_interval_contains_distance_for_any_thread_count)
{
    random_state_t random = {7};
    size_t positive_bound_count = 0;
    for (int trial = 0; trial < 16; trial++) {
        pdist_analysis analyses[2];
        analyses[0] = generate_variant(trial % 4, 6, &random);
        analyses[1] = copy_with_rule(analyses[0], trial < 4    ? "kalai"
                                                  : trial < 12 ? "random-edge"
                                                               : "dantzig");
        pdist_comparison *comparison[2];
        for (uint32_t k = 0; k < 2; k++) {
            analyses[0].thread_count = 1 + 2 * k;
            comparison[k] = compare_with_plan(
                analyses, (comparison_plan_t){.options.sample_count = 1000,
                                              .enumeration_step_limit = UINT64_MAX,
                                              .skips_fast_paths = true});
        }
        const pdist_sampled_distance *sampled = &comparison[0]->sampled_distance;
        REQUIRE(memcmp(sampled, &comparison[1]->sampled_distance, sizeof *sampled) == 0);
        REQUIRE_INT(
            mpq_cmp_ui(comparison[0]->total_variation, sampled->lower_bound, PDIST_DISTANCE_UNIT),
            >=, 0);
        REQUIRE_INT(
            mpq_cmp_ui(comparison[0]->total_variation, sampled->upper_bound, PDIST_DISTANCE_UNIT),
            <=, 0);
        positive_bound_count += sampled->lower_bound > 0;
        pdist_comparison_free(comparison[0]);
        pdist_comparison_free(comparison[1]);
    }
    REQUIRE_UINT(positive_bound_count, >, 4);
}
END_TEST

static void explain_list_rules(explanation_t *explanation, const pdist_program *program)
{
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(program, "kalai")};
    REQUIRE(explanation_compute(explanation, POINTER_PAIR(analyses), 2, 100000, &last_error));
}

/* Zero columns change no pivot, but make `explanation_compute` search paths instead of enumerating
 * sequences. */
START_TEST(test_path_explanation_matches_enumeration)
{
    enum {
        EXTRA_COLUMN_COUNT = 8
    };
    random_state_t random = {3};
    size_t different_count = 0;
    for (int trial = 0; trial < 400; trial++) {
        const pdist_program *program =
            generate_program(trial % 4 ? SHAPE_GENERIC : SHAPE_SMALL, 6, 5, &random);
        explanation_t enumerated, explanation;
        explain_list_rules(&enumerated, program);
        const dictionary_t *dictionary = program_get_dictionary(program);
        dictionary_t *padded =
            dictionary_new(dictionary->m, dictionary->n + EXTRA_COLUMN_COUNT, &last_error);
        for (uint32_t i = 0; i <= dictionary->m; i++)
            for (uint32_t j = 0; j <= dictionary->n; j++)
                mpq_set(dictionary_get_entry(padded, i, j), dictionary_get_entry(dictionary, i, j));
        explain_list_rules(&explanation, set_current_dictionary(padded));
        REQUIRE_INT(explanation.divergence.verdict, ==, enumerated.divergence.verdict);
        if (explanation.divergence.verdict == PDIST_DIFFERENT && trial % 4) {
            different_count++;
            REQUIRE_UINT(explanation.divergence.length, ==, enumerated.divergence.length);
            REQUIRE_RATIONAL(explanation.probability, ==, enumerated.probability);
            REQUIRE_UINT(explanation.next_pivots.count, ==, enumerated.next_pivots.count);
            for (size_t k = 0; k < 2 * explanation.next_pivots.count; k++)
                REQUIRE_RATIONAL(explanation.next_pivots.items[k / 2].probabilities[k % 2], ==,
                                 enumerated.next_pivots.items[k / 2].probabilities[k % 2]);
        }
        explanation_clear(&enumerated);
        explanation_clear(&explanation);
    }
    REQUIRE_UINT(different_count, >, 3);
}
END_TEST

START_TEST(test_path_search_finds_paper_witness)
{
    const pdist_program *program =
        set_current_program(pdist_program_read("cases/example1.dic", &last_error));
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(program, "kalai")};
    workspace_t workspaces[2];
    witness_t witness;
    witness_init(&witness, 0, 1);
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_open(&workspaces[k], &analyses[k]));
    REQUIRE(short_witness_search_paths(&witness,
                                       (workspace_t *const[]){&workspaces[0], &workspaces[1]}));
    REQUIRE_UINT(witness.public_view.length, ==, 3);
    REQUIRE_FRACTION(witness.public_view.probabilities[0], "2/3");
    REQUIRE_FRACTION(witness.public_view.probabilities[1], "3/4");
    witness_clear(&witness);
    for (size_t k = 0; k < 2; k++)
        REQUIRE(workspace_close(&workspaces[k], &last_error));
}
END_TEST

void add_prefix_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_list_rule_probability_matches_engine, 0, VARIANT_COUNT);
    tcase_add_test(tests, test_block_and_splitting_methods_agree);
    tcase_add_loop_test(tests, test_agreement_is_proved_iff_condition_holds, 0, VARIANT_COUNT);
    tcase_add_test(tests, test_cyclic_cube_has_no_agreement_proof);
    tcase_add_loop_test(tests, test_fast_path_verdict_matches_enumeration, 0, 5);
    tcase_add_loop_test(tests, test_hoeffding_interval_rounds_outward, 0, 4);
    tcase_add_test(tests, test_interval_contains_distance_for_any_thread_count);
    tcase_add_test(tests, test_path_search_finds_paper_witness);
    tcase_add_test(tests, test_path_explanation_matches_enumeration);
}
