/* A reference implementation of the list rule of docs/list-rule.md that enumerates every order. It
 * makes no calls, and shares only the rational pivot with the engines. */
#include "../support.h"

#include "analysis/explain/explanation.h"
#include "search/families/programs.h"

enum {
    MAX_COLUMNS = 5,
    MAX_STATES = 120 * MAX_COLUMNS,
    MAX_PIVOTS = 32
};

typedef struct {
    uint8_t order[MAX_COLUMNS];
    uint8_t shuffled_count; /* the number of leading positions that the last pivot permuted */
} column_list_t;

/* The possible lists after a pivot sequence, each with the joint probability of the list and the
 * sequence. */
typedef struct {
    size_t count;
    column_list_t lists[MAX_STATES];
    mpq_t probabilities[MAX_STATES];
} list_distribution_t;

static list_distribution_t *list_distribution_new(void)
{
    list_distribution_t *lists = malloc(sizeof *lists);
    REQUIRE(lists);
    lists->count = 0;
    return lists;
}

static void list_distribution_free(list_distribution_t *lists)
{
    for (size_t i = 0; i < lists->count; i++)
        mpq_clear(lists->probabilities[i]);
    free(lists);
}

/* Adds to `sum` every permutation of the positions of `list` from `first` up to `shuffled_count`,
 * dividing `probability` equally. */
static void add_permutations(list_distribution_t *sum, column_list_t list, uint32_t first,
                             mpq_srcptr probability)
{
    if (first >= list.shuffled_count) {
        size_t i = 0;
        while (i < sum->count && memcmp(&sum->lists[i], &list, sizeof list) != 0)
            i++;
        if (i == sum->count) {
            sum->lists[sum->count++] = list;
            mpq_init(sum->probabilities[i]);
        }
        mpq_add(sum->probabilities[i], sum->probabilities[i], probability);
        return;
    }
    mpq_t branch_probability;
    mpq_init(branch_probability);
    mpq_set_ui(branch_probability, 1, list.shuffled_count - first);
    mpq_mul(branch_probability, branch_probability, probability);
    for (uint32_t k = first; k < list.shuffled_count; k++) {
        column_list_t swapped = list;
        swapped.order[first] = list.order[k];
        swapped.order[k] = list.order[first];
        add_permutations(sum, swapped, first + 1, branch_probability);
    }
    mpq_clear(branch_probability);
}

static list_distribution_t *create_uniform_lists(const dictionary_t *dictionary)
{
    list_distribution_t *lists = list_distribution_new();
    column_list_t list = {.shuffled_count = (uint8_t)dictionary->n};
    for (uint32_t j = 1; j <= dictionary->n; j++)
        list.order[j - 1] = (uint8_t)dictionary->nonbasis[j];
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    add_permutations(lists, list, 0, one);
    mpq_clear(one);
    return lists;
}

/* Returns the index in `list` of the first improving column, or the column count if there is
 * none. */
static uint32_t find_first_improving(const column_list_t *list, const dictionary_t *dictionary)
{
    uint32_t index = 0;
    while (index < dictionary->n &&
           mpq_sgn(dictionary_get_entry(
               dictionary, 0, dictionary_find_column(dictionary, list->order[index]))) <= 0)
        index++;
    return index;
}

/* Returns the distribution of the lists after the pivot `step` in `dictionary`. */
static list_distribution_t *condition_on_pivot(const list_distribution_t *prior,
                                               const dictionary_t *dictionary, pdist_step step,
                                               bool is_kalai)
{
    list_distribution_t *posterior = list_distribution_new();
    for (size_t i = 0; i < prior->count; i++) {
        column_list_t list = prior->lists[i];
        const uint32_t index = find_first_improving(&list, dictionary);
        if (list.order[index] != step.entering)
            continue;
        list.order[index] = list.order[0];
        list.order[0] = (uint8_t)step.leaving;
        list.shuffled_count = (uint8_t)(index + 1);
        add_permutations(posterior, list, is_kalai, prior->probabilities[i]);
    }
    return posterior;
}

static void apply_step(dictionary_t *dictionary, pdist_step step)
{
    dictionary_pivot(dictionary, dictionary_find_row(dictionary, step.leaving),
                     dictionary_find_column(dictionary, step.entering));
}

typedef struct {
    pdist_analysis analysis;
    bool is_kalai;
    pdist_step steps[MAX_PIVOTS];
    mpq_t total; /* total probability of the compared sequences */
} list_traversal_t;

static void compare_sequence(list_traversal_t *traversal, const list_distribution_t *lists,
                             size_t length)
{
    mpq_t expected, actual;
    mpq_inits(expected, actual, NULL);
    for (size_t i = 0; i < lists->count; i++)
        mpq_add(expected, expected, lists->probabilities[i]);
    REQUIRE(pdist_probability(actual, &traversal->analysis, traversal->steps, length, &last_error));
    REQUIRE_RATIONAL(actual, ==, expected);
    mpq_add(traversal->total, traversal->total, actual);
    mpq_clears(expected, actual, NULL);
}

static void check_all_runs(list_traversal_t *traversal, const list_distribution_t *lists,
                           dictionary_t *dictionary, size_t length)
{
    REQUIRE_UINT(length, <, MAX_PIVOTS);
    if (dictionary_is_dual_feasible(dictionary))
        compare_sequence(traversal, lists, length);
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        if (mpq_sgn(dictionary_get_entry(dictionary, 0, j)) <= 0)
            continue;
        const pdist_step step = {dictionary->basis[naive_find_leaving_row(dictionary, j)],
                                 dictionary->nonbasis[j]};
        list_distribution_t *posterior =
            condition_on_pivot(lists, dictionary, step, traversal->is_kalai);
        if (posterior->count) {
            traversal->steps[length] = step;
            apply_step(dictionary, step);
            check_all_runs(traversal, posterior, dictionary, length + 1);
            apply_step(dictionary, (pdist_step){step.entering, step.leaving});
        }
        list_distribution_free(posterior);
    }
}

static void check_distribution(const pdist_program *program, bool is_kalai)
{
    list_traversal_t traversal = {create_test_analysis(program, is_kalai ? "kalai" : "msw"),
                                  is_kalai};
    mpq_init(traversal.total);
    dictionary_t *dictionary = naive_create_perturbed(program->dictionary);
    list_distribution_t *lists = create_uniform_lists(dictionary);
    check_all_runs(&traversal, lists, dictionary, 0);
    REQUIRE_FRACTION(traversal.total, "1");
    list_distribution_free(lists);
    dictionary_free(dictionary);
    mpq_clear(traversal.total);
}

static uint64_t convert_to_mask(variable_list_t set)
{
    uint64_t mask = 0;
    for (size_t i = 0; i < set.count; i++)
        mask |= UINT64_C(1) << set.items[i];
    return mask;
}

/* Computes the probability of the lists whose deciding call has the set `fixed` and enters
 * `entering`. A call is a prefix of the list, and its set R is the suffix. Kalai's deciding call
 * extends to the next entering variable. MSW's also includes all positions that the last pivot
 * permuted. */
static void compute_call_probability(mpq_t sum, const list_distribution_t *lists,
                                     const dictionary_t *dictionary, uint64_t fixed,
                                     pdist_var entering, bool is_kalai)
{
    mpq_set_ui(sum, 0, 1);
    for (size_t i = 0; i < lists->count; i++) {
        const column_list_t *list = &lists->lists[i];
        const uint32_t index = find_first_improving(list, dictionary);
        uint64_t suffix_mask = 0;
        for (uint32_t k = is_kalai || index >= list->shuffled_count ? index + 1
                                                                    : list->shuffled_count;
             k < dictionary->n; k++)
            suffix_mask |= UINT64_C(1) << list->order[k];
        if (list->order[index] == entering && suffix_mask == fixed)
            mpq_add(sum, sum, lists->probabilities[i]);
    }
}

static void check_deciding_calls(const explanation_t *explanation, const pdist_program *program,
                                 bool is_kalai)
{
    dictionary_t *dictionary = naive_create_perturbed(program->dictionary);
    list_distribution_t *lists = create_uniform_lists(dictionary);
    for (uint32_t k = 0; k < explanation->divergence.length; k++) {
        list_distribution_t *posterior =
            condition_on_pivot(lists, dictionary, explanation->divergence.steps[k], is_kalai);
        list_distribution_free(lists);
        lists = posterior;
        apply_step(dictionary, explanation->divergence.steps[k]);
    }
    mpq_t expected, joint, total;
    mpq_inits(expected, joint, total, NULL);
    const explained_rule_t *rule = &explanation->rules[is_kalai];
    for (const deciding_call_t *call = rule->calls; call < rule->calls + rule->call_count; call++) {
        for (const conditional_pivot_t *next = call->next_pivots;
             next < call->next_pivots + call->pivot_count; next++) {
            compute_call_probability(expected, lists, dictionary, convert_to_mask(call->call.fixed),
                                     next->pivot.entering, is_kalai);
            mpq_mul(joint, call->probability, next->probability);
            mpq_add(total, total, joint);
            mpq_mul(joint, joint, explanation->probability);
            REQUIRE_RATIONAL(joint, ==, expected);
        }
    }
    REQUIRE_FRACTION(total, "1");
    mpq_clears(expected, joint, total, NULL);
    list_distribution_free(lists);
    dictionary_free(dictionary);
}

/* Checks both rules on `program`. Returns whether their distributions differ. */
static bool check_program(const pdist_program *program)
{
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(program, "kalai")};
    explanation_t explanation;
    REQUIRE(explanation_compute(&explanation, POINTER_PAIR(analyses), 2, UINT64_MAX, &last_error));
    const bool is_different = explanation.divergence.verdict == PDIST_DIFFERENT;
    for (int is_kalai = 0; is_kalai <= 1; is_kalai++) {
        check_distribution(program, is_kalai);
        if (is_different)
            check_deciding_calls(&explanation, program, is_kalai);
    }
    explanation_clear(&explanation);
    return is_different;
}

START_TEST(test_msw_and_kalai_match_list_rule)
{
    REQUIRE(
        check_program(set_current_program(pdist_program_read("cases/example1.dic", &last_error))));
    REQUIRE(
        check_program(set_current_program(pdist_program_read("cases/example2.dic", &last_error))));
    random_state_t random = {122};
    size_t different_count = 0;
    for (uint32_t trial = 0; trial < 400; trial++)
        different_count += check_program(generate_program(
            trial % 2 ? SHAPE_BOUNDED : SHAPE_GENERIC, 3 + trial % 5, trial % 40 ? 4 : 5, &random));
    REQUIRE_UINT(different_count, >=, 10);
}
END_TEST

START_TEST(test_msw_and_kalai_agree_on_acyclic_cubes)
{
    random_state_t random = {123};
    for (uint32_t trial = 0; trial < 20; trial++) {
        const pdist_program *program = set_current_program(program_create_from_cube(
            family_generate_matousek(5, &random, &last_error), &last_error));
        const pdist_analysis msw = create_test_analysis(program, "msw"),
                             is_kalai = create_test_analysis(program, "kalai");
        REQUIRE_SAME_DISTRIBUTION(&msw, &is_kalai);
    }
}
END_TEST

void add_list_rule_tests(TCase *tests)
{
    tcase_add_test(tests, test_msw_and_kalai_match_list_rule);
    tcase_add_test(tests, test_msw_and_kalai_agree_on_acyclic_cubes);
}
