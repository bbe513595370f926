/* Width measurement and line wrapping for plain text and LaTeX. */
#ifndef REPORT_RENDER_WRAP_H
#define REPORT_RENDER_WRAP_H

#include "io/scan/text.h"
#include "report/report.h"

enum {
    TEXT_WIDTH = 100,                   /* in characters */
    UNITS_PER_POINT = 10,               /* LaTeX widths are in tenths of a point */
    LATEX_WIDTH = 315 * UNITS_PER_POINT /* the article class's 345 pt, minus the paragraph indent
                                           and table margins */
};

/* Returns the width of `text`. For VIEW_LATEX, `text` is LaTeX and the width is an estimate. */
size_t wrap_measure_width(report_view_t view, span_t text);
/* Removes and returns as many words from `remainder` as fit in `max_width`, and at least one. */
span_t wrap_consume_line(span_t *remainder, report_view_t view, size_t max_width);

#endif
