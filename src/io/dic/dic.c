#include "io/dic/dic.h"

#include "io/dic/layout.h"
#include "io/dic/nested_list.h"
#include "io/scan/grid.h"
#include "io/scan/sense.h"

#include <stdlib.h>

typedef struct {
    const text_source_t *file;
    pdist_error *error;
    dic_name_lines_t name_lines;
    span_t *rows; /* including leading title rows */
    dic_layout_t layout;
} dic_reader_t;

enum {
    MAX_ROWS = DICTIONARY_MAX_VARIABLES + 1000
};

/* Counts the nonempty `row`, and stores it if `reader->rows` is allocated. */
static bool add_row(dic_reader_t *reader, span_t row)
{
    if (reader->layout.row_count == MAX_ROWS)
        return SOURCE_FAIL(reader->file, row.begin, reader->error,
                           "row count exceeds the limit of %d variables", DICTIONARY_MAX_VARIABLES);
    if (reader->rows)
        reader->rows[reader->layout.row_count] = row;
    reader->layout.row_count++;
    return true;
}

static bool collect_line_rows(dic_reader_t *reader, span_t line)
{
    bool is_name_line;
    if (!dic_parse_name_line(&reader->name_lines, &is_name_line, reader->file, line, reader->error))
        return false;
    for (span_t row, cell; !is_name_line && grid_read_row(&line, &row);)
        if (grid_read_cell(&(cell_cursor_t){.remainder = row}, &cell) && !add_row(reader, row))
            return false;
    return true;
}

static bool collect_list_rows(dic_reader_t *reader, span_t rows)
{
    for (span_t row, cell; nested_list_read_row(&rows, &row);) {
        if (!grid_read_cell(&(cell_cursor_t){.remainder = row}, &cell))
            return SOURCE_FAIL(reader->file, row.begin, reader->error,
                               "empty row: expected at least one entry");
        if (!add_row(reader, row))
            return false;
    }
    return true;
}

static bool collect_rows(dic_reader_t *reader)
{
    reader->layout.row_count = 0;
    reader->name_lines = (dic_name_lines_t){0};
    for (span_t remainder = source_get_span(reader->file), segment; !span_is_empty(remainder);)
        if (!(nested_list_consume_matrix(&remainder, &segment)
                  ? collect_list_rows(reader, segment)
                  : span_read_line(&remainder, &segment) && collect_line_rows(reader, segment)))
            return false;
    return reader->layout.row_count > 0 ||
           FAIL(reader->error, PDIST_ERROR_INPUT,
                "%s: empty file: expected at least one row of numbers", reader->file->name);
}

static bool skip_titles(dic_reader_t *reader)
{
    size_t first_numeric_index = 0;
    while (first_numeric_index + 1 < reader->layout.row_count &&
           !grid_has_only_numbers(reader->rows[first_numeric_index]))
        first_numeric_index++;
    size_t column_count = grid_count_cells(reader->rows[first_numeric_index], COMMA_MODE_SEPARATOR);
    while (reader->layout.first_row < first_numeric_index &&
           grid_is_title(reader->rows[reader->layout.first_row], column_count))
        if (!dic_check_title(reader->file, reader->rows[reader->layout.first_row++], reader->error))
            return false;
    return reader->layout.first_row == first_numeric_index ||
           !span_mentions_sense(reader->rows[reader->layout.first_row], "min") ||
           dic_check_title(reader->file, reader->rows[reader->layout.first_row], reader->error);
}

static bool is_rectangular(const dic_reader_t *reader, comma_mode_t comma_mode)
{
    size_t column_count = grid_count_cells(reader->rows[reader->layout.first_row], comma_mode);
    for (size_t i = reader->layout.first_row + 1; i < reader->layout.row_count; i++)
        if (grid_count_cells(reader->rows[i], comma_mode) != column_count)
            return false;
    return true;
}

/* Sets `reader->layout.comma_mode`. A comma between digits is decimal only if the file has
 * spreadsheet separators and is not rectangular otherwise. Returns false if the commas are
 * ambiguous. */
static bool detect_comma_mode(dic_reader_t *reader)
{
    comma_usage_t usage = {0};
    for (size_t i = reader->layout.first_row; i < reader->layout.row_count; i++)
        grid_update_comma_usage(&usage, reader->rows[i]);
    if (!usage.first_between_digits || !usage.has_other_separator)
        return true;
    bool is_separator_mode_valid = is_rectangular(reader, COMMA_MODE_SEPARATOR);
    bool is_decimal_mode_valid = is_rectangular(reader, COMMA_MODE_DECIMAL);
    if (is_separator_mode_valid && (usage.has_separator_comma || !is_decimal_mode_valid))
        return true;
    if (usage.first_thousands_candidate)
        return SOURCE_FAIL(reader->file, usage.first_thousands_candidate, reader->error,
                           "ambiguous comma: a decimal comma, a thousands separator or a field "
                           "separator; write numbers as 1.5 and 1500");
    if (!is_separator_mode_valid && usage.has_spreadsheet_separator && !usage.has_separator_comma) {
        reader->layout.comma_mode = COMMA_MODE_DECIMAL;
        return true;
    }
    return usage.has_separator_comma ||
           SOURCE_FAIL(reader->file, usage.first_between_digits, reader->error,
                       "ambiguous comma: a decimal comma or a field separator; use a decimal "
                       "point, or only one kind of separator");
}

/* Parses row `i`. All cells are parsed before the length check, so that a non-numeric token is
 * reported instead of a wrong row length. */
static bool read_row(const dic_reader_t *reader, dictionary_t *dictionary, uint32_t i)
{
    span_t row = span_trim_space(reader->rows[reader->layout.first_row + i]);
    cell_cursor_t cursor = {.remainder = row, .comma_mode = reader->layout.comma_mode};
    const char *error_position = row.end;
    size_t entry_count = 0;
    if (!dic_check_empty_cells(&reader->layout, reader->layout.first_row + i, reader->error))
        return false;
    if (reader->layout.has_index_column)
        grid_read_cell(&cursor, &(span_t){0});
    for (span_t cell; grid_read_cell(&cursor, &cell); entry_count++) {
        if (entry_count == dictionary->n + 1)
            error_position = cell.begin;
        mpq_ptr entry = dictionary_get_entry(
            dictionary, i, entry_count > dictionary->n ? dictionary->n : (uint32_t)entry_count);
        if (grid_parse_cell(entry, reader->file, cell, reader->error))
            continue;
        if (i == 0 && !grid_has_only_numbers(row))
            error_append_message(reader->error,
                                 " (if this line is a title, comment it out with #)");
        return false;
    }
    return entry_count == dictionary->n + 1 ||
           SOURCE_FAIL(reader->file, error_position, reader->error,
                       "row has %zu %s: expected %u, as in the objective row", entry_count,
                       entry_count == 1 ? "entry" : "entries", dictionary->n + 1);
}

static dictionary_t *read_table(const dic_reader_t *reader)
{
    span_t objective = reader->rows[reader->layout.first_row];
    size_t m = reader->layout.row_count - reader->layout.first_row - 1;
    size_t n = grid_count_cells(objective, reader->layout.comma_mode) - 1;
    if (reader->layout.has_index_column && n > 0)
        n--;
    if (m == 0 && grid_has_multiple_rows(objective)) {
        source_set_error(reader->file, objective.begin, reader->error,
                         "multiple matrix rows on one line; write one row per line, or a nested "
                         "list without other operators");
        return NULL;
    }
    if (!dictionary_check_size(m, n, reader->error)) {
        source_set_error_location(reader->file, objective.begin, reader->error);
        return NULL;
    }
    dictionary_t *dictionary = dictionary_new((uint32_t)m, (uint32_t)n, reader->error);
    for (uint32_t i = 0; dictionary && i <= m; i++) {
        if (!read_row(reader, dictionary, i)) {
            dictionary_free(dictionary);
            return NULL;
        }
    }
    return dictionary;
}

static bool read_layout(dic_reader_t *reader)
{
    if (!skip_titles(reader) || !detect_comma_mode(reader))
        return false;
    dic_detect_index_column(&reader->layout);
    dic_detect_tab_padding(&reader->layout);
    return dic_check_decimal_points(&reader->layout, reader->error);
}

/* Checks for a generated header or index column. A file with a name line has neither, since data
 * frames write no name lines. */
static bool check_labels(const dic_reader_t *reader)
{
    return reader->name_lines.nonbasis.begin || reader->name_lines.basis.begin ||
           dic_check_labels(&reader->layout, reader->error);
}

pdist_program *dic_read(const text_source_t *file, pdist_error *error)
{
    dic_reader_t reader = {.file = file, .error = error, .layout.file = file};
    if (!collect_rows(&reader))
        return NULL;
    reader.rows = allocate_zeroed(reader.layout.row_count, sizeof(span_t), error);
    dictionary_t *dictionary = NULL;
    reader.layout.rows = reader.rows;
    if (reader.rows && collect_rows(&reader) && read_layout(&reader))
        dictionary = read_table(&reader);
    if (dictionary && !check_labels(&reader)) {
        dictionary_free(dictionary);
        dictionary = NULL;
    }
    name_table_t *names =
        dictionary ? dic_apply_names(dictionary, &reader.name_lines, file, error) : NULL;
    pdist_program *program =
        names ? program_create_from_dictionary(dictionary, names, error) : NULL;
    if (!names)
        dictionary_free(dictionary);
    for (size_t i = 0; program && i < reader.layout.first_row; i++)
        buffer_printf(&program->warnings, "'%.*s' is skipped as %s\n",
                      SPAN_ARGUMENTS(reader.rows[i]),
                      reader.layout.has_index_column && i + 1 == reader.layout.first_row
                          ? "a header, and the first column as an index"
                          : "a title");
    free(reader.rows);
    if (!program || buffer_check_error(&program->warnings, error))
        return program;
    pdist_program_free(program);
    return NULL;
}

void dic_write(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names)
{
    enum {
        MAX_ALIGNED_WIDTH = 24
    };
    if (names)
        dic_write_names(out, dictionary, names);
    buffer_t cell = {0};
    size_t cell_width = 1;
    for (int is_output_pass = 0; is_output_pass <= 1; is_output_pass++) {
        for (uint32_t i = 0; i <= dictionary->m; i++) {
            for (uint32_t j = 0; j <= dictionary->n; j++) {
                buffer_reset(&cell);
                buffer_add_rational(&cell, dictionary_get_entry(dictionary, i, j));
                if (cell.size > cell_width && cell.size <= MAX_ALIGNED_WIDTH)
                    cell_width = cell.size;
                if (is_output_pass)
                    buffer_printf(out, "%*s%c", (int)cell_width, buffer_get_text(&cell),
                                  j < dictionary->n ? ' ' : '\n');
            }
        }
    }
    out->has_failed |= cell.has_failed;
    buffer_clear(&cell);
}
