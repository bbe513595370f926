#include "../support.h"

#include "base/numbers/linear_system.h"
#include "base/numbers/rationals.h"

/* A symmetric random walk on 0..n with absorbing ends takes i (n - i) expected steps from i. */
START_TEST(test_random_walk_matches_closed_form)
{
    enum {
        N = 5000
    };
    test_context_t test_context;
    linear_system_t system;
    REQUIRE(linear_system_init(&system, test_context_init(&test_context), N + 1));
    mpq_t *steps = rationals_new(N + 1, &last_error), half;
    mpq_init(half);
    mpq_set_ui(half, 1, 2);
    for (uint32_t i = 1; i < N; i++) {
        REQUIRE(linear_system_add_entry(&system, i, i - 1, half));
        REQUIRE(linear_system_add_entry(&system, i, i + 1, half));
        mpq_set_ui(steps[i], 1, 1);
    }
    REQUIRE(linear_system_factor(&system));
    REQUIRE(linear_system_solve(&system, steps));
    for (uint32_t i = 0; i <= N; i++) {
        mpq_set_ui(half, (uint64_t)i * (N - i), 1);
        REQUIRE_RATIONAL(steps[i], ==, half);
    }
    mpq_clear(half);
    rationals_free(steps, N + 1);
    linear_system_clear(&system);
    REQUIRE_UINT(test_context.context.reserved_bytes, ==, 0);
}
END_TEST

/* The solution is generated first, and the right-hand side is computed from it. */
START_TEST(test_random_system_recovers_solution)
{
    random_state_t random = {(uint64_t)_i};
    const uint32_t size = 1 + (uint32_t)random_generate_below(&random, 40);
    test_context_t test_context;
    linear_system_t system;
    REQUIRE(linear_system_init(&system, test_context_init(&test_context), size));
    mpq_t *expected = rationals_new(size, &last_error), *values = rationals_new(size, &last_error);
    mpq_t entry;
    mpq_init(entry);
    for (uint32_t i = 0; i < size; i++) {
        const uint64_t denominator = 1 + (random_generate_word(&random) >> 2);
        mpq_set_ui(expected[i], denominator + random_generate_below(&random, denominator),
                   denominator);
        mpq_canonicalize(expected[i]);
        mpq_set(values[i], expected[i]);
    }
    for (uint32_t k = 0; k < 4 * size; k++) { /* includes diagonal and duplicate entries */
        const uint32_t row = k / 4, column = (uint32_t)random_generate_below(&random, size);
        mpq_set_ui(entry, 1, 8 + random_generate_below(&random, 1000));
        REQUIRE(linear_system_add_entry(&system, row, column, entry));
        mpq_mul(entry, entry, expected[column]);
        mpq_sub(values[row], values[row], entry);
    }
    REQUIRE(linear_system_factor(&system));
    REQUIRE(linear_system_solve(&system, values));
    for (uint32_t i = 0; i < size; i++)
        REQUIRE_RATIONAL(values[i], ==, expected[i]);
    mpq_clear(entry);
    rationals_free(expected, size);
    rationals_free(values, size);
    linear_system_clear(&system);
}
END_TEST

/* x = 1 + x / 2^31, whose determinant is the first prime that is tried. */
START_TEST(test_singular_modulus_falls_back_to_next_prime)
{
    test_context_t test_context;
    linear_system_t system;
    mpq_t value;
    mpq_init(value);
    mpq_set_ui(value, 1, UINT64_C(1) << 31);
    REQUIRE(linear_system_init(&system, test_context_init(&test_context), 1));
    REQUIRE(linear_system_add_entry(&system, 0, 0, value));
    REQUIRE(linear_system_factor(&system));
    mpq_set_ui(value, 1, 1);
    REQUIRE(linear_system_solve(&system, &value));
    REQUIRE_FRACTION(value, "2147483648/2147483647");
    mpq_clear(value);
    linear_system_clear(&system);
}
END_TEST

/* For x = 1 and y = 3^k + y/2, a few digits determine x. They often also reconstruct to a small
 * fraction for y, which only the second equation rejects. */
START_TEST(test_premature_reconstruction_is_rejected)
{
    test_context_t test_context;
    linear_system_t system;
    mpq_t values[2], expected;
    mpq_inits(values[0], values[1], expected, NULL);
    mpq_set_ui(expected, 1, 2);
    REQUIRE(linear_system_init(&system, test_context_init(&test_context), 2));
    REQUIRE(linear_system_add_entry(&system, 1, 1, expected));
    REQUIRE(linear_system_factor(&system));
    for (unsigned long k = 1; k <= 300; k++) {
        mpq_set_ui(values[0], 1, 1);
        mpz_ui_pow_ui(mpq_numref(values[1]), 3, k);
        mpq_add(expected, values[1], values[1]);
        REQUIRE(linear_system_solve(&system, values));
        REQUIRE_FRACTION(values[0], "1");
        REQUIRE_RATIONAL(values[1], ==, expected);
    }
    mpq_clears(values[0], values[1], expected, NULL);
    linear_system_clear(&system);
}
END_TEST

/* A system is solved once for each key of a series. */
START_TEST(test_repeated_solves_use_constant_memory)
{
    test_context_t test_context;
    linear_system_t system;
    mpq_t value;
    mpq_init(value);
    mpq_set_ui(value, 1, 2);
    REQUIRE(linear_system_init(&system, test_context_init(&test_context), 1));
    REQUIRE(linear_system_add_entry(&system, 0, 0, value));
    REQUIRE(linear_system_factor(&system));
    const size_t initial_bytes = system.arena.total_bytes;
    for (int trial = 0; trial < 2000; trial++) {
        mpq_set_ui(value, 1, 1);
        REQUIRE(linear_system_solve(&system, &value));
    }
    REQUIRE_FRACTION(value, "2");
    REQUIRE_UINT(system.arena.total_bytes, ==, initial_bytes);
    mpq_clear(value);
    linear_system_clear(&system);
}
END_TEST

void add_linear_tests(TCase *tests)
{
    tcase_add_test(tests, test_repeated_solves_use_constant_memory);
    tcase_add_test(tests, test_random_walk_matches_closed_form);
    tcase_add_loop_test(tests, test_random_system_recovers_solution, 0, 12);
    tcase_add_test(tests, test_singular_modulus_falls_back_to_next_prime);
    tcase_add_test(tests, test_premature_reconstruction_is_rejected);
}
