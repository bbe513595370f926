/* The plot of the bounds command: slices of each table and of its bound, on a log scale. */
#ifndef COMMANDS_BOUNDS_PLOT_H
#define COMMANDS_BOUNDS_PLOT_H

#include "bounds/recurrences/tabulation.h"
#include "report/report.h"

/* Adds the plot of `tabulations`, which were computed over the ranges `k` and `l`. */
void bounds_plot_add_to_report(report_item_t *parent, const tabulation_list_t *tabulations,
                               index_range_t k, index_range_t l);

#endif
