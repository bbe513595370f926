/* The .dic format: a dictionary as a table of coefficients. See docs/formats.md. */
#ifndef IO_DIC_DIC_H
#define IO_DIC_DIC_H

#include "io/scan/text.h"
#include "lp/program.h"

pdist_program *dic_read(const text_source_t *file, pdist_error *error);
/* Writes `dictionary` so that dic_read restores its entries, names and variable order. Writes only
 * the entries if `names` is NULL. */
void dic_write(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names);

/* The values of the lines that name variables. Each is {NULL, NULL} if the line is absent. */
typedef struct {
    span_t nonbasis;
    span_t basis;
    span_t order;
} dic_name_lines_t;

/* Sets `*is_name_line` to whether `line` starts with "nonbasis:", "basis:" or "order:", and if so
 * stores the text after the colon in `lines`. Returns false on a duplicate line. */
bool dic_parse_name_line(dic_name_lines_t *lines, bool *is_name_line, const text_source_t *file,
                         span_t line, pdist_error *error);
/* Builds the name table from `lines` and renumbers the variables of `dictionary` to match. Returns
 * NULL on failure. */
name_table_t *dic_apply_names(dictionary_t *dictionary, const dic_name_lines_t *lines,
                              const text_source_t *file, pdist_error *error);
void dic_write_names(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names);

#endif
