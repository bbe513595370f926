/* Lines of the form "keyword: names", which several formats use to name their variables. */
#ifndef IO_SCAN_NAME_LIST_H
#define IO_SCAN_NAME_LIST_H

#include "io/scan/text.h"
#include "lp/names.h"

/* Consumes the next `line` of `remainder` that is not blank or a comment, and strips its comment
 * and surrounding whitespace. Returns false if there is none. */
bool line_read_nonblank(span_t *remainder, span_t *line);
/* Consumes `keyword` and a colon from the start of `line`. Returns false, with `line` unchanged, if
 * they are absent. */
bool line_consume_keyword(span_t *line, const char *keyword);

/* Adds the names in `line` to `names`. Returns false on a malformed or duplicate name. */
bool name_list_read(name_table_t *names, const text_source_t *file, span_t line,
                    pdist_error *error);
void name_list_write(buffer_t *out, const char *label, const name_table_t *names,
                     const pdist_var *variables, size_t count);
/* Returns a copy of `names_by_position`, sorted by value if all names are numbers, or NULL if
 * memory runs out. */
name_table_t *name_list_create_in_default_order(const name_table_t *names_by_position,
                                                pdist_error *error);

#endif
