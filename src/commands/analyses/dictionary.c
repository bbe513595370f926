#include "commands/analyses/dictionary.h"

#include "report/equations.h"
#include "report/format.h"

enum {
    MAX_UNTRUNCATED_COLUMNS = 8,
    MAX_UNTRUNCATED_ROWS = 16,
    TRUNCATED_COLUMN_COUNT = 5,
    TRUNCATED_ROW_COUNT = 8
};

/* Adds the entries of `row`. `labels` is indexed by variable, and a NULL label omits that column.
 * If `labels` is NULL, adds all columns without labels. */
static void add_entries(report_item_t *parent, const dictionary_t *dictionary,
                        const char *const *labels, uint32_t row)
{
    report_add_rational(parent, NULL, "constant", dictionary_get_entry(dictionary, row, 0));
    for (pdist_var variable = 0; variable <= dictionary->max_variable; variable++) {
        const uint32_t column =
            !labels || labels[variable] ? dictionary_find_column(dictionary, variable) : 0;
        if (column)
            report_add_rational(parent, NULL, labels ? labels[variable] : NULL,
                                dictionary_get_entry(dictionary, row, column));
    }
}

typedef struct {
    const dictionary_t *dictionary;
    bool *is_displayed;
    uint32_t remaining_rows; /* number of rows that can still be selected */
    uint32_t remaining_columns;
} selection_t;

static void select_variable(selection_t *selection, pdist_var variable)
{
    uint32_t *remaining =
        dictionary_find_row(selection->dictionary, variable)      ? &selection->remaining_rows
        : dictionary_find_column(selection->dictionary, variable) ? &selection->remaining_columns
                                                                  : NULL;
    if (remaining && *remaining && !selection->is_displayed[variable]) {
        selection->is_displayed[variable] = true;
        --*remaining;
    }
}

static const char *format_label(report_item_t *parent, equation_variable_t variable)
{
    return format_string(parent, "%s%s%s", variable.prefix, variable.name, variable.suffix);
}

void dictionary_add_table(report_item_t *parent, const char *caption,
                          const dictionary_t *dictionary, const pdist_program *program,
                          bool is_dual, const pdist_var *preferred_variables,
                          size_t preferred_count)
{
    const uint32_t row_count = preferred_variables && dictionary->m > MAX_UNTRUNCATED_ROWS
                                   ? TRUNCATED_ROW_COUNT
                                   : dictionary->m;
    const uint32_t column_count = preferred_variables && dictionary->n > MAX_UNTRUNCATED_COLUMNS
                                      ? TRUNCATED_COLUMN_COUNT
                                      : dictionary->n;
    selection_t selection = {
        dictionary,
        report_allocate_array(parent, (size_t)dictionary->max_variable + 1, sizeof(bool)),
        row_count, column_count};
    const char **labels = (const char **)report_allocate_array(
        parent, (size_t)dictionary->max_variable + 1, sizeof(char *));
    if (!selection.is_displayed || !labels)
        return;
    for (size_t i = 0; preferred_variables && i < preferred_count; i++)
        select_variable(&selection, preferred_variables[i]);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(dictionary, 0, j)) > 0)
            select_variable(&selection, dictionary->nonbasis[j]);
    for (pdist_var variable = 0; variable <= dictionary->max_variable; variable++) {
        select_variable(&selection, variable);
        if (selection.is_displayed[variable])
            labels[variable] = format_label(
                parent, equations_describe_variable(parent, program, is_dual, variable, false));
    }
    report_item_t *table = report_add_table(parent, NULL, caption, NULL, NULL),
                  *row = report_add_row(table);
    report_add_text(row, NULL, "",
                    format_label(parent, equations_describe_objective(parent, program, is_dual)));
    add_entries(row, dictionary, labels, 0);
    for (pdist_var variable = 0; variable <= dictionary->max_variable; variable++) {
        if (!labels[variable] || !dictionary_find_row(dictionary, variable))
            continue;
        row = report_add_row(table);
        report_add_text(row, NULL, "", labels[variable]);
        add_entries(row, dictionary, labels, dictionary_find_row(dictionary, variable));
    }
    const char *truncation_text =
        row_count < dictionary->m
            ? format_string(parent, "%u of its %u rows", row_count, dictionary->m)
            : "";
    if (column_count < dictionary->n)
        truncation_text = format_join_strings(
            parent, truncation_text, " and ",
            format_string(parent, "%u of its %u columns", column_count, dictionary->n));
    if (*truncation_text)
        report_add_message(parent, "The dictionary is truncated to %s; %s shows all.",
                           truncation_text, REPORT_OPTION(parent, "top", "0"));
}

void dictionary_add_data(report_item_t *parent, const dictionary_t *dictionary,
                         const name_table_t *names)
{
    report_item_t *data = report_add_record(parent, "dictionary");
    report_item_t *rows = report_add_list(data, "rows"),
                  *columns = report_add_list(data, "columns");
    report_item_t *entries = report_add_list(data, "entries");
    add_entries(report_add_list(entries, NULL), dictionary, NULL, 0);
    for (pdist_var variable = 0; variable <= dictionary->max_variable; variable++) {
        if (dictionary_find_column(dictionary, variable))
            report_add_name(columns, NULL, names_get_name(names, variable));
        if (!dictionary_find_row(dictionary, variable))
            continue;
        report_add_name(rows, NULL, names_get_name(names, variable));
        add_entries(report_add_list(entries, NULL), dictionary, NULL,
                    dictionary_find_row(dictionary, variable));
    }
}
