#include "io/scan/number.h"

#include "base/numbers/rationals.h"

#include <string.h>

#define STRINGIFY(token) #token
#define STRINGIFY_VALUE(macro) STRINGIFY(macro)

/* Sets `value` to the concatenation of `integer_digits` and `fraction_digits`. A long string is
 * allocated by GMP, so running out of memory is handled as for `value` itself. */
static void parse_digits(mpz_t value, span_t integer_digits, span_t fraction_digits)
{
    void *(*allocate)(size_t);
    void (*deallocate)(void *, size_t);
    mp_get_memory_functions(&allocate, NULL, &deallocate);
    const size_t integer_size = span_get_size(integer_digits);
    const size_t size = integer_size + span_get_size(fraction_digits);
    char short_text[64], *text = size < sizeof short_text ? short_text : allocate(size + 1);
    memcpy(text, integer_digits.begin, integer_size);
    memcpy(text + integer_size, fraction_digits.begin, size - integer_size);
    text[size] = '\0';
    mpz_set_str(value, text, 10);
    if (text != short_text)
        deallocate(text, size + 1);
}

/* Consumes an optional exponent. An "e" without digits is not consumed, since it may start a
 * name. */
static number_status_t consume_exponent(int64_t *exponent, span_t *text, unsigned flags)
{
    span_t remainder = *text;
    *exponent = 0;
    if (!span_consume_prefix(&remainder, "e") &&
        !(flags & NUMBER_FORTRAN_EXPONENT && span_consume_prefix(&remainder, "d")))
        return NUMBER_OK;
    bool is_negative = span_consume_sign(&remainder);
    span_t digits = span_consume_digits(&remainder);
    if (span_is_empty(digits))
        return NUMBER_OK;
    *text = remainder;
    uint64_t magnitude;
    if (!count_parse(&magnitude, digits) || magnitude > NUMBER_MAX_EXPONENT)
        return NUMBER_TOO_LARGE;
    *exponent = is_negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return NUMBER_OK;
}

static number_status_t scan_decimal(mpq_t value, span_t *text, unsigned flags)
{
    span_t remainder = *text;
    bool is_negative = span_consume_sign(&remainder);
    span_t integer_digits = span_consume_digits(&remainder);
    bool has_decimal_point = span_consume_prefix(&remainder, ".") ||
                             (flags & NUMBER_DECIMAL_COMMA && span_consume_prefix(&remainder, ","));
    span_t fraction_digits = has_decimal_point ? span_consume_digits(&remainder)
                                               : (span_t){remainder.begin, remainder.begin};
    size_t digit_count = span_get_size(integer_digits) + span_get_size(fraction_digits);
    if (digit_count == 0)
        return NUMBER_ABSENT;
    int64_t exponent;
    number_status_t status = consume_exponent(&exponent, &remainder, flags);
    *text = remainder;
    if (status != NUMBER_OK || digit_count > NUMBER_MAX_DIGITS)
        return NUMBER_TOO_LARGE;
    exponent -= (int64_t)span_get_size(fraction_digits);
    parse_digits(mpq_numref(value), integer_digits, fraction_digits);
    mpz_set_ui(mpq_denref(value), 1);
    if (exponent != 0)
        mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)(exponent < 0 ? -exponent : exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    if (exponent < 0)
        mpq_canonicalize(value);
    if (is_negative)
        mpq_neg(value, value);
    return NUMBER_OK;
}

number_status_t number_scan(mpq_t value, span_t *text, unsigned flags)
{
    number_status_t status = scan_decimal(value, text, flags);
    span_t remainder = *text;
    if (status != NUMBER_OK || flags & NUMBER_NO_FRACTION || !span_consume_prefix(&remainder, "/"))
        return status;
    mpq_t divisor;
    mpq_init(divisor);
    status = scan_decimal(divisor, &remainder, flags);
    if (status == NUMBER_OK && mpq_sgn(divisor) == 0)
        status = NUMBER_ZERO_DENOMINATOR;
    if (status == NUMBER_OK)
        mpq_div(value, value, divisor);
    mpq_clear(divisor);
    if (status == NUMBER_ABSENT)
        return NUMBER_OK;
    *text = remainder;
    return status;
}

number_status_t number_parse(mpq_t value, span_t text, unsigned flags)
{
    number_status_t status = number_scan(value, &text, flags);
    return span_is_empty(text) ? status : NUMBER_ABSENT;
}

const char *number_describe_status(number_status_t status)
{
    if (status == NUMBER_ZERO_DENOMINATOR)
        return "has a zero denominator";
    if (status == NUMBER_TOO_LARGE)
        return "is too large: the limits are " STRINGIFY_VALUE(
            NUMBER_MAX_DIGITS) " digits and an exponent of " STRINGIFY_VALUE(NUMBER_MAX_EXPONENT);
    return "is not a number";
}

bool number_read(mpq_t value, const text_source_t *file, span_t token, unsigned flags,
                 pdist_error *error)
{
    number_status_t status = number_parse(value, token, flags);
    if (status == NUMBER_OK)
        return true;
    if (status == NUMBER_ABSENT && number_parse(value, token, NUMBER_DECIMAL_COMMA) == NUMBER_OK)
        return SOURCE_FAIL(
            file, token.begin, error,
            "invalid comma in '%.*s': use a decimal point and no thousands separator",
            SPAN_ARGUMENTS(token));
    source_set_error(file, token.begin, error, "'%.*s' %s", SPAN_ARGUMENTS(token),
                     number_describe_status(status));
    if (status == NUMBER_ABSENT)
        error_set_cause(error, PDIST_CAUSE_NOT_A_NUMBER);
    return false;
}

mpq_t *numbers_read(size_t *count, const text_source_t *file, span_t text, pdist_error *error)
{
    static const char SEPARATORS[] = " \t\n,";
    span_t token;
    *count = 0;
    for (span_t remainder = text; span_read_field(&remainder, &token, SEPARATORS);)
        ++*count;
    mpq_t *values = rationals_new(*count, error);
    for (size_t k = 0; values && span_read_field(&text, &token, SEPARATORS); k++) {
        if (!number_read(values[k], file, token, 0, error)) {
            rationals_free(values, *count);
            return NULL;
        }
    }
    return values;
}

bool numbers_check_exponents(const text_source_t *file, pdist_error *error)
{
    const span_t text = source_get_span(file);
    int64_t sum = 0, exponent;
    for (const char *c = text.begin + 1; c < text.end; c++) {
        if (!is_letter(*c) || !(is_digit(c[-1]) || c[-1] == '.') ||
            consume_exponent(&exponent, &(span_t){c, text.end}, NUMBER_FORTRAN_EXPONENT) !=
                NUMBER_OK)
            continue;
        sum += exponent < 0 ? -exponent : exponent;
        if (sum > NUMBER_MAX_EXPONENT_SUM)
            return SOURCE_FAIL(
                file, c, error,
                "the sum of the absolute exponents in the file exceeds the limit of %d",
                NUMBER_MAX_EXPONENT_SUM);
    }
    return true;
}

bool count_parse(uint64_t *count, span_t text)
{
    *count = 0;
    for (const char *c = text.begin; c < text.end; c++)
        if (!is_digit(*c) || __builtin_mul_overflow(*count, 10, count) ||
            __builtin_add_overflow(*count, *c - '0', count))
            return false;
    return !span_is_empty(text);
}
