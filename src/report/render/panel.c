/* Information is never encoded by colour alone, but by widths, shapes and text. */
#include "report/render/panel.h"

#include "report/render/label_layout.h"
#include "report/render/svg.h"

#include <math.h>

static const char BLACK[] = "#000000", DARK_GREY[] = "#444444", GREY[] = "#8c8c8c",
                  WHITE[] = "#ffffff";

/* Returns one of the first three svg_get_colour colours, which are dark enough for text and for
 * greyscale printing. */
static const char *get_rule_colour(const panel_t *panel)
{
    return svg_get_colour(panel->rule_index % 3);
}

static void draw_facets(panel_t *panel)
{
    const polytope_graphic_t *graphic = panel->projection->graphic;
    for (uint32_t i = 0; i < graphic->polyhedron->facets.count; i++) {
        const polyhedron_facet_t *facet = &graphic->polyhedron->facets.items[i];
        double height = 0;
        bool is_clipped = true;
        for (uint32_t k = 0; k < facet->vertex_count; k++) {
            const polytope_point_t *corner = &graphic->points[facet->vertices[k]];
            const plot_point_t position = panel->projection->points[facet->vertices[k]];
            height += (position.y - position.x / 2) / panel->projection->size / facet->vertex_count;
            is_clipped &= corner->kind == POINT_CLIPPED;
        }
        const unsigned brightness = (unsigned)lround(fmax(212, fmin(248, 236 + 55 * height)));
        char fill[32];
        snprintf(fill, sizeof fill, "#%02x%02x%02x", brightness - 4, brightness, brightness + 4);
        panel->backend->draw_facet(panel,
                                   (panel_element_t){facet->vertices, facet->vertex_count,
                                                     .fill = is_clipped ? WHITE : fill},
                                   i);
    }
}

static void draw_line(panel_t *panel, const uint32_t endpoints[2], const char *colour, double width)
{
    const polytope_point_t *points = panel->projection->graphic->points;
    const polyhedron_edge_t *edge = projection_find_edge(panel->projection, endpoints);
    panel_element_t element = {endpoints, 2, colour, .size = width};
    if (points[endpoints[0]].kind == POINT_CLIPPED && points[endpoints[1]].kind == POINT_CLIPPED)
        element = (panel_element_t){endpoints, 2, colour, .size = 2, .pattern = STROKE_DOTTED};
    else if (projection_is_edge_hidden(panel->projection, element.edge = edge))
        element.pattern = STROKE_DASHED;
    panel->backend->draw_line(panel, element);
}

/* Draws `shape` at the point of `element`, or at ARROWHEAD_POSITION between its two points. */
static void draw_symbol(panel_t *panel, panel_element_t element, symbol_shape_t shape)
{
    const plot_point_t a = panel->projection->points[element.point_indices[0]],
                       b = panel->projection
                               ->points[element.point_indices[element.point_count - 1]];
    panel->backend->draw_symbol(panel, element, shape,
                                (plot_point_t){a.x + ARROWHEAD_POSITION * (b.x - a.x),
                                               a.y + ARROWHEAD_POSITION * (b.y - a.y)},
                                atan2(b.y - a.y, b.x - a.x) * 180 / M_PI);
}

static bool is_arrow_used(const panel_t *panel, const polytope_arrow_t *arrow)
{
    return arrow->labels[panel->rule_index].text != NULL;
}

/* Draws the edges and arrows. An edge with an arrow is skipped, because its dashes would be visible
 * in the gaps of the arrow's dashes. */
static void draw_edges(panel_t *panel)
{
    const polytope_graphic_t *graphic = panel->projection->graphic;
    const polytope_arrow_t *end = graphic->arrows + graphic->arrow_count;
    for (size_t i = 0; i < graphic->polyhedron->edges.count; i++) {
        const uint32_t *endpoints = graphic->polyhedron->edges.items[i].endpoints;
        const polytope_arrow_t *arrow = graphic->arrows;
        while (arrow < end &&
               !(is_arrow_used(panel, arrow) &&
                 arrow->endpoints[arrow->endpoints[0] > arrow->endpoints[1]] == endpoints[0] &&
                 arrow->endpoints[arrow->endpoints[0] < arrow->endpoints[1]] == endpoints[1]))
            arrow++;
        if (arrow == end)
            draw_line(panel, endpoints, DARK_GREY, 1.1);
    }
    for (const polytope_arrow_t *arrow = graphic->arrows; arrow < end; arrow++) {
        if (is_arrow_used(panel, arrow))
            draw_line(panel, arrow->endpoints, get_rule_colour(panel),
                      1.8 + 4.2 * arrow->weights[panel->rule_index]);
        else if (graphic->shows_all_orientations &&
                 projection_find_edge(panel->projection, arrow->endpoints))
            draw_symbol(panel, (panel_element_t){arrow->endpoints, 2, WHITE, GREY, .size = 0.65},
                        SYMBOL_ARROWHEAD);
    }
    for (const polytope_arrow_t *arrow = graphic->arrows; arrow < end; arrow++)
        if (is_arrow_used(panel, arrow))
            draw_symbol(panel,
                        (panel_element_t){arrow->endpoints, 2, WHITE, get_rule_colour(panel),
                                          .size = 1 + 0.7 * arrow->weights[panel->rule_index]},
                        SYMBOL_ARROWHEAD);
}

static void draw_point(panel_t *panel, uint32_t index)
{
    const polytope_point_t *point = &panel->projection->graphic->points[index];
    const bool is_start = panel->projection->graphic->start_points[panel->rule_index] == index;
    panel_element_t element = {&index, 1, BLACK, point->kind == POINT_VERTEX ? BLACK : WHITE,
                               .size = 1};
    if (is_start)
        draw_symbol(panel, element, SYMBOL_SQUARE);
    if (point->is_optimal)
        draw_symbol(panel, (panel_element_t){&index, 1, BLACK, "#f0e442", .size = 1}, SYMBOL_STAR);
    if (!is_start && !point->is_optimal && point->kind <= POINT_INFEASIBLE)
        draw_symbol(panel, element, SYMBOL_DOT);
}

static void draw_label(panel_t *panel, panel_element_t element, const label_layout_t *layout,
                       const label_line_t *lines, size_t line_count)
{
    const plot_point_t offset = {layout->anchor.x - layout->centre.x,
                                 layout->anchor.y - layout->centre.y};
    const double scale =
        1 / fmax(fabs(offset.x) / layout->half_size.x, fabs(offset.y) / layout->half_size.y);
    const plot_point_t leader = {layout->centre.x + scale * offset.x,
                                 layout->centre.y + scale * offset.y};
    if (line_count && (layout->gap > 0 || panel->keeps_omitted_labels))
        panel->backend->draw_label(panel, element, layout, lines, line_count,
                                   layout->gap > LABEL_GAP ? &leader : NULL);
}

static void draw_labels(panel_t *panel)
{
    const polytope_graphic_t *graphic = panel->projection->graphic;
    const label_layout_t *layout = panel->projection->labels;
    for (uint32_t i = 0; i < graphic->point_count; i++) {
        const polytope_point_t *point = &graphic->points[i];
        label_line_t lines[MAX_LABEL_LINES + 1] = {
            {label_layout_get_role_label(point, graphic->start_points[panel->rule_index] == i),
             LINE_TITLE}};
        size_t line_count = lines->text != NULL;
        for (size_t k = 0; k < MAX_LABEL_LINES && point->lines[k].text; k++)
            lines[line_count++] = point->lines[k];
        draw_label(panel, (panel_element_t){&i, 1, .colour = BLACK}, layout++, lines, line_count);
    }
    for (const polytope_arrow_t *arrow = graphic->arrows;
         arrow < graphic->arrows + graphic->arrow_count; arrow++)
        draw_label(panel, (panel_element_t){arrow->endpoints, 2, .colour = get_rule_colour(panel)},
                   layout++, &arrow->labels[panel->rule_index], is_arrow_used(panel, arrow));
}

void panel_draw_polytope(panel_t *panel)
{
    const polytope_graphic_t *graphic = panel->projection->graphic;
    const uint32_t origin = graphic->point_count - graphic->polyhedron->dictionary->n - 1;
    draw_facets(panel);
    for (uint32_t tip = origin + 1; tip < graphic->point_count; tip++)
        draw_line(panel, (uint32_t[]){origin, tip}, "#b4b4b4", 0.7);
    draw_edges(panel);
    for (uint32_t i = 0; i < origin; i++)
        draw_point(panel, i);
    draw_labels(panel);
}

static void append_caption(buffer_t *out, const projection_t *projection)
{
    buffer_add_text(out, projection->graphic->caption);
    if (projection->omitted_label_count)
        buffer_printf(out, " Labels omitted to avoid overlap: %zu.",
                      projection->omitted_label_count);
    if (projection->graphic->polyhedron->dictionary->n == 3)
        buffer_printf(out, " Hidden edges are dashed; the view is %g,%g.",
                      projection->angles.azimuth, projection->angles.elevation);
}

bool panel_write_graphic(FILE *stream, const polytope_graphic_t *graphic,
                         graphic_writer_t *write_graphic, pdist_error *error)
{
    projection_t projection;
    buffer_t caption = {0};
    bool ok = projection_init(&projection, graphic, error);
    if (ok) {
        append_caption(&caption, &projection);
        caption.has_failed |= !write_graphic(stream, &projection, buffer_get_text(&caption));
        ok = buffer_check_error(&caption, error);
    }
    buffer_clear(&caption);
    projection_clear(&projection);
    return ok;
}
