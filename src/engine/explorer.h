/* The exact engines. Both replay a procedure along every branch and sum a measure over the runs.
 * `tree` explores every call; `memo` explores each state once. */
#ifndef ENGINE_EXPLORER_H
#define ENGINE_EXPLORER_H

#include "engine/outcome.h"
#include "engine/rule/run.h"

/* Selects the runs that are summed. A zero-initialized filter accepts all runs. */
typedef struct {
    const pdist_step *prefix; /* accept only runs that start with these pivots */
    uint32_t length;
    bool is_exact;    /* accept only runs that end after `prefix` */
    bool tracks_time; /* number all pivots, not only those of `prefix` */
    /* If not NULL, receives each pdist_step that follows `prefix` in some run. */
    intern_table_t *next_pivots;
    /* If nonzero, runs are truncated after `horizon` pivots and summed as truncated. Must then be
     * at least `length`. */
    uint32_t horizon;
    /* If not NULL, each replay decrements it, and the measure stops with MEASURE_TOO_LARGE at 0. */
    uint64_t *remaining_replays;
} run_filter_t;

static inline bool filter_can_reject_runs(const run_filter_t *filter)
{
    return filter->length || filter->is_exact;
}

/* Returns true if the accepted runs have a bounded pivot count, even if other runs can cycle. */
static inline bool filter_has_length_bound(const run_filter_t *filter)
{
    return filter->is_exact || filter->horizon;
}

/* Callbacks for the steps of each replay of the outermost call, excluding nested calls. Replays
 * occur in depth-first order of the decisions. */
typedef struct {
    void (*on_choice)(void *user_data, const choice_event_t *event, uint32_t index);
    void (*on_pivot)(void *user_data, pdist_step step);
    /* Reports that `call` ended with `result[index]`. `result` is NULL if the call has no
     * effect. */
    void (*on_call)(void *user_data, const call_arguments_t *call, const outcome_t *result,
                    uint32_t index);
    void (*on_end)(void *user_data, pdist_basis end);
    void *user_data;
} replay_observer_t;

typedef struct explorer explorer_t;

/* Returns the outcomes of `call`, or NULL if it is known to have no effect or the pass has
 * stopped. */
typedef const outcome_t *call_resolver_t(explorer_t *explorer, const call_arguments_t *call,
                                         uint32_t time);

typedef struct {
    const outcome_t *result; /* outcomes of a call; NULL for a choice */
    uint32_t index;
    uint32_t count;
    uint64_t digest; /* Hash of the request, which must be equal in every replay. */
} decision_t;

typedef struct {
    pdist_basis end;
    uint32_t time;
    uint32_t term;
} term_end_t;

struct explorer {
    pdist_run run;
    measure_t *measure;
    run_filter_t filter;
    call_resolver_t *resolve; /* the table may replace it during a pass */
    /* Optional; may be set after explorer_init. Receives each call that a procedure makes and
     * forwards it to `resolve`. */
    call_resolver_t *intercept;
    /* Body of a PDIST_RULE_IDLE_COLUMNS rule if the lemma is used; otherwise NULL. */
    pdist_procedure *idle_procedure;
    /* End of an accepted run; its vertex is NO_VERTEX until one is found. */
    pdist_basis example_end;
    const replay_observer_t *observer; /* may be set after explorer_init */
    struct replay *replay;
    /* Stacks. Each pending call owns a contiguous range of each. */
    VECTOR(decision_t) decisions;
    VECTOR(factor_t) factors;
    VECTOR(term_t) terms;
    VECTOR(term_end_t) term_ends;
    VECTOR(term_t) group;           /* scratch buffer */
    VECTOR(term_end_t) merged_ends; /* scratch buffer */
    struct memo *memo;
    /* Each choice starts with the branch at the fraction `branch_offset` / 2^16 of its range. */
    uint32_t branch_offset;
    /* See engine/cyclic.h. Once `cycle_encountered` is set, the outcomes of a call may be
     * incomplete. */
    struct cyclic_table *cyclic_table;
    bool cycle_encountered;
};

/* Initializes `explorer` in the measure's arena; there is no clear function. Until
 * memo_attach_table or cyclic_attach_table is called, it explores every call and releases no
 * memory. `filter` may be NULL. */
void explorer_init(explorer_t *explorer, pdist_engine engine, graph_t *graph, measure_t *measure,
                   const run_settings_t *settings, const run_filter_t *filter);
/* Returns the weight of the rule's runs from `vertex`, or NULL on failure or if the measure
 * stopped. */
const weight_t *explorer_evaluate_vertex(explorer_t *explorer, uint32_t vertex);

/* Returns the weight of the current replay up to the call being resolved. For use by resolvers. */
const weight_t *explorer_get_current_path(explorer_t *explorer);

static inline bool explorer_is_stopped(const explorer_t *explorer)
{
    return explorer->measure->state != MEASURE_RUNNING || context_has_error(explorer->run.context);
}

/* Replays one call along every branch. The result and all intermediate weights are on the measure's
 * `results` stack. */
call_resolver_t explorer_explore_call;

#endif
