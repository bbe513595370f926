/* Renders a report as LaTeX: its outlines and dictionaries, followed by its table. */
#include "base/numbers/bits.h"
#include "report/equations.h"
#include "report/format.h"
#include "report/render/markup.h"
#include "report/render/renderers.h"

#include <string.h>

enum {
    MAX_INDENT_DEPTH = 16,
    MAX_ALIGNED_ROWS = 24,          /* a LaTeX array cannot span pages */
    MAX_COEFFICIENT_LENGTH = 40,    /* in characters; a longer coefficient is rounded */
    TERM_GAP = 14 * UNITS_PER_POINT /* the width of a sign and the surrounding space */
};

typedef struct {
    FILE *stream;
    buffer_t text;
} latex_writer_t;

static void flush_output(latex_writer_t *writer)
{
    fputs(buffer_get_text(&writer->text), writer->stream);
    buffer_reset(&writer->text);
}

/* Appends `name` in math mode; "x4" becomes "x_{4}". */
static void append_name(buffer_t *out, const char *name)
{
    const bool starts_with_letter = is_letter(*name) && !(*name & 0x80);
    if (starts_with_letter && name[1 + strspn(name + 1, "0123456789")] == '\0') {
        buffer_printf(out, name[1] ? "%c_{%s}" : "%c%s", *name, name + 1);
        return;
    }
    buffer_add_text(out, *name ? "\\mbox{\\itshape " : "");
    markup_append_text(out, name, NULL);
    buffer_add_text(out, *name ? "}" : "");
}

static void append_variable(buffer_t *out, equation_variable_t variable)
{
    buffer_add_text(out, variable.prefix);
    append_name(out, variable.name);
    buffer_add_text(out, variable.suffix);
}

static void append_coefficient(buffer_t *out, const char *coefficient)
{
    if (strlen(coefficient) <= MAX_COEFFICIENT_LENGTH) {
        markup_append_math_number(out, *coefficient == '*' ? "{\\ast}" : coefficient);
        return;
    }
    mpq_t value;
    mpq_init(value);
    mpq_set_str(value, coefficient, 10);
    buffer_t digits = {0};
    buffer_add_char(&digits, '~');
    buffer_add_decimal(&digits, value, DISPLAY_DIGITS);
    buffer_add_text(out, "({");
    markup_append_math_number(out, buffer_get_text(&digits));
    buffer_add_text(out, "})");
    out->has_failed |= digits.has_failed;
    buffer_clear(&digits);
    mpq_clear(value);
}

/* Appends a term without its sign. Underlines an improving column and boxes the pivot. */
static void append_term(buffer_t *out, const equations_t *equations, size_t row, size_t column)
{
    const char *coefficient = equations_get_term(equations, row, column).coefficient;
    const bool is_pivot =
        row && row == equations->leaving_row && column == equations->entering_column;
    const bool is_improving = !row && equations_is_improving(equations, column);
    buffer_add_text(out, is_pivot ? "\\fbox{$" : is_improving ? "\\underline{" : "");
    append_coefficient(out, coefficient);
    buffer_add_text(out, *coefficient && column ? "\\," : "");
    append_variable(out, equations->columns[column]);
    buffer_add_text(out, is_pivot ? "$}" : is_improving ? "}" : "");
}

static void append_ratio_bound(buffer_t *out, const equations_t *equations, size_t row)
{
    if (!equations->ratio_bounds[row])
        return;
    buffer_add_text(out, "\\qquad ");
    append_variable(out, equations->columns[equations->entering_column]);
    buffer_add_text(out, " \\le ");
    append_coefficient(out, equations->ratio_bounds[row]);
}

/* Returns the greater of `max_width` and the width of the LaTeX in `text`, and resets `text`. */
static size_t consume_max_width(buffer_t *text, size_t max_width)
{
    const size_t width = wrap_measure_width(VIEW_LATEX, span_wrap_string(buffer_get_text(text)));
    buffer_reset(text);
    return max_u64(width, max_width);
}

static bool can_use_array(buffer_t *text, const equations_t *equations)
{
    size_t name_width = 0, bound_width = 0, total_width = TERM_GAP;
    for (size_t i = 0; i < equations->row_count; i++) {
        append_variable(text, equations->rows[i]);
        name_width = consume_max_width(text, name_width);
        append_ratio_bound(text, equations, i);
        bound_width = consume_max_width(text, bound_width);
    }
    for (size_t j = 0; j < equations->column_count && total_width <= LATEX_WIDTH; j++) {
        size_t term_width = 0;
        for (size_t i = 0; i < equations->row_count; i++) {
            append_term(text, equations, i, j);
            term_width = consume_max_width(text, term_width);
        }
        total_width += term_width + TERM_GAP;
    }
    return equations->row_count <= MAX_ALIGNED_ROWS &&
           total_width + name_width + bound_width <= LATEX_WIDTH;
}

/* Appends the equation `row`. If `is_aligned`, each term is an array cell; otherwise TeX may break
 * the line after a sign. */
static void append_equation(buffer_t *out, const equations_t *equations, size_t row,
                            bool is_aligned)
{
    const char *separator = is_aligned ? " & " : " ";
    append_variable(out, equations->rows[row]);
    buffer_printf(out, "%s=", separator);
    bool is_first = true;
    for (size_t j = 0; j < equations->column_count; j++) {
        const char sign = equations_get_term(equations, row, j).sign;
        if (!sign && !is_aligned)
            continue;
        buffer_printf(out, "%s%s%s", separator,
                      sign == '-'         ? "-"
                      : sign && !is_first ? "+"
                                          : "",
                      j ? separator : "");
        if (sign)
            append_term(out, equations, row, j);
        is_first &= !sign;
    }
    buffer_add_text(out, is_aligned ? " & " : "\\allowbreak ");
    append_ratio_bound(out, equations, row);
}

static void write_dictionary(latex_writer_t *writer, const equations_t *equations)
{
    const bool is_aligned = can_use_array(&writer->text, equations);
    if (is_aligned)
        fprintf(writer->stream,
                "\\par\\smallskip\\noindent\\hfil$\\arraycolsep=1.5pt\\renewcommand{\\arraystretch}"
                "{1.3}\n"
                "\\begin{array}{rcr*{%zu}{cr}l}\n",
                equations->column_count - 1);
    else
        fputs("\\par\\smallskip{\\raggedright\\leftskip=3em\\parindent=-2em\n", writer->stream);
    for (size_t i = 0; i < equations->row_count; i++) {
        buffer_add_text(&writer->text, is_aligned ? "" : "$");
        append_equation(&writer->text, equations, i, is_aligned);
        buffer_add_text(&writer->text, is_aligned ? " \\\\\n" : "$\\par\n");
        flush_output(writer);
    }
    fputs(is_aligned ? "\\end{array}$\\par\\smallskip\n" : "}\\smallskip\n", writer->stream);
}

static bool write_outline_item(const report_item_t *item, void *user_data)
{
    latex_writer_t *writer = user_data;
    if (item->kind == ITEM_DICTIONARY) {
        write_dictionary(writer, item->dictionary);
    } else if (item->views & VIEW_LATEX) {
        buffer_printf(&writer->text, "{\\raggedright\\leftskip=%zuex ",
                      2 * (size_t)min_u64(item->depth, MAX_INDENT_DEPTH));
        markup_append_text(&writer->text, item->text, NULL);
        buffer_add_text(&writer->text, "\\par}\n");
        flush_output(writer);
    }
    return !ferror(writer->stream);
}

bool render_latex(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    latex_writer_t writer = {.stream = target->stream};
    bool ok = true;
    for (const report_item_t *item = root->first_child; ok && item; item = item->next) {
        if (item->kind == ITEM_OUTLINE && item->views & VIEW_LATEX) {
            ok = report_visit_rows(item, VIEW_LATEX, write_outline_item, &writer, error);
            fputs("\\medskip\n", target->stream);
        }
    }
    ok = ok && buffer_check_error(&writer.text, error);
    buffer_clear(&writer.text);
    const report_item_t *table = find_first_visible_item(root, ITEM_TABLE, VIEW_LATEX);
    return ok && table_write_item(target->stream, table ? table : root, VIEW_LATEX, error);
}
