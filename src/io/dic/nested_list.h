/* A matrix in Python, NumPy or JSON syntax, such as [[0, 1], [2, 3]], with arbitrary line
 * breaks. */
#ifndef IO_DIC_NESTED_LIST_H
#define IO_DIC_NESTED_LIST_H

#include "io/scan/text.h"

/* If `text` starts with a list of two or more lists, consumes all its lines, stores the interior of
 * the outer brackets in `rows` and returns true. The list may follow "name =" and be wrapped in a
 * call such as np.array(...). */
bool nested_list_consume_matrix(span_t *text, span_t *rows);
/* Consumes the next inner list of `rows` and stores its interior in `row`. Returns false if there
 * is none. */
bool nested_list_read_row(span_t *rows, span_t *row);

#endif
