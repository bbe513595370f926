#include "commands/sweep_plot.h"

#include "report/format.h"

#include <math.h>

/* X_AXIS_M and X_AXIS_N are also indices into the `size` array of a sweep line. */
typedef enum {
    X_AXIS_M,
    X_AXIS_N,
    X_AXIS_NAMES
} x_axis_kind_t;

typedef struct {
    report_item_t *parent;
    const sweep_settings_t *settings;
    const sweep_grid_t *grid;
    x_axis_kind_t x_axis;
    bool has_missing_means;
    bool has_error_bars;
    bool has_reference_gaps; /* some reference value cannot be plotted */
} plot_builder_t;

static bool is_strictly_increasing(const sweep_grid_t *grid, x_axis_kind_t x_axis)
{
    for (size_t i = 1; i < grid->line_count; i++)
        if (grid->lines[i].size[x_axis] <= grid->lines[i - 1].size[x_axis])
            return false;
    return grid->line_count > 1;
}

static const char *format_x_label(const plot_builder_t *builder)
{
    const uint32_t *first_size = builder->grid->lines->size;
    bool are_all_square = true, is_other_dimension_fixed = true;
    for (size_t i = 0; i < builder->grid->line_count; i++) {
        const uint32_t *size = builder->grid->lines[i].size;
        are_all_square &= size[0] == size[1];
        is_other_dimension_fixed &=
            size[builder->x_axis == X_AXIS_M] == first_size[builder->x_axis == X_AXIS_M];
    }
    if (!builder->settings->family_config.family)
        return builder->x_axis == X_AXIS_M ? "rows" : builder->x_axis == X_AXIS_N ? "columns" : "";
    if (are_all_square || builder->x_axis == X_AXIS_NAMES)
        return "size";
    if (!is_other_dimension_fixed)
        return builder->x_axis == X_AXIS_M ? "M in the size M x N" : "N in the size M x N";
    return builder->x_axis == X_AXIS_M
               ? format_string(builder->parent, "M in the size M x %u", first_size[1])
               : format_string(builder->parent, "N in the size %u x N", first_size[0]);
}

/* Returns the plot point of `value`. Its y is NAN if `value` is NULL or not representable on the
 * scale. */
static plot_point_t compute_point(const plot_builder_t *builder, size_t line_index,
                                  mpq_srcptr value)
{
    const double y = !value                              ? NAN
                     : builder->settings->is_logarithmic ? plot_compute_log10(value)
                                                         : mpq_get_d(value);
    return (plot_point_t){builder->x_axis == X_AXIS_NAMES
                              ? (double)line_index
                              : builder->grid->lines[line_index].size[builder->x_axis],
                          isfinite(y) ? y : NAN};
}

/* Returns the error bar of `cell`. On a log scale, a bar that reaches 0 has only its upper half. */
static plot_error_bar_t compute_error_bar(const plot_builder_t *builder, const sweep_cell_t *cell)
{
    const double mean = mpq_get_d(cell->mean), standard_error = sweep_cell_get_standard_error(cell);
    plot_error_bar_t error_bar = {fmax(mean - standard_error, 0), mean + standard_error,
                                  cell->outcome == SWEEP_SAMPLED};
    if (!(standard_error > 0)) {
        error_bar.low = error_bar.high = NAN;
    } else if (builder->settings->is_logarithmic) {
        error_bar.low = log10(error_bar.low > 0 ? error_bar.low : mean);
        error_bar.high = log10(error_bar.high);
    }
    return error_bar;
}

static plot_curve_t build_rule_curve(plot_builder_t *builder, size_t rule_index)
{
    const size_t point_count = builder->grid->line_count;
    plot_point_t *points = report_allocate_array(builder->parent, point_count, sizeof *points);
    plot_error_bar_t *error_bars =
        report_allocate_array(builder->parent, point_count, sizeof *error_bars);
    for (size_t i = 0; points && error_bars && i < point_count; i++) {
        const sweep_cell_t *cell = &builder->grid->lines[i].cells[rule_index];
        points[i] = compute_point(builder, i, sweep_cell_has_mean(cell) ? cell->mean : NULL);
        error_bars[i] = compute_error_bar(builder, cell);
        builder->has_missing_means |= isnan(points[i].y);
        builder->has_error_bars |= !isnan(error_bars[i].high);
    }
    return (plot_curve_t){builder->settings->analysis.rules.labels[rule_index], points, point_count,
                          (uint32_t)rule_index, .error_bars = error_bars};
}

static plot_curve_t build_reference_curve(plot_builder_t *builder)
{
    const size_t point_count = builder->grid->line_count;
    plot_point_t *points = report_allocate_array(builder->parent, point_count, sizeof *points);
    for (size_t i = 0; points && i < point_count; i++) {
        points[i] = compute_point(builder, i, builder->grid->lines[i].reference_bound.low);
        builder->has_reference_gaps |= isnan(points[i].y);
    }
    return (plot_curve_t){builder->settings->reference_expression, points, point_count,
                          .is_reference = true};
}

static const char *format_caption(const plot_builder_t *builder)
{
    buffer_t *out = format_begin_string(builder->parent);
    if (sweep_grid_count_outcome(builder->grid, SWEEP_SAMPLED))
        buffer_add_text(out, "hollow points are sampled\n");
    if (builder->has_error_bars)
        buffer_add_text(out, "error bars show one standard error in each direction\n");
    if (builder->has_missing_means)
        buffer_printf(out, "a cross above the plot marks a missing mean%s\n",
                      builder->settings->is_logarithmic ? ", or a mean of 0" : "");
    if (builder->has_reference_gaps)
        buffer_add_text(out, "the dashed curve omits values that the scale cannot represent\n");
    for (const report_item_t *item = builder->parent->first_child; item; item = item->next)
        if (item->kind == ITEM_WARNING && item->is_inline)
            buffer_printf(out, "%s\n", item->text);
    return format_end_string(builder->parent);
}

void sweep_plot_add_to_report(report_item_t *parent, const sweep_settings_t *settings,
                              const sweep_grid_t *grid, const char *title,
                              const char *const *line_names)
{
    plot_builder_t builder = {parent, settings, grid,
                              .x_axis = is_strictly_increasing(grid, X_AXIS_N)   ? X_AXIS_N
                                        : is_strictly_increasing(grid, X_AXIS_M) ? X_AXIS_M
                                                                                 : X_AXIS_NAMES};
    const size_t curve_count = grid->rule_count + (settings->reference_expression != NULL);
    plot_curve_t *curves = report_allocate_array(parent, curve_count, sizeof *curves);
    for (size_t k = 0; curves && k < curve_count; k++)
        curves[k] =
            k < grid->rule_count ? build_rule_curve(&builder, k) : build_reference_curve(&builder);
    report_add_plot(
        parent, (plot_t){.title = title,
                         .x_label = format_x_label(&builder),
                         .y_label = format_string(parent, "%s%s",
                                                  UNIT_NAMES[settings->analysis.counted_event],
                                                  settings->is_logarithmic ? ", log scale" : ""),
                         .is_logarithmic = settings->is_logarithmic,
                         .curves = curves,
                         .curve_count = curve_count,
                         .caption = format_caption(&builder),
                         .x_names = builder.x_axis == X_AXIS_NAMES ? line_names : NULL});
}
