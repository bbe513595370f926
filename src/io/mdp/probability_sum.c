#include "io/mdp/probability_sum.h"

#include "io/scan/number.h"

enum {
    MIN_SHORT_PLACES = 2,
    MIN_FLOAT_PLACES = 6,
    ERROR_PLACES = 12,         /* errors are integer multiples of 10^-ERROR_PLACES */
    FLOAT_TOLERANCE = 10000000 /* 10^-5, which covers sums of single-precision floats */
};

void probability_sum_init(probability_sum_t *sum)
{
    mpq_init(sum->total);
    probability_sum_reset(sum);
}

void probability_sum_reset(probability_sum_t *sum)
{
    mpq_set_ui(sum->total, 0, 1);
    sum->float_error = sum->short_error = sum->min_short_unit = sum->one_place_count = 0;
    sum->has_float = false;
}

void probability_sum_clear(probability_sum_t *sum)
{
    mpq_clear(sum->total);
}

/* Returns 2 for "0.33", "0,33" and "3.3e-1", and 0 for an integer or a fraction. */
static int64_t count_decimal_places(span_t text)
{
    if (span_has_any(text, "/{("))
        return 0;
    text.begin = span_get_prefix_until(text, ".,eE").end;
    span_skip_chars(&text, ".,");
    const int64_t digit_count = (int64_t)span_get_size(span_consume_digits(&text));
    if (!span_consume_prefix(&text, "e"))
        return digit_count;
    const bool is_negative = span_consume_sign(&text);
    uint64_t exponent;
    count_parse(&exponent, span_consume_digits(&text));
    return is_negative ? digit_count + (int64_t)exponent : digit_count - (int64_t)exponent;
}

bool probability_sum_add(probability_sum_t *sum, mpq_srcptr value, span_t text)
{
    mpq_add(sum->total, sum->total, value);
    const int64_t decimal_places = count_decimal_places(text);
    sum->one_place_count += decimal_places == 1 && mpq_sgn(value) != 0;
    if (decimal_places < MIN_SHORT_PLACES)
        return false;
    uint64_t unit = 1;
    for (int64_t k = decimal_places; k < ERROR_PLACES; k++)
        unit *= 10;
    const bool is_float = decimal_places >= MIN_FLOAT_PLACES;
    *(is_float ? &sum->float_error : &sum->short_error) += unit;
    sum->has_float |= is_float;
    if (!is_float && (!sum->min_short_unit || unit < sum->min_short_unit))
        sum->min_short_unit = unit;
    return !is_float;
}

probability_sum_kind_t probability_sum_classify(const probability_sum_t *sum)
{
    const int excess_sign = mpq_cmp_ui(sum->total, 1, 1);
    if (excess_sign == 0)
        return SUM_EXACT;
    mpq_t distance; /* |total - 1| * 10^ERROR_PLACES, not in lowest terms */
    mpq_init(distance);
    mpq_set(distance, sum->total);
    mpz_ptr numerator = mpq_numref(distance);
    mpz_sub(numerator, numerator, mpq_denref(distance));
    mpz_abs(numerator, numerator);
    for (int k = 0; k < ERROR_PLACES; k++)
        mpz_mul_ui(numerator, numerator, 10);
    const bool is_float_error = mpq_cmp_ui(distance, FLOAT_TOLERANCE, 1) <= 0 ||
                                mpq_cmp_ui(distance, sum->float_error, 1) < 0;
    const uint64_t short_error = sum->short_error + sum->one_place_count * sum->min_short_unit;
    const bool is_short_error = mpq_cmp_ui(distance, short_error + sum->float_error, 1) < 0;
    mpq_clear(distance);
    if (is_float_error && sum->has_float)
        return SUM_NORMALIZE;
    if (is_short_error)
        return SUM_AMBIGUOUS;
    if (excess_sign < 0)
        return SUM_EXACT;
    return is_float_error ? SUM_NORMALIZE : SUM_TOO_LARGE;
}
