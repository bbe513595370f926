#include "engine/rule/determinism.h"

/* An invocation is repeated REPETITION_SCALE / n times, from 1 to MAX_REPETITIONS, where n is the
 * number of actions checked on its graph so far. A search creates millions of small graphs, so all
 * graphs of one budget together repeat at most MAX_EXTRA_ACTIONS actions more than once. A small
 * analysis has few invocations in which a rare branch can occur, so until the budget has repeated
 * INITIAL_EXTRA_ACTIONS actions, the limit is INITIAL_MAX_REPETITIONS. */
enum {
    MAX_REPETITIONS = 32,
    INITIAL_MAX_REPETITIONS = 256,
    INITIAL_EXTRA_ACTIONS = 1 << 13,
    REPETITION_SCALE = 1 << 14,
    MAX_EXTRA_ACTIONS = 1 << 20
};

typedef enum {
    ACTION_CHOICE = 1,
    ACTION_PIVOT,
    ACTION_CALL,
    ACTION_RETURN
} action_kind_t;

typedef struct recorded_action {
    uint64_t digest;            /* hash of the kind, arguments and prior event count */
    uint64_t event_count;       /* the event count after the action */
    pdist_procedure *procedure; /* the callee of a call; otherwise NULL */
    pdist_basis end;            /* the result of a call */
    uint32_t index;             /* the outcome of a choice */
    uint32_t tag;               /* the tag of the basis that is passed or returned */
} recorded_action_t;

/* An active invocation. Its actions are the last items of `run->actions`. */
typedef struct call_record {
    const engine_hooks_t *engine_hooks;
    size_t next_action; /* the index that a repetition must match next */
    bool is_pruned;     /* the engine abandoned the invocation after its last action */
} call_record_t;

static recorded_action_t make_action(const pdist_run *run, action_kind_t kind, uint64_t digest)
{
    return (recorded_action_t){
        .digest = digest_add_word(digest_add_word(digest, kind), run->event_count)};
}

static recorded_action_t make_choice_action(const pdist_run *run, const choice_event_t *event)
{
    return make_action(run, ACTION_CHOICE,
                       digest_add_word(digest_compute_for_choice(run, event), event->count));
}

static recorded_action_t make_pivot_action(const pdist_run *run, uint32_t from_vertex,
                                           uint32_t to_vertex)
{
    return make_action(run, ACTION_PIVOT,
                       digest_add_word(digest_add_word(0, from_vertex), to_vertex));
}

static recorded_action_t make_call_action(const pdist_run *run, const call_arguments_t *call)
{
    recorded_action_t action = make_action(
        run, ACTION_CALL,
        digest_add_word(digest_compute_for_call(call), basis_get_conclusion(call->basis)));
    action.procedure = call->procedure;
    action.tag = call->basis.tag;
    return action;
}

static recorded_action_t make_return_action(const pdist_run *run, pdist_basis end)
{
    recorded_action_t action =
        make_action(run, ACTION_RETURN,
                    digest_add_word(digest_add_word(0, end.vertex), basis_get_conclusion(end)));
    action.tag = end.tag;
    return action;
}

/* Recording: each hook forwards the action to the engine and stores it with the engine's result. */

static void append_action(pdist_run *run, recorded_action_t action)
{
    action.event_count = run->event_count;
    recorded_action_t *slot = VECTOR_PUSH(run->arena, run->actions);
    if (slot)
        *slot = action;
}

static uint32_t record_choice(pdist_run *run, const choice_event_t *event)
{
    recorded_action_t action = make_choice_action(run, event);
    action.index = run->record->engine_hooks->choose(run, event);
    append_action(run, action);
    return action.index;
}

static void record_pivot(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex)
{
    const recorded_action_t action = make_pivot_action(run, from_vertex, to_vertex);
    run->record->engine_hooks->pivot(run, from_vertex, step, to_vertex);
    append_action(run, action);
}

static pdist_basis record_call(pdist_run *run, const call_arguments_t *call)
{
    recorded_action_t action = make_call_action(run, call);
    action.end = run->record->engine_hooks->call(run, call);
    append_action(run, action);
    return action.end;
}

/* Repeating: each hook compares the action with the record and returns the stored result. */

/* Returns the next recorded action if it matches `actual`. Otherwise sets an error in
 * `run->context` and returns NULL. */
static const recorded_action_t *match_action(pdist_run *run, recorded_action_t actual)
{
    call_record_t *record = run->record;
    if (record->next_action == run->actions.count ||
        run->actions.items[record->next_action].digest != actual.digest) {
        run->graph->checked_action_count = 0; /* a parallel pass is retried on one thread */
        run_report_nondeterminism(run);
        return NULL;
    }
    const recorded_action_t *expected = &run->actions.items[record->next_action++];
    run->has_unstable_tags |= expected->tag != actual.tag;
    run->event_count = expected->event_count;
    run->is_pruned = record->is_pruned && record->next_action == run->actions.count;
    return expected;
}

static uint32_t repeat_choice(pdist_run *run, const choice_event_t *event)
{
    const recorded_action_t *expected = match_action(run, make_choice_action(run, event));
    return expected ? expected->index : 0;
}

static void repeat_pivot(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex)
{
    (void)step;
    match_action(run, make_pivot_action(run, from_vertex, to_vertex));
}

static pdist_basis repeat_call(pdist_run *run, const call_arguments_t *call)
{
    const recorded_action_t *expected = match_action(run, make_call_action(run, call));
    return expected ? expected->end : call->basis;
}

static const engine_hooks_t REPEATING_HOOKS = {repeat_choice, repeat_pivot, repeat_call, NULL};

/* Counts an invocation with `action_count` > 0 actions, and returns how often to repeat it. */
static size_t schedule_repetitions(pdist_run *run, size_t action_count)
{
    atomic_size_t *checked_count = &run->graph->checked_action_count;
    atomic_size_t *extra_count = &run->context->budget->extra_action_count;
    if (*checked_count >= REPETITION_SCALE || *extra_count >= MAX_EXTRA_ACTIONS)
        return 1;
    size_t count =
        REPETITION_SCALE / (atomic_fetch_add(checked_count, action_count) + action_count);
    const size_t max_count =
        *extra_count < INITIAL_EXTRA_ACTIONS ? INITIAL_MAX_REPETITIONS : MAX_REPETITIONS;
    count = count < 1 ? 1 : count > max_count ? max_count : count;
    *extra_count += (count - 1) * action_count;
    return count;
}

/* Repeats the invocation whose actions start at index `first_action`, and which began with
 * `initial_event_count` events. Restores the state of `run` afterwards. */
static void repeat_invocation(pdist_run *run, const call_arguments_t *call, size_t first_action,
                              uint64_t initial_event_count)
{
    const uint64_t final_event_count = run->event_count;
    const uint32_t final_vertex = run->current_vertex;
    run->record->is_pruned = run->is_pruned;
    run->hooks = &REPEATING_HOOKS;
    for (size_t remaining = schedule_repetitions(run, run->actions.count - first_action);
         remaining > 0 && !context_has_error(run->context); remaining--) {
        run->record->next_action = first_action;
        run->event_count = initial_event_count;
        run->is_pruned = false;
        const pdist_basis end = run_invoke_procedure(run, call);
        if (!run_is_stopped(run))
            match_action(run, make_return_action(run, end));
    }
    run->event_count = final_event_count;
    run->current_vertex = final_vertex;
    run->is_pruned = run->record->is_pruned;
}

pdist_basis determinism_check_call(pdist_run *run, const call_arguments_t *call)
{
    const engine_hooks_t *caller_hooks = run->hooks;
    call_record_t *caller_record = run->record;
    call_record_t record = {.engine_hooks =
                                caller_record ? caller_record->engine_hooks : caller_hooks};
    const engine_hooks_t recording_hooks = {record_choice, record_pivot, record_call,
                                            record.engine_hooks->query};
    const size_t first_action = run->actions.count;
    const uint64_t initial_event_count = run->event_count;
    run->record = &record;
    run->hooks = &recording_hooks;
    const pdist_basis end = run_invoke_procedure(run, call);
    if (!run_is_stopped(run))
        append_action(run, make_return_action(run, end));
    if (!context_has_error(run->context) && run->actions.count > first_action)
        repeat_invocation(run, call, first_action, initial_event_count);
    run->actions.count = first_action;
    run->record = caller_record;
    run->hooks = caller_hooks;
    return run_is_stopped(run) ? call->basis : end;
}

bool determinism_is_repeating(const pdist_run *run)
{
    return run->hooks == &REPEATING_HOOKS;
}

pdist_procedure *determinism_get_expected_procedure(const pdist_run *run)
{
    const size_t index = run->record->next_action;
    return index < run->actions.count ? run->actions.items[index].procedure : NULL;
}
