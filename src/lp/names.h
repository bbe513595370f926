/* The names of a program's variables. */
#ifndef LP_NAMES_H
#define LP_NAMES_H

#include "base/buffer.h"

typedef struct name_table name_table_t;

name_table_t *names_new(pdist_error *error);
/* Creates a table of the variables 1..`max_variable`, each named by its number. Returns NULL if out
 * of memory. */
name_table_t *names_create_numbered(pdist_var max_variable, pdist_error *error);
void names_free(name_table_t *names);

/* Returns the number of names, which is also the largest variable. */
pdist_var names_get_count(const name_table_t *names);
/* Returns the variable called `name`, appending it if it is new. Returns `PDIST_NO_VAR` if out of
 * memory. */
pdist_var names_find_or_add(name_table_t *names, const char *name, size_t name_length,
                            pdist_error *error);
/* Appends the new `name` and returns `names`. If out of memory, frees `names` and returns NULL.
 * Returns NULL if `names` is NULL, so calls can be chained. */
name_table_t *names_append_name(name_table_t *names, const char *name, pdist_error *error);
/* Appends the decimal form of `number`, like `names_append_name`. */
name_table_t *names_append_number(name_table_t *names, uint32_t number, pdist_error *error);
/* Returns the variable called `name`, or `PDIST_NO_VAR` if there is none. */
pdist_var names_find_variable(const name_table_t *names, const char *name, size_t name_length);
/* Returns the name of `variable`, or NULL if it is out of range. The artificial variable is named
 * "0" unless that name is in use. */
const char *names_get_name(const name_table_t *names, pdist_var variable);

/* Returns whether `name` is a decimal integer below 10^15 without leading zeros, which JSON can
 * represent exactly. */
bool name_is_number(const char *name, size_t name_length);

#endif
