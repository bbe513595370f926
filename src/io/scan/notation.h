/* Text notation for names and pivot sequences: (4,2) (5,1), or () for the empty sequence. A name
 * that contains whitespace or one of , ; ( ) # " is enclosed in double quotes, with inner quotes
 * doubled. */
#ifndef IO_SCAN_NOTATION_H
#define IO_SCAN_NOTATION_H

#include "io/scan/text.h"
#include "lp/names.h"

void name_write(buffer_t *out, const char *name);
/* Consumes a name from the start of `text` and stores it, unquoted, in `name`. Returns false if
 * there is none. */
bool name_scan(buffer_t *name, span_t *text);
/* Returns `line` up to the first '#' outside double quotes. */
span_t line_strip_comment(span_t line);

void variables_write(buffer_t *out, const name_table_t *names, const pdist_var *variables,
                     size_t count);
void sequence_write(buffer_t *out, const name_table_t *names, const pdist_step *steps,
                    size_t length);

/* Sets `*variable` to the variable called `name`. Returns false, with an error at `position` in
 * `file`, if there is none. */
bool variable_resolve_name(pdist_var *variable, const buffer_t *name, const text_source_t *file,
                           const char *position, const name_table_t *names, pdist_error *error);
/* Parses `text`, a span of `file`, as a list of variables. Returns an array of `*count` variables
 * that the caller frees, or NULL on failure. */
pdist_var *variables_read(size_t *count, const text_source_t *file, span_t text,
                          const name_table_t *names, pdist_error *error);
/* Parses `text`, a span of `file`, as a pivot sequence. Returns an array of `*length` steps that
 * the caller frees, or NULL on failure. */
pdist_step *sequence_read(size_t *length, const text_source_t *file, span_t text,
                          const name_table_t *names, pdist_error *error);

/* Appends the pivot sequence `text` to `normalized` in the notation of sequence_write, without
 * resolving its names. Returns false on a syntax error. */
bool sequence_normalize(buffer_t *normalized, const text_source_t *file, span_t text,
                        pdist_error *error);

#endif
