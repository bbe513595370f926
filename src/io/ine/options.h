/* The text before and after the matrix of an .ine file: options mixed with free text. */
#ifndef IO_INE_OPTIONS_H
#define IO_INE_OPTIONS_H

#include "io/model/model_reader.h"

/* An option with numeric arguments, which are validated after the matrix is read. */
typedef struct {
    span_t keyword; /* {NULL, NULL} if the option is absent */
    span_t numbers; /* from the end of `keyword` to the end of the file */
    const char *numbers_end;
} ine_option_t;

typedef struct {
    bool is_nonnegative;
    const char *trailing_nonnegative; /* the position of "nonnegative" after "end", or NULL */
    bool has_h_declaration;           /* "H-representation" precedes the matrix */
    uint64_t column_count;            /* of the matrix; 0 if its header is malformed */
    ine_option_t linearity;
    ine_option_t objective;
    ine_option_t cobasis;
} ine_options_t;

/* Consumes the next `token` of `remainder`, skipping comments. Returns false if there is none. */
bool ine_read_token(span_t *remainder, span_t *token);
bool ine_starts_with_number(span_t remainder);

/* Parses the options before "begin" and advances `remainder` past that keyword. Returns false on a
 * syntax error. */
bool ine_read_preamble(ine_options_t *options, model_reader_t *reader, span_t *remainder);
/* Parses the options in `remainder`, the text after "end". Returns false on a syntax error. */
bool ine_read_trailer(ine_options_t *options, model_reader_t *reader, span_t remainder);

#endif
