#include "report/render/html_equations.h"

#include "report/render/html_text.h"

#include <string.h>

enum {
    MAX_INLINE_FRACTION_LENGTH =
        10 /* with a longer one, all fractions of a dictionary are stacked */
};

static bool has_long_fraction(const equations_t *equations)
{
    for (size_t i = 0; i < equations->row_count * equations->column_count; i++) {
        const char *entry = equations->entries[i];
        if (entry && strchr(entry, '/') && strlen(entry) > MAX_INLINE_FRACTION_LENGTH)
            return true;
    }
    return false;
}

/* Writes `number`. If `is_stacked`, page.css displays the slash of a fraction as its bar. */
static void write_number(FILE *stream, const char *number, bool is_stacked)
{
    const char *slash = is_stacked ? strchr(number, '/') : NULL;
    if (slash)
        fprintf(stream, "<span class=\"fraction\">%.*s<span>/</span>%s</span>",
                (int)(slash - number), number, slash + 1);
    else
        fputs(number, stream);
}

/* Writes the prefix or suffix of a variable, with typographic minus signs. */
static void write_affix(FILE *stream, const char *text)
{
    for (; *text; text++)
        if (*text == '-')
            fputs("&minus;", stream);
        else
            fputc(*text, stream);
}

static void write_variable(FILE *stream, equation_variable_t variable)
{
    write_affix(stream, variable.prefix);
    html_write_verbatim(stream, "<i>", variable.name, "</i>");
    write_affix(stream, variable.suffix);
}

/* Writes a term as two table cells. Underlines an improving column and highlights the pivot. */
static void write_term(FILE *stream, const equations_t *equations, size_t row, size_t column,
                       bool is_first, bool is_stacked)
{
    const equation_term_t term = equations_get_term(equations, row, column);
    const char *element =
        row && row == equations->leaving_row && column == equations->entering_column ? "mark"
        : !row && equations_is_improving(equations, column)                          ? "u"
                                                                                     : "span";
    fprintf(stream, "<td>%s</td><td>",
            term.sign == '-'         ? "&minus;"
            : term.sign && !is_first ? "+"
                                     : "");
    if (term.sign) {
        fprintf(stream, "<%s>", element);
        write_number(stream, term.coefficient, is_stacked);
        fputs(*term.coefficient && column ? " " : "", stream);
        write_variable(stream, equations->columns[column]);
        fprintf(stream, "</%s>", element);
    }
    fputs("</td>", stream);
}

static void add_legend_entries(legend_entries_t *legend, const equations_t *equations)
{
    legend->has_pivot |= equations->leaving_row != 0;
    if (*equations->rows->prefix)
        legend->negated_objective = equations->rows->name;
    for (size_t i = 1; i < equations->row_count; i++) {
        legend->has_ratio_test |= equations->ratio_bounds[i] != NULL;
        legend->has_shifted_variable |= *equations->rows[i].prefix || *equations->rows[i].suffix;
    }
    for (size_t j = 1; j < equations->column_count; j++) {
        legend->has_improving_column |= equations_is_improving(equations, j);
        legend->has_shifted_variable |= *equations->columns[j].prefix != '\0';
    }
}

void html_equations_write_dictionary(FILE *stream, legend_entries_t *legend,
                                     const equations_t *equations)
{
    const bool is_stacked = has_long_fraction(equations);
    add_legend_entries(legend, equations);
    fputs("<div class=\"scrollable\"><table class=\"equations\">\n", stream);
    for (size_t i = 0; i < equations->row_count; i++) {
        fputs("<tr><td>", stream);
        write_variable(stream, equations->rows[i]);
        fputs(" =</td>", stream);
        bool is_first = true;
        for (size_t j = 0; j < equations->column_count; j++) {
            write_term(stream, equations, i, j, is_first, is_stacked);
            is_first &= !equations_get_term(equations, i, j).sign;
        }
        if (equations->ratio_bounds[i]) {
            fputs("<td class=\"bound\">", stream);
            write_variable(stream, equations->columns[equations->entering_column]);
            fputs(" &le; ", stream);
            write_number(stream, equations->ratio_bounds[i], is_stacked);
            fputs("</td>", stream);
        }
        fputs("</tr>\n", stream);
    }
    fputs("</table></div>\n", stream);
}

void html_equations_flush_legend(FILE *stream, legend_entries_t *legend)
{
    if (legend->has_improving_column || legend->has_pivot)
        fprintf(stream, "<p class=\"legend\">%s%s%s</p>\n",
                legend->has_improving_column ? "An improving column is underlined." : "",
                legend->has_pivot ? " The pivot is boxed: its row leaves, and its column enters."
                                  : "",
                legend->has_ratio_test ? " The ratio test is on the right." : "");
    if (legend->negated_objective)
        html_write_verbatim(stream, "<p class=\"legend\">The objective <i>",
                            legend->negated_objective,
                            "</i> is minimised, so the dictionary maximises its negative.</p>\n");
    if (legend->has_shifted_variable)
        fputs("<p class=\"legend\">A variable of the file appears as its distance from its "
              "bound.</p>\n",
              stream);
    *legend = (legend_entries_t){0};
}
