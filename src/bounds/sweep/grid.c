#include "bounds/sweep/grid.h"

#include <math.h>
#include <stdlib.h>

bool sweep_grid_init(sweep_grid_t *grid, size_t line_count, size_t rule_count,
                     uint64_t program_count, pdist_error *error)
{
    grid->rule_count = rule_count;
    grid->program_count = program_count;
    grid->lines = allocate_zeroed(line_count, sizeof *grid->lines, error);
    for (; grid->lines && grid->line_count < line_count; grid->line_count++) {
        sweep_line_t *line = &grid->lines[grid->line_count];
        line->cells = allocate_zeroed(rule_count, sizeof *line->cells, error);
        if (!line->cells)
            return false;
        enclosure_init(&line->reference_bound);
        for (sweep_cell_t *cell = line->cells; cell < line->cells + rule_count; cell++)
            mpq_inits(cell->mean, cell->squared_error, NULL);
    }
    return grid->lines != NULL;
}

void sweep_grid_clear(sweep_grid_t *grid)
{
    for (size_t i = 0; i < grid->line_count; i++) {
        sweep_line_t *line = &grid->lines[i];
        for (sweep_cell_t *cell = line->cells; cell < line->cells + grid->rule_count; cell++) {
            mpq_clears(cell->mean, cell->squared_error, NULL);
            free(cell->rejection_error);
        }
        enclosure_clear(&line->reference_bound);
        free(line->cells);
    }
    free(grid->lines);
}

size_t sweep_grid_count_outcome(const sweep_grid_t *grid, sweep_outcome_t outcome)
{
    size_t count = 0;
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++)
        count += sweep_grid_get_cell(grid, i)->outcome == outcome;
    return count;
}

double sweep_cell_get_standard_error(const sweep_cell_t *cell)
{
    return cell->has_standard_error ? sqrt(mpq_get_d(cell->squared_error)) : NAN;
}
