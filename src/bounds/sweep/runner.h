/* Computes the cells of a sweep in parallel. */
#ifndef BOUNDS_SWEEP_RUNNER_H
#define BOUNDS_SWEEP_RUNNER_H

#include "base/context.h"
#include "bounds/sweep/grid.h"

/* The three callbacks must be thread-safe. */
typedef struct {
    /* `program_index` is zero-based within a line. Each created program is passed to
     * `release_program`. */
    pdist_program *(*create_program)(const void *user_data, size_t line_index,
                                     uint64_t program_index, pdist_error *error);
    void (*release_program)(pdist_program *program); /* may be NULL */
    pdist_analysis *(*create_analysis)(const void *user_data, const pdist_program *program,
                                       size_t rule_index, pdist_error *error);
    const void *user_data;
    /* sampled runs per program in a cell that exceeds a limit; 0 disables sampling */
    uint64_t run_count;
    uint64_t seed;         /* program i of a line is sampled with `seed` + i */
    uint32_t thread_count; /* 0 selects all cores */
    bool uses_all_starts;  /* averages each mean over all start vertices; `run_count` must be 0 */
} sweep_plan_t;

/* Computes all cells of `grid`. The memory limit of `budget` applies to all analyses together, and
 * its time limit to each one. A cell gets SWEEP_MEMORY_LIMIT only if it exceeds the limit when it
 * runs alone. Returns false on a faulty rule, an internal error, cancellation, or a failure of
 * `plan->create_program`. */
bool sweep_runner_compute_cells(sweep_grid_t *grid, const sweep_plan_t *plan, budget_t *budget,
                                pdist_error *error);

#endif
