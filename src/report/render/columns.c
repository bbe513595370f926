#include "report/render/columns.h"

#include "base/numbers/bits.h"
#include "report/format.h"
#include "report/render/markup.h"

#include <string.h>

enum {
    ROUNDED_TEXT_WIDTH = 13, /* the width of "~-1.23457e-22" */
    ROUNDED_LATEX_WIDTH = 80 * UNITS_PER_POINT,
    LATEX_GAP = 12 * UNITS_PER_POINT
};

static bool is_number(const report_item_t *cell)
{
    return cell->kind == ITEM_NUMERAL || cell->kind == ITEM_RATIONAL || cell->kind == ITEM_ROUNDED;
}

bool columns_visit_rows(column_set_t *set, row_visitor_t *visitor, void *user_data)
{
    if (set->table->kind == ITEM_TABLE)
        return !context_has_error(&set->context) &&
               report_visit_rows(set->table, set->view, visitor, user_data, &set->context.error);
    for (const report_item_t *item = set->table->first_child;
         item && !context_has_error(&set->context); item = item->next) {
        report_item_t value = *item;
        report_item_t name = {ITEM_TEXT,          NULL,          "figure", item->label,
                              .views = ALL_VIEWS, .next = &value};
        value.label = "value";
        value.alignment = ALIGN_RIGHT;
        value.next = NULL;
        if (is_visible_value(item, set->view))
            visitor(&(report_item_t){ITEM_RECORD, .views = ALL_VIEWS, .first_child = &name},
                    user_data);
    }
    return !context_has_error(&set->context);
}

static void collect_cells(column_set_t *set, const report_item_t *container)
{
    for (const report_item_t *item = container->first_child; item; item = item->next) {
        if (!(item->views & set->view))
            continue;
        if (!item_is_value(item))
            collect_cells(set, item);
        else if (item->label && VECTOR_RESERVE(&set->arena, set->cells, set->cells.count + 1))
            set->cells.items[set->cells.count++] = item;
    }
}

void columns_set_current_row(column_set_t *set, const report_item_t *row)
{
    set->cells.count = 0;
    collect_cells(set, row);
}

static void append_csv_text(buffer_t *out, const char *text)
{
    const bool needs_quotes = strpbrk(text, ",;\"\t\r\n ") != NULL;
    buffer_add_text(out, needs_quotes ? "\"" : "");
    buffer_add_text(out, is_one_of(*text, "=+-@\t") ? "'" : "");
    for (; *text; text++)
        buffer_add_repeated(out, *text, *text == '"' ? 2 : 1);
    buffer_add_text(out, needs_quotes ? "\"" : "");
}

/* Appends `set->unescaped_text`, escaped so that it cannot be interpreted as a spreadsheet formula
 * or a LaTeX command. */
static void append_escaped_cell(buffer_t *out, const column_set_t *set, bool is_text,
                                const char *formula)
{
    const char *text = buffer_get_text(&set->unescaped_text);
    if (set->view == VIEW_LATEX && is_text)
        markup_append_text(out, text, formula);
    else if (set->view == VIEW_LATEX)
        markup_append_number(out, text);
    else
        (set->view == VIEW_CSV && is_text ? append_csv_text : buffer_add_text)(out, text);
}

/* An integer is written unchanged in a rounded column. */
bool columns_append_cell(buffer_t *out, column_set_t *set, const table_column_t *column,
                         bool is_header)
{
    const report_item_t *cell = set->cells.items[column->cell_index];
    const bool is_text = is_header || !is_number(cell),
               is_rational = !is_text && cell->kind == ITEM_RATIONAL;
    const size_t start = out->size;
    buffer_reset(&set->unescaped_text);
    if (is_header)
        buffer_printf(&set->unescaped_text, "%s%s", cell->label,
                      column->is_rounded_column ? ", rounded" : "");
    else if (column->is_rounded_column && is_rational &&
             mpz_cmp_ui(mpq_denref(cell->number), 1) != 0)
        buffer_add_decimal(&set->unescaped_text, cell->number, DISPLAY_DIGITS);
    else if (!column->is_rounded_column || !is_text)
        format_append_value(&set->unescaped_text, cell);
    append_escaped_cell(out, set, is_text, cell->formula);
    if (is_rational && !out->has_failed && column->max_exact_width < SIZE_MAX &&
        wrap_measure_width(set->view, span_wrap_string(buffer_get_text(out) + start)) >
            column->max_exact_width) {
        buffer_truncate(out, start);
        buffer_reset(&set->unescaped_text);
        buffer_add_char(&set->unescaped_text, '~');
        buffer_add_decimal(&set->unescaped_text, cell->number, DISPLAY_DIGITS);
        append_escaped_cell(out, set, false, NULL);
        set->has_rounded_cells = true;
    }
    out->has_failed |= set->unescaped_text.has_failed;
    return is_text;
}

/* The properties of the cells at one index, over all rows. */
typedef struct {
    bool is_left_aligned;
    bool has_value;
    bool has_rational;
} cell_kinds_t;

typedef struct {
    column_set_t *set;
    bool allows_rounded_columns;
    bool has_long_fraction;
    bool are_headers_measured;
    VECTOR(cell_kinds_t) kinds;
    buffer_t cell;
} layout_builder_t;

/* Updates the builder's `kinds` from `row`. Returns false when no later row can add a column. */
static bool classify_row(const report_item_t *row, void *user_data)
{
    layout_builder_t *builder = user_data;
    column_set_t *set = builder->set;
    columns_set_current_row(set, row);
    if (!VECTOR_RESERVE(&set->arena, builder->kinds, set->cells.count))
        return false;
    bool is_complete = !builder->allows_rounded_columns || builder->has_long_fraction;
    for (size_t j = 0; j < set->cells.count; j++) {
        const report_item_t *cell = set->cells.items[j];
        cell_kinds_t *kinds = &builder->kinds.items[j];
        if (!builder->kinds.count)
            kinds->is_left_aligned = cell->alignment ? cell->alignment == ALIGN_LEFT
                                                     : !is_number(cell) && cell->kind != ITEM_NONE;
        if (row->views & set->view) {
            kinds->has_value |= cell->kind != ITEM_NONE || cell->text;
            kinds->has_rational |= cell->kind == ITEM_RATIONAL;
            builder->has_long_fraction |=
                cell->kind == ITEM_RATIONAL && is_long_fraction(cell->number);
        }
        is_complete &= kinds->has_rational || (kinds->has_value && cell->kind != ITEM_NONE);
    }
    builder->kinds.count = set->cells.count;
    return !is_complete && (builder->allows_rounded_columns || set->view == VIEW_LATEX);
}

/* Fills `set->columns`. VIEW_LATEX omits empty columns, unless the first column is empty. */
static void choose_columns(layout_builder_t *builder, bool has_rounded_columns)
{
    column_set_t *set = builder->set;
    const bool drops_empty =
        set->view == VIEW_LATEX && builder->kinds.count && builder->kinds.items->has_value;
    set->columns.count = 0;
    for (int group = 0; group < 2; group++) {
        const bool is_rounded_column = group == 1;
        for (size_t j = 0; j < builder->kinds.count; j++) {
            const cell_kinds_t *kinds = &builder->kinds.items[j];
            if (is_rounded_column ? !has_rounded_columns || !kinds->has_rational
                                  : drops_empty && !kinds->has_value)
                continue;
            table_column_t *column = VECTOR_PUSH(&set->arena, set->columns);
            if (column)
                *column = (table_column_t){j, is_rounded_column,
                                           kinds->is_left_aligned && !is_rounded_column,
                                           .max_exact_width = SIZE_MAX};
        }
    }
}

static void measure_cell(layout_builder_t *builder, table_column_t *column, bool is_header)
{
    column_set_t *set = builder->set;
    buffer_reset(&builder->cell);
    const bool is_text = columns_append_cell(&builder->cell, set, column, is_header);
    span_t remainder = span_wrap_string(buffer_get_text(&builder->cell));
    const size_t width = wrap_measure_width(set->view, remainder);
    const bool can_round = set->cells.items[column->cell_index]->kind == ITEM_RATIONAL &&
                           column->max_exact_width == SIZE_MAX;
    size_t *max_width = is_text     ? &column->text_width
                        : can_round ? &column->rational_width
                                    : &column->numeral_width;
    *max_width = max_u64(*max_width, width);
    while (is_text && !span_is_empty(remainder) && width > column->word_width)
        column->word_width =
            max_u64(column->word_width,
                    wrap_measure_width(set->view, wrap_consume_line(&remainder, set->view, 0)));
}

static bool measure_row(const report_item_t *row, void *user_data)
{
    layout_builder_t *builder = user_data;
    column_set_t *set = builder->set;
    columns_set_current_row(set, row);
    for (size_t j = 0; j < set->columns.count && !context_has_error(&set->context); j++) {
        if (!builder->are_headers_measured)
            measure_cell(builder, &set->columns.items[j], true);
        if (row->views & set->view)
            measure_cell(builder, &set->columns.items[j], false);
    }
    builder->are_headers_measured = true;
    return !context_has_error(&set->context);
}

/* Sets each column's width to that of its widest cell. Returns whether the total is at most
 * `set->max_width`. */
static bool measure_columns(layout_builder_t *builder)
{
    column_set_t *set = builder->set;
    table_column_t *const end = set->columns.items + set->columns.count;
    for (table_column_t *column = set->columns.items; column < end; column++)
        column->text_width = column->word_width = column->numeral_width = column->rational_width =
            0;
    builder->are_headers_measured = false;
    columns_visit_rows(set, measure_row, builder);
    size_t total_width = 0;
    for (table_column_t *column = set->columns.items; column < end; column++) {
        column->width =
            max_u64(column->text_width, max_u64(column->numeral_width, column->rational_width));
        total_width += column->width + (total_width ? set->gap : 0);
    }
    return total_width <= set->max_width;
}

/* Returns the minimum width of `column`. Left-aligned text columns, such as sequences, share at
 * least 2/5 of `set->max_width`. */
static size_t compute_min_width(const column_set_t *set, const table_column_t *column)
{
    const size_t rounded_width = set->view == VIEW_LATEX ? ROUNDED_LATEX_WIDTH : ROUNDED_TEXT_WIDTH;
    size_t text_quota = set->max_width * 2 / 5, text_column_count = 0;
    for (size_t j = 0; j < set->columns.count; j++)
        text_column_count += set->columns.items[j].is_left_aligned &&
                             set->columns.items[j].text_width > text_quota / 2;
    text_quota = column->is_left_aligned
                     ? min_u64(column->text_width, text_quota / max_u64(text_column_count, 1))
                     : 0;
    return max_u64(max_u64(column->numeral_width, min_u64(column->rational_width, rounded_width)),
                   max_u64(column->word_width, text_quota));
}

/* Repeatedly shrinks the widest column until the table fits. Prefers wrapping text to rounding
 * fractions. */
static void shrink_columns(column_set_t *set)
{
    table_column_t *const end = set->columns.items + set->columns.count;
    size_t total_width = set->gap * (set->columns.count - 1);
    for (table_column_t *column = set->columns.items; column < end; column++) {
        column->min_width = compute_min_width(set, column);
        total_width += column->width =
            min_u64(column->width, max_u64(set->max_width, column->min_width));
    }
    for (; total_width > set->max_width; total_width--) {
        table_column_t *widest_column = NULL;
        size_t max_priority = 0;
        for (table_column_t *column = set->columns.items; column < end; column++) {
            const size_t priority =
                column->width + (column->width > column->rational_width ? set->max_width : 0);
            if (column->width > column->min_width && priority > max_priority) {
                widest_column = column;
                max_priority = priority;
            }
        }
        if (!widest_column)
            return;
        widest_column->width--;
    }
}

/* Shrinks the columns, then measures again so that the width saved by rounding is available for
 * text. */
static void fit_columns(layout_builder_t *builder)
{
    column_set_t *set = builder->set;
    shrink_columns(set);
    for (size_t j = 0; j < set->columns.count; j++)
        set->columns.items[j].max_exact_width = set->columns.items[j].width;
    if (!measure_columns(builder))
        shrink_columns(set);
}

bool columns_compute_layout(column_set_t *set, const report_item_t *table, report_view_t view,
                            size_t max_width)
{
    const bool is_latex = view == VIEW_LATEX;
    *set = (column_set_t){view, table, max_width, .gap = is_latex ? LATEX_GAP : 2};
    budget_init(&set->budget, 0, 0);
    context_init(&set->context, &set->budget);
    arena_init(&set->arena, &set->context);
    layout_builder_t builder = {
        set, .allows_rounded_columns = view != VIEW_DOCUMENT &&
                                       !(table->kind == ITEM_TABLE && table->has_custom_rounding)};
    columns_visit_rows(set, classify_row, &builder);
    const bool has_rounded_columns = builder.allows_rounded_columns && builder.has_long_fraction;
    choose_columns(&builder, has_rounded_columns);
    bool is_within_limit = max_width == SKIP_WIDTHS || measure_columns(&builder);
    if (!is_within_limit && is_latex) {
        set->gap /= 2;
        set->max_width += set->gap; /* the two outer margins are halved too */
        set->has_narrow_gap = true;
        is_within_limit = measure_columns(&builder);
    }
    if (!is_within_limit && has_rounded_columns) {
        choose_columns(&builder, false);
        is_within_limit = measure_columns(&builder);
    }
    if (!is_within_limit)
        fit_columns(&builder);
    if (builder.cell.has_failed)
        context_set_memory_error(&set->context);
    buffer_clear(&builder.cell);
    return !context_has_error(&set->context);
}

void columns_clear(column_set_t *set)
{
    arena_clear(&set->arena);
    buffer_clear(&set->unescaped_text);
}
