/* The tags of a Python rule, which are hashable values. Equal values of equal types map to equal
 * bytes in the engine. */
#ifndef PYTHON_CORE_TAGS_H
#define PYTHON_CORE_TAGS_H

#include "values.h"

/* A table of interned tag values. A zero-initialized table is empty. */
typedef struct {
    PyObject *values;  /* list of the values */
    PyObject *indices; /* dict from the key of each value to its index in `values` */
} tag_table_t;

/* Sets the tag of `*d` to `value`; None removes the tag. Returns false with an exception set on
 * failure. */
bool tags_store(tag_table_t *table, pdist_run *run, pdist_basis *d, PyObject *value);
/* Returns the tag of `d`, or `default_value` if it has none. Raises RuleError if a built-in rule
 * set the tag. */
PyObject *tags_load(const tag_table_t *table, pdist_run *run, pdist_basis d,
                    PyObject *default_value);
void tags_clear(tag_table_t *table);

#endif
