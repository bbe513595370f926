#include "io/dic/layout.h"

#include "io/scan/number.h"
#include "io/scan/sense.h"

static const char CONSTANT_NAMES[] = "b rhs const constant";

/* Returns whether `title` has an inequality, or a sum after "z =", "Objective:" or "Maximize". */
static bool has_formula(span_t title)
{
    const span_t label = span_get_prefix_until(title, ":="), formula = {label.end, title.end};
    const bool is_objective = span_mentions_sense(title, "max") ||
                              span_consume_prefix(&(span_t){title.begin, title.end}, "objective");
    const bool is_assignment =
        span_peek_char(formula) == '=' && !span_has_any(span_trim_space(label), " ");
    const span_t before_equals = span_get_prefix_until(title, "=");
    return (before_equals.end < title.end &&
            (span_ends_with(before_equals, "<") || span_ends_with(before_equals, ">"))) ||
           ((is_objective || is_assignment) && span_has_any(formula, "+-")) ||
           (is_objective && span_has_any(title, "+"));
}

bool dic_check_title(const text_source_t *file, span_t title, pdist_error *error)
{
    title = span_trim_space(title);
    if (span_mentions_sense(title, "min"))
        return SOURCE_FAIL(
            file, title.begin, error,
            "'%.*s' is ambiguous: a minimization objective, or a title; a dictionary is maximized, "
            "so comment this line out with # and, to minimize, negate the objective row",
            SPAN_ARGUMENTS(title));
    return !has_formula(title) ||
           SOURCE_FAIL(file, title.begin, error,
                       "'%.*s' is ambiguous: a row of the program, or a title; write a row as "
                       "numbers with the constant first, or comment a title out with #",
                       SPAN_ARGUMENTS(title));
}

/* Returns the character before `row` in the file, or '\n' at the start of the file. */
static char get_preceding_char(const dic_layout_t *layout, span_t row)
{
    return (char)(row.begin > source_get_span(layout->file).begin ? row.begin[-1] : '\n');
}

static span_t get_first_cell(const dic_layout_t *layout, span_t row)
{
    span_t cell = {row.end, row.end};
    grid_read_cell(&(cell_cursor_t){.remainder = row, .comma_mode = layout->comma_mode}, &cell);
    return cell;
}

/* Returns the delimiter that separates all cells of `row`, as in a CSV file. Returns '\0' if there
 * is none, or if `row` is a list in brackets. */
static char get_delimiter(const dic_layout_t *layout, span_t row)
{
    if (get_preceding_char(layout, row) == '[' || span_has_any(row, "[]"))
        return '\0';
    for (const char *delimiter = ",;&|\t"; *delimiter; delimiter++) {
        const char characters[] = {*delimiter, '\0'};
        cell_cursor_t cursor = {.remainder = row, .comma_mode = layout->comma_mode};
        bool is_in_all_gaps = span_has_any(row, characters);
        const char *gap = NULL;
        for (span_t cell; is_in_all_gaps && grid_read_cell(&cursor, &cell); gap = cell.end)
            is_in_all_gaps = !gap || span_has_any((span_t){gap, cell.begin}, characters);
        if (is_in_all_gaps)
            return *delimiter;
    }
    return '\0';
}

static size_t count_char(span_t text, char character)
{
    size_t count = 0;
    for (const char *c = text.begin; c < text.end; c++)
        count += *c == character;
    return count;
}

/* Returns the number of delimiters allowed at each end of a row: 1 for the border of a Markdown
 * table, otherwise 0. */
static size_t get_border_width(char delimiter)
{
    return delimiter == '|';
}

static bool starts_with_empty_cell(const dic_layout_t *layout, span_t row)
{
    const char delimiter = get_delimiter(layout, row);
    const span_t prefix = {row.begin, get_first_cell(layout, row).begin};
    return (delimiter == '\t' && get_preceding_char(layout, row) == '\t') ||
           count_char(prefix, delimiter) > get_border_width(delimiter);
}

typedef struct {
    cell_cursor_t cells;
    const char *position;
    size_t column; /* the display column of `position` */
} tab_cursor_t;

static tab_cursor_t create_tab_cursor(const dic_layout_t *layout, span_t row)
{
    while (get_preceding_char(layout, row) == '\t')
        row.begin--;
    return (tab_cursor_t){{.remainder = row, .comma_mode = layout->comma_mode}, row.begin, 0};
}

/* Consumes a cell and returns the index of the last tab stop before it, or SIZE_MAX at the end of
 * the row. */
static size_t read_tab_stop(tab_cursor_t *cursor, size_t tab_width)
{
    span_t cell;
    if (!grid_read_cell(&cursor->cells, &cell))
        return SIZE_MAX;
    for (; cursor->position < cell.begin; cursor->position++)
        cursor->column += *cursor->position == '\t' ? tab_width - cursor->column % tab_width : 1;
    return cursor->column / tab_width;
}

static bool are_rows_aligned(const dic_layout_t *layout, size_t tab_width)
{
    for (size_t i = layout->first_row + 1; i < layout->row_count; i++) {
        tab_cursor_t previous = create_tab_cursor(layout, layout->rows[i - 1]),
                     current = create_tab_cursor(layout, layout->rows[i]);
        for (size_t stop = 0; stop != SIZE_MAX;) {
            stop = read_tab_stop(&previous, tab_width);
            if (stop != read_tab_stop(&current, tab_width))
                return false;
        }
    }
    return true;
}

void dic_detect_tab_padding(dic_layout_t *layout)
{
    const span_t name = span_wrap_string(layout->file->name);
    /* With the width TEXT_MAX_BYTES, each tab is one column, as in a spreadsheet. */
    layout->has_tab_padding = span_has_any(source_get_span(layout->file), "\t") &&
                              !span_ends_with(name, ".csv") && !span_ends_with(name, ".tsv") &&
                              (are_rows_aligned(layout, TEXT_MAX_BYTES) ||
                               are_rows_aligned(layout, 8) || are_rows_aligned(layout, 4));
}

/* Returns the position of an empty cell in `row`, or NULL. */
static const char *find_empty_cell(const dic_layout_t *layout, span_t row)
{
    char delimiter = get_delimiter(layout, row);
    if (delimiter == '\t' && layout->has_tab_padding)
        delimiter = '\0';
    else if (starts_with_empty_cell(layout, row))
        return row.begin;
    for (const char *c = row.begin; c + 1 < row.end; c++)
        if (c[0] == '"' && c[1] == '"')
            return c;
    cell_cursor_t cursor = {.remainder = row, .comma_mode = layout->comma_mode};
    span_t cell;
    grid_read_cell(&cursor, &cell);
    span_t gap = {cell.end, cell.end};
    for (; grid_read_cell(&cursor, &cell); gap.begin = cell.end) {
        gap.end = cell.begin;
        if (cursor.empty_cell)
            return cursor.empty_cell;
        if (count_char(gap, delimiter) > 1)
            return gap.begin + 1;
    }
    gap.end = row.end;
    /* A comment or a LaTeX row end may follow a tab. */
    const bool is_padding = delimiter == '\t' && is_one_of(*row.end, "#\\");
    return !is_padding && count_char(gap, delimiter) > get_border_width(delimiter) ? row.end : NULL;
}

bool dic_check_empty_cells(const dic_layout_t *layout, size_t index, pdist_error *error)
{
    const char *position = find_empty_cell(layout, layout->rows[index]);
    return !position || SOURCE_FAIL(layout->file, position, error,
                                    "empty entry: a missing zero, or an extra separator; write 0, "
                                    "or delete the separator");
}

/* Returns whether `cell` is `prefix` followed by the digits of `expected`. */
static bool is_label(span_t cell, const char *prefix, uint64_t expected)
{
    uint64_t value;
    return span_consume_prefix(&cell, prefix) && count_parse(&value, cell) && value == expected;
}

/* Returns whether the cells of `row` are `prefix` followed by consecutive integers from `start`. */
static bool is_label_row(span_t row, const char *prefix, uint64_t start)
{
    cell_cursor_t cursor = {.remainder = row};
    for (span_t cell; grid_read_cell(&cursor, &cell); start++)
        if (!is_label(cell, prefix, start))
            return false;
    return true;
}

/* Returns whether the first column consists of consecutive integers from `start`. */
static bool is_label_column(const dic_layout_t *layout, uint64_t start)
{
    for (size_t i = layout->first_row; i < layout->row_count; i++)
        if (!is_label(get_first_cell(layout, layout->rows[i]), "", start++))
            return false;
    return true;
}

static size_t count_columns(const dic_layout_t *layout)
{
    return grid_count_cells(layout->rows[layout->row_count - 1], layout->comma_mode);
}

/* Returns whether the empty first cell of the header at `index` is above an index column rather
 * than above the constants: the header has default labels or names the constants next, or only the
 * first column is quoted. */
static bool is_index_header(const dic_layout_t *layout, size_t index)
{
    const span_t header = layout->rows[index], row = span_trim_space(layout->rows[index + 1]);
    if (*header.begin == '"' && is_label_row(header, "V", 1))
        return true;
    return starts_with_empty_cell(layout, header) &&
           (is_label_row(header, "", 0) ||
            (index < layout->first_row &&
             (span_is_listed(get_first_cell(layout, header), CONSTANT_NAMES) ||
              (*row.begin == '"' && row.end[-1] != '"'))));
}

void dic_detect_index_column(dic_layout_t *layout)
{
    const size_t width = count_columns(layout);
    for (size_t i = layout->first_row - (layout->first_row > 0);
         i <= layout->first_row && i + 1 < layout->row_count; i++) {
        if (grid_count_cells(layout->rows[i], COMMA_MODE_SEPARATOR) + 1 == width &&
            is_index_header(layout, i)) {
            layout->has_index_column = true;
            layout->first_row = i + 1;
            return;
        }
    }
}

static bool is_csv_row(const dic_layout_t *layout, span_t row)
{
    return is_one_of(get_delimiter(layout, row), ",;|\t");
}

/* Returns whether the objective row equals the column numbers that pandas or R writes. dic_write
 * separates by spaces, so a space-separated row also requires a .csv file name or a float such
 * as 4.0. */
static bool may_be_header(const dic_layout_t *layout)
{
    if (layout->first_row + 1 == layout->row_count)
        return false;
    const span_t row = layout->rows[layout->first_row];
    const span_t constant = get_first_cell(layout, layout->rows[layout->first_row + 1]);
    const bool is_exported = is_csv_row(layout, row) || span_ends_with(constant, ".0") ||
                             span_ends_with(span_wrap_string(layout->file->name), ".csv");
    return (is_exported && is_label_row(row, "", 0)) ||
           ((*row.begin == '"' || (is_csv_row(layout, row) && count_columns(layout) > 2)) &&
            is_label_row(row, "", 1));
}

/* Returns whether the first column equals the row numbers that pandas or R writes.
 * `has_unnamed_column` is true if a header names all other columns. */
static bool may_be_index(const dic_layout_t *layout, bool has_unnamed_column)
{
    enum {
        MIN_ROW_COUNT_WITHOUT_HEADER = 3
    };
    const span_t row = span_trim_space(layout->rows[layout->first_row]);
    if (has_unnamed_column || (*row.begin == '"' && row.end[-1] != '"'))
        return is_label_column(layout, 0) || is_label_column(layout, 1);
    return is_csv_row(layout, row) && is_label_column(layout, 0) &&
           layout->row_count - layout->first_row >= MIN_ROW_COUNT_WITHOUT_HEADER;
}

static bool check_constant_column(const dic_layout_t *layout, span_t header, pdist_error *error)
{
    if (span_is_listed(get_first_cell(layout, header), "a b c rhs const constant"))
        return true;
    cell_cursor_t cursor = {.remainder = header};
    for (span_t cell; grid_read_cell(&cursor, &cell);)
        if (span_is_listed(cell, CONSTANT_NAMES))
            return SOURCE_FAIL(
                layout->file, cell.begin, error,
                "'%.*s' is ambiguous: the column of constants, or a variable; move the constants "
                "to the first column, or comment this header out with #",
                SPAN_ARGUMENTS(cell));
    return true;
}

bool dic_check_labels(const dic_layout_t *layout, pdist_error *error)
{
    if (layout->has_index_column)
        return check_constant_column(layout, layout->rows[layout->first_row - 1], error);
    const span_t objective = layout->rows[layout->first_row];
    const size_t width = count_columns(layout);
    bool has_unnamed_column = false;
    if (layout->first_row > 0 && width > 1) {
        const span_t header = layout->rows[layout->first_row - 1];
        const size_t name_count = grid_count_cells(header, COMMA_MODE_SEPARATOR);
        const bool is_delimited = is_csv_row(layout, header);
        const bool has_index_name = span_is_listed(get_first_cell(layout, header), "index id row");
        if (name_count == width && !has_index_name && grid_has_no_numbers(header)) {
            if (!check_constant_column(layout, header, error))
                return false;
            if (is_delimited && !is_one_of(span_trim_space(header).end[-1], ",;"))
                return true;
        }
        has_unnamed_column = name_count == width ? has_index_name
                                                 : name_count + 1 == width &&
                                                       (is_delimited || *header.begin == '"' ||
                                                        get_preceding_char(layout, header) != '\n');
    }
    if (may_be_header(layout))
        return SOURCE_FAIL(layout->file, objective.begin, error,
                           "'%.*s' is ambiguous: a header of column numbers, or the objective; "
                           "delete a header (pandas: header=False), or write the objective's first "
                           "entry with a decimal point",
                           SPAN_ARGUMENTS(span_trim_space(objective)));
    return !may_be_index(layout, has_unnamed_column) ||
           SOURCE_FAIL(layout->file, objective.begin, error,
                       "the first column is ambiguous: an index of row numbers, or the constants; "
                       "delete an index (pandas: index=False, R: row.names=FALSE), or write the "
                       "first constant with a decimal point");
}

/* Returns whether `cell` has the form of 2.000 or -12.500: an integer with a thousands separator.
 */
static bool may_have_thousands_separator(span_t cell)
{
    span_consume_sign(&cell);
    const span_t integer_digits = span_consume_digits(&cell);
    return span_get_size(integer_digits) >= 1 && span_get_size(integer_digits) <= 3 &&
           *integer_digits.begin != '0' && span_consume_prefix(&cell, ".") &&
           span_get_size(span_consume_digits(&cell)) == 3 && span_is_empty(cell);
}

bool dic_check_decimal_points(const dic_layout_t *layout, pdist_error *error)
{
    const bool has_decimal_commas = layout->comma_mode == COMMA_MODE_DECIMAL;
    if (!has_decimal_commas && get_delimiter(layout, layout->rows[layout->first_row]) != ';')
        return true;
    span_t ambiguous_cell = {NULL, NULL};
    for (size_t i = layout->first_row; i < layout->row_count; i++) {
        cell_cursor_t cursor = {.remainder = layout->rows[i], .comma_mode = layout->comma_mode};
        for (span_t cell; grid_read_cell(&cursor, &cell);) {
            if (may_have_thousands_separator(cell))
                ambiguous_cell = ambiguous_cell.begin ? ambiguous_cell : cell;
            else if (!has_decimal_commas && span_has_any(cell, "."))
                return true;
        }
    }
    return !ambiguous_cell.begin ||
           SOURCE_FAIL(layout->file, ambiguous_cell.begin, error,
                       "the point in '%.*s' is ambiguous: a decimal point, or a thousands "
                       "separator; append a 0 to a decimal, or delete the separator",
                       SPAN_ARGUMENTS(ambiguous_cell));
}
