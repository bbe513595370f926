#include "report/render/label_layout.h"

#include "io/scan/text.h"
#include "report/render/projection_geometry.h"

enum {
    DIRECTION_COUNT = 16,
    DISTANCE_COUNT = 4,
    ITERATION_COUNT = 3,
    MAX_PAIRS = 1600000, /* pairs of a label and a point or arrow; sufficient for 250 rows */
    OVERLAP_COST = 1000  /* the cost of a label that overlaps another label or a vertex */
};

const char *label_layout_get_role_label(const polytope_point_t *point, bool is_start)
{
    if (point->is_optimal)
        return is_start ? "start, optimum" : "optimum";
    return is_start ? "start" : NULL;
}

/* Returns an upper estimate of half the width of `line`. */
static double estimate_half_width(label_line_t line)
{
    const size_t character_count = text_count_characters(span_wrap_string(line.text)) +
                                   (line.kind == LINE_ROUNDED) + (line.kind == LINE_VARIABLE);
    return (line.kind == LINE_TITLE ? 4.2 : 3.5) * (double)character_count + 2;
}

static void add_label_line(label_layout_t *label, label_line_t line)
{
    if (line.text)
        label->half_size = (plot_point_t){fmax(label->half_size.x, estimate_half_width(line)),
                                          label->half_size.y + LABEL_LINE_HEIGHT / 2.0};
}

void label_layout_compute_sizes(projection_t *projection)
{
    const polytope_graphic_t *graphic = projection->graphic;
    label_layout_t *label = projection->labels;
    for (uint32_t i = 0; i < graphic->point_count; i++, label++) {
        bool is_start = false;
        for (uint32_t k = 0; k < graphic->panel_count; k++)
            is_start |= graphic->start_points[k] == i;
        add_label_line(
            label,
            (label_line_t){label_layout_get_role_label(&graphic->points[i], is_start), LINE_TITLE});
        for (size_t k = 0; k < MAX_LABEL_LINES; k++)
            add_label_line(label, graphic->points[i].lines[k]);
    }
    for (uint32_t i = 0; i < graphic->arrow_count; i++, label++) {
        for (uint32_t k = 0; k < graphic->panel_count; k++) {
            label->half_size.y = graphic->arrows[i].labels[k].text ? 0 : label->half_size.y;
            add_label_line(label, graphic->arrows[i].labels[k]);
        }
    }
    while (label > projection->labels)
        projection->label_count += (--label)->half_size.x > 0;
}

/* Returns whether the segment from `a` to `b` intersects `label`, enlarged by `margin`. */
static bool intersects_segment(const label_layout_t *label, plot_point_t a, plot_point_t b,
                               double margin)
{
    const plot_point_t midpoint = interpolate_points(a, b, 0.5),
                       half_size = {(b.x - a.x) / 2, (b.y - a.y) / 2};
    const double x = midpoint.x - label->centre.x, y = midpoint.y - label->centre.y;
    const double x_extent = label->half_size.x + margin, y_extent = label->half_size.y + margin;
    return fabs(x) <= x_extent + fabs(half_size.x) && fabs(y) <= y_extent + fabs(half_size.y) &&
           fabs(x * half_size.y - y * half_size.x) <=
               x_extent * fabs(half_size.y) + y_extent * fabs(half_size.x);
}

/* Returns a positive value if `a`, `b`, `c` are in counterclockwise order. */
static double compute_orientation(plot_point_t a, plot_point_t b, plot_point_t c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static bool do_segments_cross(plot_point_t a, plot_point_t b, plot_point_t c, plot_point_t d)
{
    return compute_orientation(a, b, c) * compute_orientation(a, b, d) < 0 &&
           compute_orientation(c, d, a) * compute_orientation(c, d, b) < -1e-6;
}

static double compute_label_cost(const projection_t *projection, size_t index,
                                 const label_layout_t *label)
{
    const polytope_graphic_t *graphic = projection->graphic;
    const plot_point_t *points = projection->points;
    const uint32_t origin = graphic->point_count - graphic->polyhedron->dictionary->n - 1;
    const double radial_offset =
        hypot(label->centre.x, label->centre.y) - hypot(label->anchor.x, label->anchor.y);
    double cost =
        0.5 * label->gap - 0.03 * radial_offset +
        0.06 * hypot(label->centre.x - label->anchor.x, label->centre.y - label->anchor.y);
    for (size_t i = 0; i < graphic->point_count + graphic->arrow_count; i++) {
        const label_layout_t *other = &projection->labels[i];
        if (i == index)
            continue;
        cost += OVERLAP_COST * intersects_segment(label, other->anchor, other->anchor, 5) +
                6 * intersects_segment(label, other->anchor, other->anchor, label->gap + 3);
        if (other->gap > 0)
            cost += OVERLAP_COST * (fabs(label->centre.x - other->centre.x) <
                                        label->half_size.x + other->half_size.x + 2 &&
                                    fabs(label->centre.y - other->centre.y) <
                                        label->half_size.y + other->half_size.y + 2) +
                    20 * (intersects_segment(label, other->anchor, other->centre, 0) ||
                          intersects_segment(other, label->anchor, label->centre, 0));
    }
    for (size_t i = 0; i < graphic->polyhedron->edges.count; i++) {
        const uint32_t *endpoints = graphic->polyhedron->edges.items[i].endpoints;
        cost += 12 * intersects_segment(label, points[endpoints[0]], points[endpoints[1]], 0);
    }
    for (const polytope_arrow_t *arrow = graphic->arrows;
         arrow < graphic->arrows + graphic->arrow_count; arrow++)
        cost += 30 * intersects_segment(label, points[arrow->endpoints[0]],
                                        points[arrow->endpoints[1]], 3) +
                12 * do_segments_cross(interpolate_points(label->anchor, label->centre, 0.05),
                                       label->centre, points[arrow->endpoints[0]],
                                       points[arrow->endpoints[1]]);
    for (uint32_t tip = origin + 1; tip < graphic->point_count; tip++)
        cost += 6 * intersects_segment(label, points[origin], points[tip], 0);
    return cost;
}

/* Moves label `index` to its lowest-cost position and returns the cost. Sets its `gap` to 0 if
 * every position costs at least OVERLAP_COST. */
static double position_label(projection_t *projection, size_t index)
{
    label_layout_t candidate = projection->labels[index];
    double min_cost = OVERLAP_COST;
    projection->labels[index].gap = 0;
    for (int k = 0; k < DIRECTION_COUNT * DISTANCE_COUNT; k++) {
        const int distance = k / DIRECTION_COUNT;
        const double x = cos(2 * M_PI * k / DIRECTION_COUNT),
                     y = sin(2 * M_PI * k / DIRECTION_COUNT);
        candidate.gap = LABEL_GAP + 14 * distance;
        candidate.centre = (plot_point_t){candidate.anchor.x + candidate.gap * x +
                                              candidate.half_size.x * fmax(-1, fmin(1, 1.5 * x)),
                                          candidate.anchor.y + candidate.gap * y +
                                              candidate.half_size.y * fmax(-1, fmin(1, 1.5 * y))};
        const double cost = compute_label_cost(projection, index, &candidate);
        if (is_lower_cost(cost, min_cost)) {
            min_cost = cost;
            projection->labels[index] = candidate;
        }
    }
    return min_cost;
}

double label_layout_compute_positions(projection_t *projection)
{
    const polytope_graphic_t *graphic = projection->graphic;
    const size_t point_count = graphic->point_count,
                 anchor_count = point_count + graphic->arrow_count;
    for (size_t i = 0; i < anchor_count; i++) {
        projection->labels[i].anchor =
            i < point_count ? projection->points[i]
                            : get_arrowhead_position(projection, &graphic->arrows[i - point_count]);
        projection->labels[i].gap = 0;
    }
    double cost = 0;
    projection->has_too_many_labels = projection->label_count * anchor_count > MAX_PAIRS;
    for (int iteration = 0; iteration < ITERATION_COUNT && !projection->has_too_many_labels;
         iteration++) {
        cost = 0;
        for (size_t i = anchor_count; i-- > 0;)
            cost += projection->labels[i].half_size.x > 0 ? position_label(projection, i) : 0;
    }
    projection->omitted_label_count = 0;
    projection->low = projection->high = (plot_point_t){0, 0};
    for (label_layout_t *label = projection->labels; label < projection->labels + anchor_count;
         label++) {
        expand_bounding_box(projection, label->anchor, (plot_point_t){LABEL_GAP, LABEL_GAP});
        if (label->gap > 0)
            expand_bounding_box(projection, label->centre,
                                (plot_point_t){1.15 * label->half_size.x, label->half_size.y});
        else
            projection->omitted_label_count += label->half_size.x > 0;
    }
    return cost;
}
