/* Renders a polytope as TikZ. One pixel is 0.75 pt; each panel is then scaled relative to the line
 * width. */
#include "report/render/markup.h"
#include "report/render/panel.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* in pixels; two wider panels per line would make the labels too small */
    MAX_TWO_COLUMN_WIDTH = 560
};

/* Writes the option `key`=`colour` as RGB components, so that xcolor needs no colour definition. */
static void write_colour(const panel_t *panel, const char *key, const char *colour)
{
    const unsigned long rgb = strtoul(colour + 1, NULL, 16);
    fprintf(panel->stream, "%s={rgb,255:red,%lu;green,%lu;blue,%lu}", key, rgb >> 16,
            rgb >> 8 & 255, rgb & 255);
}

static void end_path(const panel_t *panel, panel_element_t element)
{
    for (uint32_t k = 0; k < element.point_count; k++)
        fprintf(panel->stream, "%s(v%u)", k ? " -- " : "] ", element.point_indices[k]);
    fputs(";\n", panel->stream);
}

static void write_facet(panel_t *panel, panel_element_t element, uint32_t facet)
{
    if (!projection_is_front_facing(panel->projection, facet))
        return;
    write_colour(panel, "\\path[fill", element.fill);
    end_path(panel, element);
}

static void write_line(panel_t *panel, panel_element_t element)
{
    static const char *const patterns[] = {"", ", dash pattern=on 4.5pt off 3pt",
                                           ", line cap=round, dash pattern=on 0pt off 3.75pt"};
    write_colour(panel, "\\path[draw", element.colour);
    fprintf(panel->stream, ", line width=%.2fpt%s", 0.75 * element.size, patterns[element.pattern]);
    end_path(panel, element);
}

static void write_symbol(panel_t *panel, panel_element_t element, symbol_shape_t shape,
                         plot_point_t position, double angle)
{
    static const char *const paths[] = {
        "(0,0) circle (3)", "(-5,-5) rectangle (5,5)",
        ("(90:10) \\foreach \\k in {0,...,4} {-- (126+72*\\k:4.5) -- (162+72*\\k:10)} -- cycle"),
        "(8,0) -- (-6,6) -- (-3.5,0) -- (-6,-6) -- cycle"};
    write_colour(panel, "\\path[fill", element.fill);
    fprintf(panel->stream, "%s, shift={(%.1f,%.1f)}, rotate=%.0f, scale=%.2f] %s;\n",
            shape == SYMBOL_ARROWHEAD ? "" : ", draw", position.x, position.y, angle, element.size,
            paths[shape]);
}

static void write_escaped_text(FILE *stream, buffer_t *scratch, const char *text)
{
    buffer_reset(scratch);
    markup_append_text(scratch, text, NULL);
    fputs(buffer_get_text(scratch), stream);
}

static void write_label(panel_t *panel, panel_element_t element, const label_layout_t *layout,
                        const label_line_t *lines, size_t line_count, const plot_point_t *leader)
{
    static const char *const prefixes[] = {[LINE_NUMBER] = "{",
                                           [LINE_ROUNDED] = "{$\\approx$",
                                           [LINE_ANNOTATION] = "\\textcolor{black!67}{",
                                           [LINE_TITLE] = "\\textbf{",
                                           [LINE_VARIABLE] = "\\textsl{"};
    if (leader) {
        write_colour(panel, "\\path[very thin, draw", element.colour);
        fprintf(panel->stream, "] (%.1f,%.1f) -- (%.1f,%.1f);\n", layout->anchor.x,
                layout->anchor.y, leader->x, leader->y);
    }
    write_colour(panel, "\\node[text", element.colour);
    fprintf(panel->stream, "%s] at (%.1f,%.1f) {",
            element.point_count == 2 ? ", font=\\bfseries" : "", layout->centre.x,
            layout->centre.y);
    for (const label_line_t *line = lines; line < lines + line_count; line++) {
        fputs(line > lines ? "\\\\" : "", panel->stream);
        if (line->kind == LINE_VARIABLE && name_is_number(line->text, strlen(line->text))) {
            fprintf(panel->stream, "$x_{%s}$", line->text);
            continue;
        }
        fputs(prefixes[line->kind], panel->stream);
        write_escaped_text(panel->stream, &panel->text, line->text);
        fputc('}', panel->stream);
    }
    fputs("};\n", panel->stream);
}

static bool write_panels(FILE *stream, const projection_t *projection, const char *caption)
{
    static const drawing_backend_t backend = {write_facet, write_line, write_symbol, write_label};
    const polytope_graphic_t *graphic = projection->graphic;
    const uint32_t column_count =
        graphic->panel_count > 1 && projection->high.x - projection->low.x <= MAX_TWO_COLUMN_WIDTH
            ? 2
            : 1;
    panel_t panel = {stream, &backend, .projection = projection};
    fputs("% Requires \\usepackage{tikz}.\n\\begin{center}\n", stream);
    for (; panel.rule_index < graphic->panel_count; panel.rule_index++) {
        fprintf(stream,
                "\\resizebox{%s\\linewidth}{!}{\\sffamily\\fontsize{12}{11.5}\\selectfont\n"
                "\\begin{tikzpicture}[x=0.75pt, y=0.75pt, line join=round,\n"
                "  every node/.style={align=center, inner sep=0pt}]\n"
                "\\useasboundingbox (%.0f,%.0f) rectangle (%.0f,%.0f);\n"
                "\\node[font=\\bfseries, scale=1.15] at (%.0f,%.0f) {",
                column_count == 2 ? "0.49" : "0.7", projection->low.x,
                projection->low.y - LABEL_GAP, projection->high.x,
                projection->high.y + TITLE_HEIGHT, (projection->low.x + projection->high.x) / 2,
                projection->high.y + 0.7 * TITLE_HEIGHT);
        write_escaped_text(stream, &panel.text, graphic->titles[panel.rule_index]);
        fputs("};\n", stream);
        for (uint32_t i = 0; i < graphic->point_count; i++)
            fprintf(stream, "\\coordinate (v%u) at (%.1f,%.1f);\n", i, projection->points[i].x,
                    projection->points[i].y);
        panel_draw_polytope(&panel);
        fputs(panel.rule_index % column_count == column_count - 1 ? "\\end{tikzpicture}}\\par\n"
                                                                  : "\\end{tikzpicture}}\\hfil\n",
              stream);
    }
    fputs("\\par{\\footnotesize ", stream);
    write_escaped_text(stream, &panel.text, caption);
    fputs("\\par}\n\\end{center}\n\n", stream);
    const bool ok = !panel.text.has_failed;
    buffer_clear(&panel.text);
    return ok;
}

bool panel_tikz_write_graphic(FILE *stream, const polytope_graphic_t *graphic, pdist_error *error)
{
    return panel_write_graphic(stream, graphic, write_panels, error);
}
