/* Reference implementations of the history rules, with explicit counts and times instead of
 * ranks. */
#include "../support.h"

enum {
    MAX_VARIABLES = 16,
    MAX_PIVOTS = 64
};

typedef enum {
    ZADEH,
    LEAST_RECENTLY_ENTERED,
    LEAST_RECENTLY_BASIC,
    CUNNINGHAM
} history_kind_t;

static const struct {
    const char *name;
    history_kind_t kind;
    bool uses_least_index;
} RULES[] = {
    {"zadeh", ZADEH, false},
    {"zadeh:least", ZADEH, true},
    {"least-recently-entered", LEAST_RECENTLY_ENTERED, false},
    {"least-recently-entered:least", LEAST_RECENTLY_ENTERED, true},
    {"least-recently-basic", LEAST_RECENTLY_BASIC, false},
    {"least-recently-basic:least", LEAST_RECENTLY_BASIC, true},
    {"cunningham", CUNNINGHAM, true},
};

typedef struct {
    size_t rule_index;
    pdist_analysis analysis;
    pdist_step steps[MAX_PIVOTS];
    size_t length;
    size_t sequence_count;
} history_traversal_t;

/* Returns the score of variable `v`. The rule enters a variable with the minimum score. */
static size_t compute_score(const history_traversal_t *traversal, pdist_var v)
{
    const history_kind_t kind = RULES[traversal->rule_index].kind;
    if (kind == CUNNINGHAM)
        return traversal->length && v <= traversal->steps[traversal->length - 1].entering;
    size_t score = 0;
    for (size_t time = 0; time < traversal->length; time++)
        if (v == (kind == LEAST_RECENTLY_BASIC ? traversal->steps[time].leaving
                                               : traversal->steps[time].entering))
            score = kind == ZADEH ? score + 1 : time + 1;
    return score;
}

static size_t list_candidates(pdist_var *candidates, const history_traversal_t *traversal,
                              const dictionary_t *dictionary)
{
    size_t count = 0;
    for (pdist_var v = 1;
         v <= dictionary->max_variable && !dictionary_find_unbounded_column(dictionary); v++) {
        const uint32_t j = dictionary_find_column(dictionary, v);
        if (!j || mpq_sgn(dictionary_get_entry(dictionary, 0, j)) <= 0 ||
            (count && compute_score(traversal, v) > compute_score(traversal, *candidates)))
            continue;
        count = count && compute_score(traversal, v) < compute_score(traversal, *candidates)
                    ? 0
                    : count;
        candidates[count++] = v;
    }
    return count && RULES[traversal->rule_index].uses_least_index ? 1 : count;
}

/* Checks the probability of each run that extends the current prefix, whose probability is 1 /
 * `inverse_probability`. */
static void check_all_runs(history_traversal_t *traversal, dictionary_t *dictionary,
                           uint64_t inverse_probability)
{
    pdist_var candidates[MAX_VARIABLES];
    const size_t count = list_candidates(candidates, traversal, dictionary);
    for (size_t i = 0; i < count; i++) {
        const uint32_t column = dictionary_find_column(dictionary, candidates[i]),
                       row = naive_find_leaving_row(dictionary, column);
        REQUIRE_UINT(traversal->length, <, MAX_PIVOTS);
        traversal->steps[traversal->length++] = (pdist_step){dictionary->basis[row], candidates[i]};
        dictionary_pivot(dictionary, row, column);
        check_all_runs(traversal, dictionary, inverse_probability * count);
        dictionary_pivot(dictionary, row, column);
        traversal->length--;
    }
    if (count)
        return;
    mpq_t actual, expected;
    mpq_inits(actual, expected, NULL);
    mpq_set_ui(expected, 1, inverse_probability);
    REQUIRE(pdist_probability(actual, &traversal->analysis, traversal->steps, traversal->length,
                              &last_error));
    REQUIRE_RATIONAL(actual, ==, expected);
    mpq_clears(actual, expected, NULL);
    traversal->sequence_count++;
}

START_TEST(test_history_rules_match_definitions)
{
    random_state_t random = {150};
    history_traversal_t traversal = {.rule_index = (size_t)_i};
    for (uint32_t trial = 0; trial < 45; trial++) {
        const pdist_program *program = generate_program((shape_t)(trial % 3), 7, 5, &random);
        traversal.analysis = create_test_analysis(program, RULES[_i].name);
        dictionary_t *dictionary = naive_create_perturbed(program->dictionary);
        check_all_runs(&traversal, dictionary, 1);
        dictionary_free(dictionary);
    }
    REQUIRE_INT(traversal.sequence_count > 45, ==, !RULES[_i].uses_least_index);
}
END_TEST

void add_history_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_history_rules_match_definitions, 0, COUNT_OF(RULES));
}
