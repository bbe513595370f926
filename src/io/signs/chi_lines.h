/* The lines of a .chi file, indexed by key. */
#ifndef IO_SIGNS_CHI_LINES_H
#define IO_SIGNS_CHI_LINES_H

#include "io/scan/text.h"

typedef enum {
    CHI_RANK,
    CHI_ELEMENTS,
    CHI_ORDER,
    CHI_F,
    CHI_G,
    CHI_NAMES, /* this key and all later ones are optional */
    CHI_REORIENT,
    CHI_NONBASIS,
    CHI_BASIS,
    CHI_PHASE_ONE,
    CHI_DUAL_PHASE_ONE,
    CHI_KEY_COUNT
} chi_key_t;

extern const char *const CHI_KEYS[CHI_KEY_COUNT];

typedef struct {
    span_t values[CHI_KEY_COUNT]; /* {NULL, NULL} if missing */
    buffer_t signs;               /* the characters +, - and 0 */
    const char *first_sign;       /* position in the file's text */
} chi_lines_t;

/* Parses `file` into `lines`. Returns false on a syntax error or a missing required line. The
 * caller clears `lines->signs`, even after a failure. */
bool chi_lines_read(chi_lines_t *lines, const text_source_t *file, pdist_error *error);
/* Returns whether the first line of `file` specifies the rank or the element count, which no .dic
 * file does. */
bool chi_matches_content(const text_source_t *file);

#endif
