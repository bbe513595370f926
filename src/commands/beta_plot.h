/* The plot of the beta command: one band of intervals per rule, with the exact cells marked. */
#ifndef COMMANDS_BETA_PLOT_H
#define COMMANDS_BETA_PLOT_H

#include "bounds/beta/beta_table.h"
#include "report/report.h"

/* Adds the plot of `tables`, which must all have the same cells. `labels` has one entry per
 * table. */
void beta_plot_add_to_report(report_item_t *parent, const beta_table_t *tables,
                             const char *const *labels, size_t table_count);

#endif
