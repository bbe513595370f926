/* Reads a text file of any size line by line, decoded as in io/scan/text.h. */
#ifndef IO_SCAN_LINE_READER_H
#define IO_SCAN_LINE_READER_H

#include "io/scan/text.h"

/* Receives `line`, a span of `file`, which holds a part of the text. Returns false and sets `error`
 * to stop reading. A location in `file` is converted to one in the complete text. */
typedef bool line_visitor_t(void *user_data, const text_source_t *file, span_t line,
                            uint32_t line_number, pdist_error *error);

/* Calls `visitor` for each line of the file `path`, which may be compressed with gzip; "-" means
 * standard input. Returns false and sets `error` on failure, or if a line exceeds TEXT_MAX_BYTES.
 */
bool line_reader_visit_lines(const char *path, line_visitor_t *visitor, void *user_data,
                             pdist_error *error);

#endif
