/* Writes text as HTML that the browser can wrap at any window width. */
#ifndef REPORT_RENDER_HTML_TEXT_H
#define REPORT_RENDER_HTML_TEXT_H

#include "io/scan/text.h"

#include <stdio.h>

/* Writes `text`, escaped, and prevents line breaks within words such as "4.08227e-6" and
 * "--top". */
void html_write_span(FILE *stream, span_t text);
/* Calls html_write_span for a NUL-terminated `text`. */
void html_write_text(FILE *stream, const char *text);
/* Calls html_write_text between the markup `opening` and `closing`. */
void html_write_element(FILE *stream, const char *opening, const char *text, const char *closing);
/* Writes `text`, escaped but without further markup, between `opening` and `closing`. */
void html_write_verbatim(FILE *stream, const char *opening, const char *text, const char *closing);
/* Writes `text` like html_write_text, but replaces the line breaks within its sentences by spaces.
 * An indented line becomes an indented block. */
void html_write_prose(FILE *stream, const char *text);

#endif
