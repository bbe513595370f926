#include "commands/beta_plot.h"

#include "report/format.h"

#include <math.h>

enum {
    MAX_LINEAR_SCALE_VALUE = 200
};

typedef struct {
    report_item_t *parent;
    plot_slicing_t slicing;
    plot_t plot;
    plot_curve_t *curves;
} plot_builder_t;

/* Returns the y coordinate of `value`, or NAN if `value` is NULL or not representable on a log
 * scale. */
static double compute_y(const plot_builder_t *builder, mpq_srcptr value)
{
    return !value                         ? NAN
           : builder->plot.is_logarithmic ? plot_compute_log10(value)
                                          : mpq_get_d(value);
}

/* Adds one slice of `table`: its intervals if `curve.is_band`, otherwise the reference bound. */
static void add_curve(plot_builder_t *builder, const beta_table_t *table, size_t slice,
                      plot_curve_t curve)
{
    const bool is_along_k = builder->slicing.is_along_k;
    const size_t l_count = table->plan.l.count, index = builder->slicing.slice_indices[slice];
    plot_point_t *points =
        report_allocate_array(builder->parent, builder->slicing.length, sizeof *points);
    plot_error_bar_t *error_bars =
        report_allocate_array(builder->parent, builder->slicing.length, sizeof *error_bars);
    const beta_cell_t *cell = table->cells;
    for (size_t i = 0; points && error_bars && i < builder->slicing.length; i++) {
        cell = &table->cells[is_along_k ? i * l_count + index : index * l_count + i];
        const double y = compute_y(builder, curve.is_band ? beta_cell_get_lower_bound(cell)
                                                          : cell->reference_value.low);
        if (isnan(y))
            continue;
        error_bars[curve.point_count] =
            (plot_error_bar_t){y, compute_y(builder, beta_cell_get_upper_bound(cell)),
                               !beta_cell_has_equal_bounds(cell)};
        points[curve.point_count++] = (plot_point_t){is_along_k ? cell->k : cell->l, y};
    }
    curve.label = format_string(builder->parent, "%s, %c = %u", curve.label, is_along_k ? 'l' : 'k',
                                is_along_k ? cell->l : cell->k);
    curve.points = points;
    curve.error_bars = curve.is_band ? error_bars : NULL;
    if (curve.point_count)
        builder->curves[builder->plot.curve_count++] = curve;
}

void beta_plot_add_to_report(report_item_t *parent, const beta_table_t *tables,
                             const char *const *labels, size_t table_count)
{
    const beta_plan_t *plan = &tables->plan;
    plot_builder_t builder = {
        parent, .slicing = plot_choose_slices(plan->k.count, plan->l.count, table_count)};
    builder.curves = report_allocate_array(parent, (table_count + 1) * builder.slicing.slice_count,
                                           sizeof *builder.curves);
    const char *k_label = plan->strongly_active ? "k, strongly active" : "k, rows";
    builder.plot = (plot_t){
        .title = format_string(
            parent, "The maximum mean%s%s%s%.*s", table_count == 1 ? " of " : "",
            table_count == 1 ? labels[0] : "", plan->reference_expression ? " against " : "",
            TRUNCATED_ARGUMENTS(plan->reference_expression ? plan->reference_expression : "", 100)),
        .x_label = builder.slicing.is_along_k ? k_label : "l, columns",
        .y_label = "pivots",
        .curves = builder.curves,
        .caption = "A filled point is exact. Elsewhere the maximum mean lies in the band, between "
                   "the mean of a witness (hollow) and the upper bound (a dash), if there is one.\n"
                   "Upper bounds hold for " COVERED_PROGRAMS "."};
    for (const beta_table_t *table = tables; table < tables + table_count; table++) {
        mpq_srcptr max_upper_bound =
            beta_cell_get_upper_bound(&table->cells[table->cell_count - 1]);
        builder.plot.is_logarithmic |=
            max_upper_bound && mpq_cmp_ui(max_upper_bound, MAX_LINEAR_SCALE_VALUE, 1) > 0;
    }
    for (uint32_t i = 0; builder.curves && i < table_count * builder.slicing.slice_count; i++)
        add_curve(&builder, &tables[i / builder.slicing.slice_count],
                  i % builder.slicing.slice_count,
                  (plot_curve_t){labels[i / builder.slicing.slice_count], .colour_index = i,
                                 .is_band = true});
    for (uint32_t i = 0;
         builder.curves && plan->reference_expression && i < builder.slicing.slice_count; i++)
        add_curve(&builder, tables, i,
                  (plot_curve_t){"bound", .colour_index = i, .is_dashed = true,
                                 .is_reference = table_count > 1 || builder.slicing.length == 1});
    report_add_plot(parent, builder.plot);
}
