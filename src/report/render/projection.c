/* The view angles are chosen from a set of candidates, by minimizing a cost that penalizes
 * proximity and overlap. */
#include "report/render/projection.h"

#include "report/render/label_layout.h"
#include "report/render/projection_geometry.h"

#include <math.h>
#include <stdlib.h>

enum {
    MIN_SIZE = 330,
    LABEL_COUNT_AT_MIN_SIZE = 26,
    MAX_SAMPLED_POINTS = 48, /* with more points, the view cost is computed from a sample */
    CANDIDATE_COUNT = 16,
    MIN_ARROW_LENGTH = 40
};

/* Projects all points for `angles`. page.js rotates the graphic with the same formulas. */
static void project_points(projection_t *projection, view_angles_t angles)
{
    const polytope_graphic_t *graphic = projection->graphic;
    const double azimuth = angles.azimuth * M_PI / 180, elevation = angles.elevation * M_PI / 180;
    projection->angles = angles;
    projection->low = projection->high = (plot_point_t){NAN, NAN};
    for (uint32_t i = 0; i < graphic->point_count; i++) {
        const double *coordinates = graphic->points[i].coordinates;
        projection->points[i] = (plot_point_t){
            coordinates[1] * cos(azimuth) - coordinates[0] * sin(azimuth),
            coordinates[2] * cos(elevation) -
                (coordinates[0] * cos(azimuth) + coordinates[1] * sin(azimuth)) * sin(elevation)};
        expand_bounding_box(projection, projection->points[i], (plot_point_t){0, 0});
    }
    const plot_point_t midpoint = interpolate_points(projection->low, projection->high, 0.5);
    const double scale = projection->size / fmax(projection->high.x - projection->low.x,
                                                 projection->high.y - projection->low.y);
    for (uint32_t i = 0; i < graphic->point_count; i++)
        projection->points[i] = (plot_point_t){scale * (projection->points[i].x - midpoint.x),
                                               scale * (projection->points[i].y - midpoint.y)};
}

/* Returns whether the corners of `facet` are clockwise when seen from outside, using the signed
 * volume between `facet` and the centroid of all vertices. */
static bool is_facet_reversed(const polytope_graphic_t *graphic, const polyhedron_facet_t *facet)
{
    const size_t vertex_count = graphic->polyhedron->vertices.count;
    double vectors[3][3] = {{0}}, volume = 0;
    for (uint32_t k = 2; k < facet->vertex_count; k++) {
        for (int j = 0; j < 3; j++) {
            const double first = graphic->points[facet->vertices[0]].coordinates[j];
            vectors[0][j] = graphic->points[facet->vertices[k - 1]].coordinates[j] - first;
            vectors[1][j] = graphic->points[facet->vertices[k]].coordinates[j] - first;
            for (size_t i = 0; k == 2 && i < vertex_count; i++)
                vectors[2][j] += graphic->points[i].coordinates[j] - first;
        }
        for (int j = 0; j < 3; j++)
            volume += vectors[2][j] * (vectors[0][(j + 1) % 3] * vectors[1][(j + 2) % 3] -
                                       vectors[0][(j + 2) % 3] * vectors[1][(j + 1) % 3]);
    }
    return volume > 0;
}

bool projection_is_front_facing(const projection_t *projection, uint32_t facet)
{
    const polyhedron_facet_t *polygon = &projection->graphic->polyhedron->facets.items[facet];
    double area = 0;
    for (uint32_t k = 0; k < polygon->vertex_count; k++) {
        const plot_point_t a = projection->points[polygon->vertices[k]],
                           b = projection
                                   ->points[polygon->vertices[(k + 1) % polygon->vertex_count]];
        area += a.x * b.y - a.y * b.x;
    }
    return projection->graphic->polyhedron->facets.count == 1 ||
           (projection->is_reversed[facet] ? -area : area) > 0;
}

const polyhedron_edge_t *projection_find_edge(const projection_t *projection,
                                              const uint32_t endpoints[2])
{
    const polyhedron_t *polyhedron = projection->graphic->polyhedron;
    const bool is_ascending = endpoints[0] < endpoints[1];
    for (size_t i = 0; i < polyhedron->edges.count; i++)
        if (polyhedron->edges.items[i].endpoints[0] == endpoints[!is_ascending] &&
            polyhedron->edges.items[i].endpoints[1] == endpoints[is_ascending])
            return &polyhedron->edges.items[i];
    return NULL;
}

bool projection_is_edge_hidden(const projection_t *projection, const polyhedron_edge_t *edge)
{
    return edge && edge->facet_count == 2 &&
           !projection_is_front_facing(projection, edge->facets[0]) &&
           !projection_is_front_facing(projection, edge->facets[1]);
}

/* Returns 1 if `position` is on the segment from `a` to `b`, decreasing to 0 at distance
 * `radius`. */
static double compute_proximity(plot_point_t position, plot_point_t a, plot_point_t b,
                                double radius)
{
    const double dx = b.x - a.x, dy = b.y - a.y;
    const double t =
        ((position.x - a.x) * dx + (position.y - a.y) * dy) / (dx * dx + dy * dy + 1e-9);
    const plot_point_t closest_point = interpolate_points(a, b, t < 0 ? 0 : t > 1 ? 1 : t);
    const double squared_distance =
        (position.x - closest_point.x) * (position.x - closest_point.x) +
        (position.y - closest_point.y) * (position.y - closest_point.y);
    return squared_distance < radius * radius ? pow(1 - sqrt(squared_distance) / radius, 2) : 0;
}

static double compute_view_cost(const projection_t *projection)
{
    const polytope_graphic_t *graphic = projection->graphic;
    const polyhedron_edge_t *edges = graphic->polyhedron->edges.items;
    const size_t edge_count = graphic->polyhedron->edges.count;
    const plot_point_t *points = projection->points;
    double cost = fabs(fabs(projection->angles.elevation) - 25) / 30 +
                  1.3 * (projection->angles.elevation < 0);
    for (uint32_t i = 0; i < graphic->point_count;
         i += graphic->point_count / MAX_SAMPLED_POINTS + 1) {
        const double weight = graphic->points[i].kind == POINT_AXIS ? 0.4 : 1;
        for (uint32_t k = 0; k < graphic->point_count; k++)
            cost += 3 * weight * compute_proximity(points[i], points[k], points[k], 70);
        for (const polyhedron_edge_t *edge = edges; edge < edges + edge_count; edge++)
            if (edge->endpoints[0] != i && edge->endpoints[1] != i)
                cost += 3 * weight *
                        compute_proximity(points[i], points[edge->endpoints[0]],
                                          points[edge->endpoints[1]], 40);
    }
    for (uint32_t i = 0; i < graphic->arrow_count;
         i += graphic->arrow_count / MAX_SAMPLED_POINTS + 1) {
        const polytope_arrow_t *arrow = &graphic->arrows[i];
        const polyhedron_edge_t *arrow_edge = projection_find_edge(projection, arrow->endpoints);
        cost += 4 * compute_proximity(points[arrow->endpoints[0]], points[arrow->endpoints[1]],
                                      points[arrow->endpoints[1]], 130);
        for (uint32_t k = 0;
             projection_is_edge_hidden(projection, arrow_edge) && k < graphic->panel_count; k++)
            cost += (arrow->weights[k] + 0.3 * (arrow->weights[k] > 0)) / graphic->panel_count;
        for (const polyhedron_edge_t *edge = edges; edge < edges + edge_count; edge++)
            if (edge != arrow_edge)
                cost += 2 * compute_proximity(get_arrowhead_position(projection, arrow),
                                              points[edge->endpoints[0]],
                                              points[edge->endpoints[1]], 36);
    }
    return cost;
}

typedef struct {
    view_angles_t angles;
    double cost;
} candidate_t;

/* Selects the CANDIDATE_COUNT best angles by the cost of points and edges, and returns the best of
 * those with the label cost included. */
static view_angles_t choose_view_angles(projection_t *projection)
{
    candidate_t candidates[CANDIDATE_COUNT + 1];
    size_t count = 0;
    for (int elevation = -45; elevation <= 55; elevation += 10) {
        for (int azimuth = 0; azimuth < 360; azimuth += 5) {
            project_points(projection, (view_angles_t){azimuth, elevation});
            const double cost = compute_view_cost(projection);
            size_t k = count;
            for (; k > 0 && is_lower_cost(cost, candidates[k - 1].cost); k--)
                candidates[k] = candidates[k - 1];
            candidates[k] = (candidate_t){projection->angles, cost};
            count += count < CANDIDATE_COUNT;
        }
    }
    size_t best_index = 0;
    for (size_t k = 0; k < count && projection->label_count <= MAX_SAMPLED_POINTS; k++) {
        project_points(projection, candidates[k].angles);
        candidates[k].cost += label_layout_compute_positions(projection) / 20;
        best_index =
            is_lower_cost(candidates[k].cost, candidates[best_index].cost) ? k : best_index;
    }
    return candidates[best_index].angles;
}

/* Returns the factor, in [1, 2], by which to enlarge the graphic so that each arrow is long enough
 * for its arrowhead. */
static double compute_arrow_scale(const projection_t *projection)
{
    double scale = 1;
    for (uint32_t i = 0; i < projection->graphic->arrow_count; i++) {
        const uint32_t *endpoints = projection->graphic->arrows[i].endpoints;
        const plot_point_t a = projection->points[endpoints[0]],
                           b = projection->points[endpoints[1]];
        scale = fmax(scale, MIN_ARROW_LENGTH / (hypot(a.x - b.x, a.y - b.y) + 1));
    }
    return fmin(scale, 2);
}

bool projection_init(projection_t *projection, const polytope_graphic_t *graphic,
                     pdist_error *error)
{
    const polyhedron_t *polyhedron = graphic->polyhedron;
    *projection = (projection_t){
        graphic, .points = allocate_zeroed(graphic->point_count, sizeof *projection->points, error),
        .is_reversed = allocate_zeroed(polyhedron->facets.count + 1, sizeof(bool), error),
        .labels = allocate_zeroed(graphic->point_count + graphic->arrow_count,
                                  sizeof *projection->labels, error)};
    if (!projection->points || !projection->is_reversed || !projection->labels)
        return false;
    for (size_t i = 0; i < polyhedron->facets.count; i++)
        projection->is_reversed[i] = is_facet_reversed(graphic, &polyhedron->facets.items[i]);
    label_layout_compute_sizes(projection);
    const double label_density = (double)projection->label_count / LABEL_COUNT_AT_MIN_SIZE;
    projection->size = round(MIN_SIZE * sqrt(fmax(1, fmin(label_density, 9))));
    project_points(projection, polyhedron->dictionary->n == 2 ? (view_angles_t){-90, 90}
                               : graphic->angles              ? *graphic->angles
                                                              : choose_view_angles(projection));
    projection->size = round(projection->size * compute_arrow_scale(projection));
    project_points(projection, projection->angles);
    label_layout_compute_positions(projection);
    return true;
}

void projection_clear(projection_t *projection)
{
    free(projection->points);
    free(projection->is_reversed);
    free(projection->labels);
}
