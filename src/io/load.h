/* The options for reading a program. */
#ifndef IO_LOAD_H
#define IO_LOAD_H

#include "base/spelling.h"
#include "io/formats.h"

struct pdist_reader {
    /* if NULL, determined by the file extension or content; the default is "dic" */
    const char *format;
    char *encoding;     /* an iconv name; NULL means UTF-8 */
    char *objective;    /* overrides the file's objective; may be NULL */
    char *start;        /* overrides the file's start; may be NULL */
    speller_t *speller; /* spells these settings in messages; may be NULL */
    mpq_t *infinity;    /* one value, as `infinity` in model_reader_t; may be NULL */
};

#endif
