#include "io/model/infinity.h"

#include "io/scan/number.h"

bool infinity_parse_threshold(mpq_t threshold, span_t text, pdist_error *error)
{
    const span_t token = span_trim_space(text);
    mpq_set_ui(threshold, 0, 1);
    return span_equals_ignore_case(token, "none") ||
           (number_parse(threshold, token, 0) == NUMBER_OK && mpq_sgn(threshold) > 0) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "invalid infinity threshold '%.*s': expected 'none' or a positive number such as "
                "1e20",
                SPAN_ARGUMENTS(text));
}

int infinity_parse_sign(span_t token)
{
    const bool is_negative = span_consume_sign(&token);
    if (!span_equals_ignore_case(token, "inf") && !span_equals_ignore_case(token, "infinity"))
        return 0;
    return is_negative ? -1 : 1;
}

static int compare_magnitude(mpq_srcptr value, mpq_srcptr other)
{
    mpq_t magnitude;
    mpq_init(magnitude);
    mpq_abs(magnitude, value);
    int comparison = mpq_cmp(magnitude, other);
    mpq_clear(magnitude);
    return comparison;
}

static int compare_with_power_of_ten(mpq_srcptr value, unsigned long exponent)
{
    mpq_t power;
    mpq_init(power);
    mpz_ui_pow_ui(mpq_numref(power), 10, exponent);
    int comparison = compare_magnitude(value, power);
    mpq_clear(power);
    return comparison;
}

static bool is_infinite_magnitude(const model_reader_t *reader, const bound_literal_t *bound)
{
    if (reader->infinity)
        return mpq_sgn(reader->infinity) > 0 &&
               compare_magnitude(bound->value, reader->infinity) >= 0;
    const unsigned writer_exponent = bound->is_row_bound ? 0 : reader->writer.infinity_exponent;
    return span_has_any(bound->token, "eEdD") &&
           ((writer_exponent && compare_with_power_of_ten(bound->value, writer_exponent) == 0) ||
            compare_with_power_of_ten(bound->value, 30) == 0 ||
            compare_with_power_of_ten(bound->value, 100) >= 0);
}

/* Returns whether `bound` may be either a number or infinity. A right-hand side without an exponent
 * is always a number, since lp_write emits such values. */
static bool has_ambiguous_magnitude(const model_reader_t *reader, const bound_literal_t *bound)
{
    return !reader->infinity && (!bound->is_row_bound || span_has_any(bound->token, "eEdD")) &&
           compare_with_power_of_ten(bound->value, 20) >= 0;
}

bool bound_check_infinite(bool *is_infinite, model_reader_t *reader, const bound_literal_t *bound)
{
    *is_infinite = bound->is_relaxing && (!bound->value || is_infinite_magnitude(reader, bound));
    if (!bound->value) {
        if (bound->is_row_bound && model_reader_mark_warning(reader, WARN_INFINITE_ROW))
            MODEL_READER_WARN(reader,
                              "%.*s in row '%.*s' is parsed as infinity, so that side has no bound",
                              SPAN_ARGUMENTS(bound->token), STRING_ARGUMENTS(bound->quantity_name));
        return bound->is_relaxing ||
               MODEL_READER_FAIL(reader, bound->token.begin,
                                 "infeasible infinite bound '%.*s': expected a finite number",
                                 SPAN_ARGUMENTS(bound->token));
    }
    if (*is_infinite && model_reader_mark_warning(reader, WARN_INFINITE_NUMBER))
        MODEL_READER_WARN(reader,
                          "%.*s at '%.*s' is parsed as infinity, as is every bound of this "
                          "magnitude; use %s to keep them finite",
                          SPAN_ARGUMENTS(bound->token), STRING_ARGUMENTS(bound->quantity_name),
                          SPELL_OPTION(reader->speller, "infinity", "none"));
    return *is_infinite || !bound->is_relaxing || !has_ambiguous_magnitude(reader, bound) ||
           MODEL_READER_FAIL(reader, bound->token.begin,
                             "'%.*s' is ambiguous: a number, or infinity; use %s for the number, "
                             "or %s for no bound",
                             SPAN_ARGUMENTS(bound->token),
                             SPELL_OPTION(reader->speller, "infinity", "none"),
                             SPELL_OPTION(reader->speller, "infinity", "1e20"));
}
