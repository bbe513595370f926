/* The CPLEX LP format. See docs/formats.md. */
#ifndef IO_LP_LP_H
#define IO_LP_LP_H

#include "io/model/model_reader.h"

/* Parses `reader->file` into the empty model `reader->lp`. Returns false and sets `reader->error`
 * on failure. */
bool lp_read(model_reader_t *reader);
/* Writes `dictionary` in the LP format. Reading the output restores the dictionary and its label
 * order. Variable k is named xk if `names` is NULL or cannot be preserved. */
void lp_write(buffer_t *out, const dictionary_t *dictionary, const name_table_t *names);
/* Returns whether all `names` are valid variable names in the LP format. */
bool lp_can_preserve_names(const name_table_t *names);

#endif
