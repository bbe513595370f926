/* Detects formats of other tools that could be misread as an MDP or a dictionary. They are named in
 * an error, not parsed. */
#ifndef IO_UNSUPPORTED_FORMAT_H
#define IO_UNSUPPORTED_FORMAT_H

#include "io/scan/text.h"

/* How many of a format's keywords must occur for it to be detected. */
typedef enum {
    MATCH_ALL_KEYWORDS,
    MATCH_ANY_KEYWORD /* for a file that has already failed to parse */
} keyword_match_mode_t;

/* Returns false, with an error that names the format, if the head of `file` matches an unsupported
 * format. Otherwise returns true and leaves `error` unchanged. */
bool reject_unsupported_format(const text_source_t *file, keyword_match_mode_t match_mode,
                               pdist_error *error);

#endif
