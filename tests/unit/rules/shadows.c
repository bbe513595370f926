/* Tests the second objective and the coordinates of the input file. */
#include "../support.h"

#include "search/families/programs.h"

#include <pdist/rule.h>

enum {
    ROW_COUNT = 6,
    COLUMN_COUNT = 4
};

/* Returns a copy of `dictionary` with the objective `w`, so that pivots update the reduced costs of
 * `w`. */
static dictionary_t *copy_with_objective(const dictionary_t *dictionary, const mpq_srcptr *w)
{
    dictionary_t *copy = dictionary_copy(dictionary, &last_error);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        mpq_set(dictionary_get_entry(copy, 0, j), w[j - 1]);
    return copy;
}

/* Asserts that both ends of the edge in `column` are optimal for w + t c, at the t where its
 * reduced cost is 0. */
static void require_on_shadow(const dictionary_t *c, const dictionary_t *w, uint32_t column)
{
    mpq_t t, cost;
    mpq_inits(t, cost, NULL);
    mpq_div(t, dictionary_get_entry(w, 0, column), dictionary_get_entry(c, 0, column));
    mpq_neg(t, t);
    REQUIRE_INT(mpq_sgn(t), >=, 0);
    for (uint32_t j = 1; j <= c->n; j++) {
        mpq_mul(cost, t, dictionary_get_entry(c, 0, j));
        mpq_add(cost, cost, dictionary_get_entry(w, 0, j));
        REQUIRE_INT(mpq_sgn(cost), <=, 0);
    }
    mpq_clears(t, cost, NULL);
}

static size_t check_shadow_run(const pdist_analysis *analysis, const mpq_srcptr *costs)
{
    pdist_result *result = require_result(pdist_analyse_run(analysis, &last_error));
    dictionary_t *c = dictionary_copy(analysis->program->dictionary, &last_error),
                 *w = copy_with_objective(c, costs);
    const size_t length = result->run.length;
    for (const pdist_step *step = result->run.steps; step < result->run.steps + length; step++) {
        const uint32_t row = dictionary_find_row(c, step->leaving),
                       column = dictionary_find_column(c, step->entering);
        require_on_shadow(c, w, column);
        dictionary_pivot(c, row, column);
        dictionary_pivot(w, row, column);
    }
    dictionary_free(c);
    dictionary_free(w);
    pdist_result_free(result);
    return length;
}

START_TEST(test_every_edge_lies_on_shadow)
{
    random_state_t random = {151};
    mpq_t values[COLUMN_COUNT];
    mpq_srcptr costs[COLUMN_COUNT];
    for (size_t j = 0; j < COLUMN_COUNT; j++) {
        mpq_init(values[j]);
        costs[j] = values[j];
    }
    size_t pivot_count = 0;
    for (uint32_t trial = 0; trial < 120; trial++) {
        const bool is_default = trial % 4 == 0;
        pdist_analysis *analysis = pdist_analysis_new(
            generate_program((shape_t)(trial % 3), ROW_COUNT, COLUMN_COUNT, &random),
            pdist_rule_find("shadow-vertex"), &last_error);
        for (size_t j = 0; j < COLUMN_COUNT; j++)
            mpq_set_si(values[j], is_default ? -1 : -(long)random_generate_below(&random, 9), 1);
        REQUIRE(pdist_analysis_set_shadow(analysis, costs, COLUMN_COUNT, &last_error));
        REQUIRE(!pdist_analysis_set_shadow(analysis, costs, COLUMN_COUNT - 1, &last_error));
        REQUIRE(!is_default || pdist_analysis_set_shadow(analysis, NULL, 0, &last_error));
        pivot_count += check_shadow_run(analysis, costs);
        pdist_analysis_free(analysis);
    }
    REQUIRE_UINT(pivot_count, >, 120);
    for (size_t j = 0; j < COLUMN_COUNT; j++)
        mpq_clear(values[j]);
}
END_TEST

START_TEST(test_goldfarb_shadow_contains_every_vertex)
{
    char expected[16];
    snprintf(expected, sizeof expected, "%d", (1 << _i) - 1);
    const pdist_analysis analysis = create_test_analysis(
        set_current_dictionary(family_generate_goldfarb((uint32_t)_i, &last_error)),
        "shadow-vertex");
    REQUIRE_MEAN(&analysis, expected);
}
END_TEST

/* A model with each kind of variable: free, bounded above, bounded on both sides, fixed, and basic
 * in an equation. */
static const char MODEL[] = "max 2 a - 3 b + 5 c + 7 d + 11 e\nst\n"
                            " a + b + c + d + e = 4\n a - 2 b + 3 c <= 9\n a + 3 b - e >= -20\n"
                            " c + 2 e - a <= 7\n"
                            "bounds\n a free\n -inf <= b <= 3\n -1 <= c <= 2\n d = 1\nend";
static const long MODEL_COSTS[] = {2, -3, 5, 7, 11};

/* Runs Random-Edge, and asserts that the coordinate rates reproduce each reduced cost. */
static pdist_basis run_with_rate_check(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    mpq_t residual, rate, cost;
    mpq_inits(residual, rate, cost, NULL);
    REQUIRE_UINT(pdist_coordinate_count(run), ==, COUNT_OF(MODEL_COSTS));
    const pdist_set columns = pdist_open_columns(run, d, fixed);
    PDIST_FOR_EACH (column, columns) {
        pdist_entry(residual, run, d, PDIST_OBJECTIVE, column);
        for (uint32_t k = 0; k < COUNT_OF(MODEL_COSTS); k++) {
            pdist_coordinate_rate(rate, run, d, k, column);
            mpq_set_si(cost, MODEL_COSTS[k], 1);
            mpq_mul(rate, rate, cost);
            mpq_sub(residual, residual, rate);
        }
        REQUIRE(pdist_is_abandoned(run) || mpq_sgn(residual) == 0);
    }
    mpq_clears(residual, rate, cost, NULL);
    if (pdist_is_terminal(run, d, fixed))
        return d;
    const pdist_var entering = pdist_choose(run, pdist_improving_columns(run, d, fixed));
    return pdist_call(run, pdist_pivot(run, d, entering), fixed);
}

START_TEST(test_coordinate_rates_are_preserved_by_reduction)
{
    const pdist_rule rule = {PDIST_RULE_VERSION, PDIST_RULE_NEEDS_NUMBERS, "rates", "",
                             run_with_rate_check};
    const pdist_analysis analysis = {.program = parse_program("t.lp", MODEL),
                                     .rule_config.rule = &rule};
    pdist_result *result = require_result(pdist_analyse_mean(&analysis, &last_error));
    REQUIRE_INT(mpq_sgn(result->mean), >, 0);
    pdist_result_free(result);
}
END_TEST

void add_shadow_tests(TCase *tests)
{
    tcase_add_test(tests, test_every_edge_lies_on_shadow);
    tcase_add_loop_test(tests, test_goldfarb_shadow_contains_every_vertex, 1, 10);
    tcase_add_test(tests, test_coordinate_rates_are_preserved_by_reduction);
}
