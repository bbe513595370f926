/* Renders a plot as SVG. */
#ifndef REPORT_RENDER_PLOT_SVG_H
#define REPORT_RENDER_PLOT_SVG_H

#include "report/plot.h"

#include <stdio.h>

/* Writes `plot` as one image with its title, legend and caption. */
void plot_svg_write_document(FILE *stream, const plot_t *plot);
/* Writes only the axes and curves of `plot`, as an image that is readable in a narrow window. */
void plot_svg_write_compact_image(FILE *stream, const plot_t *plot);
/* Writes the legend symbol of curve `index` as an image. */
void plot_svg_write_legend_image(FILE *stream, const plot_t *plot, size_t index);

#endif
