/* Tests decimal rounding, the random generator and the integer encodings. */
#include "../support.h"

#include "base/bytes.h"
#include "base/numbers/bits.h"
#include "base/numbers/decimal.h"

START_TEST(test_decimal_follows_rounding_mode)
{
    static const struct {
        const char *value;
        rounding_mode_t direction;
        const char *text;
    } cases[] = {
        {"10/3", ROUND_NEAREST, "3.33333"},
        {"10/3", ROUND_UP, "3.33334"},
        {"-10/3", ROUND_UP, "-3.33333"},
        {"-10/3", ROUND_DOWN, "-3.33334"},
        {"13/4", ROUND_DOWN, "3.25"},
        {"9999999/1000000", ROUND_NEAREST, "10.0000"},
        {"1/3000", ROUND_NEAREST, "0.000333333"},
        {"1/100000000", ROUND_UP, "1e-8"},
        {"1200", ROUND_NEAREST, "1200"},
        {"1234567", ROUND_DOWN, "1.23456e6"},
        {"123456789012345678", ROUND_NEAREST, "1.23457e17"},
    };
    mpq_t value;
    mpq_init(value);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer_t text = {0};
        mpq_set_str(value, cases[i].value, 10);
        buffer_add_rounded(&text, value, 6, cases[i].direction);
        ck_assert_str_eq(text.text, cases[i].text);
        buffer_clear(&text);
    }
    mpq_clear(value);
}
END_TEST

START_TEST(test_zero_digit_count_is_treated_as_one)
{
    mpq_t value;
    mpq_init(value);
    mpq_set_ui(value, 11, 3);
    buffer_t text = {0};
    REQUIRE(!buffer_add_decimal(&text, value, 0));
    REQUIRE_TEXT(buffer_get_text(&text), ==, "4");
    buffer_clear(&text);
    mpq_clear(value);
}
END_TEST

/* The first outputs of the reference implementation of SplitMix64 for seed 0. */
START_TEST(test_generator_matches_splitmix64)
{
    random_state_t random = {0};
    ck_assert_uint_eq(random_generate_word(&random), UINT64_C(0xe220a8397b1dcdaf));
    ck_assert_uint_eq(random_generate_word(&random), UINT64_C(0x6e789e6aa1b965f4));
}
END_TEST

START_TEST(test_varints_and_bit_fields_round_trip)
{
    random_state_t random = {400};
    for (int trial = 0; trial < 20000; trial++) {
        const uint64_t number = random_generate_word(&random) >> trial % 64,
                       mask = random_generate_word(&random);
        uint8_t bytes[MAX_VARINT_SIZE + BYTES_PADDING] = {0};
        const uint8_t *end = bytes_write_varint(bytes, number), *cursor = bytes;
        REQUIRE_UINT(bytes_read_varint(&cursor), ==, number);
        REQUIRE(cursor == end);
        const uint64_t gathered = bits_gather(number, mask);
        REQUIRE_UINT(gathered >> __builtin_popcountll(mask), ==, 0);
        REQUIRE_UINT(bits_gather_portable(number, mask), ==, gathered);
        REQUIRE_UINT(bits_scatter(gathered, mask), ==, number & mask);
        REQUIRE_UINT(bits_scatter_portable(gathered, mask), ==, number & mask);
    }
}
END_TEST

void add_number_tests(TCase *tests)
{
    tcase_add_test(tests, test_decimal_follows_rounding_mode);
    tcase_add_test(tests, test_zero_digit_count_is_treated_as_one);
    tcase_add_test(tests, test_generator_matches_splitmix64);
    tcase_add_test(tests, test_varints_and_bit_fields_round_trip);
}
