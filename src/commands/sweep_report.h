/* The report of the sweep command. */
#ifndef COMMANDS_SWEEP_REPORT_H
#define COMMANDS_SWEEP_REPORT_H

#include "bounds/sweep/grid.h"
#include "commands/sweep.h"

typedef struct {
    const sweep_settings_t *settings;
    const char *const *labels; /* rule labels */
    uint64_t seed;
    report_item_t *root;
    sweep_grid_t grid;
    const char **line_names; /* the file path, or the size in the syntax of --size */
} sweep_context_t;

/* Adds the tables, the warnings and the plot to `self->root`. `self` must outlive the report. */
void sweep_report_add_tables(const sweep_context_t *self);

#endif
