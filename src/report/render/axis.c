#include "report/render/axis.h"

#include <math.h>

enum {
    MAX_SUBDIVIDED_DECADES = 3,
    MAX_FIXED_NOTATION_EXPONENT = 5
};

axis_t axis_create_linear(double low, double high, bool has_integer_ticks)
{
    if (high <= low) {
        low -= low >= 1;
        high += 1;
    }
    double min_spacing = (high - low) / 8, spacing = pow(10, floor(log10(min_spacing)));
    spacing *= min_spacing > 5 * spacing   ? 10
               : min_spacing > 2 * spacing ? 5
               : min_spacing > spacing     ? 2
                                           : 1;
    if (has_integer_ticks && spacing < 1)
        spacing = 1;
    const double first_multiple = floor(low / spacing);
    axis_t axis = {.tick_count =
                       (size_t)fmin(ceil(high / spacing) - first_multiple + 1, MAX_TICKS)};
    for (size_t i = 0; i < axis.tick_count; i++)
        axis.ticks[i] = (first_multiple + (double)i) * spacing;
    return axis;
}

/* Returns log10 of 1, 2, 5, 10, ... for `tick_index` = 0, 1, 2, 3, ... */
static double get_log_tick(int tick_index)
{
    static const double mantissas[] = {1, 2, 5};
    const int mantissa_index = (tick_index % 3 + 3) % 3, decade = (tick_index - mantissa_index) / 3;
    return decade + log10(mantissas[mantissa_index]);
}

axis_t axis_create_logarithmic(double low, double high)
{
    if (high - low > MAX_SUBDIVIDED_DECADES || fmax(-low, high) > MAX_FIXED_NOTATION_EXPONENT) {
        axis_t axis = axis_create_linear(low, high, true);
        axis.has_exponent_ticks = true;
        return axis;
    }
    const double tolerance = 1e-9; /* for rounding errors in values on a tick, such as log10(20) */
    int tick_index = 3 * (int)floor(low);
    while (get_log_tick(tick_index + 1) <= low + tolerance)
        tick_index++;
    axis_t axis = {0};
    do
        axis.ticks[axis.tick_count++] = get_log_tick(tick_index++);
    while (axis.tick_count < 2 || axis.ticks[axis.tick_count - 1] < high - tolerance);
    return axis;
}

double axis_map_value(const axis_t *axis, double value, double start, double end)
{
    const double low = axis->ticks[0] - axis->margin;
    const double high = axis->ticks[axis->tick_count - 1] + axis->margin;
    return start + (value - low) / (high - low) * (end - start);
}
