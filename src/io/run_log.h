/* Reads a log of runs: one pivot sequence per line, in the notation of io/scan/notation.h or as a
 * JSON or Python list of pairs. Blank lines and comments are skipped. */
#ifndef IO_RUN_LOG_H
#define IO_RUN_LOG_H

#include "lp/names.h"

/* Receives the run on `line`. Returns false, with the reader's error set, to stop reading. */
typedef bool run_visitor_t(void *user_data, const pdist_step *steps, size_t length, uint32_t line);

/* Calls `visitor` for each run of the file `path`, which may be compressed with gzip; "-" means
 * standard input. Memory use is independent of the line count. Returns false and sets `error` on
 * failure, or if the file has no run. */
bool run_log_read_file(const char *path, const name_table_t *names, run_visitor_t *visitor,
                       void *user_data, pdist_error *error);

#endif
