#include "engine/cyclic.h"

#include "engine/idle_columns.h"

#include <string.h>

typedef struct cyclic_state {
    const outcome_t *result;
    uint32_t pending_index; /* Index into `pending_calls`; NO_STATE once solved. */
    run_class_t run_class;
} cyclic_state_t;

typedef struct pending_call {
    call_arguments_t call;
    uint32_t time;
    uint32_t state;
    uint32_t low_link; /* lowest pending index reachable from this call */
    bool is_stale;
    bool is_used;               /* its result was used while it was pending */
    VECTOR(outcome_t) outcomes; /* In discovery order; their weights are unknowns. */
    VECTOR(size_t) unknowns;    /* unknown index of each outcome */
    /* Pending indices of the calls that used the current outcomes. */
    VECTOR(uint32_t) dependents;
} pending_call_t;

static const outcome_t NO_OUTCOME = {.count = 0};

static pending_call_t *get_pending_call(const explorer_t *explorer, uint32_t index)
{
    return &explorer->cyclic_table->pending_calls.items[index];
}

static cyclic_state_t *get_pending_state(const explorer_t *explorer, uint32_t index)
{
    return &explorer->cyclic_table->states.items[get_pending_call(explorer, index)->state];
}

/* Copies the outcomes to a new array, since callers retain the previous result. A call that can
 * reach a cycle reports every column as improving, which restricts the idle-column lemma to the
 * runs for which it is proved. */
static bool publish_result(explorer_t *explorer, uint32_t index)
{
    const pending_call_t *pending = get_pending_call(explorer, index);
    const size_t count = pending->outcomes.count, size = (count ? count : 1) * sizeof(outcome_t);
    outcome_t *result = arena_alloc(explorer->run.arena, size);
    if (!result)
        return false;
    memcpy(result, count ? pending->outcomes.items : &NO_OUTCOME, size);
    result->count = (uint32_t)count;
    result->seen_improving = explorer->run.graph->variables.word;
    get_pending_state(explorer, index)->result = result;
    return true;
}

static bool is_same_end(const outcome_t *a, const outcome_t *b)
{
    return a->end.vertex == b->end.vertex && a->end.tag == b->end.tag && a->time == b->time;
}

static bool define_unknown(explorer_t *explorer, pending_call_t *pending, const outcome_t *explored)
{
    cyclic_table_t *table = explorer->cyclic_table;
    arena_t *arena = explorer->run.arena;
    for (size_t k = 0; k < pending->outcomes.count; k++) {
        if (is_same_end(&pending->outcomes.items[k], explored)) {
            table->equations.items[pending->unknowns.items[k]] = explored->weight;
            return true;
        }
    }
    const size_t id = table->equations.count;
    const weight_t **equation = VECTOR_PUSH(arena, table->equations);
    size_t *unknown = VECTOR_PUSH(arena, pending->unknowns);
    outcome_t *slot = VECTOR_PUSH(arena, pending->outcomes);
    if (!equation || !unknown || !slot)
        return false;
    *equation = explored->weight;
    *unknown = id;
    *slot = *explored;
    slot->weight = explorer->measure->create_unknown(explorer->measure, id, explored->weight);
    return slot->weight != NULL;
}

static bool mark_dependents_stale(explorer_t *explorer, pending_call_t *pending)
{
    for (; pending->dependents.count > 0; pending->dependents.count--) {
        const uint32_t caller = pending->dependents.items[pending->dependents.count - 1];
        if (get_pending_call(explorer, caller)->is_stale)
            continue;
        uint32_t *slot = VECTOR_PUSH(explorer->run.arena, explorer->cyclic_table->stale_calls);
        if (!slot)
            return false;
        *slot = caller;
        get_pending_call(explorer, caller)->is_stale = true;
    }
    return true;
}

/* Merges `explored` into the outcomes of the pending call `index`. Outcomes are never removed. */
static bool merge_outcomes(explorer_t *explorer, uint32_t index, const outcome_t *explored)
{
    pending_call_t *pending = get_pending_call(explorer, index);
    const size_t previous_count = pending->outcomes.count;
    for (uint32_t i = 0; i < explored->count; i++)
        if (!define_unknown(explorer, pending, &explored[i]))
            return false;
    if (pending->outcomes.count != explored->count) {
        run_report_nondeterminism(&explorer->run);
        return false;
    }
    if (pending->outcomes.count == previous_count && get_pending_state(explorer, index)->result)
        return true;
    return publish_result(explorer, index) && mark_dependents_stale(explorer, pending);
}

static const outcome_t *explore_pending_call(explorer_t *explorer, uint32_t index)
{
    cyclic_table_t *table = explorer->cyclic_table;
    pending_call_t *pending = get_pending_call(explorer, index);
    const call_arguments_t call = pending->call; /* copied: `pending_calls` may be reallocated */
    const uint32_t caller = table->current_call;
    pending->is_stale = false;
    if (table->finds_closed_class)
        table->links.items[pending->state].nonreturning_call.state = NO_STATE;
    table->current_call = index;
    const outcome_t *explored = explorer_explore_call(explorer, &call, pending->time);
    table->current_call = caller;
    return explored;
}

static void pop_pending_call(explorer_t *explorer)
{
    cyclic_table_t *table = explorer->cyclic_table;
    arena_t *arena = explorer->run.arena;
    const pending_call_t *pending = &table->pending_calls.items[--table->pending_calls.count];
    cyclic_state_t *state = &table->states.items[pending->state];
    state->pending_index = NO_STATE;
    if (!state->result->count && !filter_can_reject_runs(&explorer->filter)) {
        state->run_class = RUNS_CAN_DIVERGE;
        table->nonterminating_state = pending->state;
    }
    arena_release_array(arena, pending->outcomes.items,
                        pending->outcomes.capacity * sizeof(outcome_t));
    arena_release_array(arena, pending->unknowns.items,
                        pending->unknowns.capacity * sizeof(size_t));
    arena_release_array(arena, pending->dependents.items,
                        pending->dependents.capacity * sizeof(uint32_t));
}

/* Solves the strongly connected component that consists of the pending calls from `root` on, whose
 * unknowns start at `first_unknown`. */
static bool solve_component(explorer_t *explorer, uint32_t root, size_t first_unknown)
{
    cyclic_table_t *table = explorer->cyclic_table;
    if (table->equations.count > first_unknown)
        explorer->measure->solve(explorer->measure, table->equations.items + first_unknown,
                                 first_unknown, table->equations.count - first_unknown);
    run_class_t run_class = RUNS_CAN_CYCLE;
    for (uint32_t index = root; index < table->pending_calls.count; index++)
        if (get_pending_state(explorer, index)->run_class == RUNS_CAN_DIVERGE ||
            (!get_pending_call(explorer, index)->outcomes.count &&
             !filter_can_reject_runs(&explorer->filter)))
            run_class = RUNS_CAN_DIVERGE;
    while (table->pending_calls.count > root && !explorer_is_stopped(explorer)) {
        const uint32_t index = (uint32_t)table->pending_calls.count - 1;
        pending_call_t *pending = get_pending_call(explorer, index);
        for (size_t k = 0; k < pending->outcomes.count; k++)
            pending->outcomes.items[k].weight = table->equations.items[pending->unknowns.items[k]];
        get_pending_state(explorer, index)->run_class = run_class;
        if (publish_result(explorer, index))
            pop_pending_call(explorer);
    }
    table->equations.count = first_unknown;
    return !explorer_is_stopped(explorer);
}

/* Explores stale calls until none remains or one of them reaches a call below `root`. */
static bool explore_stale_calls(explorer_t *explorer, uint32_t root, size_t first_stale)
{
    cyclic_table_t *table = explorer->cyclic_table;
    while (get_pending_call(explorer, root)->low_link == root &&
           table->stale_calls.count > first_stale) {
        const uint32_t index = table->stale_calls.items[--table->stale_calls.count];
        const outcome_t *explored = explore_pending_call(explorer, index);
        if (!explored || !merge_outcomes(explorer, index, explored))
            return false;
        if (get_pending_call(explorer, index)->low_link < root)
            get_pending_call(explorer, root)->low_link =
                get_pending_call(explorer, index)->low_link;
    }
    return true;
}

static bool push_pending_call(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    cyclic_table_t *table = explorer->cyclic_table;
    arena_t *arena = explorer->run.arena;
    const uint32_t id = (uint32_t)table->states.count, index = (uint32_t)table->pending_calls.count;
    cyclic_state_t *state = VECTOR_PUSH(arena, table->states);
    pending_call_t *pending = VECTOR_PUSH(arena, table->pending_calls);
    if (!state || !pending)
        return false;
    *state = (cyclic_state_t){NULL, index, RUNS_ARE_BOUNDED};
    *pending = (pending_call_t){.call = *call, .time = time, .state = id, .low_link = index};
    state_links_t *links = table->finds_closed_class ? VECTOR_PUSH(arena, table->links) : NULL;
    if (links)
        *links = (state_links_t){.caller.state = NO_STATE, .vertex = call->basis.vertex};
    if (links && table->current_call != NO_STATE)
        links->caller = (call_link_t){get_pending_call(explorer, table->current_call)->state,
                                      explorer_get_current_path(explorer)};
    return !explorer_is_stopped(explorer);
}

static bool evaluate_new_state(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    cyclic_table_t *table = explorer->cyclic_table;
    const uint32_t index = (uint32_t)table->pending_calls.count;
    const size_t first_unknown = table->equations.count, first_stale = table->stale_calls.count;
    const outcome_t *explored =
        push_pending_call(explorer, call, time) ? explore_pending_call(explorer, index) : NULL;
    if (!explored)
        return false;
    if (get_pending_call(explorer, index)->low_link == index &&
        !get_pending_call(explorer, index)->is_used) {
        get_pending_state(explorer, index)->result = explored;
        pop_pending_call(explorer);
        return true;
    }
    return merge_outcomes(explorer, index, explored) &&
           explore_stale_calls(explorer, index, first_stale) &&
           (get_pending_call(explorer, index)->low_link < index ||
            solve_component(explorer, index, first_unknown));
}

/* Records that the current call continues with the outcomes found so far for the pending call
 * `index`. */
static bool add_dependency(explorer_t *explorer, uint32_t index)
{
    const uint32_t caller = explorer->cyclic_table->current_call;
    pending_call_t *pending = get_pending_call(explorer, index);
    if (!explorer->measure->solve) {
        run_report_infinite_recursion(&explorer->run);
        return false;
    }
    explorer->cycle_encountered = pending->is_used = true;
    if (pending->low_link < get_pending_call(explorer, caller)->low_link)
        get_pending_call(explorer, caller)->low_link = pending->low_link;
    uint32_t *slot = VECTOR_PUSH(explorer->run.arena, pending->dependents);
    if (slot)
        *slot = caller;
    return slot && (get_pending_state(explorer, index)->result || publish_result(explorer, index));
}

static const outcome_t *evaluate_memoized(explorer_t *explorer, const call_arguments_t *call,
                                          uint32_t time, uint64_t closed)
{
    (void)closed;
    cyclic_table_t *table = explorer->cyclic_table;
    const uint32_t id = run_intern_call(&table->state_ids, call, time);
    if (id == INTERN_NONE ||
        (id == table->states.count && !evaluate_new_state(explorer, call, time)))
        return NULL;
    if (table->finds_closed_class && table->nonterminating_state != NO_STATE)
        measure_stop(explorer->measure, MEASURE_INFINITE);
    const cyclic_state_t *state = &table->states.items[id];
    table->last_requested_state = id;
    return state->pending_index == NO_STATE || add_dependency(explorer, state->pending_index)
               ? state->result
               : NULL;
}

static const outcome_t *resolve_call(explorer_t *explorer, const call_arguments_t *call,
                                     uint32_t time)
{
    cyclic_table_t *table = explorer->cyclic_table;
    const outcome_t *result = resolve_without_idle_columns(explorer, call, time, evaluate_memoized);
    if (!result || explorer_is_stopped(explorer))
        return NULL;
    const uint32_t caller = table->current_call;
    run_class_t *run_class =
        caller == NO_STATE ? &table->run_class : &get_pending_state(explorer, caller)->run_class;
    if (table->states.items[table->last_requested_state].run_class > *run_class)
        *run_class = table->states.items[table->last_requested_state].run_class;
    if (table->finds_closed_class && !result->count && caller != NO_STATE)
        table->links.items[get_pending_call(explorer, caller)->state].nonreturning_call =
            (call_link_t){table->last_requested_state, explorer_get_current_path(explorer)};
    return result;
}

cyclic_table_t *cyclic_attach_table(explorer_t *explorer)
{
    cyclic_table_t *table = arena_alloc(explorer->run.arena, sizeof *table);
    if (!table)
        return NULL;
    *table = (cyclic_table_t){.nonterminating_state = NO_STATE, .current_call = NO_STATE};
    intern_init(&table->state_ids, explorer->run.arena);
    explorer->cyclic_table = table;
    explorer->resolve = resolve_call;
    explorer->run.allows_reentry = true;
    return table;
}
