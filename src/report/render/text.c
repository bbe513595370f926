/* Renders VIEW_DOCUMENT as plain text. */
#include "base/numbers/bits.h"
#include "report/equations.h"
#include "report/format.h"
#include "report/render/renderers.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_INDENT_DEPTH = 20, /* a run of n pivots can have call depth n */
    MAX_ALIGNED_EQUATION_WIDTH = 50,
    ANNOTATION_GAP = 4
};

typedef struct {
    const render_target_t *target;
    bool has_output;
    bool needs_blank_line;
    pdist_error *error;
    bool has_failed; /* writing an outline item failed */
} text_writer_t;

static FILE *begin_lines(text_writer_t *writer)
{
    if (writer->has_output && writer->needs_blank_line)
        fputc('\n', writer->target->stream);
    writer->has_output = true;
    writer->needs_blank_line = false;
    return writer->target->stream;
}

static FILE *begin_paragraph(text_writer_t *writer)
{
    writer->needs_blank_line = true;
    FILE *stream = begin_lines(writer);
    writer->needs_blank_line = true;
    return stream;
}

/* Writes `text`, wrapped. A continuation line is indented by `indent` plus the
 * leading spaces of its first line, at least 2. */
static void write_wrapped_text(FILE *stream, size_t indent, const char *text)
{
    span_t lines = span_wrap_string(text);
    for (span_t remainder; span_read_line(&lines, &remainder);) {
        const size_t leading_space_count = strspn(remainder.begin, " "),
                     hanging_indent = indent + (leading_space_count > 2 ? leading_space_count : 2);
        size_t margin = indent;
        do {
            const span_t line = wrap_consume_line(&remainder, VIEW_DOCUMENT, TEXT_WIDTH - margin);
            fprintf(stream, "%*s%.*s\n", (int)margin, "", (int)span_get_size(line), line.begin);
            margin = hanging_indent;
        } while (!span_is_empty(remainder));
    }
}

/* Writes a value or a warning as "label: text". Returns false if out of memory. */
static bool write_labelled_item(text_writer_t *writer, const report_item_t *item)
{
    buffer_t text = {0};
    if (item->kind == ITEM_WARNING) {
        buffer_printf(&text, "Note: %s.", item->text);
    } else {
        buffer_printf(&text, "%s: ", item->label);
        if (item->kind != ITEM_RATIONAL)
            format_append_value(&text, item);
        else if (!format_append_approximation(&text, item->number))
            format_append_rational(&text, item->number);
    }
    write_wrapped_text(begin_lines(writer), 0, buffer_get_text(&text));
    const bool ok = buffer_check_error(&text, writer->error);
    buffer_clear(&text);
    return ok;
}

static bool write_table(text_writer_t *writer, const report_item_t *table)
{
    FILE *stream = begin_paragraph(writer);
    write_wrapped_text(stream, 0, table->label);
    return table_write_item(stream, table, VIEW_DOCUMENT, writer->error);
}

static void append_variable(buffer_t *out, equation_variable_t variable)
{
    buffer_printf(out, "%s%s%s", variable.prefix, variable.name, variable.suffix);
}

static size_t measure_text(const char *text)
{
    return text_count_characters(span_wrap_string(text));
}

static size_t measure_variable(equation_variable_t variable)
{
    return strlen(variable.prefix) + measure_text(variable.name) + strlen(variable.suffix);
}

static void append_equation(buffer_t *out, const equations_t *equations, size_t row,
                            size_t name_width)
{
    append_variable(out, equations->rows[row]);
    buffer_add_repeated(out, ' ', name_width - measure_variable(equations->rows[row]));
    buffer_add_text(out, " =");
    bool is_first = true;
    for (size_t j = 0; j < equations->column_count; j++) {
        const equation_term_t term = equations_get_term(equations, row, j);
        if (!term.sign)
            continue;
        if (is_first)
            buffer_add_text(out, term.sign == '-' ? " -" : " ");
        else
            buffer_printf(out, " %c ", term.sign);
        buffer_printf(out, "%s%s", term.coefficient, *term.coefficient && j ? " " : "");
        append_variable(out, equations->columns[j]);
        is_first = false;
    }
}

/* Appends the annotations of equation `row`: the improving columns, the ratio test and the
 * pivot. */
static void append_annotations(buffer_t *out, const equations_t *equations, size_t row)
{
    const equation_variable_t entering = equations->columns[equations->entering_column];
    size_t improving_count = 0;
    for (size_t j = 1; !row && j < equations->column_count; j++)
        if (equations_is_improving(equations, j))
            buffer_printf(out, "%s%s",
                          improving_count++ ? " " : "improving: ", equations->columns[j].name);
    if (equations->ratio_bounds[row]) {
        append_variable(out, entering);
        buffer_printf(out, " <= %s%s", equations->ratio_bounds[row],
                      row == equations->leaving_row ? "  " : "");
    }
    if (row && row == equations->leaving_row)
        buffer_printf(out, "<- %s leaves, %s enters", equations->rows[row].name, entering.name);
}

/* Appends `annotations` to the equation in `line`, after `padding` spaces. If the result would be
 * wider than `max_width`, starts a new line instead, so that a wrapped ratio bound cannot be read
 * as part of the equation. */
static void join_annotations(buffer_t *line, const char *annotations, size_t padding,
                             size_t max_width)
{
    if (!*annotations)
        return;
    const bool is_too_wide =
        measure_text(buffer_get_text(line)) + padding + ANNOTATION_GAP + measure_text(annotations) >
        max_width;
    buffer_printf(line, "%s%*s%s", is_too_wide ? "\n" : "",
                  (int)(is_too_wide ? 0 : padding) + ANNOTATION_GAP, "", annotations);
}

static bool write_dictionary(FILE *stream, size_t indent, const equations_t *equations,
                             pdist_error *error)
{
    buffer_t line = {0}, annotations = {0};
    size_t name_width = 0, width = 0;
    for (size_t i = 0; i < equations->row_count; i++)
        name_width = max_u64(name_width, measure_variable(equations->rows[i]));
    for (size_t i = 0; i < equations->row_count && width <= MAX_ALIGNED_EQUATION_WIDTH; i++) {
        buffer_reset(&line);
        append_equation(&line, equations, i, name_width);
        width = max_u64(width, measure_text(buffer_get_text(&line)));
    }
    for (size_t i = 0; i < equations->row_count; i++) {
        buffer_reset(&line);
        append_equation(&line, equations, i, name_width);
        const size_t padding =
            width > MAX_ALIGNED_EQUATION_WIDTH ? 0 : width - measure_text(buffer_get_text(&line));
        buffer_reset(&annotations);
        append_annotations(&annotations, equations, i);
        join_annotations(&line, buffer_get_text(&annotations), padding, TEXT_WIDTH - indent);
        write_wrapped_text(stream, indent, buffer_get_text(&line));
    }
    const bool ok = buffer_check_error(&line, error) && buffer_check_error(&annotations, error);
    buffer_clear(&line);
    buffer_clear(&annotations);
    return ok;
}

static bool write_outline_item(const report_item_t *item, void *user_data)
{
    text_writer_t *writer = user_data;
    const size_t indent = 2 * min_u64(item->depth, MAX_INDENT_DEPTH);
    if (item->kind == ITEM_DICTIONARY)
        writer->has_failed =
            !write_dictionary(begin_paragraph(writer), indent, item->dictionary, writer->error);
    if (item->kind == ITEM_DICTIONARY || !(item->views & VIEW_DOCUMENT))
        return !writer->has_failed;
    buffer_t line = {0};
    if (item->depth > MAX_INDENT_DEPTH)
        buffer_printf(&line, "[%zu] ", item->depth);
    buffer_add_text(&line, item->text);
    write_wrapped_text(begin_lines(writer), indent, buffer_get_text(&line));
    writer->has_failed = !buffer_check_error(&line, writer->error);
    buffer_clear(&line);
    return !writer->has_failed && !ferror(writer->target->stream);
}

static bool write_outline(FILE *stream, const report_item_t *outline, pdist_error *error)
{
    text_writer_t writer = {&(render_target_t){.stream = stream}, .error = error};
    return report_visit_rows(outline, VIEW_DOCUMENT, write_outline_item, &writer, error) &&
           !writer.has_failed;
}

char *text_format_outline(const report_item_t *outline, pdist_error *error)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    bool ok = stream ? write_outline(stream, outline, error) : FAIL_MEMORY(error);
    if (stream && (ferror(stream) | fclose(stream)))
        ok = FAIL_MEMORY(error);
    if (ok)
        return text;
    free(text);
    return NULL;
}

void text_write_test(FILE *stream, const report_item_t *test, bool is_tap)
{
    for (const char *c = test->text; *c; c++)
        fprintf(stream, "%s%c", is_tap && *c == '#' ? "\\" : "",
                (unsigned char)*c < ' ' ? '?' : *c);
    fputc('\n', stream);
    span_t remainder = span_wrap_string(test->details);
    for (span_t line; span_read_line(&remainder, &line);)
        fprintf(stream, "%s%.*s\n", is_tap ? "# " : "    ", (int)span_get_size(line), line.begin);
    fflush(stream);
}

static bool write_item(text_writer_t *writer, const report_item_t *item)
{
    switch (item->kind) {
    case ITEM_TABLE:
        return !item->label || write_table(writer, item);
    case ITEM_OUTLINE:
        return write_outline(begin_paragraph(writer), item, writer->error);
    case ITEM_LENGTH_CHART:
        return bars_draw_chart(begin_paragraph(writer), &writer->target->terminal,
                               item->length_chart, writer->error);
    case ITEM_MESSAGE:
        write_wrapped_text(begin_lines(writer), 0, item->text);
        return true;
    case ITEM_VERBATIM:
        fputs(item->text, begin_lines(writer));
        return true;
    case ITEM_PARAGRAPH_BREAK:
        writer->needs_blank_line = true;
        return true;
    case ITEM_WARNING:
        return !item->is_inline || write_labelled_item(writer, item);
    case ITEM_TEST:
        fprintf(begin_lines(writer), "%-9s", get_test_outcome_name(item->outcome));
        text_write_test(writer->target->stream, item, false);
        return true;
    default:
        return !is_visible_value(item, VIEW_DOCUMENT) || write_labelled_item(writer, item);
    }
}

bool render_text(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    text_writer_t writer = {target, target->follows_text, target->follows_text, .error = error};
    for (const report_item_t *item = root->first_child; item; item = item->next) {
        emit_if_diagnostic(item, VIEW_DOCUMENT, target);
        if (item->views & VIEW_DOCUMENT && !write_item(&writer, item))
            return false;
    }
    return true;
}
