#include "bounds/recurrences/value_table.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

value_table_t *value_table_new(recurrence_kind_t kind, index_range_t k, index_range_t l,
                               pdist_error *error)
{
    const size_t max_cell_count = k.count * l.count;
    if (max_cell_count > RECURRENCE_MAX_CELLS) {
        error_set(error, PDIST_ERROR_INPUT, "table too large: %zu values, but the limit is %d",
                  max_cell_count, RECURRENCE_MAX_CELLS);
        return NULL;
    }
    value_table_t *table =
        allocate_zeroed(1, sizeof *table + max_cell_count * sizeof(table_cell_t), error);
    for (size_t i = 0; table && i < max_cell_count; i++) {
        const table_cell_t cell = {.k = index_range_get_value(k, i / l.count),
                                   .l = index_range_get_value(l, i % l.count)};
        if (!recurrence_is_defined(kind, cell.k, cell.l))
            continue;
        table->cells[table->count] = cell;
        enclosure_init(&table->cells[table->count++].value);
    }
    return table;
}

void value_table_free(value_table_t *table)
{
    for (size_t i = 0; table && i < table->count; i++)
        enclosure_clear(&table->cells[i].value);
    free(table);
}

static int compare_cells(const void *left, const void *right)
{
    const table_cell_t *a = left, *b = right;
    return a->k != b->k ? compare_u64(a->k, b->k) : compare_u64(a->l, b->l);
}

const table_cell_t *value_table_find_cell(const value_table_t *table, uint32_t k, uint32_t l)
{
    return bsearch(&(table_cell_t){.k = k, .l = l}, table->cells, table->count,
                   sizeof(table_cell_t), compare_cells);
}
