#include "io/mdp/fields.h"

#include "io/scan/number.h"

static void extend_to_closing_quote(span_t *field, span_t *remainder)
{
    field->end = span_get_prefix_until((span_t){field->begin, remainder->end}, "\"").end;
    remainder->begin = field->end;
    span_consume_prefix(remainder, "\"");
}

/* Extends `field` over a subscript, since the grid tokenizer ends a cell at any comma or square
 * bracket. After one failed search in a row, the lookahead is limited to avoid quadratic time. */
static void extend_to_closing_bracket(span_t *field, mdp_row_t *row)
{
    enum {
        MAX_LOOKAHEAD = 64
    };
    span_t *remainder = &row->cells.remainder;
    const char *end = row->has_open_bracket && span_get_size(*remainder) > MAX_LOOKAHEAD
                          ? remainder->begin + MAX_LOOKAHEAD
                          : remainder->end;
    size_t depth = 0;
    for (const char *c = field->begin; c < end; c++) {
        if (depth == 0 && c >= field->end && *c != '[')
            break;
        if (*c == '(' || *c == '[')
            depth++;
        else if (depth > 0 && (*c == ')' || *c == ']') && --depth == 0 && c >= field->end)
            remainder->begin = field->end = c + 1;
    }
    row->has_open_bracket |= depth > 0;
}

static bool read_token(mdp_row_t *row, span_t *field)
{
    span_t *remainder = &row->cells.remainder;
    const char *start = remainder->begin;
    if (!grid_read_cell(&row->cells, field))
        return false;
    const span_t separator = {start, field->begin};
    const char *quote = span_get_prefix_until(separator, "\"").end;
    if (quote < separator.end &&
        span_get_prefix_until((span_t){quote + 1, separator.end}, "\"").end == separator.end)
        extend_to_closing_quote(field, remainder);
    else
        extend_to_closing_bracket(field, row);
    if (field->end > row->text.end) /* an unclosed brace extends over trailing spaces */
        field->end = row->text.end;
    return true;
}

bool mdp_read_field(mdp_row_t *row, span_t *field)
{
    if (!read_token(row, field))
        return false;
    for (mdp_row_t lookahead = *row; row->preserves_spaces; *row = lookahead) {
        span_t token;
        if (!read_token(&lookahead, &token) ||
            span_has_any((span_t){field->end, token.begin}, ",;\t"))
            break;
        field->end = token.end;
    }
    return true;
}

span_t mdp_get_field(mdp_row_t row, size_t index)
{
    span_t field;
    while (mdp_read_field(&row, &field))
        if (index-- == 0)
            return field;
    return (span_t){row.text.end, row.text.end};
}

/* The separator between the first two fields determines the comma mode. */
mdp_row_t mdp_create_row(span_t text, bool preserves_spaces)
{
    mdp_row_t row = {.text = span_trim_space(text),
                     .cells = {.remainder = text},
                     .preserves_spaces = preserves_spaces};
    const span_t separator = {mdp_get_field(row, 0).end, mdp_get_field(row, 1).begin};
    if (!span_has_any(separator, ",")) {
        row.cells.comma_mode = COMMA_MODE_DECIMAL;
        row.has_decimal_commas = span_has_any(separator, ";\t");
    }
    mdp_row_t copy = row;
    for (span_t field; row.field_count < MDP_FIELD_COUNT_LIMIT && mdp_read_field(&copy, &field);)
        row.field_count++;
    row.empty_field = copy.cells.empty_cell;
    return row;
}

size_t mdp_count_leading_empty_fields(const mdp_row_t *row)
{
    size_t count = 0;
    for (const char *c = row->text.begin; c < row->text.end && is_one_of(*c, ",;\" "); c++)
        count += is_one_of(*c, ",;");
    return count;
}

bool mdp_read_row(row_cursor_t *cursor, mdp_row_t *row)
{
    do {
        for (span_t text; grid_read_row(&cursor->line, &text);) {
            *row = mdp_create_row(text, false);
            if (row->field_count > 0)
                return true;
        }
    } while (span_read_line(&cursor->remainder, &cursor->line));
    return false;
}

bool mdp_read_number(mpq_t value, const text_source_t *file, const mdp_row_t *row, span_t field,
                     pdist_error *error)
{
    comma_usage_t usage = {0};
    grid_update_comma_usage(&usage, field);
    if (usage.first_between_digits && (usage.first_thousands_candidate || !row->has_decimal_commas))
        return number_read(value, file, field, 0, error);
    return grid_parse_cell(value, file, field, error);
}
