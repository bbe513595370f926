/* Tokenizer for typed or pasted tables of numbers, such as the table of a .dic file. */
#ifndef IO_SCAN_GRID_H
#define IO_SCAN_GRID_H

#include "io/scan/text.h"

typedef enum {
    COMMA_MODE_SEPARATOR,
    COMMA_MODE_DECIMAL /* a comma between two digits is a decimal separator */
} comma_mode_t;

typedef struct {
    span_t remainder;
    comma_mode_t comma_mode;
    const char *empty_cell; /* the first empty cell between two entries, or NULL */
    bool has_started;
} cell_cursor_t;

/* Consumes the next `row` of `line`, up to LaTeX's \\ or a comment. A horizontal rule yields an
 * empty row. Returns false if no row remains. */
bool grid_read_row(span_t *line, span_t *row);
/* Consumes the next `cell`, skipping separators and LaTeX table commands. Returns false at the end
 * of the row. */
bool grid_read_cell(cell_cursor_t *cursor, span_t *cell);
size_t grid_count_cells(span_t row, comma_mode_t comma_mode);
/* Parses `cell` into `value`: a number, optionally in single quotes, or \frac{a}{b} or Fraction(a,
 * b) with an optional sign. Returns false if it is malformed. */
bool grid_parse_cell(mpq_t value, const text_source_t *file, span_t cell, pdist_error *error);

/* Returns whether `row`, above a table with `column_count` columns, is a title rather than a
 * malformed row of numbers. */
bool grid_is_title(span_t row, size_t column_count);
bool grid_has_only_numbers(span_t row);
bool grid_has_no_numbers(span_t row);
/* Returns whether `row` contains several matrix rows, as in [0 1; 2 3]. */
bool grid_has_multiple_rows(span_t row);

/* The comma usage of one or more rows. */
typedef struct {
    const char *first_between_digits; /* the first comma between two digits, or NULL */
    /* the first comma that may be a thousands separator, as in 1,000, or NULL */
    const char *first_thousands_candidate;
    bool has_separator_comma; /* some comma cannot be a decimal comma */
    /* some entries are separated by something other than a single comma */
    bool has_other_separator;
    bool has_spreadsheet_separator; /* some entries are separated by semicolons or tabs */
} comma_usage_t;

void grid_update_comma_usage(comma_usage_t *usage, span_t row);

#endif
