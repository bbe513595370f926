/* Tests rules that switch several states at once. Their individual pivots need not improve, and a
 * run may use an edge twice, so each measure is checked against the enumerated sequences. */
#include "../support.h"

#include "analysis/flows/flows.h"
#include "base/numbers/rationals.h"
#include "search/families/programs.h"

static const struct {
    const char *path;
    const char *howard;
    const char *random_subset;
} MEAN_ROUND_COUNTS[] = {
    {"tests/data/processes/random-4x2.mdp", "2", "21232/6615"},
    {"tests/data/processes/random-5x2.mdp", "3", "64/21"},
    {"tests/data/processes/random-4x3.mdp", "3", "35/12"},
    {"tests/data/processes/random-3x4.mdp", "3", "257801113371349/57188163353832"},
};

static pdist_analysis create_round_analysis(const pdist_program *program, const char *rule)
{
    pdist_analysis analysis = create_test_analysis(program, rule);
    analysis.counted_event = PDIST_EVENT_ROUND;
    return analysis;
}

START_TEST(test_round_counts_match_reference)
{
    const pdist_program *program =
        set_current_program(pdist_program_read(MEAN_ROUND_COUNTS[_i].path, &last_error));
    pdist_analysis analysis = create_round_analysis(program, "howard");
    REQUIRE_MEAN(&analysis, MEAN_ROUND_COUNTS[_i].howard);
    analysis = create_round_analysis(program, "random-subset");
    REQUIRE_MEAN(&analysis, MEAN_ROUND_COUNTS[_i].random_subset);
    analysis.engine = _i < 3 ? PDIST_ENGINE_TREE : PDIST_ENGINE_MEMO;
    REQUIRE_MEAN(&analysis, MEAN_ROUND_COUNTS[_i].random_subset);
}
END_TEST

static const pdist_program *generate_cube(uint32_t n, random_state_t *random)
{
    return set_current_program(
        program_create_from_cube(family_generate_matousek(n, random, &last_error), &last_error));
}

START_TEST(test_howard_on_cube_is_bottom_antipodal)
{
    random_state_t random = {7};
    for (uint32_t trial = 0; trial < 40; trial++) {
        const pdist_program *program = generate_cube(1 + trial % 7, &random);
        const cube_t *cube = program->cube;
        const pdist_analysis analysis = create_round_analysis(program, "howard");
        pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
        const pdist_seeded_run *run = pdist_result_run(result);
        size_t round_count = 0, pivot_count = 0;
        for (uint32_t v = cube->start; cube->outgoing[v]; v ^= cube->outgoing[v], round_count++)
            for (uint32_t i = 0; i < cube->dimension; i++)
                if (cube->outgoing[v] >> i & 1)
                    REQUIRE_UINT((run->steps[pivot_count++].entering - 1) % cube->dimension, ==, i);
        REQUIRE_UINT(run->events, ==, round_count);
        REQUIRE_UINT(run->length, ==, pivot_count);
        pdist_result_free(result);
    }
}
END_TEST

/* Computes the probability that random-subset flips exactly the coordinates of `steps` from vertex
 * `v`, by enumerating every split into rounds. */
static void compute_cube_probability(mpq_t probability, const cube_t *cube, uint32_t v,
                                     const pdist_step *steps, size_t length)
{
    const uint32_t outgoing = cube->outgoing[v];
    mpq_set_ui(probability, !outgoing && !length, 1);
    mpq_t suffix_probability;
    mpq_init(suffix_probability);
    for (uint32_t k = 0, flipped = 0; k < length; k++) {
        const uint32_t bit = 1U << (steps[k].entering - 1) % cube->dimension;
        if (bit <= flipped || !(outgoing & bit))
            break;
        flipped |= bit;
        compute_cube_probability(suffix_probability, cube, v ^ flipped, steps + k + 1,
                                 length - k - 1);
        mpz_mul_ui(mpq_denref(suffix_probability), mpq_denref(suffix_probability),
                   (1U << __builtin_popcount(outgoing)) - 1);
        mpq_canonicalize(suffix_probability);
        mpq_add(probability, probability, suffix_probability);
    }
    mpq_clear(suffix_probability);
}

enum {
    MAX_SEQUENCE_LENGTH = 64
};

/* Adds `probability` once to each edge of `flows` that `steps` uses. Returns whether an edge is
 * used twice. */
static bool add_edge_probabilities(mpq_t *edge_probabilities, const flow_graph_t *flows,
                                   const pdist_step *steps, size_t length, mpq_srcptr probability)
{
    bool has_repeated_edge = false;
    size_t node = 0, edge_indices[MAX_SEQUENCE_LENGTH];
    while (!flows->nodes.items[node].start_mask)
        node++;
    for (size_t k = 0; k < length; k++) {
        size_t e = 0;
        while (e < flows->edges.count && (flows->edges.items[e].from_node != node ||
                                          flows->edges.items[e].step.entering != steps[k].entering))
            e++;
        REQUIRE_UINT(e, <, flows->edges.count);
        size_t first = 0;
        for (edge_indices[k] = e; edge_indices[first] != e;)
            first++;
        if (first == k)
            mpq_add(edge_probabilities[e], edge_probabilities[e], probability);
        has_repeated_edge |= first < k;
        node = flows->edges.items[e].to_node;
    }
    return has_repeated_edge;
}

static const char EDGE_USED_TWICE[] =
    "110 111\n000 000\n100 101\n010 010\n001 011\n101 110\n011 001\n111 100\n";

/* Checks the sequence and edge probabilities of random-subset. Returns whether some run uses an
 * edge twice. */
static bool check_all_measures(const pdist_program *program)
{
    const pdist_analysis analysis = create_test_analysis(program, "random-subset"),
                         *analysis_pointer = &analysis;
    pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
    flow_graph_t flows;
    REQUIRE(distribution);
    REQUIRE(flows_compute(&flows, &analysis_pointer, 1, 0, &last_error));
    mpq_t *edge_probabilities = rationals_new(flows.edges.count + 2, &last_error);
    mpq_ptr enumerated = edge_probabilities[flows.edges.count],
            recomputed = edge_probabilities[flows.edges.count + 1];
    bool has_repeated_edge = false;
    for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
        pdist_step steps[MAX_SEQUENCE_LENGTH];
        const size_t length = pdist_distribution_steps(steps, MAX_SEQUENCE_LENGTH, distribution, i);
        pdist_distribution_probability(enumerated, distribution, i);
        compute_cube_probability(recomputed, program->cube, program->cube->start, steps, length);
        REQUIRE_RATIONAL(enumerated, ==, recomputed);
        if (i % 16 == 0) {
            REQUIRE(pdist_probability(recomputed, &analysis, steps, length, &last_error));
            REQUIRE_RATIONAL(enumerated, ==, recomputed);
        }
        has_repeated_edge |=
            add_edge_probabilities(edge_probabilities, &flows, steps, length, enumerated);
    }
    for (size_t e = 0; e < flows.edges.count; e++)
        REQUIRE_RATIONAL(flows.edges.items[e].probabilities[0], ==, edge_probabilities[e]);
    rationals_free(edge_probabilities, flows.edges.count + 2);
    flows_clear(&flows);
    pdist_distribution_free(distribution);
    return has_repeated_edge;
}

START_TEST(test_sequence_and_edge_probabilities_match_subsets)
{
    random_state_t random = {8};
    for (uint32_t trial = 0; trial < 40; trial++)
        check_all_measures(generate_cube(2 + trial % 3, &random));
    REQUIRE(check_all_measures(parse_program("t.uso", EDGE_USED_TWICE)));
}
END_TEST

/* Without enumeration, the most probable sequence comes from a search, and the verdict from
 * fingerprints. */
START_TEST(test_fingerprint_comparison_matches_enumeration)
{
    random_state_t random = {9};
    for (uint32_t trial = 0; trial < 30; trial++) {
        const pdist_program *program = trial < 2 ? parse_program("t.uso", EDGE_USED_TWICE)
                                                 : generate_cube(2 + trial % 3, &random);
        const pdist_analysis analyses[] = {
            create_test_analysis(program, "random-subset"),
            create_test_analysis(program, trial % 2 ? "howard" : "random-subset")};
        pdist_comparison *comparison =
            compare_without_fast_paths(POINTER_PAIR(analyses), 2, 1, 1, &last_error);
        REQUIRE(comparison);
        REQUIRE_INT(pdist_comparison_verdict(comparison) != PDIST_DIFFERENT, ==,
                    has_same_distribution(analyses, analyses + 1));
        pdist_comparison_free(comparison);
        pdist_distribution *distribution = pdist_distribution_new(analyses, &last_error);
        pdist_result *top_result =
            require_result(pdist_analyse_most_probable(analyses, 1, &last_error));
        mpq_t *top_probabilities = rationals_new(2, &last_error);
        pdist_distribution_probability(top_probabilities[0], distribution, 0);
        pdist_distribution_probability(top_probabilities[1], pdist_result_distribution(top_result),
                                       0);
        REQUIRE_RATIONAL(top_probabilities[0], ==, top_probabilities[1]);
        rationals_free(top_probabilities, 2);
        pdist_result_free(top_result);
        pdist_distribution_free(distribution);
    }
}
END_TEST

static void require_sequences(const char *text, const char *rule, const char *expected)
{
    const pdist_analysis analysis = create_test_analysis(parse_program("t.mdp", text), rule);
    char *actual = format_distribution(&analysis);
    REQUIRE_TEXT(actual, ==, expected);
    free(actual);
}

START_TEST(test_pivots_are_ordered_by_state_then_line)
{
    require_sequences("max\nb 0 0\na 0 0\na 1 1\na 2 2\na 3 2\nb 1 1\n", "howard",
                      "1 (b.0,b.1) (a.0,a.2)\n");
}
END_TEST

/* Neither switch alone closes the negative-cost cycle. */
START_TEST(test_jump_stops_before_nonterminating_policy)
{
    static const char text[] = "min\na end 0\nb end 0\na go -1 b 1\nb go -1 a 1\n";
    require_sequences(text, "howard", "1 (a.end,a.go)\n");
    require_sequences(text, "random-subset", "2/3 (a.end,a.go)\n1/3 (b.end,b.go)\n");
    const pdist_analysis analysis = create_test_analysis(parse_program("t.mdp", text), "howard");
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    REQUIRE_INT(pdist_result_status(result), ==, PDIST_UNBOUNDED);
    REQUIRE(!pdist_answer_decision(pdist_result_answer(result), 0)->value);
    pdist_result_free(result);
}
END_TEST

/* The states are independent, so each is switched exactly once. */
START_TEST(test_sampling_supports_multiword_state_sets)
{
    buffer_t text = {0};
    buffer_add_text(&text, "max\n");
    for (int k = 0; k < 62 + _i; k++)
        buffer_printf(&text, "%d old 0\n%d new 1\n", k, k);
    const pdist_analysis analysis =
        create_round_analysis(parse_program("t.mdp", text.text), "random-subset");
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    REQUIRE_UINT(pdist_result_run(result)->length, ==, 62 + _i);
    REQUIRE_UINT(pdist_result_run(result)->events, <, 20);
    pdist_result_free(result);
    buffer_clear(&text);
}
END_TEST

/* Runs Random-Facet, but ends each subproblem with a jump to all improving columns. */
static pdist_basis run_facet_with_jumps(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    const pdist_set open = pdist_open_columns(run, d, fixed);
    if (pdist_set_is_empty(open))
        return d;
    d = pdist_call(run, d, pdist_set_with(fixed, pdist_choose(run, open)));
    if (pdist_is_terminal(run, d, fixed))
        return d;
    return pdist_call(run, pdist_jump(run, d, pdist_improving_columns(run, d, fixed)), fixed);
}

/* Only the chosen column can be improving after its subproblem, so this is MSW. */
START_TEST(test_single_state_jump_equals_pivot)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_JUMPS | PDIST_RULE_IDLE_COLUMNS,
                             "facet-jumps", "", run_facet_with_jumps};
    const pdist_program *program =
        set_current_program(pdist_program_read(MEAN_ROUND_COUNTS[_i].path, &last_error));
    const pdist_analysis jump_analysis = {.program = program,
                                          .rule_config.rule = &rule,
                                          .thread_count = 1},
                         pivot_analysis = create_test_analysis(program, "msw");
    REQUIRE_SAME_DISTRIBUTION(&jump_analysis, &pivot_analysis);
}
END_TEST

static pdist_basis jump_to_improving_columns(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return pdist_jump(run, d, pdist_improving_columns(run, d, fixed));
}

static pdist_basis jump_to_open_columns(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return pdist_jump(run, d, pdist_open_columns(run, d, fixed));
}

START_TEST(test_illegal_jump_reports_rule_error)
{
    static const struct {
        pdist_procedure *body;
        uint32_t flags;
        const char *text;
        const char *message;
    } cases[] = {
        {jump_to_improving_columns, 0, "max\na 0 0\na 1 1\n", "without PDIST_RULE_JUMPS"},
        {jump_to_improving_columns, PDIST_RULE_JUMPS, "max\na 0 0\n", "empty set"},
        {jump_to_improving_columns, PDIST_RULE_JUMPS, "max\na 0 0\na 1 1\na 2 1\n",
         "another action of its state"},
        {jump_to_improving_columns, PDIST_RULE_JUMPS, "max\na 0 0\na 1 1 a 1\n", "unbounded"},
        {jump_to_open_columns, PDIST_RULE_JUMPS, "max\na 0 0\na 1 -1\n", "not improving"},
        {jump_to_improving_columns, PDIST_RULE_JUMPS | PDIST_RULE_ANY_BASIS, "max\na 0 0\n",
         "exclude each other"},
    };
    const pdist_rule rule = {PDIST_RULE_VERSION, cases[_i].flags, "faulty", "", cases[_i].body};
    const pdist_analysis analysis = {.program = parse_program("t.mdp", cases[_i].text),
                                     .rule_config.rule = &rule};
    REQUIRE(!pdist_analyse_mean(&analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_RULE);
    REQUIRE_CONTAINS(last_error.message, cases[_i].message);
}
END_TEST

void add_jump_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_round_counts_match_reference, 0, COUNT_OF(MEAN_ROUND_COUNTS));
    tcase_add_test(tests, test_howard_on_cube_is_bottom_antipodal);
    tcase_add_test(tests, test_sequence_and_edge_probabilities_match_subsets);
    tcase_add_test(tests, test_fingerprint_comparison_matches_enumeration);
    tcase_add_test(tests, test_pivots_are_ordered_by_state_then_line);
    tcase_add_test(tests, test_jump_stops_before_nonterminating_policy);
    tcase_add_loop_test(tests, test_sampling_supports_multiword_state_sets, 0, 4);
    tcase_add_loop_test(tests, test_single_state_jump_equals_pivot, 0, 3);
    tcase_add_loop_test(tests, test_illegal_jump_reports_rule_error, 0, 6);
}
