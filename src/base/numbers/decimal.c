#include "base/numbers/decimal.h"

#include <stdlib.h>

/* Sets `rounded` to |value| * 10^shift, rounded to an integer. Returns whether it is exact. */
static bool round_scaled_value(mpz_t rounded, mpq_srcptr value, int64_t shift, rounding_mode_t mode)
{
    mpz_t power, divisor, remainder;
    mpz_inits(power, divisor, remainder, NULL);
    mpz_ui_pow_ui(power, 10, (unsigned long)llabs(shift));
    mpz_abs(rounded, mpq_numref(value));
    mpz_set(divisor, mpq_denref(value));
    mpz_ptr scaled = shift < 0 ? divisor : rounded;
    mpz_mul(scaled, scaled, power);
    mpz_tdiv_qr(rounded, remainder, rounded, divisor);
    bool is_exact = mpz_sgn(remainder) == 0;
    mpz_mul_2exp(remainder, remainder, 1);
    bool rounds_away_from_zero = !is_exact && (mode == ROUND_UP) == (mpq_sgn(value) > 0);
    if (mode == ROUND_NEAREST ? mpz_cmp(remainder, divisor) >= 0 : rounds_away_from_zero)
        mpz_add_ui(rounded, rounded, 1);
    mpz_clears(power, divisor, remainder, NULL);
    return is_exact;
}

/* Appends the number d.ddd * 10^exponent, where d.ddd consists of `digits`. */
static void add_formatted_digits(buffer_t *buffer, const char *digits, size_t digit_count,
                                 int64_t exponent, bool is_exact)
{
    /* Padding zeros in an inexact number would be mistaken for significant digits. */
    bool is_scientific = exponent < -5 || exponent >= (is_exact ? 15 : (int64_t)digit_count);
    int64_t point_position = is_scientific ? 1 : exponent + 1;
    size_t integer_length = point_position < 0 ? 0 : (size_t)point_position;
    size_t integer_digit_count = integer_length < digit_count ? integer_length : digit_count;
    buffer_add_bytes(buffer, digits, integer_digit_count);
    buffer_add_repeated(buffer, '0', integer_length ? integer_length - integer_digit_count : 1);
    if (integer_digit_count < digit_count) {
        buffer_add_char(buffer, '.');
        buffer_add_repeated(buffer, '0', point_position < 0 ? (size_t)-point_position : 0);
        buffer_add_bytes(buffer, digits + integer_digit_count, digit_count - integer_digit_count);
    }
    if (is_scientific)
        buffer_printf(buffer, "e%lld", (long long)exponent);
}

bool buffer_add_decimal(buffer_t *buffer, mpq_srcptr value, uint32_t digit_count)
{
    return buffer_add_rounded(buffer, value, digit_count, ROUND_NEAREST);
}

bool buffer_add_rounded(buffer_t *buffer, mpq_srcptr value, uint32_t digit_count,
                        rounding_mode_t mode)
{
    if (mpq_sgn(value) == 0) {
        buffer_add_char(buffer, '0');
        return true;
    }
    digit_count = digit_count ? digit_count : 1;
    /* Start below the true exponent and increment it until at most `digit_count` digits remain. */
    int64_t exponent = (int64_t)mpz_sizeinbase(mpq_numref(value), 10) -
                       (int64_t)mpz_sizeinbase(mpq_denref(value), 10) - 3;
    buffer_t digits = {0};
    mpq_t rounded;
    mpq_init(rounded);
    bool is_exact;
    do {
        exponent++;
        is_exact = round_scaled_value(mpq_numref(rounded), value,
                                      (int64_t)digit_count - 1 - exponent, mode);
        buffer_reset(&digits);
        buffer_add_rational(&digits, rounded);
    } while (digits.size > digit_count);
    while (is_exact && digits.size > 1 && digits.text[digits.size - 1] == '0')
        digits.size--;
    if (mpq_sgn(value) < 0)
        buffer_add_char(buffer, '-');
    add_formatted_digits(buffer, buffer_get_text(&digits), digits.size, exponent, is_exact);
    buffer->has_failed |= digits.has_failed;
    mpq_clear(rounded);
    buffer_clear(&digits);
    return is_exact;
}
