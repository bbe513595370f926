#include "commands/bounds.h"

#include "commands/bound_items.h"
#include "commands/bounds_plot.h"
#include "report/format.h"

#include <string.h>

enum {
    SHORT_DIGITS = 8
};

static void add_cell_parameters(report_item_t *parent, const tabulation_t *tabulation,
                                const table_cell_t *cell)
{
    report_set_formula(tabulation->parameters[0],
                       report_add_count(parent, "k", tabulation->parameters[0], cell->k));
    if (tabulation->has_l)
        report_set_formula(tabulation->parameters[1],
                           report_add_count(parent, "l", tabulation->parameters[1], cell->l));
}

/* Adds the bound, ratio and verdict of one cell. The ratio is accurate only to the width of the
 * enclosures, so it is for display only. */
static void add_bound(report_item_t *row, const tabulation_t *tabulation,
                      const bound_column_t *column, size_t cell_index)
{
    const bool is_reference_bound = column == &tabulation->reference_bound;
    const enclosure_t *bound = &column->bounds->cells[cell_index].value;
    const bool has_ratio = mpq_sgn(bound->low) != 0;
    report_item_t *record = report_add_record(row, is_reference_bound ? "against" : "closed_form");
    mpq_t ratio;
    mpq_init(ratio);
    if (has_ratio)
        mpq_div(ratio, tabulation->values->cells[cell_index].value.low, bound->low);
    if (row->owner->view == VIEW_DATA) {
        bound_items_add_enclosure(record, "bound", bound);
        report_add_text(record, "ratio_rounded", NULL,
                        has_ratio ? format_decimal(row, ratio, SHORT_DIGITS) : NULL);
    }
    report_add_rounded(record, NULL, is_reference_bound ? "bound, rounded" : "closed form, rounded",
                       bound->low);
    report_add_rounded(record, NULL, "ratio, rounded", has_ratio ? ratio : NULL);
    bound_items_add_verdict(record, "holds", "holds", column->verdicts[cell_index]);
    mpq_clear(ratio);
}

static void write_values(report_item_t *table, const void *user_data)
{
    const tabulation_t *tabulation = user_data;
    for (size_t i = 0; i < tabulation->values->count && report_needs_rows(table); i++) {
        const enclosure_t *value = &tabulation->values->cells[i].value;
        report_item_t *row = report_add_row(table);
        add_cell_parameters(row, tabulation, &tabulation->values->cells[i]);
        if (!tabulation->is_approximate) {
            report_add_rational(row, "value", "value", value->low);
            report_add_rounded(row, NULL, "rounded", value->low);
        } else if (table->owner->view == VIEW_DATA) {
            report_add_none(row, "value", NULL, NULL);
            bound_items_add_endpoints(row, value);
        } else {
            report_add_numeral(
                row, NULL, "at least",
                bound_items_format_endpoint(row, value, ROUND_DOWN, ENCLOSURE_DIGITS));
            report_add_numeral(row, NULL, "at most",
                               bound_items_format_endpoint(row, value, ROUND_UP, ENCLOSURE_DIGITS));
        }
        if (tabulation->closed_form.text)
            add_bound(row, tabulation, &tabulation->closed_form, i);
        if (tabulation->reference_bound.text)
            add_bound(row, tabulation, &tabulation->reference_bound, i);
    }
}

/* Adds the columns of one recurrence to a table of several. VIEW_DOCUMENT omits the exact fractions
 * to limit the width. `cell` may be NULL. */
static void add_recurrence_columns(report_item_t *row, const tabulation_t *tabulation,
                                   const table_cell_t *cell)
{
    const char *name = tabulation->name;
    const enclosure_t *value = cell ? &cell->value : NULL;
    if (tabulation->is_approximate) {
        for (rounding_mode_t rounding = ROUND_DOWN; rounding <= ROUND_UP; rounding++)
            report_add_numeral(
                row, NULL,
                format_string(row, "%s, at %s", name, rounding == ROUND_UP ? "most" : "least"),
                cell ? bound_items_format_endpoint(row, value, rounding,
                                                   row->owner->view == VIEW_CSV ? ENCLOSURE_DIGITS
                                                                                : SHORT_DIGITS)
                     : NULL);
    } else {
        report_restrict_views(TABLE_VIEWS,
                              report_add_rational(row, NULL, name, cell ? value->low : NULL));
        report_add_rounded(row, NULL, format_string(row, "%s, rounded", name),
                           cell ? value->low : NULL);
    }
    const bound_column_t *columns[] = {&tabulation->closed_form, &tabulation->reference_bound};
    for (size_t c = 0; c < 2; c++) {
        if (!columns[c]->text)
            continue;
        const char *label = format_string(row, "%s <= %s", name, c ? "bound" : "closed form");
        if (cell)
            bound_items_add_verdict(row, NULL, label,
                                    columns[c]->verdicts[cell - tabulation->values->cells]);
        else
            report_add_none(row, NULL, label, NULL)->alignment = ALIGN_LEFT;
    }
}

typedef struct {
    context_t context;
    index_range_t k;
    index_range_t l;
    tabulation_list_t tabulations;
} bounds_context_t;

static void write_multi_recurrence_table(report_item_t *table, const void *user_data)
{
    const bounds_context_t *self = user_data;
    const tabulation_t *first = self->tabulations.items, *end = first + self->tabulations.count;
    for (size_t i = 0; i < self->k.count * self->l.count && report_needs_rows(table); i++) {
        const table_cell_t position = {.k = index_range_get_value(self->k, i / self->l.count),
                                       .l = index_range_get_value(self->l, i % self->l.count)};
        report_item_t *row = report_add_row(table);
        add_cell_parameters(row, first, &position);
        for (const tabulation_t *tabulation = first; tabulation < end; tabulation++)
            add_recurrence_columns(
                row, tabulation, value_table_find_cell(tabulation->values, position.k, position.l));
    }
}

static const char *format_cell(report_item_t *parent, const tabulation_t *tabulation,
                               const table_cell_t *cell)
{
    const char *first_parameter =
        format_string(parent, "%s = %u", tabulation->parameters[0], cell->k);
    return tabulation->has_l ? format_string(parent, "%s, %s = %u", first_parameter,
                                             tabulation->parameters[1], cell->l)
                             : first_parameter;
}

static const char *format_enclosure(report_item_t *parent, const enclosure_t *enclosure)
{
    return enclosure->is_exact
               ? format_rational(parent, enclosure->low)
               : format_string(parent, "about %s",
                               format_decimal(parent, enclosure->low, SHORT_DIGITS));
}

/* Adds the smallest value of the free constant to `data`, and a message to the report root. */
static void add_free_constant(report_item_t *data, const tabulation_t *tabulation,
                              const char *value_name)
{
    const free_constant_t *constant = &tabulation->free_constant;
    const char *text = tabulation->reference_bound.text;
    const char *upper =
        bound_items_format_endpoint(data, &constant->minimum, ROUND_UP, ENCLOSURE_DIGITS);
    report_item_t *record = report_add_record(data, "constant"), *root = &data->owner->root;
    report_add_text(record, "name", NULL, constant->name);
    if (!constant->critical_cell) {
        report_add_none(record, "lower", NULL, NULL);
        report_add_text(record, "upper", NULL, upper);
        report_add_message_to_views(TABLE_VIEWS, root,
                                    "No smallest %s was found: %s <= %s already holds at %s = %s.",
                                    constant->name, value_name, text, constant->name, upper);
        return;
    }
    bound_items_add_endpoints(record, &constant->minimum);
    add_cell_parameters(record, tabulation, constant->critical_cell);
    report_add_message_to_views(
        TABLE_VIEWS, root,
        "The smallest %s%s with %s <= %s in this range is\nbetween %s and %s; it is attained at "
        "%s.",
        constant->name, constant->is_nonnegative ? " >= 0" : "", value_name, text,
        bound_items_format_endpoint(data, &constant->minimum, ROUND_DOWN, ENCLOSURE_DIGITS), upper,
        format_cell(data, tabulation, constant->critical_cell));
}

/* Adds the overall verdict of `column` to `parent` under `key`, and a message to the report root
 * that refers to the values as `value_name`. */
static void add_summary(report_item_t *parent, const char *key, const tabulation_t *tabulation,
                        const char *value_name, const bound_column_t *column)
{
    if (!column->text)
        return;
    report_item_t *root = &parent->owner->root;
    const table_cell_t *cell = &tabulation->values->cells[column->first_exception_index];
    const bool is_violated = column->overall_verdict == BOUND_VIOLATED;
    report_item_t *data = report_add_record(parent, key);
    report_add_text(data, "expression", NULL, column->text);
    bound_items_add_verdict(data, "holds", NULL, column->overall_verdict);
    report_item_t *counterexample =
        report_add_item(data, is_violated ? ITEM_RECORD : ITEM_NONE, "counterexample", NULL);
    if (is_violated)
        add_cell_parameters(counterexample, tabulation, cell);
    if (column->overall_verdict == BOUND_SATISFIED && column == &tabulation->reference_bound &&
        *tabulation->free_constant.name)
        add_free_constant(data, tabulation, value_name);
    else if (column->overall_verdict == BOUND_SATISFIED)
        report_add_message_to_views(TABLE_VIEWS, root, "%s <= %s holds in the whole range.",
                                    value_name, column->text);
    else
        report_add_message_to_views(
            TABLE_VIEWS, root, "%s <= %s %s %s, where the value is %s and the bound %s.",
            value_name, column->text,
            is_violated ? "fails. The first counterexample is"
                        : "is undecided: the enclosures overlap at",
            format_cell(parent, tabulation, cell), format_enclosure(parent, &cell->value),
            format_enclosure(parent, &column->bounds->cells[column->first_exception_index].value));
}

static void add_min_constant(report_item_t *parent, const tabulation_t *tabulation,
                             const char *value_name)
{
    report_item_t *data = report_add_record(parent, "smallest_c");
    bound_items_add_endpoints(data, &tabulation->min_constant);
    add_cell_parameters(data, tabulation, tabulation->critical_cell);
    report_add_message_to_views(
        TABLE_VIEWS, &parent->owner->root,
        "The smallest c with %s + 1 <= exp(c sqrt(k ln(l+1))) in this range is "
        "%s, rounded\n(between %s and %s); it is attained at %s.%s",
        value_name, format_decimal(parent, tabulation->min_constant.low, 5),
        bound_items_format_endpoint(parent, &tabulation->min_constant, ROUND_DOWN, SHORT_DIGITS),
        bound_items_format_endpoint(parent, &tabulation->min_constant, ROUND_UP, SHORT_DIGITS),
        format_cell(parent, tabulation, tabulation->critical_cell),
        tabulation->kind == RECURRENCE_MSW ? "\nFinschi, Fukuda and Luethi prove 4 for msw." : "");
}

static void add_tabulation(report_item_t *parent, const tabulation_t *tabulation,
                           const char *value_name)
{
    report_add_text(parent, "recurrence", NULL, tabulation->name);
    report_add_text(parent, "meaning", NULL, tabulation->description);
    add_summary(parent, "closed_form", tabulation, value_name, &tabulation->closed_form);
    add_summary(parent, "against", tabulation, value_name, &tabulation->reference_bound);
    if (tabulation->critical_cell)
        add_min_constant(parent, tabulation, value_name);
    report_add_table(parent, "values", NULL, write_values, tabulation);
}

static void clear_bounds_context(void *resource)
{
    tabulation_list_clear(&((bounds_context_t *)resource)->tabulations);
}

static void add_tabulations(report_item_t *root, const bounds_context_t *self)
{
    const tabulation_t *first = self->tabulations.items, *end = first + self->tabulations.count;
    const bool is_single = self->tabulations.count == 1;
    for (const tabulation_t *tabulation = first; tabulation < end; tabulation++)
        report_add_message_to_views(TABLE_VIEWS, root, "%s is %s.", tabulation->name,
                                    tabulation->description);
    report_add_table(root, NULL, "", is_single ? write_values : write_multi_recurrence_table,
                     is_single ? (const void *)first : self)
        ->has_custom_rounding = true;
    report_item_t *list =
        is_single ? NULL : report_restrict_views(VIEW_DATA, report_add_list(root, "recurrences"));
    for (const tabulation_t *tabulation = first; tabulation < end; tabulation++) {
        add_tabulation(list ? report_add_record(list, NULL) : root, tabulation,
                       list ? tabulation->name : "value");
        if (tabulation->reference_bound.overall_verdict != BOUND_SATISFIED)
            root->owner->status = REPORT_CHECK_FAILED;
    }
}

bool bounds_build_report(report_t *report, const common_settings_t *common,
                         tabulation_request_t request, pdist_error *error)
{
    bounds_context_t *self =
        report_attach_resource(report, sizeof *self, clear_bounds_context, error);
    if (!self)
        return false;
    request.checks_closed_form |=
        common->view == VIEW_GRAPHIC && !request.definitions &&
        !(request.recurrence_names && strchr(request.recurrence_names, ','));
    request.thread_count = common->thread_count;
    context_init(&self->context, common->budget);
    tabulation_run_request(&self->tabulations, &request, &self->context);
    if (!context_finish(&self->context, error))
        return false;
    self->k = request.k;
    self->l = self->tabulations.items->has_l ? request.l : index_range_create(0, 0);
    add_tabulations(&report->root, self);
    if (self->tabulations.has_mixed_k_kinds)
        bound_items_warn_mixed_k_kinds(&report->root);
    bounds_plot_add_to_report(&report->root, &self->tabulations, self->k, self->l);
    return true;
}
