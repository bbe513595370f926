/* SVG primitives: the document header, text and the colour palette. */
#ifndef REPORT_RENDER_SVG_H
#define REPORT_RENDER_SVG_H

#include "io/scan/text.h"
#include "report/plot.h"

#include <stdio.h>

enum {
    SVG_FONT_SIZE = 13,
    SVG_LINE_HEIGHT = 20
};

#define SVG_DEFAULT_FONTS "sans-serif"

/* Writes the opening tag and the white background of an image of `size` pixels. */
void svg_begin_document(FILE *stream, plot_point_t size, const char *fonts);
/* Returns colour `index` of the palette, which repeats cyclically. */
const char *svg_get_colour(size_t index);

/* Writes `text`, escaped for use in an XML element or attribute. */
void svg_write_escaped(FILE *stream, span_t text);
/* Writes a text element at (`x`, `y`). `attributes` is empty or starts with a space. */
void svg_write_text(FILE *stream, const char *attributes, double x, double y, const char *text);
/* Wraps `text` at spaces, and writes one text element per line, starting at `position`. */
void svg_write_lines(FILE *stream, const char *attributes, plot_point_t position, const char *text);
/* Returns an estimate of the width of `text` in pixels. */
double svg_estimate_width(span_t text);
/* Returns the width and height of `text` as svg_write_lines() wraps it. */
plot_point_t svg_measure_lines(const char *text);

#endif
