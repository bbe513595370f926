/* A table whose rows are generated on demand, in any order. It belongs to no view: a front end
 * finds it by its key. */
#ifndef REPORT_INDEXED_TABLE_H
#define REPORT_INDEXED_TABLE_H

#include "report/report.h"

/* Adds the cells of row `index` to the list `row`. */
typedef void indexed_row_writer_t(report_item_t *row, const void *user_data, size_t index);

typedef struct {
    size_t row_count;
    indexed_row_writer_t *write_row;
    const void *user_data; /* must outlive the report */
} indexed_table_t;

void indexed_table_add(report_item_t *parent, const char *key, indexed_table_t table);
/* Returns the indexed table `key` among the children of `parent`, or NULL. */
const indexed_table_t *indexed_table_find(const report_item_t *parent, const char *key);
/* Calls `visitor` for row `index` < `table->row_count`. Returns false and sets `error` if out of
 * memory. */
bool indexed_table_visit_row(const indexed_table_t *table, size_t index, row_visitor_t *visitor,
                             void *user_data, pdist_error *error);

#endif
