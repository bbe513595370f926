/* The sampling engine: executes one run with choices from a seeded random generator. */
#ifndef ENGINE_SAMPLE_H
#define ENGINE_SAMPLE_H

#include "base/random.h"
#include "engine/rule/run.h"

/* Callbacks for each step of the run. */
typedef struct {
    void (*on_choice)(void *user_data, const choice_event_t *event, uint32_t index);
    void (*on_pivot)(void *user_data, graph_t *graph, uint32_t from_vertex, pdist_step step);
    /* also called for the start vertex */
    void (*on_vertex)(void *user_data, graph_t *graph, uint32_t vertex);
    /* The outermost call has `depth` 1 and a NULL `caller`. A round that requests a repetition
     * returns NO_VERTEX and is called again. */
    void (*on_call)(void *user_data, graph_t *graph, const call_arguments_t *call, uint32_t depth);
    void (*on_return)(void *user_data, graph_t *graph, const call_arguments_t *caller,
                      pdist_basis end, uint32_t depth);
    void *user_data;
} run_observer_t;

typedef struct {
    const pdist_step *steps; /* allocated in the arena */
    size_t length;
    uint64_t event_count;
    pdist_basis end;
    bool tie_encountered;
    bool is_random; /* the run made a choice with more than one alternative */
    bool has_unstable_tags;
    /* If nonzero, the run was stopped as nonterminating, and its last `cycle_length` pivots form a
     * cycle through `end`. */
    size_t cycle_length;
} sampled_run_t;

/* Samples one run into `result`. `observer` may be NULL. If `horizon` is nonzero, the run is
 * truncated after `horizon` pivots and then has no valid `end`. Returns false on failure. */
bool sample_run(sampled_run_t *result, graph_t *graph, arena_t *arena,
                const run_settings_t *settings, random_state_t random,
                const run_observer_t *observer, uint32_t horizon);

#endif
