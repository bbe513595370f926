/* Tests the proved trends of random formulas against their values at many free constants. */
#include "../support.h"

#include "bounds/recurrences/formula.h"
#include "bounds/recurrences/monotonicity.h"

/* Appends a random formula in c to `text`. In a pattern, '#' is a subformula. */
static void generate_formula(buffer_t *text, random_state_t *random, uint32_t depth)
{
    static const char *const leaves[] = {"c", "c", "c", "(c+1)", "2", "(1/2)", "(-1)", "(-2)", "0"};
    static const char *const patterns[] = {
        "(#+#)",           "(#-#)",    "(#*#)", "(#*#)",
        "(#/#)",           "(#^#)",    "(-#)",  "min(#,#)",
        "max(#,#)",        "exp(#/8)", "ln(#)", "sqrt(#)",
        "floor(#)",        "ceil(#)",  "(#<#)", "(if # then # else #)",
        "sum(j = 1..2, #)"};
    if (depth == 0) {
        buffer_add_text(text, leaves[random_generate_below(random, COUNT_OF(leaves))]);
        return;
    }
    for (const char *p = patterns[random_generate_below(random, COUNT_OF(patterns))]; *p; p++) {
        if (*p == '#')
            generate_formula(text, random, (uint32_t)random_generate_below(random, depth));
        else
            buffer_add_char(text, *p);
    }
}

/* Returns the directions in which `formula` certainly moves between neighbors in an ascending list
 * of constants. `constant` is the free constant of `definitions`. */
static uint32_t observe_trend(definition_table_t *definitions, const formula_t *formula,
                              enclosure_t *constant, bool is_nonnegative)
{
    static const long quarters[] = {-12, -8, -4, -3, -1, 0, 1, 2, 4, 5, 8, 12};
    enclosure_t values[2];
    enclosure_init(&values[0]);
    enclosure_init(&values[1]);
    uint32_t trend = TREND_CONSTANT, value_count = 0;
    for (size_t i = 0; i < COUNT_OF(quarters); i++) {
        mpq_set_si(constant->low, quarters[i], 4);
        mpq_canonicalize(constant->low);
        enclosure_t *value = &values[value_count % 2], *previous = &values[1 - value_count % 2];
        int sign = 0;
        if ((quarters[i] >= 0 || !is_nonnegative) &&
            expression_evaluate_at_cell(value, definitions, formula->root, &(table_cell_t){0},
                                        MIN_PRECISION) &&
            value_count++ > 0)
            enclosure_compare(&sign, value, previous);
        trend |= sign > 0 ? TREND_INCREASING : sign < 0 ? TREND_DECREASING : TREND_CONSTANT;
        context_clear_error(definitions->context);
    }
    enclosure_clear(&values[0]);
    enclosure_clear(&values[1]);
    return trend;
}

/* Returns whether a direction is proved impossible for `text`, and fails if it is observed. */
static bool check_formula(const char *text, bool is_nonnegative)
{
    test_context_t test_context;
    definition_table_t definitions;
    definition_table_init(&definitions, test_context_init(&test_context));
    enclosure_t constant;
    enclosure_init(&constant);
    definitions.free_constant = &constant;
    formula_t formula;
    const uint32_t trend =
        formula_parse(&formula, &definitions, "bound", text, NULL) && formula.constant_name.begin
            ? monotonicity_find_trend(&definitions, formula.root, &(table_cell_t){0},
                                      is_nonnegative)
            : TREND_UNKNOWN;
    const bool is_proved = trend != TREND_UNKNOWN && !context_has_error(definitions.context);
    if (is_proved && observe_trend(&definitions, &formula, &constant, is_nonnegative) & ~trend)
        FAIL_TEST("%s does not have the trend %u", text, trend);
    formula_clear(&formula);
    enclosure_clear(&constant);
    definition_table_clear(&definitions);
    return is_proved;
}

START_TEST(test_proved_trend_is_never_contradicted)
{
    random_state_t random = {3520};
    uint32_t proved_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        buffer_t text = {0};
        generate_formula(&text, &random, 3);
        proved_count += check_formula(buffer_get_text(&text), _i);
        buffer_clear(&text);
    }
    REQUIRE_UINT(proved_count, >, 500);
}
END_TEST

/* Formulas that are not monotone for c >= 0, and each of which one wrong sign would prove so. */
static const char *const COUNTEREXAMPLES[] = {
    "c * ln(c)",
    "((c+1)^(-1))^(1/(c+1))",
    "c * ln(c+1) - c",
    "(c/2+1/4)^c",
    "c * ln(exp(c-1))",
    "1 / (c-3/4)",
    "c * ln((c+1) / 2)",
    "c * ln((c+1) * (1/2))",
    "c * ln(c+1/2)",
    "(c-1)^2",
    "c * ln((c+1)^(-1)) + c",
    "c * min(c-1,c)",
    "c * ln(min(c+1/4,2))",
    "c * ln(-(-c-1) - 3/4)",
};

START_TEST(test_nonmonotone_formula_has_no_trend)
{
    REQUIRE(!check_formula(COUNTEREXAMPLES[_i], true));
}
END_TEST

void add_monotonicity_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_proved_trend_is_never_contradicted, 0, 2);
    tcase_add_loop_test(tests, test_nonmonotone_formula_has_no_trend, 0, COUNT_OF(COUNTEREXAMPLES));
}
