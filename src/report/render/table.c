/* Renders a table as aligned text, CSV or LaTeX (booktabs). A table that is too wide at its minimum
 * column widths is split into subtables, each of which repeats the key columns. In LaTeX a long
 * table is also split by rows, to allow page breaks. */
#include "report/render/columns.h"

enum {
    MAX_LATEX_LINES = 32
};

typedef struct {
    FILE *stream;
    column_set_t set;
    size_t key_column_count; /* the leading columns that every subtable repeats */
    size_t first_column;     /* the subtable's other columns are [first_column, end_column) */
    size_t end_column;
    buffer_t headers;         /* the formatted header lines */
    size_t header_line_count; /* 0 before the first row */
    size_t line_count;        /* the lines written since the start of the last header */
    buffer_t cells;           /* the NUL-terminated cell texts of one row */
    span_t *cell_remainders;  /* per cell: the text that is not yet written */
    bool *is_text_cell;
    buffer_t line;
} table_writer_t;

static size_t get_next_column(const table_writer_t *writer, size_t j)
{
    return j + 1 == writer->key_column_count ? writer->first_column : j + 1;
}

#define FOR_EACH_COLUMN(j, writer)                                                                 \
    for (size_t j = 0; (j) < (writer)->end_column; (j) = get_next_column(writer, j))

static void append_cell_fragment(table_writer_t *writer, size_t j, span_t fragment,
                                 bool is_continued)
{
    buffer_t *line = &writer->line;
    const table_column_t *column = &writer->set.columns.items[j];
    const size_t width = text_count_characters(fragment),
                 is_document = writer->set.view == VIEW_DOCUMENT;
    const size_t padding = is_document && width < column->width ? column->width - width : 0;
    const size_t indent =
        column->is_left_aligned ? is_continued && width && padding >= 2 ? 2 : 0 : padding;
    buffer_add_text(line, !j                             ? ""
                          : is_document                  ? "  "
                          : writer->set.view == VIEW_CSV ? ","
                                                         : " & ");
    buffer_add_repeated(line, ' ', indent);
    if (is_continued && width && column->is_left_aligned && !is_document)
        buffer_add_text(line, "\\quad ");
    buffer_add_bytes(line, fragment.begin, span_get_size(fragment));
    buffer_add_repeated(line, ' ', padding - indent);
}

/* Appends one output line of the current row. Returns whether any cell has text remaining. */
static bool append_line(table_writer_t *writer, bool is_continued)
{
    const report_view_t view = writer->set.view;
    bool has_remainder = false;
    FOR_EACH_COLUMN (j, writer) {
        const table_column_t *column = &writer->set.columns.items[j];
        const size_t indent = !is_continued || !column->is_left_aligned ? 0
                              : view == VIEW_LATEX                      ? 10 * UNITS_PER_POINT
                                                                        : 2;
        span_t fragment = writer->cell_remainders[j];
        if (writer->is_text_cell[j] && view != VIEW_CSV)
            fragment = wrap_consume_line(&writer->cell_remainders[j], view,
                                         column->width > indent ? column->width - indent : 0);
        else
            writer->cell_remainders[j].begin = fragment.end;
        append_cell_fragment(writer, j, fragment, is_continued);
        has_remainder |= !span_is_empty(writer->cell_remainders[j]);
    }
    size_t size = writer->line.size;
    while (view == VIEW_DOCUMENT && size > 0 && writer->line.text[size - 1] == ' ')
        size--;
    buffer_truncate(&writer->line, size);
    buffer_add_text(&writer->line, view == VIEW_LATEX ? " \\\\\n" : "\n");
    return has_remainder;
}

/* Formats the current row, or its headers if `is_header`, into `writer->line`. Returns the line
 * count, or 0 if out of memory. */
static size_t format_row(table_writer_t *writer, bool is_header)
{
    buffer_reset(&writer->cells);
    buffer_reset(&writer->line);
    FOR_EACH_COLUMN (j, writer) {
        writer->is_text_cell[j] = columns_append_cell(&writer->cells, &writer->set,
                                                      &writer->set.columns.items[j], is_header);
        buffer_add_char(&writer->cells, '\0');
    }
    if (writer->cells.has_failed)
        return 0;
    const char *next_cell = buffer_get_text(&writer->cells);
    FOR_EACH_COLUMN (j, writer) {
        writer->cell_remainders[j] = span_wrap_string(next_cell);
        next_cell = writer->cell_remainders[j].end + 1;
    }
    size_t line_count = 1;
    while (append_line(writer, line_count > 1))
        line_count++;
    return line_count;
}

static void write_horizontal_line(const table_writer_t *writer)
{
    if (writer->set.view != VIEW_DOCUMENT) {
        fputs(writer->set.view == VIEW_LATEX ? "\\midrule\n" : "", writer->stream);
        return;
    }
    FOR_EACH_COLUMN (j, writer) {
        fputs(j ? "  " : "", writer->stream);
        for (size_t k = 0; k < writer->set.columns.items[j].width; k++)
            fputc('-', writer->stream);
    }
    fputc('\n', writer->stream);
}

static void begin_subtable(table_writer_t *writer)
{
    if (writer->set.view == VIEW_LATEX) {
        fprintf(writer->stream, "{\\renewcommand{\\arraystretch}{1.3}%s\n\\begin{tabular}{",
                writer->set.has_narrow_gap ? "\\setlength{\\tabcolsep}{3pt}" : "");
        FOR_EACH_COLUMN (j, writer)
            fputc(writer->set.columns.items[j].is_left_aligned ? 'l' : 'r', writer->stream);
        fputs("}\n\\toprule\n", writer->stream);
    }
    writer->line_count = writer->header_line_count;
    fputs(buffer_get_text(&writer->headers), writer->stream);
    write_horizontal_line(writer);
}

static void end_subtable(table_writer_t *writer, bool is_last)
{
    const bool is_latex = writer->set.view == VIEW_LATEX;
    fputs(is_latex ? "\\bottomrule\n\\end{tabular}}\n" : "", writer->stream);
    fputs(is_last ? "" : is_latex ? "\n\\medskip\n" : "\n", writer->stream);
}

static bool write_row(const report_item_t *row, void *user_data)
{
    table_writer_t *writer = user_data;
    const bool is_first = !writer->header_line_count;
    columns_set_current_row(&writer->set, row);
    if (context_has_error(&writer->set.context))
        return false;
    if (is_first) {
        writer->header_line_count = format_row(writer, true);
        buffer_reset(&writer->headers);
        buffer_add_text(&writer->headers, buffer_get_text(&writer->line));
        begin_subtable(writer);
    }
    if (!(row->views & writer->set.view))
        return true;
    if (row->begins_section && !is_first)
        write_horizontal_line(writer);
    format_row(writer, false);
    span_t remainder = span_wrap_string(buffer_get_text(&writer->line));
    for (span_t line; writer->set.view == VIEW_LATEX && span_read_line(&remainder, &line);
         writer->line_count++) {
        if (writer->line_count >= MAX_LATEX_LINES) {
            end_subtable(writer, false);
            begin_subtable(writer);
        }
        fprintf(writer->stream, "%.*s\n", (int)span_get_size(line), line.begin);
    }
    fwrite(remainder.begin, 1, span_get_size(remainder), writer->stream);
    return !ferror(writer->stream);
}

/* Selects the columns of the next subtable: as many as fit, and at least one. */
static void select_subtable_columns(table_writer_t *writer)
{
    const column_set_t *set = &writer->set;
    size_t total_width = 0;
    writer->first_column = writer->end_column;
    FOR_EACH_COLUMN (j, writer)
        total_width += set->columns.items[j].width + set->gap;
    while (writer->end_column < set->columns.count &&
           (writer->end_column == writer->first_column || set->view == VIEW_CSV ||
            total_width + set->columns.items[writer->end_column].width <= set->max_width))
        total_width += set->columns.items[writer->end_column++].width + set->gap;
}

/* Writes all subtables. If the first column is numeric, such as k, it rarely identifies a row, so
 * two key columns are used. */
static void write_subtables(table_writer_t *writer)
{
    column_set_t *set = &writer->set;
    writer->cell_remainders =
        arena_alloc_array(&set->arena, set->columns.count * sizeof *writer->cell_remainders);
    writer->is_text_cell =
        arena_alloc_array(&set->arena, set->columns.count * sizeof *writer->is_text_cell);
    writer->end_column = writer->key_column_count =
        set->columns.count > 1 && !set->columns.items->is_left_aligned ? 2 : 1;
    bool ok = true;
    for (bool is_last = !set->columns.count; ok && !is_last;) {
        select_subtable_columns(writer);
        is_last = writer->end_column == set->columns.count;
        writer->header_line_count = 0;
        ok = columns_visit_rows(set, write_row, writer);
        end_subtable(writer, is_last);
    }
    if (set->has_rounded_cells && set->view == VIEW_DOCUMENT)
        fputs("A value with ~ is rounded; the exact value is in JSON.\n", writer->stream);
}

bool table_write_item(FILE *stream, const report_item_t *table, report_view_t view,
                      pdist_error *error)
{
    table_writer_t writer = {.stream = stream};
    const size_t max_width = view == VIEW_CSV     ? SKIP_WIDTHS
                             : view == VIEW_LATEX ? LATEX_WIDTH
                                                  : TEXT_WIDTH;
    if (columns_compute_layout(&writer.set, table, view, max_width))
        write_subtables(&writer);
    const bool ok =
        context_finish(&writer.set.context, error) && buffer_check_error(&writer.cells, error) &&
        buffer_check_error(&writer.line, error) && buffer_check_error(&writer.headers, error);
    columns_clear(&writer.set);
    buffer_clear(&writer.cells);
    buffer_clear(&writer.line);
    buffer_clear(&writer.headers);
    return ok;
}

bool render_csv(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    const report_item_t *table = find_first_visible_item(root, ITEM_TABLE, VIEW_CSV);
    return table_write_item(target->stream, table ? table : root, VIEW_CSV, error);
}
