/* Converts text, numbers and formulas to LaTeX markup. */
#ifndef REPORT_RENDER_MARKUP_H
#define REPORT_RENDER_MARKUP_H

#include "base/buffer.h"

/* Appends `text`, escaped. `formula` is a substring of `text` to typeset as math, or NULL. The
 * formula is written without spaces, so that line wrapping cannot split it. */
void markup_append_text(buffer_t *out, const char *text, const char *formula);
/* Appends `digits`, a fraction or decimal with an optional "~" prefix, enclosed in dollar signs. */
void markup_append_number(buffer_t *out, const char *digits);
/* Appends `digits` like markup_append_number, but without the dollar signs. */
void markup_append_math_number(buffer_t *out, const char *digits);

#endif
