#include "io/mdp/layout.h"

#include "io/mdp/ambiguity.h"
#include "io/scan/notation.h"
#include "io/scan/sense.h"

#include <string.h>

typedef enum {
    LINE_SENSE,
    LINE_DISCOUNT,
    LINE_HEADER,
    LINE_TITLE,
    LINE_ACTION
} line_kind_t;

static bool is_sense(span_t token, const char *stem)
{
    token.end -= !span_is_empty(token) && token.end[-1] == ':';
    return span_is_sense(token, stem);
}

/* Returns the number field of "discount 0.9" or "gamma 0.9", with an optional ':' or '=' before it.
 * Returns an empty span for any other `row`. */
static span_t get_discount_field(mdp_row_t row)
{
    span_t field = mdp_get_field(row, 0), empty_span = {row.text.end, row.text.end};
    if (row.field_count > 3 ||
        !(span_consume_prefix(&field, "discount") || span_consume_prefix(&field, "gamma") ||
          span_consume_prefix(&field, "\u03b3")))
        return empty_span;
    if (!span_is_empty(field) && !is_one_of(span_peek_char(field), ":="))
        return empty_span;
    size_t index = 0;
    for (span_skip_chars(&field, ":="); span_is_empty(field) && ++index < row.field_count;) {
        field = mdp_get_field(row, index);
        span_skip_chars(&field, ":=");
    }
    return index + 1 == row.field_count ? field : empty_span;
}

static bool has_number(mdp_row_t row)
{
    for (span_t field; mdp_read_field(&row, &field);)
        if (grid_has_only_numbers(field))
            return true;
    return false;
}

static line_kind_t classify_line(mdp_header_t *header, const mdp_layout_t *layout,
                                 const mdp_row_t *row)
{
    span_t first_field = mdp_get_field(*row, 0);
    if (row->field_count == 1 && (is_sense(first_field, "max") || is_sense(first_field, "min")))
        return LINE_SENSE;
    if (!span_is_empty(get_discount_field(*row)))
        return LINE_DISCOUNT;
    if (layout->actions.count)
        return LINE_ACTION;
    if (mdp_header_parse(header, *row, layout->has_sense))
        return LINE_HEADER;
    if (layout->has_sense ||
        (layout->header.column_count &&
         (span_has_any(row->text, ",;\t") || (row->field_count > 2 && has_number(*row)))))
        return LINE_ACTION;
    return row->field_count > 2 && row->field_count % 2 &&
                   grid_has_only_numbers(mdp_get_field(*row, 2))
               ? LINE_ACTION
               : LINE_TITLE;
}

static bool read_discount(mdp_layout_t *layout, const mdp_row_t *row)
{
    span_t field = get_discount_field(*row);
    if (layout->has_discount)
        return MODEL_READER_FAIL(layout->reader, row->text.begin, "duplicate 'discount' line");
    layout->has_discount = true;
    return mdp_read_number(layout->mdp->discount, layout->reader->file, row, field,
                           layout->reader->error) &&
           ((mpq_sgn(layout->mdp->discount) >= 0 && mpq_cmp_ui(layout->mdp->discount, 1, 1) <= 0) ||
            MODEL_READER_FAIL(layout->reader, field.begin,
                              "invalid discount %.*s: expected 0 <= discount <= 1",
                              SPAN_ARGUMENTS(field)));
}

/* Returns whether `row` is an assignment such as "horizon = 10". */
static bool is_setting(const mdp_row_t *row)
{
    span_t operator_field = mdp_get_field(*row, 1);
    if (row->field_count != 3 || span_is_empty(operator_field) || operator_field.begin[-1] == '"')
        return false;
    span_skip_chars(&operator_field, ":=");
    return span_is_empty(operator_field);
}

static bool check_action(mdp_layout_t *layout, const mdp_row_t *row)
{
    const span_t name = mdp_get_field(*row, 0);
    if (is_setting(row))
        return MODEL_READER_FAIL(
            layout->reader, name.begin,
            "unknown setting '%.*s': the only setting is 'discount D'; comment it out with #, or "
            "enclose an action of this name in double quotes",
            SPAN_ARGUMENTS(row->text));
    if (!layout->has_sense && !layout->header.column_count)
        return MODEL_READER_FAIL(layout->reader, name.begin,
                                 "expected 'maximize' or 'minimize' before the first action (if "
                                 "this line is a title, comment it out with #)");
    if (span_equals_ignore_case(name, "discount") && row->text.begin == name.begin)
        return MODEL_READER_FAIL(
            layout->reader, name.begin,
            "expected one number after 'discount'; enclose a state of that name in double quotes");
    if (row->empty_field ||
        (layout->header.column_count &&
         mdp_count_leading_empty_fields(row) > layout->header.unnamed_column_count))
        return MODEL_READER_FAIL(
            layout->reader, row->empty_field ? row->empty_field : row->text.begin, "empty field");
    if (layout->header.has_custom_order && !mdp_header_matches_row(&layout->header, row))
        return MODEL_READER_FAIL(layout->reader, name.begin,
                                 "line has %zu fields: expected %zu, as in the header",
                                 row->field_count, layout->header.column_count);
    if (row->field_count < 3)
        return MODEL_READER_FAIL(layout->reader, name.begin,
                                 "expected STATE ACTION REWARD, then pairs NEXT P");
    return true;
}

/* Returns the one-based number of the action `name` of `state`, which exceeds
 * `layout->actions.count` if the action is new, or PDIST_NO_VAR on failure. The key separator is a
 * newline, which no name contains. */
static pdist_var find_or_add_action(mdp_layout_t *layout, span_t state, span_t name)
{
    buffer_t key = {0};
    buffer_add_bytes(&key, state.begin, span_get_size(state));
    buffer_add_char(&key, '\n');
    buffer_add_bytes(&key, name.begin, span_get_size(name));
    const pdist_var action =
        buffer_check_error(&key, layout->reader->error)
            ? names_find_or_add(layout->keys, key.text, key.size, layout->reader->error)
            : PDIST_NO_VAR;
    buffer_clear(&key);
    return action;
}

static bool add_line(mdp_layout_t *layout, action_layout_t *action, const mdp_row_t *row)
{
    action->successor_count += (row->field_count - 2) / 2;
    if (action->successor_count > MDP_MAX_SUCCESSORS)
        return MODEL_READER_FAIL(layout->reader, row->text.begin,
                                 "the action's successor count exceeds the limit of %d",
                                 MDP_MAX_SUCCESSORS);
    if (layout->lines.count == DICTIONARY_MAX_ENTRIES)
        return MODEL_READER_FAIL(layout->reader, row->text.begin,
                                 "transition count exceeds the limit of %d",
                                 DICTIONARY_MAX_ENTRIES);
    const size_t index = layout->lines.count;
    action_line_t *line = VECTOR_PUSH(&layout->arena, layout->lines);
    if (!line)
        return context_finish(&layout->mdp->context, layout->reader->error);
    if (index > action->first_line)
        layout->lines.items[action->last_line].next_line = index;
    line->text = row->text;
    action->last_line = index;
    return true;
}

static bool add_action(mdp_layout_t *layout, const mdp_row_t *row)
{
    const mdp_header_t *header = &layout->header;
    const span_t state_name = mdp_get_column_field(header, row, COLUMN_STATE),
                 name = mdp_get_column_field(header, row, COLUMN_ACTION);
    const uint32_t state = mdp_add_state(layout->mdp, state_name.begin, span_get_size(state_name),
                                         layout->reader->error);
    const pdist_var action_number =
        state == PDIST_NO_VAR ? PDIST_NO_VAR : find_or_add_action(layout, state_name, name);
    if (action_number == PDIST_NO_VAR || !mdp_check_size(names_get_count(layout->mdp->state_names),
                                                         action_number, layout->reader->error))
        return model_reader_locate_error(layout->reader, state_name.begin);
    if (action_number > layout->actions.count) {
        action_layout_t *new_action = VECTOR_PUSH(&layout->arena, layout->actions);
        if (!new_action)
            return context_finish(&layout->mdp->context, layout->reader->error);
        *new_action = (action_layout_t){state, name, .first_line = layout->lines.count};
    } else if (!header->column_index[COLUMN_NEXT_STATE] ||
               !header->column_index[COLUMN_PROBABILITY] ||
               !layout->actions.items[action_number - 1].successor_count || row->field_count < 5) {
        return MODEL_READER_FAIL(layout->reader, name.begin, "duplicate action '%.*s.%.*s'",
                                 SPAN_ARGUMENTS(state_name), SPAN_ARGUMENTS(name));
    }
    return add_line(layout, &layout->actions.items[action_number - 1], row);
}

/* Emits the warnings about the header. Without a sense line, the name of the reward column
 * determines the sense. */
static void apply_header(mdp_layout_t *layout)
{
    const mdp_header_t *header = &layout->header;
    if (!header->has_custom_order && header->first_invalid_name.begin)
        MODEL_READER_WARN(layout->reader,
                          "'%.*s' is parsed as a header for STATE ACTION REWARD NEXT P ...",
                          SPAN_ARGUMENTS(header->text));
    if (layout->has_sense)
        return;
    layout->mdp->is_minimization = header->has_costs;
    MODEL_READER_WARN(layout->reader, "the header implies that %s%s",
                      header->has_costs ? "costs are minimized" : "rewards are maximized",
                      layout->has_discount ? ""
                                           : "; without a 'discount D' line, the discount is 1");
}

static bool read_line(mdp_layout_t *layout, const mdp_row_t *row)
{
    mdp_header_t header;
    const line_kind_t kind = classify_line(&header, layout, row);
    if (kind == LINE_ACTION) {
        const mdp_row_t action =
            layout->header.column_count ? mdp_create_action_row(&layout->header, row->text) : *row;
        return mdp_header_validate(&layout->header, layout->has_sense, layout->reader->file,
                                   layout->reader->error) &&
               check_action(layout, &action) && add_action(layout, &action);
    }
    if (kind == LINE_HEADER) {
        if (layout->header.column_count)
            model_reader_warn_title(layout->reader, layout->header.text);
        layout->header = header;
        return true;
    }
    if (kind == LINE_DISCOUNT)
        return read_discount(layout, row);
    if (kind == LINE_TITLE) {
        model_reader_warn_title(layout->reader, row->text);
        mdp_scan_title(layout, row->text);
        return true;
    }
    if (layout->has_sense)
        return MODEL_READER_FAIL(layout->reader, row->text.begin,
                                 "duplicate 'maximize' or 'minimize' line");
    layout->has_sense = true;
    layout->mdp->is_minimization = is_sense(mdp_get_field(*row, 0), "min");
    return true;
}

/* Rejects a '#' inside quotes, since the remainder of that line would be dropped as a comment. A
 * fully quoted comment, as spreadsheets write it, is allowed. */
static bool check_quoted_names(model_reader_t *reader)
{
    span_t remainder = source_get_span(reader->file);
    for (span_t line; span_read_line(&remainder, &line);) {
        if (!memchr(line.begin, '#', span_get_size(line)))
            continue;
        const char *hash_position = span_get_prefix_until(line, "#").end;
        span_t start = span_trim_space(line);
        if (hash_position < line_strip_comment(line).end && !span_consume_prefix(&start, "%") &&
            !span_consume_prefix(&start, "\"# "))
            return MODEL_READER_FAIL(reader, hash_position,
                                     "invalid character '#' in a name: it starts a comment");
    }
    return true;
}

bool mdp_layout_read(mdp_layout_t *layout)
{
    arena_init(&layout->arena, &layout->mdp->context);
    layout->keys = names_new(layout->reader->error);
    if (!layout->keys || !check_quoted_names(layout->reader))
        return false;
    row_cursor_t cursor = {.remainder = source_get_span(layout->reader->file)};
    for (mdp_row_t row; mdp_read_row(&cursor, &row);)
        if (!read_line(layout, &row))
            return false;
    if (layout->header.column_count)
        apply_header(layout);
    if (layout->actions.count)
        return mdp_check_titles(layout);
    return MODEL_READER_FAIL(
        layout->reader, cursor.remainder.end, "unexpected end of file: expected %s",
        layout->has_sense || layout->header.column_count ? "the first action"
                                                         : "'maximize' or 'minimize'");
}

void mdp_layout_clear(mdp_layout_t *layout)
{
    names_free(layout->keys);
    arena_clear(&layout->arena);
}
