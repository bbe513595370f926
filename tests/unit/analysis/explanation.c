#include "../support.h"

#include "analysis/explain/call_tree.h"
#include "analysis/explain/explanation.h"
#include "analysis/explain/list_calls.h"
#include "search/families/programs.h"

enum {
    MAX_PIVOTS = 64
};

/* Sets `sum` to the total probability of the sequences that start with `prefix`, whose last step
 * may be `NO_STEP`. */
static void compute_prefix_probability(mpq_t sum, const pdist_distribution *distribution,
                                       const pdist_step *prefix, size_t length)
{
    mpq_t probability;
    mpq_init(probability);
    mpq_set_ui(sum, 0, 1);
    for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
        pdist_step steps[MAX_PIVOTS];
        const size_t sequence_length = pdist_distribution_steps(steps, MAX_PIVOTS, distribution, i);
        REQUIRE_UINT(sequence_length, <, MAX_PIVOTS);
        steps[sequence_length] = NO_STEP;
        pdist_distribution_probability(probability, distribution, i);
        if (sequence_length + 1 >= length && memcmp(steps, prefix, length * sizeof *steps) == 0)
            mpq_add(sum, sum, probability);
    }
    mpq_clear(probability);
}

/* Returns the length of a shortest prefix after which the distributions differ, or `MAX_PIVOTS` if
 * they are equal. */
static size_t find_shortest_divergence(pdist_distribution *const distributions[2])
{
    size_t min_length = MAX_PIVOTS;
    mpq_t sums[2];
    mpq_inits(sums[0], sums[1], NULL);
    for (size_t i = 0; i < pdist_distribution_size(distributions[0]); i++) {
        pdist_step steps[MAX_PIVOTS];
        const size_t sequence_length =
            pdist_distribution_steps(steps, MAX_PIVOTS, distributions[0], i);
        steps[sequence_length] = NO_STEP;
        for (size_t length = 0; length <= sequence_length && length < min_length; length++) {
            for (size_t k = 0; k < 2; k++)
                compute_prefix_probability(sums[k], distributions[k], steps, length + 1);
            min_length = mpq_equal(sums[0], sums[1]) ? min_length : length;
        }
    }
    mpq_clears(sums[0], sums[1], NULL);
    return min_length;
}

static void check_next_pivots(const explanation_t *explanation, size_t rule,
                              const pdist_distribution *distribution)
{
    const size_t length = explanation->divergence.length;
    pdist_step steps[MAX_PIVOTS];
    memcpy(steps, explanation->divergence.steps, length * sizeof *steps);
    mpq_t expected, total;
    mpq_inits(expected, total, NULL);
    compute_prefix_probability(expected, distribution, steps, length);
    REQUIRE_RATIONAL(explanation->probability, ==, expected);
    for (size_t i = 0; i < explanation->next_pivots.count; i++) {
        steps[length] = explanation->next_pivots.items[i].pivot;
        compute_prefix_probability(expected, distribution, steps, length + 1);
        mpq_div(expected, expected, explanation->probability);
        REQUIRE_RATIONAL(explanation->next_pivots.items[i].probabilities[rule], ==, expected);
        mpq_add(total, total, expected);
    }
    REQUIRE_FRACTION(total, "1");
    mpq_clears(expected, total, NULL);
}

/* Checks the explanation with and without enumeration; a step limit of 0 forces fingerprints or a
 * corollary. Returns the length of the common prefix. */
static size_t check_pair(const pdist_analysis analyses[2])
{
    pdist_distribution *const distributions[] = {pdist_distribution_new(&analyses[0], &last_error),
                                                 pdist_distribution_new(&analyses[1], &last_error)};
    REQUIRE(distributions[0] && distributions[1]);
    const size_t min_length = find_shortest_divergence(distributions);
    for (int use_enumeration = 0; use_enumeration <= 1; use_enumeration++) {
        explanation_t explanation;
        REQUIRE(explanation_compute(&explanation, POINTER_PAIR(analyses), 2,
                                    use_enumeration ? UINT64_MAX : 0, &last_error));
        const bool is_proved =
            use_enumeration || explanation.divergence.proof != AGREEMENT_UNPROVED;
        REQUIRE_INT(explanation.divergence.is_certain, ==, is_proved || min_length == 0);
        REQUIRE_INT(explanation.divergence.verdict, ==,
                    min_length < MAX_PIVOTS ? PDIST_DIFFERENT
                    : is_proved             ? PDIST_EQUAL
                                            : PDIST_PROBABLY_EQUAL);
        for (size_t k = 0; k < 2 && min_length < MAX_PIVOTS; k++) {
            REQUIRE_UINT(explanation.divergence.length, ==, min_length);
            check_next_pivots(&explanation, k, distributions[k]);
        }
        explanation_clear(&explanation);
    }
    pdist_distribution_free(distributions[0]);
    pdist_distribution_free(distributions[1]);
    return min_length;
}

START_TEST(test_divergence_prefix_is_shortest)
{
    static const char *const pairs[][2] = {
        {"msw", "kalai"},         {"msw", "msw-permutation"},
        {"random-edge", "kalai"}, {"random-bland", "random-edge"},
        {"bland", "cbc"},         {"seidel", "basis-pivot"}};
    random_state_t random = {124};
    size_t nonempty_prefix_count = 0;
    for (uint32_t trial = 0; trial < 180; trial++) {
        const char *const *rules = pairs[trial / 3 % COUNT_OF(pairs)];
        const pdist_program *program = generate_program((shape_t)(trial % 3), 4, 3, &random);
        const size_t min_length = check_pair((const pdist_analysis[]){
            create_test_analysis(program, rules[0]), create_test_analysis(program, rules[1])});
        nonempty_prefix_count += min_length > 0 && min_length < MAX_PIVOTS;
    }
    REQUIRE_UINT(nonempty_prefix_count, >=, 10);
}
END_TEST

static uint32_t dantzig_pivot_count;

/* Runs Dantzig's rule for `dantzig_pivot_count` pivots, counted in the tag, then Random-Edge. */
static pdist_basis run_dantzig_then_random_edge(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    uint32_t pivot_count = 0;
    pdist_recall(run, d, &pivot_count, sizeof pivot_count);
    if (pivot_count == dantzig_pivot_count)
        return pdist_call_procedure(run, pdist_rule_find("random-edge")->body, d, fixed);
    pivot_count++;
    return pdist_rule_find("dantzig")->body(
        run, pdist_remember(run, d, &pivot_count, sizeof pivot_count), fixed);
}

/* After the first few horizons, the search doubles the horizon and then bisects. */
START_TEST(test_late_divergence_is_found)
{
    static const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_NEEDS_NUMBERS, "tiring", "",
                                    run_dantzig_then_random_edge};
    const pdist_program *program =
        set_current_dictionary(family_generate_klee_minty(5, &last_error));
    pdist_analysis analyses[] = {create_test_analysis(program, "dantzig"),
                                 create_test_analysis(program, "dantzig")};
    analyses[1].rule_config.rule = &rule;
    for (dantzig_pivot_count = 15; dantzig_pivot_count <= 28; dantzig_pivot_count++)
        REQUIRE_UINT(check_pair(analyses), >=, dantzig_pivot_count);
}
END_TEST

/* Adds the mean pivot and call counts of the subtree at `call_index`, multiplied by `probability`,
 * to `means`. */
static void add_means(mpq_t means[2], const call_tree_t *tree, size_t call_index,
                      mpq_srcptr probability)
{
    const tree_call_t *call = &tree->calls.items[call_index];
    REQUIRE_UINT(call->step_count, >, 0);
    mpq_t probabilities[MAX_PIVOTS];
    for (size_t level = 0; level < MAX_PIVOTS; level++)
        mpq_init(probabilities[level]);
    mpq_set(probabilities[0], probability);
    mpq_add(means[PDIST_EVENT_CALL], means[PDIST_EVENT_CALL], probability);
    for (size_t i = call->first_step; i < call->first_step + call->step_count; i++) {
        const tree_step_t *step = &tree->steps.items[i];
        if (tree_step_is_branch(step))
            mpq_mul(probabilities[step->level + 1], probabilities[step->level], step->probability);
        if (step->kind == TREE_PIVOT)
            mpq_add(means[PDIST_EVENT_PIVOT], means[PDIST_EVENT_PIVOT], probabilities[step->level]);
        if (step->kind == TREE_CALL)
            add_means(means, tree, step->index, probabilities[step->level]);
    }
    for (size_t level = 0; level < MAX_PIVOTS; level++)
        mpq_clear(probabilities[level]);
}

START_TEST(test_call_tree_contains_every_run)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge", "random-bland", "seidel"};
    random_state_t random = {125};
    mpq_t means[2], one, expected;
    mpq_inits(means[0], means[1], one, expected, NULL);
    mpq_set_ui(one, 1, 1);
    for (uint32_t trial = 0; trial < 60; trial++) {
        pdist_analysis analysis = create_test_analysis(
            generate_program((shape_t)(trial % 3), 3, 3, &random), rules[trial % COUNT_OF(rules)]);
        call_tree_t tree;
        REQUIRE(call_tree_compute(&tree, &analysis, (tree_limits_t){UINT32_MAX, SIZE_MAX},
                                  &last_error));
        add_means(means, &tree, 0, one);
        for (analysis.counted_event = 0; analysis.counted_event <= PDIST_EVENT_CALL;
             analysis.counted_event++) {
            REQUIRE(pdist_mean(expected, &analysis, &last_error));
            REQUIRE_RATIONAL(means[analysis.counted_event], ==, expected);
            mpq_set_ui(means[analysis.counted_event], 0, 1);
        }
        call_tree_clear(&tree);
    }
    mpq_clears(means[0], means[1], one, expected, NULL);
}
END_TEST

static const continuation_t *find_continuation(const next_pivots_t *list, const continuation_t *key)
{
    for (const continuation_t *item = list->items; item < list->items + list->count; item++)
        if (item->call.fixed == key->call.fixed && !step_compare(item->next_pivot, key->next_pivot))
            return item;
    return NULL;
}

/* The programs have few columns, so next_pivots_compute_by_call() uses the engine. */
START_TEST(test_list_calls_equal_engine_calls)
{
    random_state_t random = {910};
    size_t continuation_count = 0;
    for (uint32_t trial = 0; trial < 40; trial++) {
        const pdist_analysis analysis = create_test_analysis(
            generate_program(trial % 2 ? SHAPE_BOUNDED : SHAPE_GENERIC, 6, 3 + trial % 6, &random),
            _i ? "kalai" : "msw");
        workspace_t workspace;
        sampled_run_t run;
        REQUIRE(workspace_open(&workspace, &analysis));
        REQUIRE(workspace_sample_run(&run, &workspace, &workspace.graph.arena, trial, NULL));
        for (uint32_t length = 1; length < run.length; length++) {
            const pivot_prefix_t prefix = {run.steps, length};
            next_pivots_t expected, actual;
            REQUIRE(next_pivots_compute_by_call(&expected, &workspace, prefix, NO_RESOURCE_LIMITS));
            REQUIRE(next_pivots_compute_by_pivot(&actual, &workspace, prefix));
            REQUIRE(list_calls_split_continuations(&actual, &workspace, prefix, UINT64_MAX));
            REQUIRE_UINT(actual.count, ==, expected.count);
            for (size_t i = 0; i < expected.count; i++, continuation_count++) {
                const continuation_t *item = find_continuation(&actual, &expected.items[i]);
                REQUIRE(item);
                REQUIRE_RATIONAL(item->probability, ==, expected.items[i].probability);
            }
            next_pivots_clear(&expected);
            next_pivots_clear(&actual);
        }
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    REQUIRE_UINT(continuation_count, >, 500);
}
END_TEST

void add_explanation_tests(TCase *tests)
{
    tcase_add_test(tests, test_divergence_prefix_is_shortest);
    tcase_add_test(tests, test_late_divergence_is_found);
    tcase_add_loop_test(tests, test_list_calls_equal_engine_calls, 0, 2);
    tcase_add_test(tests, test_call_tree_contains_every_run);
}
