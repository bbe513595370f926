/* Classifies runs without computing probabilities: whether they can cycle, and whether they can
 * enter a closed class. Errors are reported to the graph's context. */
#ifndef ENGINE_CYCLE_CHECK_H
#define ENGINE_CYCLE_CHECK_H

#include "engine/cyclic.h"
#include "engine/measure/example.h"

typedef struct {
    run_class_t run_class;
    /* No execution path of a procedure has two calls that can lead back to it. */
    bool is_linear;
    /* May be set by a state that fixes columns which the rule leaves open. */
    bool cycle_encountered;
    bool tie_encountered;
} cycle_check_t;

/* Classifies the runs from the first `start_count` vertices. Returns false on failure, or if more
 * than `step_limit` replays are needed. */
bool cycle_check_classify_runs(cycle_check_t *result, graph_t *graph,
                               const run_settings_t *settings, uint32_t start_count,
                               uint64_t step_limit);

/* A nonterminating run: `prefix_length` pivots, followed by a cycle through `vertex`. */
typedef struct {
    step_list_t steps;
    size_t prefix_length;
    uint32_t vertex;
} nonterminating_run_t;

/* Finds a nonterminating run and allocates its steps in `arena`. The run class must be
 * RUNS_CAN_DIVERGE. Returns false on failure. */
bool cycle_check_find_nonterminating_run(nonterminating_run_t *result, arena_t *arena,
                                         graph_t *graph, const run_settings_t *settings,
                                         uint32_t start_count);

/* Returns true if at most `step_limit` replays prove that `call`, the next call of `run`, never
 * returns. */
bool cycle_check_prove_nontermination(const pdist_run *run, const call_arguments_t *call,
                                      uint64_t step_limit);

#endif
