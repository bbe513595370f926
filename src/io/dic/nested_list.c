#include "io/dic/nested_list.h"

static void skip_identifier(span_t *text)
{
    while (is_letter(span_peek_char(*text)) || is_digit(span_peek_char(*text)) ||
           is_one_of(span_peek_char(*text), "_."))
        text->begin++;
}

/* Skips an optional "name =" and an optional array or matrix constructor call. Other functions and
 * operators are not skipped, since they could change the matrix. */
static void skip_matrix_prefix(span_t *text)
{
    span_t remainder = *text;
    skip_identifier(&remainder);
    span_skip_chars(&remainder, " \t");
    if (span_consume_prefix(&remainder, "=")) {
        span_skip_chars(&remainder, " \t");
        *text = remainder;
    }
    remainder = *text;
    skip_identifier(&remainder);
    span_t callee = {text->begin, remainder.begin};
    if ((span_ends_with(callee, "array") || span_ends_with(callee, "matrix")) &&
        span_consume_prefix(&remainder, "(")) {
        span_skip_space(&remainder);
        *text = remainder;
    }
}

static bool consume_matrix_suffix(span_t *text)
{
    span_t remainder = *text;
    span_skip_chars(&remainder, " \t\n,");
    if (span_consume_prefix(&remainder, "dtype="))
        skip_identifier(&remainder);
    span_skip_space(&remainder);
    if (span_consume_prefix(&remainder, ")"))
        *text = remainder;
    span_skip_chars_and_comments(text, " \t;");
    return span_is_empty(*text) || span_consume_prefix(text, "\n");
}

bool nested_list_read_row(span_t *rows, span_t *row)
{
    span_skip_chars_and_comments(rows, " \t\n,");
    span_t remainder = *rows;
    if (!span_consume_prefix(&remainder, "["))
        return false;
    *row = span_get_prefix_until(remainder, "[]");
    remainder.begin = row->end;
    if (!span_consume_prefix(&remainder, "]"))
        return false;
    *rows = remainder;
    return true;
}

bool nested_list_consume_matrix(span_t *text, span_t *rows)
{
    span_t remainder = *text;
    span_skip_chars(&remainder, " \t");
    skip_matrix_prefix(&remainder);
    if (!span_consume_prefix(&remainder, "["))
        return false;
    rows->begin = remainder.begin;
    size_t row_count = 0;
    for (span_t row; nested_list_read_row(&remainder, &row);)
        row_count++;
    rows->end = remainder.begin;
    if (row_count < 2 || !span_consume_prefix(&remainder, "]") ||
        !consume_matrix_suffix(&remainder))
        return false;
    *text = remainder;
    return true;
}
