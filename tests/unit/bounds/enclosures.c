/* Tests, with rational arithmetic only, that an enclosure contains the exact value. */
#include "../support.h"

#include "bounds/recurrences/formula.h"

static void parse_rational(mpq_t value, const char *text)
{
    REQUIRE_INT(mpq_set_str(value, text, 10), ==, 0);
    mpq_canonicalize(value);
}

/* Generates an enclosure `x` and a `point` in it. The endpoints have any sign and may be equal. */
static void generate_enclosure(enclosure_t *x, mpq_t point, random_state_t *random)
{
    const int64_t middle = random_generate_in_range(random, -12, 12);
    mpq_set_si(x->low, middle - random_generate_in_range(random, 0, 3), 7);
    mpq_set_si(point, middle, 7);
    mpq_set_si(x->high, middle + random_generate_in_range(random, 0, 3), 7);
    mpq_canonicalize(x->low);
    mpq_canonicalize(point);
    mpq_canonicalize(x->high);
    enclosure_update_exactness(x);
}

static void require_inside(const enclosure_t *x, mpq_srcptr point)
{
    REQUIRE_RATIONAL(x->low, <=, point);
    REQUIRE_RATIONAL(point, <=, enclosure_get_high(x));
}

START_TEST(test_arithmetic_encloses_exact_result)
{
    random_state_t random = {560};
    enclosure_t a, b;
    enclosure_init(&a);
    enclosure_init(&b);
    mpq_t x, y;
    mpq_inits(x, y, NULL);
    for (uint32_t trial = 0; trial < 3000; trial++) {
        generate_enclosure(&a, x, &random);
        generate_enclosure(&b, y, &random);
        int sign;
        if (enclosure_compare(&sign, &a, &b) == ARITHMETIC_OK)
            REQUIRE_INT(sign, ==, (mpq_cmp(x, y) > 0) - (mpq_cmp(x, y) < 0));
        enclosure_multiply(&a, &b);
        mpq_mul(x, x, y);
        require_inside(&a, x);
        enclosure_negate(&a);
        mpq_neg(x, x);
        require_inside(&a, x);
        enclosure_apply_monotone(&a, &b, mpq_add);
        mpq_add(x, x, y);
        require_inside(&a, x);
        if (enclosure_invert(&b) != ARITHMETIC_OK)
            continue;
        REQUIRE(mpq_sgn(y));
        mpq_inv(y, y);
        require_inside(&b, y);
    }
    mpq_clears(x, y, NULL);
    enclosure_clear(&a);
    enclosure_clear(&b);
}
END_TEST

/* Computes the Taylor series of exp(`x`). For 0 <= x <= 10 the remainder is below 2^-100, far less
 * than the rounding error under test. */
static void compute_exp_series(mpq_t sum, mpq_srcptr x)
{
    mpq_set_ui(sum, 1, 1);
    for (unsigned long k = 90; k > 0; k--) {
        mpq_mul(sum, sum, x);
        mpz_mul_ui(mpq_denref(sum), mpq_denref(sum), k);
        mpz_add(mpq_numref(sum), mpq_numref(sum), mpq_denref(sum));
        mpq_canonicalize(sum);
    }
}

/* A low precision makes every rounding error significant. */
START_TEST(test_elementary_functions_round_outward)
{
    const elementary_function_t function = (elementary_function_t)_i;
    enclosure_t y;
    enclosure_init(&y);
    mpq_t x, value;
    mpq_inits(x, value, NULL);
    for (unsigned long numerator = 32; numerator < 300; numerator += 3) {
        mpq_set_ui(x, numerator, 31);
        mpq_canonicalize(x);
        mpq_set(y.low, x);
        y.is_exact = true;
        REQUIRE_INT(enclosure_apply_function(&y, function, 16), ==, ARITHMETIC_OK);
        if (function == FUNCTION_EXP) {
            compute_exp_series(value, x);
            require_inside(&y, value);
            continue;
        }
        for (int is_upper = 0; is_upper <= 1; is_upper++) { /* the inverse image must enclose `x` */
            mpq_ptr endpoint = is_upper ? y.high : y.low;
            if (function == FUNCTION_LN)
                compute_exp_series(value, endpoint);
            else
                mpq_mul(value, endpoint, endpoint);
            mpq_swap(endpoint, value);
        }
        require_inside(&y, x);
    }
    mpq_clears(x, value, NULL);
    enclosure_clear(&y);
}
END_TEST

START_TEST(test_enclosure_digits_round_outward)
{
    static const char *const cases[][3] = {{"1/3", "0.333", "0.334"}, {"-2/3", "-0.667", "-0.666"}};
    enclosure_t x;
    enclosure_init(&x);
    parse_rational(x.low, cases[_i][0]);
    for (int is_upper = 0; is_upper <= 1; is_upper++) {
        buffer_t text = {0};
        enclosure_write_endpoint(&text, &x, is_upper ? ROUND_UP : ROUND_DOWN, 3);
        REQUIRE_TEXT(buffer_get_text(&text), ==, cases[_i][1 + is_upper]);
        buffer_clear(&text);
    }
    enclosure_clear(&x);
}
END_TEST

/* Expected verdicts for a value with the enclosure [4/3, 3/2]. */
static const struct {
    const char *bound;
    bound_verdict_t verdict;
} VERDICT_CASES[] = {
    {"3/2", BOUND_SATISFIED},     {"sqrt(3)", BOUND_SATISFIED}, {"7/5", BOUND_UNDECIDED},
    {"sqrt(2)", BOUND_UNDECIDED}, {"4/3", BOUND_UNDECIDED},     {"5/4", BOUND_VIOLATED},
    {"ln(3)", BOUND_VIOLATED},
};

START_TEST(test_verdict_requires_entire_enclosure)
{
    table_cell_t cell = {.k = 1, .l = 1};
    enclosure_init(&cell.value);
    parse_rational(cell.value.low, "4/3");
    parse_rational(cell.value.high, "3/2");
    enclosure_update_exactness(&cell.value);
    test_context_t test_context;
    definition_table_t definitions;
    definition_table_init(&definitions, test_context_init(&test_context));
    formula_t formula;
    REQUIRE(formula_parse(&formula, &definitions, "bound", VERDICT_CASES[_i].bound, NULL));
    enclosure_t bound;
    enclosure_init(&bound);
    bound_verdict_t verdict;
    REQUIRE(formula_check_bound(&verdict, &bound, &definitions, &formula, &cell));
    REQUIRE_INT(verdict, ==, VERDICT_CASES[_i].verdict);
    enclosure_clear(&bound);
    enclosure_clear(&cell.value);
    formula_clear(&formula);
    definition_table_clear(&definitions);
}
END_TEST

void add_enclosure_tests(TCase *tests)
{
    tcase_add_test(tests, test_arithmetic_encloses_exact_result);
    tcase_add_loop_test(tests, test_elementary_functions_round_outward, FUNCTION_EXP,
                        FUNCTION_SQRT + 1);
    tcase_add_loop_test(tests, test_enclosure_digits_round_outward, 0, 2);
    tcase_add_loop_test(tests, test_verdict_requires_entire_enclosure, 0, COUNT_OF(VERDICT_CASES));
}
