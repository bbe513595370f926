/* Geometric helpers of the projection and its label layout. */
#ifndef REPORT_RENDER_PROJECTION_GEOMETRY_H
#define REPORT_RENDER_PROJECTION_GEOMETRY_H

#include "report/render/projection.h"

#include <math.h>

static inline plot_point_t interpolate_points(plot_point_t a, plot_point_t b, double t)
{
    return (plot_point_t){a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
}

/* Compares with a tolerance, so that rounding errors do not decide between mirror images. */
static inline bool is_lower_cost(double cost, double other_cost)
{
    return cost < other_cost - 1e-6;
}

static inline void expand_bounding_box(projection_t *projection, plot_point_t centre,
                                       plot_point_t half_size)
{
    projection->low = (plot_point_t){fmin(projection->low.x, centre.x - half_size.x),
                                     fmin(projection->low.y, centre.y - half_size.y)};
    projection->high = (plot_point_t){fmax(projection->high.x, centre.x + half_size.x),
                                      fmax(projection->high.y, centre.y + half_size.y)};
}

static inline plot_point_t get_arrowhead_position(const projection_t *projection,
                                                  const polytope_arrow_t *arrow)
{
    return interpolate_points(projection->points[arrow->endpoints[0]],
                              projection->points[arrow->endpoints[1]], ARROWHEAD_POSITION);
}

#endif
