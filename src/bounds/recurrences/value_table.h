/* A table of values, indexed by k and l. */
#ifndef BOUNDS_RECURRENCES_VALUE_TABLE_H
#define BOUNDS_RECURRENCES_VALUE_TABLE_H

#include "bounds/recurrences/enclosure.h"
#include "bounds/recurrences/index_range.h"
#include "bounds/recurrences/recurrence.h"

typedef struct {
    uint32_t k;
    uint32_t l;
    enclosure_t value;
} table_cell_t;

/* `cells` are sorted by k, then by l. */
typedef struct {
    size_t count;
    table_cell_t cells[];
} value_table_t;

/* Creates a table with a zero cell for each `k` and `l` at which `kind` is defined, or for all if
 * `kind` is RECURRENCE_USER_DEFINED. Returns NULL if it is too large or out of memory. */
value_table_t *value_table_new(recurrence_kind_t kind, index_range_t k, index_range_t l,
                               pdist_error *error);
void value_table_free(value_table_t *table);
/* Returns the cell at `k` and `l`, or NULL if there is none. */
const table_cell_t *value_table_find_cell(const value_table_t *table, uint32_t k, uint32_t l);

#endif
