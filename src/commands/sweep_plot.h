/* The plot of the sweep command: mean against size, with one curve per rule. */
#ifndef COMMANDS_SWEEP_PLOT_H
#define COMMANDS_SWEEP_PLOT_H

#include "bounds/sweep/grid.h"
#include "commands/sweep.h"

/* Adds the plot of `grid`. `line_names` has one entry per line. The inline warnings already in
 * `parent` are copied to the caption. */
void sweep_plot_add_to_report(report_item_t *parent, const sweep_settings_t *settings,
                              const sweep_grid_t *grid, const char *title,
                              const char *const *line_names);

#endif
