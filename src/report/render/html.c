/* The page as HTML, with its pictures. It is one file, and needs neither a network nor its script.
 * What stands beside a page of text, such as a note, is on this one as well. */
#include "report/equations.h"
#include "report/render/columns.h"
#include "report/render/histogram.h"
#include "report/render/panel.h"
#include "report/words.h"

enum {
    DEEPEST_INDENT = 20,     /* a deeper line is numbered */
    LONGEST_OPEN_NUMBER = 30 /* a longer fraction is folded behind its rounded value */
};

/* The Makefile makes them of the files in this folder. */
extern const unsigned char page_css[], page_js[];

/* What some dictionaries show, and a legend must explain. */
typedef struct {
    bool improving;
    bool pivot;
    bool ratio_test;
} legend_entries_t;

typedef struct {
    FILE *stream;
    pdist_error *error;
    buffer_t words;
    bool is_apart; /* the next line begins a paragraph */
    bool has_headings;
    legend_entries_t owed; /* since the last legend */
    column_set_t table;
} html_writer_t;

static void write_element(html_writer_t *out, const char *opening, const char *text,
                          const char *closing)
{
    fputs(opening, out->stream);
    xml_write(out->stream, span_wrap_string(text));
    fputs(closing, out->stream);
}

static void begin_line(html_writer_t *out, const char *kind)
{
    fprintf(out->stream, "<p class=\"%s%s\">", kind, out->is_apart ? " apart" : "");
    out->is_apart = false;
}

static void write_value(html_writer_t *out, const report_item_t *value, bool is_figure)
{
    buffer_reset(&out->words);
    words_add_value(&out->words, value);
    const bool is_fraction =
        value->kind == ITEM_RATIONAL && mpz_cmp_ui(mpq_denref(value->number), 1) != 0;
    const bool is_folded = is_fraction && !is_figure && out->words.size > LONGEST_OPEN_NUMBER;
    if (is_folded) {
        buffer_t rounded = {0};
        buffer_add_decimal(&rounded, value->number, SHOWN_DIGITS);
        write_element(out, "<details><summary>about&nbsp;", buffer_get_text(&rounded),
                      "</summary>");
        out->words.has_failed |= rounded.has_failed;
        buffer_clear(&rounded);
    } else if (is_fraction && (is_figure || is_long_fraction(value->number))) {
        buffer_reset(&out->words);
        words_add_rational(&out->words, value->number);
    }
    write_element(out, "", buffer_get_text(&out->words), is_folded ? "</details>" : "");
}

static void write_cells(html_writer_t *out, const report_item_t *row, bool are_headings)
{
    const column_set_t *set = &out->table;
    fputs(row->begins_section ? "<tr class=\"section\">" : "<tr>", out->stream);
    for (size_t j = 0; j < set->cells.count && j < set->columns.count; j++) {
        const report_item_t *cell = set->cells.items[j];
        fprintf(out->stream, "<%s%s>", are_headings ? "th" : "td",
                !set->columns.items[j].is_left ? " class=\"right\""
                : cell->kind == ITEM_SEQUENCE  ? " class=\"sequence\""
                                               : "");
        if (are_headings)
            xml_write(out->stream, span_wrap_string(cell->label));
        else
            write_value(out, cell, false);
        fputs(are_headings ? "</th>" : "</td>", out->stream);
    }
    fputs("</tr>\n", out->stream);
}

static bool write_row(const report_item_t *row, void *context)
{
    html_writer_t *out = context;
    columns_take_row(&out->table, row);
    if (!out->has_headings)
        write_cells(out, row, true);
    out->has_headings = true;
    if (row->views & VIEW_PAGE)
        write_cells(out, row, false);
    return !ferror(out->stream);
}

static bool write_table(html_writer_t *out, const report_item_t *table)
{
    out->has_headings = false;
    if (*table->label)
        write_element(out, "<p class=\"apart\">", table->label, "</p>\n");
    fputs("<div class=\"wide\"><table>\n", out->stream);
    if (columns_find(&out->table, table, VIEW_PAGE, NO_WIDTHS))
        columns_visit_rows(&out->table, write_row, out);
    fputs("</table></div>\n", out->stream);
    const bool ok = context_finish(&out->table.work, out->error);
    columns_clear(&out->table);
    return ok;
}

/* An improving column is underlined, and the pivot is marked. */
static void write_term(html_writer_t *out, const equations_t *shown, size_t row, size_t column,
                       bool is_first)
{
    const equation_term_t term = equations_term(shown, row, column);
    const char *element = row && row == shown->leaving && column == shown->entering ? "mark"
                          : !row && equations_improve(shown, column)                ? "u"
                                                                                    : "span";
    fprintf(out->stream, "<td>%s</td><td>",
            term.sign == '-'         ? "&minus;"
            : term.sign && !is_first ? "+"
                                     : "");
    if (term.sign) {
        fprintf(out->stream, "<%s>%s%s", element, term.factor, *term.factor && column ? " " : "");
        write_element(out, "<i>", shown->column_names[column], "</i>");
        fprintf(out->stream, "</%s>", element);
    }
    fputs("</td>", out->stream);
}

static void write_dictionary(html_writer_t *out, const equations_t *shown)
{
    out->owed.pivot |= shown->leaving != 0;
    fputs("<div class=\"wide\"><table class=\"equations\">\n", out->stream);
    for (size_t i = 0; i < shown->rows; i++) {
        write_element(out, "<tr><td><i>", shown->row_names[i], "</i> =</td>");
        bool is_first = true;
        for (size_t j = 0; j < shown->columns; j++) {
            write_term(out, shown, i, j, is_first);
            out->owed.improving |= equations_improve(shown, j);
            is_first &= !equations_term(shown, i, j).sign;
        }
        if (shown->bounds[i]) {
            out->owed.ratio_test = true;
            write_element(out, "<td class=\"bound\"><i>", shown->column_names[shown->entering],
                          "</i>");
            write_element(out, " &le; ", shown->bounds[i], "</td>");
        }
        fputs("</tr>\n", out->stream);
    }
    fputs("</table></div>\n", out->stream);
}

static void write_legend(html_writer_t *out)
{
    const legend_entries_t owed = out->owed;
    if (owed.improving || owed.pivot)
        fprintf(out->stream, "<p class=\"legend\">%s%s%s</p>\n",
                owed.improving ? "An improving column is underlined." : "",
                owed.pivot ? " The pivot is boxed: its row leaves, and its column enters." : "",
                owed.ratio_test ? " The ratio test is on the right." : "");
    out->owed = (legend_entries_t){0};
}

static bool write_part(const report_item_t *part, void *context)
{
    html_writer_t *out = context;
    if (!(part->views & VIEW_PAGE))
        return true;
    fprintf(out->stream, "<div style=\"margin-left:min(%zuem,%zuvw,40%%)\">", part->depth,
            2 * part->depth);
    if (part->depth > DEEPEST_INDENT && part->kind == ITEM_LINE)
        fprintf(out->stream, "[%zu] ", part->depth);
    if (part->kind == ITEM_DICTIONARY)
        write_dictionary(out, part->dictionary);
    else
        xml_write(out->stream, span_wrap_string(part->text));
    fputs("</div>\n", out->stream);
    return !ferror(out->stream);
}

/* Without the script, each walk unfolds to all its dictionaries. */
static bool write_polytope(html_writer_t *out, const report_item_t *item)
{
    if (!polytope_write_html(out->stream, item->polytope, out->error))
        return false;
    for (const report_item_t *walk = item->first; walk; walk = walk->next) {
        write_element(out, "<details class=\"walk\"><summary>", walk->label, "</summary>\n");
        for (const report_item_t *site = walk->first; site; site = site->next->next) {
            fprintf(out->stream, "<div class=\"station\" data-site=\"%zu\">",
                    site->mark.node.number);
            write_element(out, "<p>", site->label, "</p>\n");
            write_dictionary(out, site->next->dictionary);
            fputs("</div>\n", out->stream);
        }
        fputs("</details>\n", out->stream);
    }
    out->is_apart = true;
    return true;
}

/* A table, since a picture would shrink its words on a phone. */
static bool write_lengths(html_writer_t *out, const length_chart_t *chart)
{
    const size_t count = chart->count;
    histogram_t lengths;
    if (!histogram_init_lines(&lengths, chart, out->error))
        return false;
    write_element(out, "<div class=\"wide\"><table><caption>Number of ", chart->unit,
                  ", rounded:</caption>\n");
    for (size_t i = 0; i < lengths.bars; i++) {
        char name[BAR_TEXT_SIZE], percent[BAR_TEXT_SIZE];
        histogram_name_bin(name, &lengths, i / count);
        const double height = histogram_name_height(percent, &lengths, i);
        write_element(out, "<tr><td class=\"right\">", i % count ? "" : name, "</td>");
        if (count > 1)
            write_element(out, "<td>", chart->labels[i % count], "</td>");
        write_element(out, "<td class=\"right\">", percent, "</td>");
        fprintf(out->stream,
                "<td class=\"bar\"><div style=\"width:%.1f%%;background:%s\"></div></td></tr>\n",
                100 * height / lengths.highest, svg_colour(i % count));
    }
    fputs("</table></div>\n", out->stream);
    histogram_clear(&lengths);
    return true;
}

static bool write_plot(html_writer_t *out, const report_item_t *picture)
{
    report_item_t alone = *picture;
    alone.next = NULL;
    fputs("<div class=\"wide plot\">", out->stream);
    const bool ok = render_svg(&(report_item_t){.first = &alone},
                               &(render_target_t){.stream = out->stream}, out->error);
    fputs("</div>\n", out->stream);
    return ok;
}

static void write_words(html_writer_t *out, const report_item_t *item)
{
    switch (item->kind) {
    case ITEM_SENTENCE:
        begin_line(out, "sentence");
        write_element(out, "", item->text, "</p>\n");
        break;
    case ITEM_VERBATIM:
        write_element(out, "<pre>\n", item->text, "</pre>\n");
        break;
    case ITEM_BREAK:
        out->is_apart = true;
        break;
    case ITEM_NOTE:
        begin_line(out, "note");
        write_element(out, "Note: ", item->text, ".</p>\n");
        break;
    case ITEM_ERROR:
        write_element(out, "<p class=\"error\">", item->error->message, "</p>\n");
        break;
    case ITEM_TEST:
        begin_line(out, item->outcome < TEST_FAILED ? "test" : "error");
        write_element(out, "<b>", test_outcome_name(item->outcome), "</b> ");
        write_element(out, "", item->text, "</p>\n");
        if (item->details && *item->details)
            write_element(out, "<pre>", item->details, "</pre>\n");
        break;
    default:
        if (!is_shown_figure(item, VIEW_PAGE))
            break;
        begin_line(out, "figure");
        write_element(out, "", item->label, ": <b>");
        write_value(out, item, true);
        fputs("</b></p>\n", out->stream);
    }
}

static bool write_item(html_writer_t *out, const report_item_t *item)
{
    if (item->kind == ITEM_PLOT)
        return write_plot(out, item);
    if (!(item->views & VIEW_PAGE))
        return true;
    switch (item->kind) {
    case ITEM_TABLE:
        return !item->label || write_table(out, item);
    case ITEM_OUTLINE:
        return report_visit(item, VIEW_PAGE, write_part, out, out->error);
    case ITEM_POLYTOPE:
        return write_polytope(out, item);
    case ITEM_LENGTHS:
        return write_lengths(out, item->lengths);
    default:
        write_words(out, item);
        return true;
    }
}

bool render_html(const report_item_t *top, const render_target_t *to, pdist_error *error)
{
    html_writer_t out = {.stream = to->stream, .error = error};
    if (to->title)
        write_element(&out,
                      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                      "<link rel=\"icon\" href=\"data:,\">\n<title>",
                      to->title, "</title>\n");
    fprintf(to->stream, "<style>\n%s</style>\n", (const char *)page_css);
    if (to->title)
        write_element(&out,
                      "</head>\n<body class=\"pdist\" style=\"max-width:56em;margin:auto;"
                      "padding:0.8em;font-family:sans-serif\">\n<h1>",
                      to->title, "</h1>\n");
    else
        fputs("<div class=\"pdist\">\n", to->stream);
    bool ok = true;
    for (const report_item_t *item = top->first; ok && item; item = item->next) {
        tell_aside(item, VIEW_PAGE, to);
        ok = write_item(&out, item);
        write_legend(&out);
    }
    if (to->failure && to->failure->kind != PDIST_OK)
        write_element(&out, "<p class=\"error apart\">", to->failure->message, "</p>\n");
    if (to->title && first_shown(top, ITEM_POLYTOPE, VIEW_PAGE))
        fprintf(to->stream, "<script>\n%s</script>\n", (const char *)page_js);
    fputs(to->title ? "</body>\n</html>\n" : "</div>\n", to->stream);
    ok = ok && buffer_check_error(&out.words, error);
    buffer_clear(&out.words);
    return ok;
}
