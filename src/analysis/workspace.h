/* The state that the passes of one analysis share: its start, its graph of bases and its
 * context. */
#ifndef ANALYSIS_WORKSPACE_H
#define ANALYSIS_WORKSPACE_H

#include "analysis/start.h"
#include "engine/cycle_check.h"
#include "engine/measure/series.h"
#include "engine/sample.h"

/* It contains pointers to its own fields, so it must not be moved. */
typedef struct {
    /* its shared budget and start may point to `local_budget` and `local_start` */
    pdist_analysis analysis;
    budget_t local_budget;
    start_point_t local_start;
    context_t context;
    graph_t graph;
    bool tie_encountered;
    bool may_skip_status; /* do not solve a large program only to determine its status */
    /* the final basis of any run so far; its vertex is NO_VERTEX if there is none */
    pdist_basis example_end;
    uint32_t start_count; /* passes evaluate the runs from the first `start_count` vertices */
    bool has_checked_seeded_runs;
    bool has_checked_cycles;
    cycle_check_t cycle_check;
} workspace_t;

/* Initializes `workspace` for `analysis`. Returns false on failure, or if the rule has no start.
 * Call workspace_close() in either case. */
bool workspace_open(workspace_t *workspace, const pdist_analysis *analysis);
/* Releases `workspace`. Returns false and sets `error` if its context has an error. */
bool workspace_close(workspace_t *workspace, pdist_error *error);
/* Removes all bases except the start from the graph. Returns false on failure. */
bool workspace_reset_graph(workspace_t *workspace);

run_settings_t workspace_get_run_settings(const workspace_t *workspace);
/* Sets `value` to the objective value at `vertex`, in the user's objective sense. The program must
 * have numbers. Returns false on failure. */
bool workspace_get_objective_value(mpq_t value, workspace_t *workspace, uint32_t vertex);
/* Returns whether the runs are bounded, can cycle or may not terminate. The first call performs the
 * cycle check, if cycles are possible. Sets an error if the equations of the runs are not
 * linear. */
run_class_t workspace_classify_runs(workspace_t *workspace);
/* Performs the cycle check, unless it is complete or unnecessary. Returns false if it does not
 * finish within `step_limit`. */
bool workspace_check_cycles(workspace_t *workspace, uint64_t step_limit);

/* Initializes `explorer` on the workspace's graph with `measure` and `filter`, which may be NULL.
 * If the runs that pass `filter` can cycle and `measure` cannot solve equations, stops `measure`
 * with MEASURE_INFINITE. */
void workspace_init_explorer(explorer_t *explorer, workspace_t *workspace, measure_t *measure,
                             const run_filter_t *filter);
/* Returns the weight of the runs from `vertex`, or NULL on failure or if the measure stops. */
const weight_t *workspace_evaluate_vertex(workspace_t *workspace, explorer_t *explorer,
                                          uint32_t vertex);
/* Runs one pass from the start with `measure` and `filter`, which may be NULL. Returns the weight
 * of the runs, or NULL on failure or if `measure` stops. */
const weight_t *workspace_run_pass(workspace_t *workspace, measure_t *measure,
                                   const run_filter_t *filter);
/* Samples `run` from `stream` of the analysis's seed. `observer` may be NULL. Returns false on
 * failure. */
bool workspace_sample_run(sampled_run_t *run, workspace_t *workspace, arena_t *arena,
                          uint64_t stream, const run_observer_t *observer);
/* Samples at most the first `horizon` pivots of the run of `stream`. Returns false on failure. */
bool workspace_sample_prefix(sampled_run_t *run, workspace_t *workspace, arena_t *arena,
                             uint64_t stream, uint32_t horizon);

#endif
