/* Detects the parts that spreadsheets and data frames add to a .dic table: titles, a header, an
 * index column and empty cells. */
#ifndef IO_DIC_LAYOUT_H
#define IO_DIC_LAYOUT_H

#include "io/scan/grid.h"

typedef struct {
    const text_source_t *file;
    const span_t *rows; /* titles included */
    size_t row_count;
    size_t first_row; /* the index of the objective row */
    comma_mode_t comma_mode;
    bool has_index_column; /* the first cell of each row is a label */
    bool has_tab_padding;  /* extra tabs are whitespace, not empty cells */
} dic_layout_t;

/* Returns false and sets `error` if `title` may specify minimization or be a row of the program. */
bool dic_check_title(const text_source_t *file, span_t title, pdist_error *error);

/* Detects a header whose empty first cell is above an index column, as pandas and R write it. If
 * there is one, sets `layout->has_index_column` and moves `layout->first_row` past the header. */
void dic_detect_index_column(dic_layout_t *layout);

/* Sets `layout->has_tab_padding` if the entries of all rows are in the same columns, unless the
 * file's extension declares delimited cells. */
void dic_detect_tab_padding(dic_layout_t *layout);

/* Returns false if the objective row may be a header, if the first column may be an index, or if
 * the header does not put the constants first. */
bool dic_check_labels(const dic_layout_t *layout, pdist_error *error);

/* Returns false if the row at `index` in `layout->rows` has an empty cell. */
bool dic_check_empty_cells(const dic_layout_t *layout, size_t index, pdist_error *error);

/* Returns false for a number such as 2.000 in a table with decimal commas or semicolons, unless
 * another number shows that the point is the decimal separator. */
bool dic_check_decimal_points(const dic_layout_t *layout, pdist_error *error);

#endif
