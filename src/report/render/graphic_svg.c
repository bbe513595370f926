/* Renders the graphic of a report as an SVG document. */
#include "report/render/renderers.h"

#include "base/numbers/decimal.h"
#include "report/render/histogram.h"
#include "report/render/plot_svg.h"
#include "report/render/svg.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MAX_BARS = 160
};

/* Writes an image that contains only `text`, wrapped at spaces. */
static void write_message(FILE *stream, const char *text)
{
    const plot_point_t size = svg_measure_lines(text);
    svg_begin_document(stream,
                       (plot_point_t){size.x + 2 * SVG_LINE_HEIGHT, size.y + 2 * SVG_LINE_HEIGHT},
                       SVG_DEFAULT_FONTS);
    svg_write_lines(stream, "", (plot_point_t){SVG_LINE_HEIGHT, 1.7 * SVG_LINE_HEIGHT}, text);
    fputs("</svg>\n", stream);
}

static size_t compute_bar_points(plot_point_t *points, const histogram_t *histogram,
                                 size_t series_index)
{
    const double centre_offset = histogram->is_binned ? (double)(histogram->bin_width - 1) / 2 : 0;
    size_t point_count = 0;
    for (size_t bin = 0; bin < histogram->bin_count; bin++)
        if (mpq_sgn(histogram_get_height(histogram, bin, series_index)) > 0)
            points[point_count++] =
                (plot_point_t){(double)histogram_get_bin_start(histogram, bin) + centre_offset,
                               mpq_get_d(histogram_get_height(histogram, bin, series_index))};
    return point_count;
}

static void append_tail_caption(buffer_t *out, const histogram_t *histogram)
{
    mpq_srcptr max_probability = histogram_get_height(histogram, histogram->bin_count, 0);
    for (size_t k = 1; k < histogram->series_count; k++)
        if (mpq_cmp(histogram_get_height(histogram, histogram->bin_count, k), max_probability) > 0)
            max_probability = histogram_get_height(histogram, histogram->bin_count, k);
    buffer_printf(out,
                  "The tail is truncated: lengths %" PRIu64 " to %" PRIu64
                  " have total probability at most ",
                  histogram_get_bin_start(histogram, histogram->bin_count), histogram->max_length);
    buffer_add_rounded(out, max_probability, 2, ROUND_UP);
    buffer_add_text(out, ".");
}

static bool write_histogram(FILE *stream, const length_chart_t *chart, const histogram_t *histogram,
                            pdist_error *error)
{
    const size_t series_count = histogram->series_count;
    plot_curve_t *curves = allocate_zeroed(
        series_count, sizeof *curves + histogram->bin_count * sizeof(plot_point_t), error);
    if (!curves)
        return false;
    plot_point_t *points = (plot_point_t *)(curves + series_count);
    for (size_t k = 0; k < series_count; points += curves[k++].point_count)
        curves[k] =
            (plot_curve_t){chart->labels[k], points, compute_bar_points(points, histogram, k),
                           .colour_index = (uint32_t)k};
    char y_label[64] = "probability";
    if (histogram->is_binned)
        snprintf(y_label, sizeof y_label, "probability, in bins of %" PRIu64, histogram->bin_width);
    buffer_t caption = {0};
    if (histogram_is_truncated(histogram))
        append_tail_caption(&caption, histogram);
    plot_svg_write_document(stream,
                            &(plot_t){"Exact distribution of the length of a run", chart->unit,
                                      y_label, false, curves, series_count,
                                      (double)histogram->bin_width, .caption = caption.text});
    const bool ok = buffer_check_error(&caption, error);
    buffer_clear(&caption);
    free(curves);
    return ok;
}

/* Renders a plot, a diagram or a length chart. Diagram layout requires Graphviz, so only a
 * diagram's caption is written. */
bool render_svg(const report_item_t *root, const render_target_t *target, pdist_error *error)
{
    const report_item_t *item;
    if ((item = find_first_visible_item(root, ITEM_PLOT, VIEW_GRAPHIC))) {
        plot_svg_write_document(target->stream, item->plot);
    } else if ((item = find_first_visible_item(root, ITEM_DIAGRAM, VIEW_GRAPHIC))) {
        write_message(target->stream, item->text);
    } else if ((item = find_first_visible_item(root, ITEM_LENGTH_CHART, VIEW_GRAPHIC))) {
        const length_chart_t *chart = item->length_chart;
        histogram_t histogram;
        if (!histogram_init(&histogram, chart,
                            chart->rule_count < MAX_BARS ? MAX_BARS / chart->rule_count : 1, error))
            return false;
        const bool ok = write_histogram(target->stream, chart, &histogram, error);
        histogram_clear(&histogram);
        return ok;
    }
    return item || FAIL(error, PDIST_ERROR_INPUT, "the report contains no plot");
}
