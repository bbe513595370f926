#include "io/scan/grid.h"

#include "io/scan/number.h"
#include "io/scan/sense.h"

static const char PADDING[] = " \t\n|$\"[]";
static const char DELIMITERS[] = ",;&";

static bool is_horizontal_rule(span_t row)
{
    size_t repeat_count = 0;
    for (const char *c = row.begin; c < row.end; c++) {
        if (!is_one_of(*c, "-=_`+|: \t"))
            return false;
        repeat_count += is_one_of(*c, "-=_`") && c + 1 < row.end && c[1] == *c;
    }
    return repeat_count > 0;
}

/* Skips the length argument after \\, as in \\[2pt]. A bracket without a unit starts the next row
 * and is not skipped. */
static void skip_row_spacing(span_t *text)
{
    enum {
        MAX_LOOKAHEAD = 64
    };
    const span_t lookahead = {text->begin, span_get_size(*text) > MAX_LOOKAHEAD
                                               ? text->begin + MAX_LOOKAHEAD
                                               : text->end};
    const span_t content = span_get_prefix_until(lookahead, "]");
    if (span_peek_char(*text) == '[' && content.end < lookahead.end && is_letter(content.end[-1]))
        text->begin = content.end + 1;
}

/* Returns whether `text` starts with a spreadsheet error value such as #DIV/0!. */
static bool starts_with_error_value(span_t text)
{
    static const char *const values[] = {"#DIV/0!", "#N/A",    "#NAME?",  "#NULL!", "#NUM!",
                                         "#REF!",   "#VALUE!", "#SPILL!", "#CALC!"};
    for (size_t i = 0; span_peek_char(text) == '#' && i < sizeof values / sizeof *values; i++)
        if (span_consume_prefix(&text, values[i]))
            return !is_letter(span_peek_char(text));
    return false;
}

static bool starts_with_comment(span_t text)
{
    return span_peek_char(text) == '#' && !starts_with_error_value(text);
}

bool grid_read_row(span_t *line, span_t *row)
{
    span_skip_space(line);
    if (span_is_empty(*line) || *line->begin == '%' || starts_with_comment(*line))
        return false;
    *row = (span_t){line->begin, line->begin};
    for (; !span_is_empty(*line) && !starts_with_comment(*line); row->end = ++line->begin) {
        if (*line->begin == '\\' && span_consume_prefix(line, "\\\\")) {
            skip_row_spacing(line);
            break;
        }
    }
    if (is_horizontal_rule(*row))
        row->end = row->begin;
    return true;
}

/* Consumes a group in balanced braces and stores its interior in `content`. Returns false if there
 * is none. */
static bool consume_brace_group(span_t *text, span_t *content)
{
    size_t depth = 0;
    for (const char *c = text->begin; c < text->end && (depth > 0 || *c == '{'); c++) {
        depth += *c == '{';
        if (*c == '}' && --depth == 0) {
            *content = (span_t){text->begin + 1, c};
            text->begin = c + 1;
            return true;
        }
    }
    return false;
}

static bool skip_table_command(span_t *text)
{
    static const char *const commands[] = {
        "\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\cline",     "\\begin",
        "\\end",   "\\left(",   "\\right)",  "\\left",       "\\right",     "\\[",
        "\\]",     "\\(",       "\\)",       "\\phantom",    "\\centering", "\\quad",
    };
    if (span_peek_char(*text) != '\\')
        return false;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        if (span_consume_prefix(text, commands[i])) {
            for (span_t argument; consume_brace_group(text, &argument);)
                continue;
            return true;
        }
    }
    return false;
}

/* Consumes a Python literal such as Fraction(1, 2). `denominator` is {NULL, NULL} if it is
 * omitted. */
static bool consume_python_fraction(span_t *text, span_t *numerator, span_t *denominator)
{
    span_t remainder = *text;
    if (!span_consume_prefix(&remainder, "Fraction("))
        return false;
    *numerator = span_get_prefix_until(remainder, ",()");
    remainder.begin = numerator->end;
    *denominator = span_consume_prefix(&remainder, ",") ? span_get_prefix_until(remainder, ",()")
                                                        : (span_t){NULL, NULL};
    remainder.begin = denominator->begin ? denominator->end : remainder.begin;
    if (!span_consume_prefix(&remainder, ")"))
        return false;
    *text = remainder;
    return true;
}

static bool is_between_digits(const char *comma, span_t text)
{
    return comma > text.begin && comma + 1 < text.end && is_digit(comma[-1]) && is_digit(comma[1]);
}

bool grid_read_cell(cell_cursor_t *cursor, span_t *cell)
{
    span_t *remainder = &cursor->remainder;
    const char *second_delimiter = NULL;
    for (size_t delimiter_count = 0;;) {
        span_skip_chars(remainder, PADDING);
        if (is_one_of(span_peek_char(*remainder), DELIMITERS)) {
            if (++delimiter_count == 2)
                second_delimiter = remainder->begin;
            remainder->begin++;
        } else if (!skip_table_command(remainder)) {
            break;
        }
    }
    if (span_is_empty(*remainder))
        return false;
    if (cursor->has_started && !cursor->empty_cell)
        cursor->empty_cell = second_delimiter;
    cursor->has_started = true;
    const span_t initial_text = *remainder;
    span_t unused_operand;
    span_consume_prefix(remainder, "-");
    consume_python_fraction(remainder, &unused_operand, &(span_t){0});
    while (!span_is_empty(*remainder)) {
        span_t group, lookahead = *remainder;
        char c = *remainder->begin;
        if (is_digit(c)) { /* fast path */
            span_consume_digits(remainder);
            continue;
        }
        bool is_decimal_comma = c == ',' && cursor->comma_mode == COMMA_MODE_DECIMAL &&
                                is_between_digits(remainder->begin, initial_text);
        if (is_one_of(c, PADDING) || (is_one_of(c, DELIMITERS) && !is_decimal_comma) ||
            skip_table_command(&lookahead))
            break;
        if (c != '{')
            remainder->begin++;
        else if (!consume_brace_group(remainder, &group))
            remainder->begin = remainder->end;
    }
    *cell = (span_t){initial_text.begin, remainder->begin};
    return true;
}

size_t grid_count_cells(span_t row, comma_mode_t comma_mode)
{
    cell_cursor_t cursor = {.remainder = row, .comma_mode = comma_mode};
    size_t count = 0;
    for (span_t cell; grid_read_cell(&cursor, &cell);)
        count++;
    return count;
}

/* Consumes an argument of \frac: a brace group, or one digit as in \frac12. */
static bool consume_frac_argument(span_t *text, span_t *argument)
{
    if (!is_digit(span_peek_char(*text)))
        return consume_brace_group(text, argument);
    *argument = (span_t){text->begin, text->begin + 1};
    text->begin++;
    return true;
}

static bool split_fraction(span_t cell, span_t *numerator, span_t *denominator)
{
    span_consume_sign(&cell);
    if (is_digit(span_peek_char(cell))) /* fast path */
        return false;
    if (consume_python_fraction(&cell, numerator, denominator)) {
        if (!denominator->begin)
            *denominator = span_wrap_string("1");
        return span_is_empty(cell);
    }
    return (span_consume_prefix(&cell, "\\frac") || span_consume_prefix(&cell, "\\tfrac") ||
            span_consume_prefix(&cell, "\\dfrac")) &&
           consume_frac_argument(&cell, numerator) && consume_frac_argument(&cell, denominator) &&
           span_is_empty(cell);
}

bool grid_parse_cell(mpq_t value, const text_source_t *file, span_t cell, pdist_error *error)
{
    span_t numerator, denominator;
    if (span_get_size(cell) > 2 && *cell.begin == '\'' && cell.end[-1] == '\'')
        cell = (span_t){cell.begin + 1, cell.end - 1};
    if (!split_fraction(cell, &numerator, &denominator))
        return number_read(value, file, cell, NUMBER_DECIMAL_COMMA, error);
    mpq_t divisor;
    mpq_init(divisor);
    bool ok = number_read(value, file, span_trim_space(numerator), 0, error) &&
              number_read(divisor, file, span_trim_space(denominator), 0, error) &&
              (mpq_sgn(divisor) != 0 ||
               SOURCE_FAIL(file, cell.begin, error, "'%.*s' has a zero denominator",
                           SPAN_ARGUMENTS(cell)));
    if (ok)
        mpq_div(value, value, divisor);
    if (span_peek_char(cell) == '-')
        mpq_neg(value, value);
    mpq_clear(divisor);
    return ok;
}

typedef struct {
    size_t number_count; /* cells that start with a number */
    size_t word_count;
    bool starts_with_number;
    bool has_long_word;
} row_statistics_t;

static row_statistics_t compute_row_statistics(span_t row)
{
    row_statistics_t statistics = {0};
    cell_cursor_t cursor = {.remainder = row};
    for (span_t cell, unused_operand; grid_read_cell(&cursor, &cell);) {
        bool is_fraction = split_fraction(cell, &unused_operand, &unused_operand);
        span_skip_chars(&cell, "'+-.");
        bool is_number =
            is_fraction || is_digit(span_peek_char(cell)) || span_equals_ignore_case(cell, "nan") ||
            span_equals_ignore_case(cell, "inf") || starts_with_error_value(cell) ||
            span_consume_prefix(&cell, "\u00bc") || span_consume_prefix(&cell, "\u00bd") ||
            span_consume_prefix(&cell, "\u00be");
        statistics.starts_with_number |=
            is_number && statistics.number_count + statistics.word_count == 0;
        statistics.number_count += is_number;
        statistics.word_count += !is_number;
        for (size_t letter_count = 0; !is_number && cell.begin < cell.end; cell.begin++) {
            letter_count = is_letter(*cell.begin) ? letter_count + 1 : 0;
            statistics.has_long_word |= letter_count >= 3;
        }
    }
    return statistics;
}

bool grid_has_only_numbers(span_t row)
{
    return compute_row_statistics(row).word_count == 0;
}

bool grid_has_no_numbers(span_t row)
{
    return compute_row_statistics(row).number_count == 0;
}

/* Returns whether `row` is an algebraic objective or a misspelled name line. */
static bool is_malformed_declaration(span_t row)
{
    span_t token = span_get_prefix_until(span_trim_space(row), " \t:=");
    span_t suffix = span_trim_space((span_t){token.end, row.end});
    if (span_is_sense(token, "max"))
        return span_has_any(suffix, "+-=0123456789");
    return (span_consume_prefix(&token, "nonbas") || span_consume_prefix(&token, "non-bas") ||
            span_consume_prefix(&token, "basi")) &&
           is_one_of(span_peek_char(suffix), ":=");
}

bool grid_has_multiple_rows(span_t row)
{
    span_t first_row = span_get_prefix_until(row, ";]");
    comma_usage_t usage = {0};
    grid_update_comma_usage(&usage, first_row);
    return (usage.has_other_separator || usage.has_separator_comma ||
            (first_row.end < row.end && *first_row.end == ']')) &&
           grid_count_cells((span_t){first_row.end, row.end}, COMMA_MODE_SEPARATOR) > 0;
}

bool grid_is_title(span_t row, size_t column_count)
{
    if (is_malformed_declaration(row))
        return false;
    row_statistics_t statistics = compute_row_statistics(row);
    size_t cell_count = statistics.number_count + statistics.word_count;
    if (statistics.number_count == 0)
        return statistics.has_long_word || cell_count > 1 || column_count > 1;
    if (!statistics.has_long_word || statistics.number_count > statistics.word_count + 1)
        return false;
    bool has_enough_numbers = statistics.number_count + 1 >= column_count &&
                              statistics.number_count > statistics.word_count;
    bool has_row_shape =
        cell_count == column_count &&
        (statistics.starts_with_number || statistics.number_count >= statistics.word_count);
    return !has_enough_numbers && !has_row_shape;
}

static bool may_be_thousands_separator(const char *comma, span_t cell)
{
    span_t suffix = {comma + 1, cell.end};
    span_skip_chars(&suffix, "0123456789");
    span_skip_chars(&cell, "+-0");
    return suffix.begin - comma == 4 && cell.begin < comma && comma - cell.begin <= 3;
}

void grid_update_comma_usage(comma_usage_t *usage, span_t row)
{
    cell_cursor_t cursor = {.remainder = row, .comma_mode = COMMA_MODE_DECIMAL};
    const char *previous_end = NULL;
    for (span_t cell; grid_read_cell(&cursor, &cell); previous_end = cell.end) {
        if (previous_end) {
            span_t gap = {previous_end, cell.begin};
            *(span_equals_ignore_case(gap, ",") ? &usage->has_separator_comma
                                                : &usage->has_other_separator) = true;
            usage->has_spreadsheet_separator |= span_has_any(gap, ";\t");
        }
        const char *comma = span_get_prefix_until(cell, ",").end;
        span_t unused_operand;
        if (comma == cell.end || split_fraction(cell, &unused_operand, &unused_operand))
            continue;
        usage->has_separator_comma |=
            span_get_prefix_until((span_t){comma + 1, cell.end}, ",").end < cell.end;
        if (!usage->first_between_digits)
            usage->first_between_digits = comma;
        if (!usage->first_thousands_candidate && may_be_thousands_separator(comma, cell))
            usage->first_thousands_candidate = comma;
    }
}
