#include "../support.h"

#include "analysis/flows/flows.h"
#include "search/families/programs.h"

static const char *const PAPER_RULES[] = {"msw", "kalai"};

START_TEST(test_engines_match_reference_implementation)
{
    random_state_t random = {10 + (uint64_t)_i};
    mpq_t probability;
    mpq_init(probability);
    for (int trial = 0; trial < 300; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 3), 4, &random);
        pdist_analysis analysis = create_test_analysis(program, PAPER_RULES[_i]);
        pdist_var contracted[4];
        uint64_t mask = 0;
        analysis.contracted = contracted;
        for (pdist_var v = 1; v <= program->dictionary->n; v++)
            if (trial % 50 == 0 || random_generate_below(&random, 8) == 0)
                mask |= UINT64_C(1) << (contracted[analysis.contracted_count++] = v);
        naive_distribution_t expected =
            naive_compute_distribution(program->dictionary, _i == 1, mask, NULL);
        for (analysis.engine = PDIST_ENGINE_MEMO; analysis.engine <= PDIST_ENGINE_TREE;
             analysis.engine++) {
            pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
            REQUIRE(distribution);
            REQUIRE_UINT(pdist_distribution_size(distribution), ==, expected.count);
            pdist_distribution_free(distribution);
            for (const naive_sequence_t *sequence = expected.items;
                 sequence < expected.items + expected.count; sequence++) {
                REQUIRE(pdist_probability(probability, &analysis, sequence->steps, sequence->length,
                                          &last_error));
                REQUIRE_RATIONAL(probability, ==, sequence->probability);
            }
        }
        naive_distribution_free(&expected);
    }
    mpq_clear(probability);
}
END_TEST

static void check_same_stats(const pdist_stats *a, const pdist_stats *b)
{
    REQUIRE_UINT(a->length_count, ==, b->length_count);
    REQUIRE_RATIONAL(a->mean, ==, b->mean);
    REQUIRE_RATIONAL(a->variance, ==, b->variance);
    for (size_t i = 0; i < a->length_count; i++) {
        REQUIRE_UINT(a->lengths[i], ==, b->lengths[i]);
        REQUIRE_RATIONAL(a->probabilities[i], ==, b->probabilities[i]);
    }
}

static void check_moments(const pdist_analysis *analysis, const pdist_stats *expected)
{
    pdist_result *result = require_result(pdist_analyse_moments(analysis, &last_error));
    REQUIRE_RATIONAL(result->stats->mean, ==, expected->mean);
    REQUIRE_RATIONAL(result->stats->variance, ==, expected->variance);
    REQUIRE_UINT(result->stats->range.min_events, ==, expected->range.min_events);
    REQUIRE_UINT(result->stats->range.max_events, ==, expected->range.max_events);
    pdist_result_free(result);
}

/* Checks that the statistics of the memo engine match those of the tree engine's enumerated
 * sequences. */
static void check_statistics(const pdist_analysis *memo, const pdist_analysis *tree)
{
    pdist_result *tree_result = require_result(pdist_analyse_distribution(tree, &last_error));
    pdist_result *memo_result = require_result(pdist_analyse_stats(memo, &last_error));
    const pdist_distribution *distribution = tree_result->distribution;
    const pdist_stats *enumerated_stats = tree_result->stats;
    check_same_stats(memo_result->stats, enumerated_stats);
    REQUIRE_UINT(memo_result->ties_broken, ==, tree_result->ties_broken);
    REQUIRE_INT(memo_result->status, ==, tree_result->status);
    check_moments(memo, enumerated_stats);
    mpq_t actual, expected;
    mpq_inits(actual, expected, NULL);
    REQUIRE(pdist_mean(actual, memo, &last_error));
    REQUIRE_RATIONAL(actual, ==, enumerated_stats->mean);
    pdist_step steps[256];
    size_t last_index = pdist_distribution_size(distribution) - 1,
           length = pdist_distribution_steps(steps, 255, distribution, last_index);
    pdist_distribution_probability(expected, distribution, last_index);
    REQUIRE(pdist_probability(actual, memo, steps, length, &last_error));
    REQUIRE_RATIONAL(actual, ==, expected);
    steps[length] = (pdist_step){1, 1};
    REQUIRE(pdist_probability(actual, memo, steps, length + 1, &last_error));
    REQUIRE_INT(mpq_sgn(actual), ==, 0);
    mpq_clears(actual, expected, NULL);
    pdist_result_free(memo_result);
    pdist_result_free(tree_result);
}

/* Returns whether the path `steps` from the start node contains `edge`. */
static bool uses_edge(const flow_graph_t *flows, const flow_edge_t *edge, const pdist_step *steps,
                      size_t length)
{
    uint32_t node = 0;
    while (!flows->nodes.items[node].start_mask)
        node++;
    for (size_t k = 0; k < length; k++) {
        const flow_edge_t *next = flows->edges.items;
        while (next->from_node != node || memcmp(&next->step, &steps[k], sizeof *steps) != 0)
            REQUIRE(++next < flows->edges.items + flows->edges.count);
        if (next == edge)
            return true;
        node = next->to_node;
    }
    return false;
}

/* Checks that the probability of an edge is the sum over the enumerated sequences that use it. */
static void check_flows(const pdist_analysis analyses[2], random_state_t *random)
{
    flow_graph_t flows;
    pdist_distribution *distribution = pdist_distribution_new(analyses, &last_error);
    REQUIRE(flows_compute(&flows, POINTER_PAIR(analyses), 2, 0, &last_error));
    REQUIRE(distribution);
    for (size_t i = 0; i < flows.edges.count; i++)
        REQUIRE(!flow_edge_has_different_probabilities(&flows, &flows.edges.items[i]));
    mpq_t total, probability;
    mpq_inits(total, probability, NULL);
    if (flows.edges.count && analyses->rule_config.rule !=
                                 pdist_rule_find("seidel")) { /* its pivots do not form a path */
        const flow_edge_t *edge =
            &flows.edges.items[random_generate_below(random, flows.edges.count)];
        pdist_step steps[256];
        for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
            pdist_distribution_probability(probability, distribution, i);
            if (uses_edge(&flows, edge, steps,
                          pdist_distribution_steps(steps, 256, distribution, i)))
                mpq_add(total, total, probability);
        }
        REQUIRE_RATIONAL(total, ==, edge->probabilities[0]);
    }
    mpq_clears(total, probability, NULL);
    pdist_distribution_free(distribution);
    flows_clear(&flows);
}

static void check_engines_agree(pdist_analysis memo, random_state_t *random)
{
    pdist_analysis analyses[] = {memo, memo};
    analyses[1].engine = PDIST_ENGINE_TREE;
    REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
    check_statistics(&analyses[0], &analyses[1]);
    pdist_comparison *comparison =
        compare_without_fast_paths(POINTER_PAIR(analyses), 2, 1, 0, &last_error);
    REQUIRE(comparison);
    REQUIRE_INT(pdist_comparison_verdict(comparison), !=, PDIST_DIFFERENT);
    check_flows(analyses, random);
    pdist_comparison_free(comparison);
}

/* Multiplies each row and column by a positive factor of up to `bits` bits. This preserves all
 * signs, and takes the entries past 64 and 128 bits. */
static void scale_randomly(dictionary_t *dictionary, uint32_t bits, random_state_t *random)
{
    mpq_t factor;
    mpq_init(factor);
    for (uint32_t k = 0; k <= dictionary->m + dictionary->n + 1; k++) {
        mpq_set_ui(factor, 1, 1 + random_generate_below(random, 5));
        mpq_mul_2exp(factor, factor, random_generate_below(random, bits + 1));
        mpz_add_ui(mpq_numref(factor), mpq_numref(factor), 1);
        mpq_canonicalize(factor);
        for (uint32_t i = 0; i <= dictionary->m; i++)
            for (uint32_t j = 0; j <= dictionary->n; j++)
                if (i == k || j + dictionary->m + 1 == k)
                    mpq_mul(dictionary_get_entry(dictionary, i, j),
                            dictionary_get_entry(dictionary, i, j), factor);
    }
    mpq_clear(factor);
}

START_TEST(test_memo_matches_tree_for_every_measure)
{
    random_state_t random = {20 + (uint64_t)_i};
    for (uint32_t trial = 0; trial < 1500; trial++) {
        pdist_program *program =
            generate_program_up_to((shape_t)(trial % 3), trial % 100 ? 4 : 5, &random);
        if (trial % 4 == 0)
            scale_randomly(program->dictionary, trial % 70, &random);
        check_engines_agree(create_test_analysis(program, PAPER_RULES[_i]), &random);
    }
}
END_TEST

START_TEST(test_memo_matches_tree_for_every_rule)
{
    const pdist_rule *rule = get_dictionary_rule((size_t)_i);
    random_state_t random = {30};
    for (uint32_t trial = 0; trial < 200; trial++) {
        shape_t shape = (shape_t)(trial % (rule->flags & PDIST_RULE_ANY_BASIS ? 5 : 3));
        pdist_analysis analysis =
            create_test_analysis(generate_program_up_to(shape, 3, &random), rule->name);
        if (rule->flags & PDIST_RULE_TAKES_INNER)
            analysis.rule_config.inner = get_dictionary_rule(trial / 5 % 9);
        check_engines_agree(analysis, &random);
    }
}
END_TEST

/* The programs are too large to enumerate: the denominators are long, or calls have several
 * outcomes. */
START_TEST(test_edge_probabilities_sum_to_mean)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge"};
    random_state_t random = {35 + (uint64_t)_i};
    const pdist_analysis analysis = create_test_analysis(
        _i < 3 ? create_far_klee_minty(9) : generate_program((shape_t)(_i / 3 % 3), 8, 8, &random),
        rules[_i % 3]);
    flow_graph_t flows;
    REQUIRE(flows_compute(&flows, &(const pdist_analysis *){&analysis}, 1, 0, &last_error));
    mpq_t total, mean;
    mpq_inits(total, mean, NULL);
    for (size_t i = 0; i < flows.edges.count; i++)
        mpq_add(total, total, flows.edges.items[i].probabilities[0]);
    REQUIRE(pdist_mean(mean, &analysis, &last_error));
    REQUIRE_RATIONAL(total, ==, mean);
    mpq_clears(total, mean, NULL);
    flows_clear(&flows);
}
END_TEST

START_TEST(test_positive_scaling_preserves_distribution)
{
    random_state_t random = {40};
    for (uint32_t trial = 0; trial < 500; trial++) {
        pdist_program *program = generate_program(SHAPE_GENERIC, 4, 4, &random);
        pdist_analysis analysis = create_test_analysis(program, PAPER_RULES[trial % 2]);
        char *original_text = format_distribution(&analysis);
        scale_randomly(program->dictionary, trial % 130, &random);
        char *scaled_text = format_distribution(&analysis);
        REQUIRE_TEXT(original_text, ==, scaled_text);
        free(original_text);
        free(scaled_text);
    }
}
END_TEST

static void replay_as_simplex_pivots(const dictionary_t *start, const pdist_step *steps,
                                     size_t length)
{
    dictionary_t *dictionary = dictionary_copy(start, &last_error);
    for (size_t k = 0; k < length; k++) {
        uint32_t row = dictionary_find_row(dictionary, steps[k].leaving),
                 column = dictionary_find_column(dictionary, steps[k].entering);
        REQUIRE(row);
        REQUIRE(column);
        REQUIRE_INT(mpq_sgn(dictionary_get_entry(dictionary, 0, column)), >, 0);
        REQUIRE_INT(mpq_sgn(dictionary_get_entry(dictionary, row, column)), <, 0);
        dictionary_pivot(dictionary, row, column);
        REQUIRE(dictionary_is_feasible(dictionary));
    }
    if (!dictionary_is_dual_feasible(dictionary))
        REQUIRE(dictionary_find_unbounded_column(dictionary));
    dictionary_free(dictionary);
}

START_TEST(test_every_sequence_replays_to_terminal_dictionary)
{
    random_state_t random = {50};
    for (uint32_t trial = 0; trial < 1800; trial++) {
        const pdist_program *program =
            generate_program_up_to((shape_t)random_generate_below(&random, 3), 4, &random);
        pdist_analysis analysis =
            create_test_analysis(program, get_dictionary_rule(trial % 9)->name);
        pdist_distribution *distribution = pdist_distribution_new(&analysis, &last_error);
        REQUIRE(distribution);
        pdist_step steps[64];
        for (size_t i = 0; i < pdist_distribution_size(distribution); i++)
            replay_as_simplex_pivots(program->dictionary, steps,
                                     pdist_distribution_steps(steps, 64, distribution, i));
        pdist_distribution_free(distribution);
    }
}
END_TEST

/* The closed form is n + 2 * (sum over k of (-1)^(k+1) C(n-k,2) / (k+2)). */
START_TEST(test_klee_minty_far_vertex_matches_closed_form)
{
    long n = _i;
    pdist_analysis analysis = create_test_analysis(create_far_klee_minty((uint32_t)n), "msw");
    mpq_t expected, x;
    mpq_inits(expected, x, NULL);
    mpq_set_si(expected, n, 1);
    for (long k = 1; k <= n; k++) {
        mpq_set_si(x, (k % 2 ? 1 : -1) * (n - k) * (n - k - 1), (unsigned long)k + 2);
        mpq_canonicalize(x);
        mpq_add(expected, expected, x);
    }
    REQUIRE(pdist_mean(x, &analysis, &last_error));
    REQUIRE_RATIONAL(x, ==, expected);
    mpq_clears(expected, x, NULL);
}
END_TEST

/* Redundant rows make the variable sets larger than one word, and change only the labels of the
 * pivots. */
START_TEST(test_multiword_sets_match_single_word_sets)
{
    random_state_t random = {60};
    for (uint32_t trial = 0; trial < 200; trial++) {
        const pdist_program *small_program =
            generate_program(trial % 2 ? SHAPE_BOUNDED : SHAPE_ANY, 4, 3, &random);
        const pdist_rule *rule =
            pdist_rule_find(trial % 2 ? get_dictionary_rule(trial / 2 % 9)->name : "pcbc");
        dictionary_t *dictionary = dictionary_new(55 + trial % 80, 3, &last_error);
        for (uint32_t i = 0; i <= dictionary->m; i++)
            for (uint32_t j = 0; j <= 3; j++)
                if (i == 0 || i + 4 > dictionary->m)
                    mpq_set(dictionary_get_entry(dictionary, i, j),
                            dictionary_get_entry(small_program->dictionary,
                                                 i ? i + 4 - dictionary->m : 0, j));
        pdist_stats *small_stats = pdist_stats_new(
            &(pdist_analysis){small_program, .rule_config.rule = rule}, &last_error);
        pdist_analysis large_analysis =
            create_test_analysis(set_current_dictionary(dictionary), rule->name);
        pdist_stats *large_stats = pdist_stats_new(&large_analysis, &last_error);
        REQUIRE(small_stats);
        REQUIRE(large_stats);
        check_same_stats(small_stats, large_stats);
        check_engines_agree(large_analysis, &random);
        pdist_stats_free(small_stats);
        pdist_stats_free(large_stats);
    }
}
END_TEST

/* Zero columns force every state to be packed into the table. Without them, all states of a small
 * program and the first states of a program with many rows stay unpacked. */
START_TEST(test_packed_states_match_unpacked_states)
{
    random_state_t random = {65 + (uint64_t)_i};
    for (uint32_t trial = 0; trial < 150; trial++) {
        const pdist_program *narrow_program =
            trial % 50 ? generate_program((shape_t)(trial % 3), 4, 4, &random)
                       : generate_program(SHAPE_GENERIC, 30, 6, &random);
        const dictionary_t *original = narrow_program->dictionary;
        dictionary_t *dictionary = dictionary_new(original->m, 9, &last_error);
        for (uint32_t i = 0; i <= original->m; i++)
            for (uint32_t j = 0; j <= original->n; j++)
                mpq_set(dictionary_get_entry(dictionary, i, j),
                        dictionary_get_entry(original, i, j));
        pdist_analysis analysis = create_test_analysis(narrow_program, PAPER_RULES[_i]);
        pdist_stats *unpacked = pdist_stats_new(&analysis, &last_error);
        analysis = create_test_analysis(set_current_dictionary(dictionary), PAPER_RULES[_i]);
        pdist_stats *packed = pdist_stats_new(&analysis, &last_error);
        REQUIRE(unpacked);
        REQUIRE(packed);
        check_same_stats(unpacked, packed);
        check_moments(&analysis, unpacked);
        pdist_stats_free(unpacked);
        pdist_stats_free(packed);
    }
}
END_TEST

START_TEST(test_limit_aborts_analysis_with_error)
{
    pdist_program *program =
        set_current_program(pdist_program_read("tests/bench/klee-minty-far-18.dic", &last_error));
    pdist_analysis *analysis = pdist_analysis_new(program, pdist_rule_find("msw"), &last_error);
    pdist_analysis_limit(analysis, _i ? 0 : 1 << 20, _i ? 20 : 0);
    REQUIRE(!pdist_stats_new(analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_LIMIT);
    REQUIRE_CONTAINS(last_error.message, _i ? "time limit of 20 ms" : "memory limit of 1 MiB");
    pdist_analysis_free(analysis);
}
END_TEST

/* The memory limit fits only a few tableaux, so most of them must be recomputed. */
START_TEST(test_small_tableau_cache_preserves_mean)
{
    pdist_analysis analysis = create_test_analysis(
        set_current_dictionary(family_generate_klee_minty(11, &last_error)), "random-edge");
    mpq_t unlimited_mean, limited_mean;
    mpq_inits(unlimited_mean, limited_mean, NULL);
    REQUIRE(pdist_mean(unlimited_mean, &analysis, &last_error));
    analysis.max_bytes = 12 << 20;
    REQUIRE(pdist_mean(limited_mean, &analysis, &last_error));
    REQUIRE_RATIONAL(unlimited_mean, ==, limited_mean);
    mpq_clears(unlimited_mean, limited_mean, NULL);
}
END_TEST

/* Returns `d` tagged with a basis whose own tag is 7. */
static pdist_basis store_tagged_basis(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    const pdist_basis inner = pdist_remember(run, d, &(uint32_t){7}, sizeof(uint32_t));
    return pdist_remember(run, d, &inner, sizeof inner);
}

static pdist_basis remove_tag(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    return pdist_remember(run, d, NULL, 0);
}

/* Creates 32 MB of tags that never recur, which is enough to trigger a flush. */
static pdist_basis create_unique_tags(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    enum {
        TAG_BYTES = 1 << 16
    };
    uint32_t number = 0;
    for (int bit = 0; bit < 9; bit++)
        number = 2 * number + pdist_choose_weighted(run, (const uint64_t[]){1, 1}, 2);
    uint32_t *tag = pdist_scratch(run, TAG_BYTES);
    if (!tag)
        return d;
    *tag = 100 + number;
    return pdist_call_procedure(run, remove_tag, pdist_remember(run, d, tag, TAG_BYTES), fixed);
}

static pdist_basis count_nested_tag(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    const pdist_basis wrapped = pdist_call_procedure(run, store_tagged_basis, d, fixed);
    pdist_call_procedure(run, create_unique_tags, d, fixed);
    pdist_basis inner = d;
    uint32_t round_count = 0;
    pdist_recall(run, wrapped, &inner, sizeof inner);
    pdist_recall(run, inner, &round_count, sizeof round_count);
    pdist_count(run, PDIST_EVENT_ROUND, round_count);
    return d;
}

START_TEST(test_basis_stored_in_tag_keeps_its_tag)
{
    static const pdist_rule rule = {
        .version = PDIST_RULE_VERSION, .name = "wrapper", .body = count_nested_tag};
    const pdist_analysis analysis = {parse_program("optimal.dic", "0 -1\n1 -1\n"),
                                     .rule_config.rule = &rule, .counted_event = PDIST_EVENT_ROUND,
                                     .engine = _i ? PDIST_ENGINE_TREE : PDIST_ENGINE_MEMO};
    REQUIRE_MEAN(&analysis, "7");
}
END_TEST

/* No run pivots, and the total size of the tags exceeds the memory limit. */
START_TEST(test_only_plain_tags_are_evicted)
{
    const pdist_rule rule = {.version = PDIST_RULE_VERSION,
                             .flags = _i ? PDIST_RULE_PLAIN_NOTES : 0,
                             .name = "scribbler",
                             .body = create_unique_tags};
    const pdist_analysis analysis = {parse_program("optimal.dic", "0 -1\n1 -1\n"),
                                     .rule_config.rule = &rule, .max_bytes = 30 << 20};
    pdist_result *result = pdist_analyse_mean(&analysis, &last_error);
    REQUIRE_INT(result != NULL, ==, _i);
    if (result)
        REQUIRE_FRACTION(pdist_result_mean(result), "0");
    else
        REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_LIMIT);
    pdist_result_free(result);
}
END_TEST

void add_engine_tests(TCase *tests)
{
    int rule_count = 0;
    while (get_dictionary_rule((size_t)rule_count))
        rule_count++;
    tcase_add_loop_test(tests, test_engines_match_reference_implementation, 0, 2);
    tcase_add_loop_test(tests, test_memo_matches_tree_for_every_measure, 0, 2);
    tcase_add_loop_test(tests, test_memo_matches_tree_for_every_rule, 0, rule_count);
    tcase_add_loop_test(tests, test_edge_probabilities_sum_to_mean, 0, 45);
    tcase_add_test(tests, test_positive_scaling_preserves_distribution);
    tcase_add_test(tests, test_every_sequence_replays_to_terminal_dictionary);
    tcase_add_loop_test(tests, test_klee_minty_far_vertex_matches_closed_form, 1, 13);
    tcase_add_test(tests, test_multiword_sets_match_single_word_sets);
    tcase_add_loop_test(tests, test_packed_states_match_unpacked_states, 0, 2);
    tcase_add_loop_test(tests, test_limit_aborts_analysis_with_error, 0, 2);
    tcase_add_test(tests, test_small_tableau_cache_preserves_mean);
    tcase_add_loop_test(tests, test_basis_stored_in_tag_keeps_its_tag, 0, 2);
    tcase_add_loop_test(tests, test_only_plain_tags_are_evicted, 0, 2);
}
