#include "io/lp/ambiguity.h"

#include "io/lp/dialects.h"

#include <string.h>

bool lp_has_writer_layout(token_t sense, span_t text)
{
    token_t second_previous = sense, previous = sense;
    for (token_t token = token_scan_next(sense, text); token.kind != TOKEN_END;
         token = token_scan_next(token, text)) {
        const bool is_full_term = second_previous.kind == TOKEN_SIGN &&
                                  previous.kind == TOKEN_NUMBER &&
                                  previous.text.end < token.text.begin;
        if (token.kind == TOKEN_LESS_EQUAL ||
            (token.kind == TOKEN_NUMBER && span_has_any(token.text, "eE")) ||
            (token.kind == TOKEN_NAME && !is_full_term &&
             token_scan_next(token, text).kind != TOKEN_COLON &&
             !span_is_listed(token.text, "Subject To Bounds objective_value free End")))
            return false;
        second_previous = previous;
        previous = token;
    }
    return true;
}

/* Returns the part of `name` before the first of `separators` that is outside brackets. */
static span_t get_first_operand(span_t name, const char *separators)
{
    const char *c = name.begin;
    for (int depth = 0; c < name.end && (depth > 0 || !is_one_of(*c, separators)); c++)
        depth += get_bracket_depth_delta(*c);
    return (span_t){name.begin, c};
}

static bool has_unbalanced_brackets(span_t name)
{
    int depth = 0;
    for (const char *c = name.begin; c < name.end && depth >= 0; c++)
        depth += get_bracket_depth_delta(*c);
    return depth != 0;
}

/* Returns whether `name` contains a Unicode arithmetic operator, superscript or fraction. */
static bool has_unicode_operator(span_t name)
{
    /* UTF-8 preserves the order of code points, so a range is compared bytewise. */
    static const struct {
        const char *first, *last;
    } ranges[] = {
        {"\u00b1", "\u00b3"}, /* plus-minus, square, cube */
        {"\u00b7", "\u00b7"}, /* middle dot */
        {"\u00b9", "\u00b9"}, /* superscript one */
        {"\u00bc", "\u00be"}, /* fractions */
        {"\u00d7", "\u00d7"}, /* multiplication */
        {"\u00f7", "\u00f7"}, /* division */
        {"\u2044", "\u2044"}, /* fraction slash */
        {"\u2070", "\u2079"}, /* superscript digits */
        {"\u2150", "\u215f"}, /* fractions */
        {"\u220f", "\u221c"}, /* product and sum to roots */
        {"\u2260", "\u2260"}, /* not equal */
        {"\u22c5", "\u22c5"}, /* dot operator */
    };
    for (; !span_is_empty(name); name.begin++)
        for (size_t i = 0; (unsigned char)*name.begin >= 0x80 && i < sizeof ranges / sizeof *ranges;
             i++) {
            const size_t size = strlen(ranges[i].first);
            if (span_get_size(name) >= size && memcmp(name.begin, ranges[i].first, size) >= 0 &&
                memcmp(name.begin, ranges[i].last, size) <= 0)
                return true;
        }
    return false;
}

/* Returns whether `name` starts or ends with a slash, or has a number or a parenthesis as its
 * divisor. */
static bool is_division(span_t name)
{
    span_t divisor = {get_first_operand(name, "/").end, name.end};
    if (!span_consume_prefix(&divisor, "/"))
        return false;
    span_skip_chars(&divisor, "0123456789./");
    return *name.begin == '/' || span_is_empty(divisor) || *divisor.begin == '(';
}

static bool reject_name(model_reader_t *reader, span_t name, const char *interpretation,
                        const char *hint)
{
    return MODEL_READER_FAIL(
        reader, name.begin,
        "'%.*s' is ambiguous: %s, or the name of one variable; %s, or rename the "
        "variable",
        SPAN_ARGUMENTS(name), interpretation, hint);
}

static bool reject_list(model_reader_t *reader, span_t name)
{
    return reject_name(reader, name, "part of a list",
                       "write one statement per line, without ',' and ';'");
}

static bool reject_division(model_reader_t *reader, span_t name)
{
    return reject_name(reader, name, "a division", "write a coefficient, as in 1/2 x");
}

bool lp_check_name(model_reader_t *reader, span_t name)
{
    if (span_consume_prefix(&(span_t){name.begin, name.end}, "//"))
        return MODEL_READER_FAIL(reader, name.begin, "invalid comment marker '//': expected \\");
    if (is_one_of(*name.begin, "({") || has_unbalanced_brackets(name))
        return reject_name(reader, name, "part of an expression in parentheses",
                           "expand the expression, as in 2 x + 2 y");
    if (is_division(name))
        return reject_division(reader, name);
    if (is_one_of(name.end[-1], ",;"))
        return reject_list(reader, name);
    if (has_unicode_operator(name) || *name.begin == '|' ||
        (name.end[-1] == '!' && *name.end == '='))
        return reject_name(reader, name, "an expression with an operator",
                           "write linear terms, as in 3 x, with <=, >= or =");
    return true;
}

/* Counts the parts of `name` between `separators` that are variables. Returns 0 if `name` has no
 * such separator outside brackets. */
static size_t count_variable_operands(const model_reader_t *reader, span_t name,
                                      const char *separators)
{
    size_t count = 0;
    for (span_t remainder = name; !span_is_empty(remainder);
         span_skip_chars(&remainder, separators)) {
        const span_t operand = get_first_operand(remainder, separators);
        count += span_get_size(operand) < span_get_size(name) &&
                 model_reader_has_column(reader, operand);
        remainder.begin = operand.end;
    }
    return count;
}

/* Returns whether `name` applies a mathematical function to a variable, as abs(x) does. */
static bool is_function_call(const model_reader_t *reader, span_t name)
{
    const span_t function = span_get_prefix_until(name, "(");
    return function.end < name.end &&
           span_is_listed(function, "abs min max sqrt exp log ln sin cos") &&
           model_reader_has_column(
               reader, span_get_prefix_until((span_t){function.end + 1, name.end}, ",)"));
}

static bool check_operands(model_reader_t *reader, span_t name)
{
    if (!span_has_any(name, ",;/(") || !model_reader_has_column(reader, name))
        return true;
    if (count_variable_operands(reader, name, ",;") > 0)
        return reject_list(reader, name);
    const span_t dividend = get_first_operand(name, "/");
    if (count_variable_operands(reader, name, "/") > 1)
        return reject_name(reader, name, "a quotient of variables",
                           "multiply the row by the denominator");
    if (dividend.end < name.end && model_reader_has_column(reader, dividend))
        return reject_division(reader, name);
    return !is_function_call(reader, name) ||
           reject_name(reader, name, "a nonlinear function", "reformulate it with linear rows");
}

static span_t get_exponent(span_t number)
{
    return (span_t){span_get_prefix_until(number, "eE").end, number.end};
}

static bool reject_exponent(model_reader_t *reader, span_t number, span_t name)
{
    const span_t mantissa = span_get_prefix_until(number, "eE");
    return MODEL_READER_FAIL(
        reader, number.begin,
        "'%.*s' is ambiguous: one number, or %.*s times the variable %.*s; write "
        "the number without an exponent, or the term as %.*s %.*s",
        SPAN_ARGUMENTS(number), SPAN_ARGUMENTS(mantissa), SPAN_ARGUMENTS(name),
        SPAN_ARGUMENTS(mantissa), SPAN_ARGUMENTS(name));
}

bool lp_check_constant(model_reader_t *reader, span_t number)
{
    const span_t exponent = get_exponent(number);
    return span_is_empty(exponent) || span_has_any(exponent, "+-") ||
           reject_exponent(reader, number, exponent);
}

/* Returns false if `number`, as in "3e+2 x", can also be parsed as "3 e + 2 x". An exponent that is
 * zero-padded, as by printf, is unambiguous. */
static bool check_signed_exponent(model_reader_t *reader, span_t number)
{
    const span_t name = span_get_prefix_until(get_exponent(number), "+-");
    return name.end[1] == '0' || !model_reader_has_column(reader, name) ||
           reject_exponent(reader, number, name);
}

/* Returns false if `number` can also be parsed as a coefficient and a variable: "3e1" as "3 e1" or
 * "3 E1", and "3e1x" as "3 e1x". In "3e1 x" it is always a coefficient. */
static bool check_unsigned_exponent(model_reader_t *reader, span_t number, token_t next_token)
{
    span_t name = get_exponent(number);
    if (next_token.kind == TOKEN_NAME && next_token.text.begin == number.end)
        name.end = next_token.text.end;
    else if (!next_token.starts_line && model_reader_has_column(reader, next_token.text))
        return true;
    buffer_t candidate = {0};
    bool ok = true;
    for (const char *initial = "eE"; ok && *initial; initial++) {
        buffer_reset(&candidate);
        buffer_add_char(&candidate, *initial);
        buffer_add_bytes(&candidate, name.begin + 1, span_get_size(name) - 1);
        ok = buffer_check_error(&candidate, reader->error) &&
             (!model_reader_has_column(reader, span_wrap_string(candidate.text)) ||
              reject_exponent(reader, number, span_wrap_string(candidate.text)));
    }
    buffer_clear(&candidate);
    return ok;
}

typedef enum {
    POSITION_SUM,
    POSITION_RIGHT_SIDE,
    POSITION_BOUNDS
} number_position_t;

/* Returns false if `number`, followed by `next_token`, is ambiguous at `position`. On a right-hand
 * side, "2e1" may be a misplaced term, but "1e1" is a power of ten. */
static bool check_number(model_reader_t *reader, span_t number, token_t next_token,
                         number_position_t position)
{
    if (next_token.text.begin == number.end && span_peek_char(next_token.text) == '%')
        return reject_name(reader, next_token.text, "a percentage",
                           "write a coefficient, as in 0.5 x");
    if (next_token.text.begin == number.end && span_peek_char(next_token.text) == '_')
        return reject_name(reader, (span_t){number.begin, next_token.text.end},
                           "a coefficient and a variable", "insert a space after the coefficient");
    const span_t exponent = get_exponent(number);
    if (span_has_any(exponent, "+-"))
        return position != POSITION_SUM || check_signed_exponent(reader, number);
    const bool is_power_of_ten =
        span_equals_ignore_case((span_t){number.begin, exponent.begin}, "1");
    if (position == POSITION_BOUNDS || (position == POSITION_RIGHT_SIDE && is_power_of_ten))
        return true;
    return span_is_empty(exponent) || check_unsigned_exponent(reader, number, next_token);
}

bool lp_check_tokens(model_reader_t *reader, token_t first_token, const char *bounds_begin)
{
    bool is_right_side = false;
    for (token_t token = first_token, next_token; token.kind != TOKEN_END; token = next_token) {
        next_token = token_scan_next(token, source_get_span(reader->file));
        if (token.kind == TOKEN_NAME && !check_operands(reader, token.text))
            return false;
        if (token.kind == TOKEN_NUMBER &&
            !check_number(reader, token.text, next_token,
                          token.text.begin >= bounds_begin ? POSITION_BOUNDS
                          : is_right_side                  ? POSITION_RIGHT_SIDE
                                                           : POSITION_SUM))
            return false;
        is_right_side = token_is_relation(token) || (is_right_side && token.kind == TOKEN_SIGN);
    }
    return true;
}

bool lp_check_title(model_reader_t *reader, span_t title)
{
    span_t keyword;
    token_t token = token_scan_first(title);
    bool is_statement = section_is_sense(token_match_keyword(token, title, &keyword)),
         has_variable = false;
    for (; token.kind != TOKEN_END; token = token_scan_next(token, title)) {
        is_statement |= token_is_relation(token);
        has_variable |= model_reader_has_column(reader, token.text);
    }
    return !is_statement || !has_variable ||
           MODEL_READER_FAIL(reader, title.begin,
                             "'%.*s' is ambiguous: a title, or part of the model; comment a title "
                             "out with \\, or move it into the objective or the constraints",
                             SPAN_ARGUMENTS(title));
}
