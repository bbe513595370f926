/* The column layout of a table in one view: the columns, their cell texts and their widths.
 *
 * If a table in VIEW_CSV or VIEW_LATEX has a long fraction, a rounded column is added for each
 * column with fractions. The rounded columns follow the others, whose indices do not change. A
 * table wider than `max_width` drops the rounded columns, wraps its text and rounds its longest
 * fractions. */
#ifndef REPORT_RENDER_COLUMNS_H
#define REPORT_RENDER_COLUMNS_H

#include "report/render/renderers.h"

/* Widths are in the unit of the view; see report/render/wrap.h. */
typedef struct {
    size_t cell_index; /* the index of the column's cell in a row */
    bool is_rounded_column;
    bool is_left_aligned;
    size_t width;
    size_t min_width;
    size_t max_exact_width; /* a rational wider than this is rounded */
    /* The maximum width of each kind of content, from the last measurement. */
    size_t text_width;
    size_t word_width;
    size_t numeral_width; /* includes the rationals that were rounded */
    size_t rational_width;
} table_column_t;

/* Contains pointers to itself, so it must not be moved or copied. */
typedef struct {
    report_view_t view;
    const report_item_t *table; /* or the root of a report, with one row per top-level value */
    size_t max_width;
    size_t gap;
    bool has_narrow_gap; /* in VIEW_LATEX, `gap` is half the default */
    VECTOR(table_column_t) columns;
    VECTOR(const report_item_t *) cells; /* the cells of the current row */
    bool has_rounded_cells;              /* a rational was rounded to fit its column */
    buffer_t unescaped_text;
    budget_t budget;
    context_t context;
    arena_t arena;
} column_set_t;

enum {
    SKIP_WIDTHS = 0 /* the `max_width` for a format that needs no column widths */
};

/* Initializes `set` with the columns of `table` and their widths, traversing the rows several
 * times. Returns false on failure; columns_clear must be called in either case. */
bool columns_compute_layout(column_set_t *set, const report_item_t *table, report_view_t view,
                            size_t max_width);
void columns_clear(column_set_t *set);

/* Calls `visitor` for each row. On failure returns false and records the error in
 * `set->context`. */
bool columns_visit_rows(column_set_t *set, row_visitor_t *visitor, void *user_data);
/* Sets `set->cells` to the labelled values of `row`. */
void columns_set_current_row(column_set_t *set, const report_item_t *row);
/* Appends the current row's cell in `column`, or its header if `is_header`, escaped for the view.
 * Returns true for text and false for a number. */
bool columns_append_cell(buffer_t *out, column_set_t *set, const table_column_t *column,
                         bool is_header);

#endif
