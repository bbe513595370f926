#include "commands/bounds_plot.h"

#include "report/format.h"

/* Sets the points of `curve` to one slice of `values`. Skips values that are not positive, because
 * the scale is logarithmic. */
static void set_curve_points(report_item_t *parent, plot_curve_t *curve,
                             const value_table_t *values, plot_slicing_t slicing, uint32_t slice)
{
    plot_point_t *points = report_allocate_array(parent, slicing.length, sizeof *points);
    for (const table_cell_t *cell = values->cells; points && cell < values->cells + values->count;
         cell++)
        if ((slicing.is_along_k ? cell->l : cell->k) == slice && mpq_sgn(cell->value.low) > 0)
            points[curve->point_count++] = (plot_point_t){slicing.is_along_k ? cell->k : cell->l,
                                                          plot_compute_log10(cell->value.low)};
    curve->points = points;
}

void bounds_plot_add_to_report(report_item_t *parent, const tabulation_list_t *tabulations,
                               index_range_t k, index_range_t l)
{
    const plot_slicing_t slicing = plot_choose_slices(k.count, l.count, tabulations->count);
    plot_curve_t *curves =
        report_allocate_array(parent, 2 * slicing.slice_count * tabulations->count, sizeof *curves);
    const char *names = "", *bound_text = NULL;
    size_t curve_count = 0;
    for (uint32_t i = 0; curves && i < slicing.slice_count * tabulations->count; i++) {
        const tabulation_t *tabulation = &tabulations->items[i / slicing.slice_count];
        const bound_column_t *bound = tabulation->reference_bound.text
                                          ? &tabulation->reference_bound
                                          : &tabulation->closed_form;
        const uint32_t slice = index_range_get_value(
            slicing.is_along_k ? l : k, slicing.slice_indices[i % slicing.slice_count]);
        for (int is_dashed = 0; is_dashed <= (bound->text != NULL); is_dashed++, curve_count++) {
            const char *label = is_dashed ? "bound" : tabulation->name;
            if (tabulation->has_l)
                label = format_string(parent, "%s, %s = %u", label,
                                      tabulation->parameters[slicing.is_along_k], slice);
            curves[curve_count] = (plot_curve_t){label, .colour_index = i, .is_dashed = is_dashed};
            set_curve_points(parent, &curves[curve_count],
                             is_dashed ? bound->bounds : tabulation->values, slicing, slice);
        }
        names = i % slicing.slice_count
                    ? names
                    : format_join_strings(parent, names, ", ", tabulation->name);
        bound_text =
            tabulations->count == 1 || tabulation->reference_bound.text ? bound->text : NULL;
    }
    report_add_plot(
        parent,
        (plot_t){format_string(parent, "Recurrence%s %s%s%.*s", tabulations->count > 1 ? "s" : "",
                               names, bound_text ? " against " : "",
                               TRUNCATED_ARGUMENTS(bound_text ? bound_text : "", 100)),
                 tabulations->items->parameters[!slicing.is_along_k], "value, log scale", true,
                 curves, .curve_count = curve_count});
}
