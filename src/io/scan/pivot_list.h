/* Reads a pivot sequence that is written as a JSON or Python list of pairs: [[4,2],["x",1]],
 * [(4, 2), ('x', 1)] or ((4, 2),). */
#ifndef IO_SCAN_PIVOT_LIST_H
#define IO_SCAN_PIVOT_LIST_H

#include "io/scan/text.h"
#include "lp/names.h"

/* Returns whether `text` starts like such a list, and not like the notation of notation.h. */
bool pivot_list_has_opening(span_t text);
/* Parses `text`, a span of `file`. Returns an array of `*length` steps that the caller frees, or
 * NULL on failure. */
pdist_step *pivot_list_read(size_t *length, const text_source_t *file, span_t text,
                            const name_table_t *names, pdist_error *error);

#endif
