/* Plot axes, with limits and ticks at round values. */
#ifndef REPORT_RENDER_AXIS_H
#define REPORT_RENDER_AXIS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MAX_TICKS = 16
};

typedef struct {
    double ticks[MAX_TICKS]; /* ascending; the first and the last are the axis limits */
    size_t tick_count;
    double margin;           /* extends the axis beyond both limits */
    bool has_exponent_ticks; /* each tick t is displayed as 10^t */
} axis_t;

axis_t axis_create_linear(double low, double high, bool has_integer_ticks);
/* Returns an axis for the base-10 logarithms `low` to `high`. A short range has ticks at 1, 2, 5,
 * 10, ... */
axis_t axis_create_logarithmic(double low, double high);
/* Maps `value` to a coordinate, where the axis extends from `start` to `end`. */
double axis_map_value(const axis_t *axis, double value, double start, double end);

#endif
