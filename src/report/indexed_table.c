#include "report/indexed_table.h"

static void write_all_rows(report_item_t *container, const void *user_data)
{
    const indexed_table_t *table = user_data;
    for (size_t index = 0; index < table->row_count && report_needs_rows(container); index++) {
        report_item_t *row = report_add_row(container);
        row->kind = ITEM_LIST;
        table->write_row(row, table->user_data, index);
    }
}

void indexed_table_add(report_item_t *parent, const char *key, indexed_table_t table)
{
    indexed_table_t *copy = report_allocate_array(parent, 1, sizeof *copy);
    if (!copy)
        return;
    *copy = table;
    report_restrict_views(0, report_add_table(parent, key, NULL, write_all_rows, copy));
}

const indexed_table_t *indexed_table_find(const report_item_t *parent, const char *key)
{
    const report_item_t *item = report_find_item(parent, key);
    return item && item->kind == ITEM_TABLE && item->write_rows == write_all_rows ? item->user_data
                                                                                  : NULL;
}

bool indexed_table_visit_row(const indexed_table_t *table, size_t index, row_visitor_t *visitor,
                             void *user_data, pdist_error *error)
{
    report_t row_report;
    report_init(&row_report);
    report_item_t *row = report_add_list(&row_report.root, NULL);
    table->write_row(row, table->user_data, index);
    const bool ok = report_check_error(&row_report, error);
    if (ok)
        visitor(row, user_data);
    report_clear(&row_report);
    return ok;
}
