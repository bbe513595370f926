/* Renders a polytope as SVG. Each element lists its point indices, so that page.js can reposition
 * it. */
#include "report/render/panel.h"

#include "report/render/html_text.h"
#include "report/render/svg.h"

#include <math.h>
#include <string.h>

enum {
    MARGIN = 10,
    CAPTION_LINE_HEIGHT = 17,
    CAPTION_CHARACTER_WIDTH = 7, /* an upper estimate */
    MIN_WIDTH = 420
};

static const char FONTS[] = "Helvetica, Arial, sans-serif";

static void begin_element(const panel_t *panel, const char *tag_name, const char *css_class,
                          panel_element_t element)
{
    fprintf(panel->stream, "<%s class=\"%s\" data-point-indices=\"", tag_name, css_class);
    for (uint32_t k = 0; k < element.point_count; k++)
        fprintf(panel->stream, "%s%u", k ? " " : "", element.point_indices[k]);
    fputc('"', panel->stream);
}

static void end_path(const panel_t *panel, panel_element_t element)
{
    fputs(" d=\"", panel->stream);
    for (uint32_t k = 0; k < element.point_count; k++)
        fprintf(panel->stream, "%c%.1f %.1f", k ? 'L' : 'M',
                panel->projection->points[element.point_indices[k]].x,
                -panel->projection->points[element.point_indices[k]].y);
    fputs("\"/>\n", panel->stream);
}

static void write_facet(panel_t *panel, panel_element_t element, uint32_t facet)
{
    begin_element(panel, "path", "facet", element);
    fprintf(panel->stream, " fill=\"%s\" data-fill=\"%s\" data-orientation=\"%d\"",
            projection_is_front_facing(panel->projection, facet) ? element.fill : "none",
            element.fill, panel->projection->is_reversed[facet] ? -1 : 1);
    end_path(panel, element);
}

static void write_line(panel_t *panel, panel_element_t element)
{
    static const char *const patterns[] = {"", " stroke-dasharray=\"6 4\"",
                                           " stroke-dasharray=\"0 5\" stroke-linecap=\"round\""};
    begin_element(panel, "path", "line", element);
    if (element.edge && element.edge->facet_count == 2)
        fprintf(panel->stream, " data-facets=\"%u %u\"", element.edge->facets[0],
                element.edge->facets[1]);
    fprintf(panel->stream, " stroke=\"%s\" stroke-width=\"%.1f\"%s", element.colour, element.size,
            patterns[element.pattern]);
    end_path(panel, element);
}

static void write_symbol(panel_t *panel, panel_element_t element, symbol_shape_t shape,
                         plot_point_t position, double angle)
{
    static const char *const paths[] = {
        "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0", "M-5-5h10v10h-10",
        "M0-10L2.6-3.6 9.5-3.1 4.3 1.4 5.9 8.1 0 4.5-5.9 8.1-4.3 1.4-9.5-3.1-2.6-3.6",
        "M8 0L-6 6-3.5 0-6-6"};
    begin_element(panel, "g", "symbol", element);
    fprintf(panel->stream,
            " transform=\"translate(%.1f %.1f) rotate(%.0f)\"><path transform=\"scale(%.2f)\" "
            "stroke=\"%s\" stroke-width=\"%s\" fill=\"%s\" d=\"%sz\"/></g>\n",
            position.x, -position.y, -angle, element.size, element.colour,
            shape == SYMBOL_ARROWHEAD ? "0" : "1", element.fill, paths[shape]);
}

static void write_text(const panel_t *panel, label_line_t line, double y, bool is_bold)
{
    const bool has_subscript =
        line.kind == LINE_VARIABLE && name_is_number(line.text, strlen(line.text));
    fprintf(panel->stream, "<text y=\"%.1f\"%s>%s", y + 0.35 * SVG_FONT_SIZE,
            is_bold || line.kind == LINE_TITLE ? " font-weight=\"bold\""
            : line.kind == LINE_ANNOTATION     ? " fill=\"#555555\""
            : line.kind == LINE_VARIABLE       ? " font-style=\"italic\""
                                               : "",
            has_subscript               ? "x<tspan dy=\"3\" font-size=\"10\">"
            : line.kind == LINE_ROUNDED ? "&#8776;"
                                        : "");
    svg_write_escaped(panel->stream, span_wrap_string(line.text));
    fputs(has_subscript ? "</tspan></text>" : "</text>", panel->stream);
}

static void write_label(panel_t *panel, panel_element_t element, const label_layout_t *layout,
                        const label_line_t *lines, size_t line_count, const plot_point_t *leader)
{
    if (leader)
        fprintf(panel->stream,
                "<path class=\"leader\" stroke=\"%s\" stroke-width=\"0.5\" d=\"M%.1f %.1fL%.1f "
                "%.1f\"/>\n",
                element.colour, layout->anchor.x, -layout->anchor.y, leader->x, -leader->y);
    begin_element(panel, "g", "label", element);
    fprintf(
        panel->stream,
        " transform=\"translate(%.1f %.1f)\" fill=\"%s\" stroke=\"white\" stroke-opacity=\"0.9\" "
        "stroke-width=\"3\" paint-order=\"stroke\"%s>",
        layout->centre.x, -layout->centre.y, element.colour,
        layout->gap > 0 ? "" : " visibility=\"hidden\"");
    for (size_t k = 0; k < line_count; k++)
        write_text(panel, lines[k], LABEL_LINE_HEIGHT * ((double)k - ((double)line_count - 1) / 2),
                   element.point_count == 2);
    fputs("</g>\n", panel->stream);
}

/* Returns the size of a panel without its title. */
static plot_point_t compute_drawing_size(const projection_t *projection)
{
    return (plot_point_t){ceil(projection->high.x - projection->low.x) + 2 * MARGIN,
                          ceil(projection->high.y - projection->low.y) + 2 * MARGIN};
}

static void write_drawing(FILE *stream, const projection_t *projection, uint32_t rule_index,
                          plot_point_t corner, bool keeps_omitted_labels)
{
    static const drawing_backend_t backend = {write_facet, write_line, write_symbol, write_label};
    fprintf(
        stream,
        "<g transform=\"translate(%.1f %.1f)\" text-anchor=\"middle\" stroke-linejoin=\"round\">\n",
        corner.x + MARGIN - projection->low.x, corner.y + MARGIN + projection->high.y);
    panel_draw_polytope(&(panel_t){stream, &backend, projection, rule_index,
                                   .keeps_omitted_labels = keeps_omitted_labels});
    fputs("</g>\n", stream);
}

static bool write_image(FILE *stream, const projection_t *projection, const char *caption_text)
{
    span_t caption = span_wrap_string(caption_text);
    const uint32_t panel_count = projection->graphic->panel_count;
    const uint32_t column_count = panel_count == 3 ? 3 : (uint32_t)ceil(sqrt(panel_count)),
                   row_count = (panel_count - 1) / column_count + 1;
    plot_point_t panel_size = compute_drawing_size(projection);
    panel_size.y += TITLE_HEIGHT;
    const double width = fmax(MIN_WIDTH, panel_size.x * column_count),
                 left = (width - panel_size.x * column_count) / 2;
    const size_t max_line_length = (size_t)(width - 2 * MARGIN) / CAPTION_CHARACTER_WIDTH;
    double y = panel_size.y * row_count, height = y + MARGIN;
    for (span_t remainder = caption; !span_is_empty(remainder);
         wrap_consume_line(&remainder, VIEW_DOCUMENT, max_line_length))
        height += CAPTION_LINE_HEIGHT;
    svg_begin_document(stream, (plot_point_t){width, height}, FONTS);
    for (uint32_t k = 0; k < panel_count; k++) {
        const uint32_t row = k / column_count;
        const plot_point_t corner = {left + panel_size.x * (k % column_count),
                                     panel_size.y * row + TITLE_HEIGHT};
        svg_write_text(stream, " text-anchor=\"middle\" font-size=\"16\" font-weight=\"bold\"",
                       corner.x + panel_size.x / 2, corner.y + MARGIN - TITLE_HEIGHT / 2.0,
                       projection->graphic->titles[k]);
        write_drawing(stream, projection, k, corner, false);
    }
    while (!span_is_empty(caption)) {
        fprintf(stream, "<text x=\"%d\" y=\"%.0f\" fill=\"#444444\">", MARGIN,
                y += CAPTION_LINE_HEIGHT);
        svg_write_escaped(stream, wrap_consume_line(&caption, VIEW_DOCUMENT, max_line_length));
        fputs("</text>\n", stream);
    }
    fputs("</svg>\n", stream);
    return true;
}

/* Without JavaScript, page.css scales each panel down only while its text stays readable. Omitted
 * labels are included but hidden, because page.js may find room for them. */
static bool write_html_figure(FILE *stream, const projection_t *projection, const char *caption)
{
    const polytope_graphic_t *graphic = projection->graphic;
    const plot_point_t size = compute_drawing_size(projection);
    fprintf(stream,
            "<figure class=\"polytope\" style=\"--width:%.0fpx\" data-view=\"%g %g\" "
            "data-arrowhead-position=\"%g\" data-rotatable=\"%d\" data-points=\"",
            size.x, projection->angles.azimuth, projection->angles.elevation, ARROWHEAD_POSITION,
            graphic->polyhedron->dictionary->n == 3);
    for (const polytope_point_t *point = graphic->points;
         point < graphic->points + graphic->point_count; point++)
        fprintf(stream, "%s%.5f %.5f %.5f", point > graphic->points ? "," : "",
                point->coordinates[0], point->coordinates[1], point->coordinates[2]);
    fputs("\">\n", stream);
    for (uint32_t k = 0; k < graphic->panel_count; k++) {
        html_write_element(stream, "<div class=\"panel\"><h2>", graphic->titles[k],
                           "</h2><div class=\"scrollable\">\n");
        svg_begin_document(stream, size, FONTS);
        write_drawing(stream, projection, k, (plot_point_t){0, 0},
                      !projection->has_too_many_labels);
        fputs("</svg></div></div>\n", stream);
    }
    html_write_element(stream, "<figcaption>", caption, "</figcaption>\n</figure>\n");
    return true;
}

bool panel_svg_write_graphic(FILE *stream, const polytope_graphic_t *graphic, pdist_error *error)
{
    return panel_write_graphic(stream, graphic, write_image, error);
}

bool panel_svg_write_html_figure(FILE *stream, const polytope_graphic_t *graphic,
                                 pdist_error *error)
{
    return panel_write_graphic(stream, graphic, write_html_figure, error);
}
