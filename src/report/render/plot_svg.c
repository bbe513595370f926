#include "report/render/plot_svg.h"

#include "report/render/axis.h"
#include "report/render/svg.h"

#include <math.h>

enum {
    PLOT_LEFT = 76,
    PLOT_RIGHT = 556,
    PLOT_TOP = 48,
    PLOT_BOTTOM = 368,
    COMPACT_RIGHT = 412,
    COMPACT_TOP = 20,
    COMPACT_BOTTOM = 280,
    COMPACT_WIDTH = 432, /* page.css depends on it */
    X_AXIS_HEIGHT = 56,
    LEGEND_SYMBOL_WIDTH = 28,
    MAX_MARKED_POINTS = 80,
    MAX_BAR_WIDTH = 36,
    MIN_NAME_SPACING = 16 /* between rotated tick labels below the x axis */
};

static const char REFERENCE_COLOUR[] = "#666666";

/* Marker paths relative to the centre: circle, diamond, square and triangle. They distinguish
 * curves in print and where curves overlap. */
static const char *const MARKER_PATHS[] = {"m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
                                           "m-3.5 0l3.5-3.5 3.5 3.5-3.5 3.5z", "m-2.5-2.5h5v5h-5z",
                                           "m0-3.5l3.2 6h-6.4z"};
static const char CROSS_PATH[] = "m-3-3l6 6m0-6l-6 6", DASH_PATH[] = "m-4 0h8";

typedef struct {
    FILE *stream;
    const plot_t *plot;
    int top, right, bottom; /* the limits of the area within the axes */
    axis_t x_axis;
    axis_t y_axis;
    size_t name_count;
    double names_height; /* extra height below the axis for rotated names, or 0 */
} canvas_t;

static double map_x(const canvas_t *canvas, double x)
{
    return axis_map_value(&canvas->x_axis, x, PLOT_LEFT, canvas->right);
}

static double map_y(const canvas_t *canvas, double y)
{
    return axis_map_value(&canvas->y_axis, y, canvas->bottom, canvas->top);
}

static void write_line(FILE *stream, double x1, double y1, double x2, double y2, const char *colour)
{
    fprintf(stream, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x1, y1, x2, y2, colour);
}

/* Writes the ticks, and labels every second one if the labels would touch. */
static void write_x_ticks(const canvas_t *canvas)
{
    const axis_t *axis = &canvas->x_axis;
    char text[32];
    snprintf(text, sizeof text, "%.0f ", axis->ticks[axis->tick_count - 1]);
    const bool has_room = svg_estimate_width(span_wrap_string(text)) <=
                          map_x(canvas, axis->ticks[1]) - map_x(canvas, axis->ticks[0]);
    for (size_t i = 0; i < axis->tick_count; i++) {
        const double x = map_x(canvas, axis->ticks[i]);
        write_line(canvas->stream, x, canvas->bottom, x, canvas->bottom + 5, "black");
        snprintf(text, sizeof text, "%.0f", axis->ticks[i]);
        if (has_room || i % 2 == 0)
            svg_write_text(canvas->stream, " text-anchor=\"middle\"", x, canvas->bottom + 20, text);
    }
}

static void write_x_names(const canvas_t *canvas)
{
    const size_t max_name_count = (size_t)(canvas->right - PLOT_LEFT) / MIN_NAME_SPACING;
    for (size_t i = 0; i < canvas->name_count; i += (canvas->name_count - 1) / max_name_count + 1) {
        const double x = map_x(canvas, (double)i);
        char attributes[80] = " text-anchor=\"middle\"";
        if (canvas->names_height > 0)
            snprintf(attributes, sizeof attributes,
                     " text-anchor=\"end\" transform=\"rotate(-90 %.1f %d)\"", x + 4,
                     canvas->bottom + 10);
        write_line(canvas->stream, x, canvas->bottom, x, canvas->bottom + 5, "black");
        svg_write_text(canvas->stream, attributes, canvas->names_height > 0 ? x + 4 : x,
                       canvas->bottom + (canvas->names_height > 0 ? 10 : 20),
                       canvas->plot->x_names[i]);
    }
}

static void write_y_ticks(const canvas_t *canvas)
{
    FILE *stream = canvas->stream;
    for (size_t i = 0; i < canvas->y_axis.tick_count; i++) {
        const double value = canvas->y_axis.ticks[i], y = map_y(canvas, value);
        write_line(stream, PLOT_LEFT, y, canvas->right, y, "#dddddd");
        fprintf(stream, "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">", PLOT_LEFT - 8, y + 4);
        if (canvas->y_axis.has_exponent_ticks)
            fprintf(stream, "10<tspan dy=\"-6\" font-size=\"10\">%.0f</tspan></text>\n", value);
        else
            fprintf(stream, "%g</text>\n", canvas->plot->is_logarithmic ? pow(10, value) : value);
    }
}

static void write_axes(const canvas_t *canvas)
{
    FILE *stream = canvas->stream;
    const plot_t *plot = canvas->plot;
    (plot->x_names ? write_x_names : write_x_ticks)(canvas);
    write_y_ticks(canvas);
    write_line(stream, PLOT_LEFT, canvas->bottom, canvas->right, canvas->bottom, "black");
    write_line(stream, PLOT_LEFT, canvas->bottom, PLOT_LEFT, canvas->top, "black");
    svg_write_text(stream, " text-anchor=\"middle\"", (PLOT_LEFT + canvas->right) / 2.0,
                   canvas->bottom + 42 + canvas->names_height, plot->x_label);
    svg_write_text(stream, " text-anchor=\"middle\" transform=\"rotate(-90)\"",
                   -(canvas->top + canvas->bottom) / 2.0, 20, plot->y_label);
}

static const char *get_curve_colour(const plot_curve_t *curve)
{
    return curve->is_reference ? REFERENCE_COLOUR : svg_get_colour(curve->colour_index);
}

static void write_bars(const canvas_t *canvas, size_t index)
{
    const plot_curve_t *curve = &canvas->plot->curves[index];
    const double group_width = map_x(canvas, canvas->plot->bar_width) - map_x(canvas, 0);
    const double curve_count = (double)canvas->plot->curve_count,
                 width = fmin(0.8 * group_width / curve_count, MAX_BAR_WIDTH);
    fprintf(canvas->stream, "<g fill=\"%s\">\n", get_curve_colour(curve));
    for (const plot_point_t *point = curve->points; point < curve->points + curve->point_count;
         point++) {
        const double top = map_y(canvas, point->y);
        fprintf(canvas->stream, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"/>\n",
                map_x(canvas, point->x) + ((double)index - curve_count / 2) * width, top, width,
                canvas->bottom - top);
    }
    fputs("</g>\n", canvas->stream);
}

/* Writes the start of a path element for `curve`, up to the opening quote of its path data. */
static void begin_stroke(FILE *stream, const plot_curve_t *curve)
{
    fprintf(stream, "<path fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\"%s d=\"",
            get_curve_colour(curve),
            curve->is_dashed || curve->is_reference ? " stroke-dasharray=\"6 4\"" : "");
}

static void write_stroke(const canvas_t *canvas, size_t index)
{
    const plot_curve_t *curve = &canvas->plot->curves[index];
    const plot_point_t *points = curve->points;
    begin_stroke(canvas->stream, curve);
    for (size_t i = 0; i < curve->point_count; i++) {
        const double x = map_x(canvas, points[i].x), y = map_y(canvas, points[i].y);
        const bool has_left = i > 0 && !isnan(points[i - 1].y);
        const bool has_right = i + 1 < curve->point_count && !isnan(points[i + 1].y);
        const bool is_isolated = canvas->plot->x_names || (!has_left && !has_right);
        if (!isnan(y) && !is_isolated)
            fprintf(canvas->stream, "%c%.1f %.1f", has_left ? 'L' : 'M', x, y);
        else if (!isnan(y) && curve->is_reference)
            fprintf(canvas->stream, "M%.1f %.1fh16", x - 8, y);
    }
    fputs("\"/>\n", canvas->stream);
}

/* Writes the band of `curve` as a polygon: forward along the upper ends, then back along the lower
 * ends. */
static void write_band(const canvas_t *canvas, const plot_curve_t *curve)
{
    fprintf(canvas->stream, "<polygon fill=\"%s\" fill-opacity=\"0.16\" points=\"",
            get_curve_colour(curve));
    for (size_t step = 0; step < 2 * curve->point_count; step++) {
        const size_t i = step < curve->point_count ? step : 2 * curve->point_count - 1 - step;
        const plot_error_bar_t error_bar = curve->error_bars[i];
        fprintf(canvas->stream, "%.1f,%.1f ", map_x(canvas, curve->points[i].x),
                map_y(canvas, i == step ? fmax(error_bar.low, error_bar.high) : error_bar.low));
    }
    fputs("\"/>\n", canvas->stream);
}

static void write_symbol(FILE *stream, const plot_curve_t *curve, plot_point_t position,
                         const char *shape, bool is_hollow)
{
    fprintf(stream, "<path d=\"M%.1f %.1f%s\" stroke=\"%s\" fill=\"%s\"/>\n", position.x,
            position.y, shape, get_curve_colour(curve),
            is_hollow ? "white" : get_curve_colour(curve));
}

static const char *get_marker_path(const plot_curve_t *curve)
{
    return MARKER_PATHS[curve->colour_index % (sizeof MARKER_PATHS / sizeof *MARKER_PATHS)];
}

/* Writes the markers and error bars of curve `index`. Crosses, and markers at a named x, are offset
 * horizontally per curve. */
static void write_points(const canvas_t *canvas, size_t index)
{
    const plot_t *plot = canvas->plot;
    const plot_curve_t *curve = &plot->curves[index];
    const double curve_count = (double)plot->curve_count,
                 point_spacing = (canvas->right - PLOT_LEFT) / (double)(curve->point_count + 1);
    const double x_offset =
        ((double)index - (curve_count - 1) / 2) * fmin(8, 0.8 * point_spacing / curve_count);
    for (size_t i = 0; i < curve->point_count; i++) {
        const plot_error_bar_t error_bar =
            curve->error_bars ? curve->error_bars[i] : (plot_error_bar_t){NAN, NAN, false};
        const double y = curve->points[i].y;
        const double x =
            map_x(canvas, curve->points[i].x) + (plot->x_names || isnan(y) ? x_offset : 0);
        if (isnan(y)) {
            write_symbol(canvas->stream, curve, (plot_point_t){x, canvas->top - 9}, CROSS_PATH,
                         true);
            continue;
        }
        if (error_bar.low < error_bar.high && curve->is_band)
            write_symbol(canvas->stream, curve, (plot_point_t){x, map_y(canvas, error_bar.high)},
                         DASH_PATH, false);
        if (error_bar.low < error_bar.high && (!curve->is_band || curve->point_count == 1))
            write_line(canvas->stream, x, map_y(canvas, error_bar.low), x,
                       map_y(canvas, error_bar.high), get_curve_colour(curve));
        write_symbol(canvas->stream, curve, (plot_point_t){x, map_y(canvas, y)},
                     get_marker_path(curve), curve->is_dashed || error_bar.is_hollow);
    }
}

static void compute_name_layout(canvas_t *canvas, double max_x)
{
    canvas->name_count = (size_t)max_x + 1;
    canvas->x_axis = (axis_t){.ticks = {0, max_x}, .tick_count = 2, .margin = 0.5};
    double max_width = 0;
    for (size_t i = 0; i < canvas->name_count; i++)
        max_width = fmax(max_width, svg_estimate_width(span_wrap_string(canvas->plot->x_names[i])));
    if (max_width * (double)canvas->name_count > canvas->right - PLOT_LEFT)
        canvas->names_height = fmax(max_width - 2 * SVG_LINE_HEIGHT, 1);
}

/* Computes both axes from the data range. fmin and fmax ignore NAN values. */
static void compute_axis_layout(canvas_t *canvas)
{
    const plot_t *plot = canvas->plot;
    plot_point_t low = {NAN, plot->is_logarithmic ? NAN : 0}, high = low;
    for (const plot_curve_t *curve = plot->curves; curve < plot->curves + plot->curve_count;
         curve++) {
        for (size_t i = 0; i < curve->point_count; i++) {
            const plot_point_t position = curve->points[i];
            const plot_error_bar_t error_bar =
                curve->error_bars ? curve->error_bars[i] : (plot_error_bar_t){NAN, NAN, false};
            low = (plot_point_t){fmin(low.x, position.x),
                                 fmin(low.y, fmin(position.y, error_bar.low))};
            high = (plot_point_t){fmax(high.x, position.x),
                                  fmax(high.y, fmax(position.y, error_bar.high))};
        }
    }
    if (isnan(low.x))
        low.x = high.x = 0;
    if (isnan(low.y))
        low.y = high.y = 0;
    canvas->x_axis = axis_create_linear(low.x, high.x, true);
    canvas->x_axis.margin = plot->bar_width / 2;
    canvas->y_axis = plot->is_logarithmic ? axis_create_logarithmic(low.y, high.y)
                                          : axis_create_linear(low.y, high.y, false);
    if (plot->x_names)
        compute_name_layout(canvas, high.x);
}

/* Returns false for bars, a long or reference curve, and a dashed curve in a band plot, where its
 * hollow markers could be confused with those of a band. */
static bool should_draw_markers(const plot_t *plot, const plot_curve_t *curve)
{
    return plot->bar_width == 0 && (curve->error_bars || curve->point_count <= MAX_MARKED_POINTS) &&
           !curve->is_reference && !(curve->is_dashed && plot->curves->is_band);
}

static void write_axes_and_curves(const canvas_t *canvas)
{
    const plot_t *plot = canvas->plot;
    write_axes(canvas);
    for (size_t i = 0; i < plot->curve_count; i++)
        if (plot->curves[i].is_band)
            write_band(canvas, &plot->curves[i]);
    for (size_t i = 0; i < plot->curve_count; i++) {
        (plot->bar_width > 0 ? write_bars : write_stroke)(canvas, i);
        if (should_draw_markers(plot, &plot->curves[i]))
            write_points(canvas, i);
    }
}

/* Writes the legend symbol of curve `index`, whose left end is at `position`. */
static void write_legend_symbol(FILE *stream, const plot_t *plot, size_t index,
                                plot_point_t position)
{
    const plot_curve_t *curve = &plot->curves[index];
    if (plot->bar_width > 0) {
        fprintf(stream, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%d\" height=\"10\" fill=\"%s\"/>\n",
                position.x, position.y - 5, LEGEND_SYMBOL_WIDTH, get_curve_colour(curve));
        return;
    }
    begin_stroke(stream, curve);
    fprintf(stream, "M%.1f %.1fh%d\"/>\n", position.x, position.y, LEGEND_SYMBOL_WIDTH);
    if (should_draw_markers(plot, curve))
        write_symbol(stream, curve,
                     (plot_point_t){position.x + LEGEND_SYMBOL_WIDTH / 2.0, position.y},
                     get_marker_path(curve), curve->is_dashed);
}

static double get_legend_y(size_t index)
{
    return PLOT_TOP + 8 + SVG_LINE_HEIGHT * (double)index;
}

void plot_svg_write_document(FILE *stream, const plot_t *plot)
{
    canvas_t canvas = {stream, plot, .top = PLOT_TOP, .right = PLOT_RIGHT, .bottom = PLOT_BOTTOM};
    compute_axis_layout(&canvas);
    const char *caption = plot->caption ? plot->caption : "";
    const plot_point_t caption_size = svg_measure_lines(caption);
    double width =
        PLOT_LEFT + fmax(caption_size.x, 1.05 * svg_estimate_width(span_wrap_string(plot->title)));
    for (size_t i = 0; i < plot->curve_count; i++)
        width = fmax(width,
                     PLOT_RIGHT + 70 + svg_estimate_width(span_wrap_string(plot->curves[i].label)));
    const double height =
        fmax(PLOT_BOTTOM + X_AXIS_HEIGHT + canvas.names_height, get_legend_y(plot->curve_count));
    svg_begin_document(stream, (plot_point_t){width, height + caption_size.y}, SVG_DEFAULT_FONTS);
    svg_write_text(stream, " font-size=\"15\"", PLOT_LEFT, PLOT_TOP - 24, plot->title);
    write_axes_and_curves(&canvas);
    for (size_t i = 0; i < plot->curve_count; i++) {
        write_legend_symbol(stream, plot, i, (plot_point_t){PLOT_RIGHT + 20, get_legend_y(i)});
        svg_write_text(stream, "", PLOT_RIGHT + 56, get_legend_y(i) + 4, plot->curves[i].label);
    }
    svg_write_lines(stream, " font-size=\"12\"", (plot_point_t){PLOT_LEFT, height + 10}, caption);
    fputs("</svg>\n", stream);
}

void plot_svg_write_compact_image(FILE *stream, const plot_t *plot)
{
    canvas_t canvas = {stream, plot, .top = COMPACT_TOP, .right = COMPACT_RIGHT,
                       .bottom = COMPACT_BOTTOM};
    compute_axis_layout(&canvas);
    svg_begin_document(
        stream, (plot_point_t){COMPACT_WIDTH, COMPACT_BOTTOM + X_AXIS_HEIGHT + canvas.names_height},
        SVG_DEFAULT_FONTS);
    write_axes_and_curves(&canvas);
    fputs("</svg>\n", stream);
}

void plot_svg_write_legend_image(FILE *stream, const plot_t *plot, size_t index)
{
    svg_begin_document(stream, (plot_point_t){LEGEND_SYMBOL_WIDTH, SVG_FONT_SIZE},
                       SVG_DEFAULT_FONTS);
    write_legend_symbol(stream, plot, index, (plot_point_t){0, SVG_FONT_SIZE / 2.0});
    fputs("</svg>\n", stream);
}
