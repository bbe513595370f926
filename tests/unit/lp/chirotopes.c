/* Tests oriented matroid programs: the axioms, the file format, and agreement with dictionaries. */
#include "../support.h"

#include "io/signs/chi.h"
#include "lp/kinds/chirotope_check.h"
#include "polytope/minors.h"

static pdist_program *convert_to_chirotope(const pdist_program *program, bool with_first_phases)
{
    test_context_t test_context;
    matroid_program_t *matroid =
        minors_create_matroid_program(program->dictionary, test_context_init(&test_context));
    REQUIRE(matroid);
    matroid_program_t exported = *matroid;
    if (!with_first_phases)
        exported.phase_one_results[0] = exported.phase_one_results[1] = NULL;
    buffer_t text = {0};
    chi_write(&text, &exported, program->names);
    pdist_program *parsed = pdist_program_parse("p.chi", text.text, text.size, &last_error);
    REQUIRE(parsed);
    buffer_clear(&text);
    matroid_program_free(matroid);
    return parsed;
}

typedef struct {
    uint32_t degenerate_count;
    uint32_t unbounded_count;
    uint32_t phase_one_count;
    uint32_t no_start_count;
} coverage_t;

static void require_same_result(coverage_t *coverage, const pdist_analysis analyses[2])
{
    pdist_result *a = require_result(pdist_analyse_mean(&analyses[0], &last_error)),
                 *b = require_result(pdist_analyse_mean(&analyses[1], &last_error));
    REQUIRE_INT(a->outcome, ==, b->outcome);
    REQUIRE_INT(a->status, ==, b->status);
    REQUIRE_INT(a->ties_broken, ==, b->ties_broken);
    if (a->outcome == PDIST_FINISHED)
        REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
    coverage->degenerate_count += a->ties_broken;
    coverage->unbounded_count += a->status == PDIST_UNBOUNDED;
    coverage->phase_one_count += a->start.after_first_phase;
    coverage->no_start_count += a->outcome == PDIST_NO_START;
    pdist_result_free(a);
    pdist_result_free(b);
}

static void compare_every_rule(coverage_t *coverage, const pdist_program *numeric_program,
                               const pdist_program *sign_program, bool is_dual,
                               pdist_var contracted)
{
    const pdist_rule *rule;
    for (size_t k = 0; (rule = get_dictionary_rule(k)); k++) {
        if (rule->flags & PDIST_RULE_NEEDS_NUMBERS)
            continue;
        pdist_analysis analyses[] = {create_test_analysis(numeric_program, rule->name),
                                     create_test_analysis(sign_program, rule->name)};
        for (int i = 0; i < 2; i++) {
            analyses[i].rule_config.is_dual = is_dual;
            analyses[i].contracted = &contracted;
            analyses[i].contracted_count = contracted != 0;
            if (rule->flags & PDIST_RULE_TAKES_INNER)
                analyses[i].rule_config.inner = pdist_rule_find("msw");
        }
        require_same_result(coverage, analyses);
    }
}

/* Swaps random labels, so that their order differs from the order of the rows and columns. */
static void shuffle_labels(dictionary_t *dictionary, random_state_t *random)
{
    for (uint32_t swap_count = 0; dictionary->m && dictionary->n && swap_count < 3; swap_count++) {
        pdist_var *row = &dictionary->basis[1 + random_generate_below(random, dictionary->m)],
                  *column = &dictionary->nonbasis[1 + random_generate_below(random, dictionary->n)],
                  saved = *row;
        *row = *column;
        *column = saved;
    }
}

START_TEST(test_chirotope_preserves_distributions)
{
    random_state_t random = random_create_stream(18, 0);
    coverage_t coverage = {0};
    for (uint32_t trial = 0; trial < 240; trial++) {
        pdist_program *program =
            generate_program_up_to((shape_t)(trial % 5), trial % 16 ? 3 : 4, &random);
        const dictionary_t *dictionary = program->dictionary;
        shuffle_labels(program->dictionary, &random);
        pdist_program *sign_program = convert_to_chirotope(program, true);
        compare_every_rule(&coverage, program, sign_program, false, 0);
        compare_every_rule(&coverage, program, sign_program, true, 0);
        if (dictionary->n && dictionary_is_feasible(dictionary))
            compare_every_rule(&coverage, program, sign_program, false, dictionary->nonbasis[1]);
        if (dictionary->n && dictionary_is_dual_feasible(dictionary))
            compare_every_rule(&coverage, program, sign_program, true, dictionary->nonbasis[1]);
        pdist_program_free(sign_program);
    }
    REQUIRE_UINT(coverage.degenerate_count, >, 100);
    REQUIRE_UINT(coverage.unbounded_count, >, 100);
    REQUIRE_UINT(coverage.phase_one_count, >, 100);
    REQUIRE_UINT(coverage.no_start_count, >, 100);
}
END_TEST

/* The numeric program verifies that phase one ends at a feasible basis, and that the runs from that
 * basis agree. */
START_TEST(test_sign_phase_one_finds_feasible_start)
{
    random_state_t random = random_create_stream(19, 0);
    uint32_t phase_one_count = 0;
    for (uint32_t trial = 0; trial < 300; trial++) {
        pdist_program *program = generate_program_up_to(SHAPE_ANY, 4, &random),
                      *sign_program = convert_to_chirotope(program, false);
        const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                           create_test_analysis(sign_program, "msw")};
        pdist_result *a = require_result(pdist_analyse_mean(&analyses[0], &last_error)),
                     *b = require_result(pdist_analyse_mean(&analyses[1], &last_error));
        REQUIRE_INT(a->outcome, ==, b->outcome);
        REQUIRE_INT(a->status, ==, b->status);
        if (b->start.after_first_phase) {
            REQUIRE(
                pdist_program_start_at(program, b->start.basis, b->start.rows, false, &last_error));
            REQUIRE(dictionary_is_feasible(program->dictionary));
            if (!b->ties_broken)
                REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
            REQUIRE(pdist_program_start_at(sign_program, b->start.basis, b->start.rows, false,
                                           &last_error));
            REQUIRE_SAME_DISTRIBUTION(&analyses[0], &analyses[1]);
            phase_one_count++;
        }
        pdist_result_free(a);
        pdist_result_free(b);
        pdist_program_free(sign_program);
    }
    REQUIRE_UINT(phase_one_count, >, 30);
}
END_TEST

/* Returns whether the terms of the Grassmann-Pluecker relation of `small_subset` and `large_subset`
 * can cancel. */
static bool is_relation_satisfied(const chirotope_t *chirotope, subset_t small_subset,
                                  subset_t large_subset)
{
    bool has_positive = false, has_negative = false;
    for (uint32_t e = 0; e < chirotope->element_count; e++) {
        if (!(large_subset & ~small_subset & bits_make_mask(e)))
            continue;
        int product = chirotope_get_sign(chirotope, small_subset | bits_make_mask(e)) *
                      chirotope_get_sign(chirotope, large_subset ^ bits_make_mask(e));
        if ((bits_count_ones(small_subset & subset_get_first(e)) +
             bits_count_ones(large_subset & subset_get_first(e))) %
            2)
            product = -product;
        has_positive |= product > 0;
        has_negative |= product < 0;
    }
    return has_positive == has_negative;
}

static bool satisfies_chirotope_axioms(const chirotope_t *chirotope)
{
    FOR_EACH_SUBSET (small_subset, chirotope->rank - 1, chirotope->element_count)
        FOR_EACH_SUBSET (large_subset, chirotope->rank + 1, chirotope->element_count)
            if (!is_relation_satisfied(chirotope, small_subset, large_subset))
                return false;
    for (uint32_t i = 0; i < chirotope->sign_count; i++)
        if (chirotope->signs[i])
            return true;
    return false;
}

START_TEST(test_chirotope_validation_matches_definition)
{
    random_state_t random = random_create_stream(20, 0);
    uint32_t error_counts[CHIROTOPE_THREE_TERM_VIOLATED + 1] = {0};
    for (uint32_t trial = 0; trial < 1500; trial++) {
        test_context_t test_context;
        matroid_program_t *matroid =
            minors_create_matroid_program(generate_program_up_to(SHAPE_ANY, 3, &random)->dictionary,
                                          test_context_init(&test_context));
        REQUIRE(matroid);
        chirotope_t *chirotope = matroid->chirotope;
        if (trial % 2) /* a few distant bases satisfy all three-term relations */
            memset(chirotope->signs, 0, chirotope->sign_count);
        for (uint32_t change_count = trial % 3; change_count > 0; change_count--)
            chirotope->signs[random_generate_below(&random, chirotope->sign_count)] =
                (int8_t)random_generate_in_range(&random, -1, 1);
        chirotope_validation_error_t validation_error;
        REQUIRE(chirotope_validate(&validation_error, chirotope, &last_error));
        REQUIRE_INT(validation_error.kind == CHIROTOPE_VALID, ==,
                    satisfies_chirotope_axioms(chirotope));
        error_counts[validation_error.kind]++;
        matroid_program_free(matroid);
    }
    for (size_t k = 0; k < COUNT_OF(error_counts); k++)
        REQUIRE_UINT(error_counts[k], >, 10);
}
END_TEST

/* The vectors x1, x2, 4 - x1 - 2 x2, 1 and x1 + x2, in the coordinates (1, x1, x2), so the program
 * is "0 1 1 / 4 -1 -2". TOPCOM printed the lexicographic strings, the last with element 3 negated.
 */
static const char *const EQUIVALENT_INPUTS[] = {
    "5,3:\n++0---+++-\n[[0,1,2,3,4]]\nf: 5\ng: 4\n",
    "5,3:\n++0---+++-\n[\n[1,0,2,3,4]\n]\nf: 5\ng: 4\n",
    "5,3:\n++0---+++-\n[[0,1,2,3,4],[1,\n0\n,2,3,4]]\nf: 5\ng: 4\n",
    "RANK 3\nelements = 5\norder: lex\nf: 5\ng: 4\nsigns: ++0---+++-\n",
    "f: 5\ng: 4\nIC(5,3, 1) = ++-+0-+-+-\n",
    "5,3: -+0++---++\nf: 5\ng: 4\nreorient: 3\nbasis: 3\n",
};

START_TEST(test_equivalent_inputs_give_same_program)
{
    pdist_program *sign_program = pdist_program_parse("p.chi", EQUIVALENT_INPUTS[_i],
                                                      strlen(EQUIVALENT_INPUTS[_i]), &last_error);
    REQUIRE(sign_program);
    coverage_t coverage = {0};
    compare_every_rule(&coverage, parse_program("p.dic", "0 1 1\n4 -1 -2\n"), sign_program, false,
                       0);
    pdist_program_free(sign_program);
}
END_TEST

#define SQUARE "4,2: ++++++\nf: 1\ng: 2\n"

static const char *const INVALID_INPUTS[][2] = {
    {"", "p.chi: missing 'rank:' line: expected the subset size"},
    {"rank: 2\nelements: 4\nf: 1\ng: 2\n++++++\n",
     "missing 'order:' line: expected revlex for the subset order 123 124 134 234, or lex for 123 "
     "124 125"},
    {"4,2:\nf: 1\ng: 2\n", "missing 'signs:' line: expected one +, - or 0 per subset"},
    {SQUARE "order: revlex\n", "p.chi:4:1: conflicting 'order' line: the previous value is 'lex'"},
    {SQUARE "colour: red\n",
     "p.chi:4:1: unknown key 'colour': expected one of signs, rank, elements, order, f, g, names, "
     "reorient, nonbasis, basis, first-phase, dual-first-phase"},
    {SQUARE "+x\n", "p.chi:4:2: expected a sign"},
    {SQUARE "+\n", "p.chi:1:6: invalid sign count 7: rank 2 on 4 elements requires 6"},
    {"rank: two\nelements: 4\norder: lex\nf: 1\ng: 2\n+",
     "p.chi:1:7: invalid rank 'two': expected a nonnegative integer"},
    {"rank: 2\nelements: 4\norder: any\nf: 1\ng: 2\n+",
     "invalid order 'any': expected revlex or lex"},
    {"63,2: +\nf: 1\ng: 2\n", "element count 63 exceeds the limit of 62 for a chirotope"},
    {"62,31: +\nf: 1\ng: 2\n", "has 465428353255261088 signs; the limit is 1000000"},
    {"2,2: +\nf: 1\ng: 2\n", "invalid rank 2: expected 1 <= rank < element count (2)"},
    {"4,2: 000000\nf: 1\ng: 2\n", "all signs are zero"},
    {"4,2: +-++++\nf: 1\ng: 2\n",
     "[1 2][3 4] - [1 3][2 4] + [1 4][2 3] = 0 cannot hold with the signs + + - + + +"},
    {"6,3: +000000000000000000+\nf: 1\ng: 2\n",
     "[4 5 6] and [1 2 3] are not zero, but no element of the second can replace 6 in the first"},
    {"4,2: ++++++\nf: 0\ng: 2\n", "p.chi:2:4: unknown element '0'; elements are numbered from 1"},
    {"4,2: ++++++\nf: 1 3\ng: 2\n", "'f' has 2 elements: expected 1"},
    {"4,2: ++++++\nf: 2\ng: 2\n", "f and g must be different"},
    {"3,2: +00\nf: 1\ng: 3\n", "g is a loop"},
    {"3,2: ++0\nf: 1\ng: 3\n", "f is a coloop"},
    {SQUARE "names: a b c\n",
     "'names' has 3 entries: expected 4, one per element including f and g"},
    {SQUARE "reorient: 3 3\n", "p.chi:4:13: duplicate element '3'"},
    {SQUARE "basis: 2 3\n",
     "invalid 'basis' line: expected the 1 basic variables of a dictionary, without f and g"},
    {SQUARE "basis: 3\nnonbasis: 3\n", "element '3' is in both 'basis' and 'nonbasis'"},
    {"4,2: +++0++\nf: 1\ng: 2\nnonbasis: 3\n",
     "p.chi:4:11: invalid basis: the subset of g and the nonbasic variables has sign 0"},
    {SQUARE "nonbasis: 4\nfirst-phase: 4\n",
     "unexpected 'first-phase' line: the starting basis is already feasible"},
    {SQUARE "nonbasis: 3\nfirst-phase: 4\n", "the basis in 'first-phase' is not feasible"},
};

START_TEST(test_invalid_input_reports_error)
{
    const char *text = INVALID_INPUTS[_i][0];
    REQUIRE(!pdist_program_parse("p.chi", text, strlen(text), &last_error));
    REQUIRE_CONTAINS(last_error.message, INVALID_INPUTS[_i][1]);
}
END_TEST

void add_chirotope_tests(TCase *tests)
{
    tcase_add_test(tests, test_chirotope_preserves_distributions);
    tcase_add_test(tests, test_sign_phase_one_finds_feasible_start);
    tcase_add_test(tests, test_chirotope_validation_matches_definition);
    tcase_add_loop_test(tests, test_equivalent_inputs_give_same_program, 0,
                        COUNT_OF(EQUIVALENT_INPUTS));
    tcase_add_loop_test(tests, test_invalid_input_reports_error, 0, COUNT_OF(INVALID_INPUTS));
}
