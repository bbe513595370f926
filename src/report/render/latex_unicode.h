/* Converts characters outside printable ASCII to LaTeX that compiles without packages. */
#ifndef REPORT_RENDER_LATEX_UNICODE_H
#define REPORT_RENDER_LATEX_UNICODE_H

#include "base/buffer.h"
#include "base/span.h"

/* Appends the first UTF-8 character of the nonempty `text`, and returns its size in bytes. A
 * character that pdfLaTeX cannot typeset is printed as its code point, such as [U+4E2D], except by
 * a Unicode engine. The output has no spaces, so that line wrapping cannot split it. */
size_t latex_append_character(buffer_t *out, span_t text);

#endif
