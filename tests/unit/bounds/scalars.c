/* Tests the fast paths of the evaluator's arithmetic against GMP's integers and rationals. */
#include "../support.h"

#include "bounds/recurrences/scalar.h"

/* Sets `x` to up to four limbs, many of which are extreme, so that carries propagate. */
static void generate_integer(mpz_t x, random_state_t *random)
{
    mpz_set_ui(x, 0);
    for (uint64_t size = random_generate_below(random, 5); size > 0; size--) {
        const uint64_t limbs[] = {0, 1, UINT64_MAX, random_generate_word(random)};
        mpz_mul_2exp(x, x, 64);
        mpz_add_ui(x, x, limbs[random_generate_below(random, COUNT_OF(limbs))]);
    }
    if (random_generate_below(random, 4) == 0)
        mpz_neg(x, x);
}

/* Returns a positive number with 1 to 63 bits. */
static long generate_word(random_state_t *random)
{
    const uint64_t word = random_generate_word(random) | UINT64_C(1) << 63;
    return (long)(word >> (1 + random_generate_below(random, 63)));
}

static void require_equal_integers(mpz_srcptr actual, mpz_srcptr expected)
{
    REQUIRE_BINARY(mpz_srcptr, "%Zd", actual, expected, mpz_cmp(left_, right_) == 0, "equality");
}

/* Sets `out` to `x`, and returns `out` if `is_aliased`, and otherwise `x`. */
static mpz_srcptr select_operand(mpz_t out, mpz_srcptr x, bool is_aliased)
{
    mpz_set_ui(out, 7);
    mpz_realloc2(out, 1);
    if (is_aliased)
        mpz_set(out, x);
    return is_aliased ? out : x;
}

START_TEST(test_integer_operations_match_gmp)
{
    random_state_t random = {3510};
    divisor_cache_t cache = {0};
    mpz_t a, b, out, high, expected;
    mpz_inits(a, b, out, high, expected, NULL);
    for (uint32_t trial = 0; trial < 20000; trial++) {
        generate_integer(a, &random);
        generate_integer(b, &random);
        const long divisor = generate_word(&random), word = divisor * ((long)(trial % 3) - 1);
        integer_add(out, select_operand(out, a, _i), b);
        mpz_add(expected, a, b);
        require_equal_integers(out, expected);
        integer_multiply(out, select_operand(out, a, _i), word);
        mpz_mul_si(expected, a, word);
        require_equal_integers(out, expected);
        integer_add_shifted(out, select_operand(out, a, _i), word, (int)(trial % 4));
        mpz_set_si(expected, word);
        mpz_mul_2exp(expected, expected, 64UL * (trial % 4));
        mpz_add(expected, expected, a);
        require_equal_integers(out, expected);

        if (trial % 2)
            mpz_mul_si(a, a, divisor);
        mpz_srcptr dividend = select_operand(out, a, _i);
        const bool is_divisible = mpz_tdiv_q_ui(expected, a, (unsigned long)divisor) == 0;
        REQUIRE_INT(integer_try_divide_exactly(out, dividend, divisor, &cache), ==, is_divisible);
        require_equal_integers(is_divisible ? out : dividend, is_divisible ? expected : a);

        if (mpz_cmp(a, b) > 0)
            mpz_swap(a, b);
        integer_divide_outward(out, high, select_operand(out, a, _i), select_operand(high, b, _i),
                               divisor, &cache);
        mpz_fdiv_q_ui(expected, a, (unsigned long)divisor);
        require_equal_integers(out, expected);
        mpz_cdiv_q_ui(expected, b, (unsigned long)divisor);
        require_equal_integers(high, expected);
    }
    mpz_clears(a, b, out, high, expected, NULL);
}
END_TEST

typedef struct {
    test_context_t test_context;
    arena_t arena;
    arithmetic_t arithmetic;
    random_state_t random;
    scalar_t operands[2];
    enclosure_t exact[2]; /* the operands before they were rounded */
    scalar_t out;
    enclosure_t result;
} fixture_t;

static void fixture_init(fixture_t *self, uint32_t fraction_bits)
{
    arena_init(&self->arena, test_context_init(&self->test_context));
    arithmetic_init(&self->arithmetic, &self->arena);
    self->arithmetic.fraction_bits = fraction_bits;
    self->arithmetic.denominator.can_grow = true;
    self->random = (random_state_t){3511};
    for (size_t i = 0; i < 2; i++) {
        scalar_init(&self->operands[i]);
        enclosure_init(&self->exact[i]);
    }
    scalar_init(&self->out);
    enclosure_init(&self->result);
}

static void fixture_clear(fixture_t *self)
{
    for (size_t i = 0; i < 2; i++) {
        scalar_clear(&self->operands[i]);
        enclosure_clear(&self->exact[i]);
    }
    scalar_clear(&self->out);
    enclosure_clear(&self->result);
    arithmetic_clear(&self->arithmetic);
    arena_clear(&self->arena);
}

/* Generates the operand `index`: a short or a long fraction, or in fixed point also an interval.
 * Half of the intervals are representable, so that their rounding leaves no slack. */
static void generate_operand(fixture_t *self, size_t index)
{
    enclosure_t *x = &self->exact[index];
    const uint64_t kind = random_generate_below(&self->random, 4);
    mpq_set_si(x->low, random_generate_in_range(&self->random, -9, 30),
               1 + random_generate_below(&self->random, 7));
    if (kind > 0)
        generate_integer(mpq_numref(x->low), &self->random);
    const bool is_interval = kind > 1 && self->arithmetic.fraction_bits;
    if (kind == 3 && is_interval)
        mpz_set_ui(mpq_denref(x->low), 1UL << 63);
    mpq_set(x->high, x->low);
    if (is_interval)
        mpz_add_ui(mpq_numref(x->high), mpq_numref(x->low), (uint64_t)generate_word(&self->random));
    mpq_canonicalize(x->low);
    mpq_canonicalize(x->high);
    enclosure_update_exactness(x);
    enclosure_set(&self->result, x);
    scalar_move_enclosure(&self->arithmetic, &self->operands[index], &self->result);
}

static void compute_min(mpq_ptr out, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set(out, mpq_cmp(a, b) < 0 ? a : b);
}

static void compute_sign(mpq_ptr out, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set_si(out, (mpq_cmp(a, b) > 0) - (mpq_cmp(a, b) < 0), 1);
}

static void (*const OPERATIONS[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {
    mpq_add, mpq_sub, mpq_mul, mpq_div, compute_min, compute_sign};

/* Applies the fast path for `OPERATIONS[index]` to the operands. */
static bool try_operation(fixture_t *self, scalar_t *out, size_t index)
{
    scalar_t *a = &self->operands[0], *b = &self->operands[1];
    int sign;
    if (index < 4)
        return (index < 2 ? scalar_try_add : scalar_try_multiply)(&self->arithmetic, out, a, b,
                                                                  index % 2);
    if (index == 4)
        return scalar_try_select(&self->arithmetic, out, a, b, false);
    return scalar_try_compare(&self->arithmetic, &sign, a, b) && scalar_set_integer(out, sign);
}

/* The result must contain the operation's value at each pair of endpoints. It is stored in a third
 * scalar, or in one of the operands. */
START_TEST(test_fast_path_encloses_exact_result)
{
    const size_t operation = (size_t)_i / 2;
    fixture_t self;
    fixture_init(&self, _i % 2 ? 64 : 0);
    mpq_t expected;
    mpq_init(expected);
    uint32_t success_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        generate_operand(&self, 0);
        generate_operand(&self, 1);
        scalar_t *out = trial % 3 == 2 ? &self.out : &self.operands[trial % 3];
        if (!try_operation(&self, out, operation))
            continue;
        success_count++;
        scalar_get_enclosure(&self.arithmetic, &self.result, out);
        REQUIRE(self.arithmetic.fraction_bits || self.result.is_exact);
        for (int corner = 0; corner < 4; corner++) {
            OPERATIONS[operation](expected, corner & 1 ? self.exact[0].high : self.exact[0].low,
                                  corner & 2 ? self.exact[1].high : self.exact[1].low);
            REQUIRE_RATIONAL(self.result.low, <=, expected);
            REQUIRE_RATIONAL(enclosure_get_high(&self.result), >=, expected);
        }
    }
    REQUIRE_UINT(success_count, >, 300);
    mpq_clear(expected);
    fixture_clear(&self);
}
END_TEST

/* After the first of two terms is removed, the sum must be the same as that of the second alone. */
START_TEST(test_removal_restores_both_endpoints)
{
    fixture_t self;
    fixture_init(&self, 64);
    for (uint32_t trial = 0; trial < 1000; trial++) {
        generate_operand(&self, 0);
        generate_operand(&self, 1);
        scalar_t *sum = scalar_set_integer(&self.out, 0);
        REQUIRE(scalar_try_accumulate(&self.arithmetic, sum, &self.operands[1], false));
        scalar_get_enclosure(&self.arithmetic, &self.exact[0], sum);
        REQUIRE_RATIONAL(self.exact[0].low, <=, self.exact[1].low);
        REQUIRE_RATIONAL(enclosure_get_high(&self.exact[0]), >=, self.exact[1].high);
        scalar_set_integer(sum, 0);
        for (size_t i = 0; i < 3; i++)
            REQUIRE(scalar_try_accumulate(&self.arithmetic, sum, &self.operands[i % 2], i == 2));
        scalar_get_enclosure(&self.arithmetic, &self.result, sum);
        REQUIRE_RATIONAL(self.result.low, ==, self.exact[0].low);
        REQUIRE_RATIONAL(enclosure_get_high(&self.result), ==, enclosure_get_high(&self.exact[0]));
    }
    fixture_clear(&self);
}
END_TEST

void add_scalar_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_integer_operations_match_gmp, 0, 2);
    tcase_add_loop_test(tests, test_fast_path_encloses_exact_result, 0, 2 * COUNT_OF(OPERATIONS));
    tcase_add_test(tests, test_removal_restores_both_endpoints);
}
