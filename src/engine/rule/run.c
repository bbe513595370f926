/* Procedure calls and returns. */
#include "engine/rule/run.h"

void run_init(pdist_run *run, const engine_hooks_t *hooks, graph_t *graph, arena_t *arena,
              const run_settings_t *settings)
{
    *run = (pdist_run){
        .hooks = hooks,
        .graph = graph,
        .context = arena->context,
        .arena = arena,
        .settings = *settings,
        .allows_any_basis = settings->rule_config.rule->flags & PDIST_RULE_ANY_BASIS,
        .allows_revisits =
            settings->rule_config.rule->flags & (PDIST_RULE_ANY_BASIS | PDIST_RULE_REVISITS),
        .counts_moves =
            settings->may_cycle || settings->rule_config.rule->flags & PDIST_RULE_REVISITS,
        .max_steps_since_pivot =
            (1 << 20) + UINT64_C(16) * graph->last_variable * graph->last_variable,
    };
    run->max_moves = run->max_steps_since_pivot;
    intern_init(&run->tags, arena);
    stack_guard_init(&run->stack);
}

call_arguments_t run_make_initial_call(const pdist_run *run, uint32_t vertex)
{
    return (call_arguments_t){run->settings.rule_config.rule->body, {vertex, 0}, 0};
}

uint32_t run_intern_call(intern_table_t *calls, const call_arguments_t *call, uint32_t time)
{
    const uint64_t key[] = {(uintptr_t)call->procedure, call->fixed,
                            (uint64_t)call->basis.tag << 32 | call->basis.vertex, time};
    return intern_add_key(calls, key, sizeof key);
}

void run_count_move(pdist_run *run)
{
    if (++run->top_frame->move_count > run->max_moves + 4 * run->graph->vertices.count)
        run_report_error(run, "cycles within one call; a cycle can be analysed only if the rule "
                              "continues with pdist_call instead of a loop");
}

void run_report_revisit(pdist_run *run, const char *action)
{
    run_report_error(run, "%s a basis other than the current basis%s", action,
                     FORMAT_FLAG_MESSAGE(rule_config_get_script(&run->settings.rule_config),
                                         " without ", REVISITS, revisits));
}

/* Reports an error if `vertex` is not the current vertex and the rule may not revisit a basis. */
static bool check_current_vertex(pdist_run *run, uint32_t vertex, const char *action)
{
    if (!run->allows_revisits && vertex != run->current_vertex)
        run_report_revisit(run, action);
    return !context_has_error(run->context);
}

typedef struct {
    pdist_run *run;
    const call_arguments_t *call;
    pdist_basis result;
} deferred_call_t;

static void invoke_on_new_stack(void *argument)
{
    deferred_call_t *deferred = argument;
    deferred->result = run_invoke_procedure(deferred->run, deferred->call);
}

pdist_basis run_invoke_procedure(pdist_run *run, const call_arguments_t *call)
{
    if (stack_is_low(&run->stack)) {
        deferred_call_t deferred = {run, call, call->basis};
        stack_extend(&run->stack, run->context, invoke_on_new_stack, &deferred);
        return deferred.result;
    }
    frame_t *caller = run->top_frame;
    frame_t frame = {.call = call, .depth = caller ? caller->depth + 1 : 0};
    frame.checkpoint = frame.depth & (frame.depth - 1) ? caller->checkpoint : &frame;
    run->top_frame = &frame;
    run->current_vertex = call->basis.vertex;
    run->tie_draws.count = 0;
    run->event_count += run->settings.counted_event == PDIST_EVENT_CALL;
    pdist_basis end = call->procedure(run, call->basis, graph_make_set(run->graph, call->fixed));
    if (end.vertex == NO_VERTEX && !run->is_pruned)
        check_current_vertex(run, call->basis.vertex, "repeats from");
    else if (run_validate_action(run, end))
        check_current_vertex(run, end.vertex, "returns");
    run->top_frame = caller;
    return run_is_stopped(run) ? call->basis : end;
}

static bool is_same_call(const call_arguments_t *a, const call_arguments_t *b)
{
    return a->fixed == b->fixed && a->basis.vertex == b->basis.vertex &&
           a->basis.tag == b->basis.tag && a->procedure == b->procedure;
}

pdist_basis pdist_call_procedure(pdist_run *run, pdist_procedure *procedure, pdist_basis d,
                                 pdist_set fixed)
{
    if (!run_validate_action(run, d) || !check_current_vertex(run, d.vertex, "calls with") ||
        !context_poll(run->context, 1))
        return d;
    const call_arguments_t call = {procedure, d, fixed.word};
    if (!procedure)
        run_report_error(run, "calls a NULL procedure");
    else if (is_same_call(&call, run->top_frame->checkpoint->call) && !run->allows_reentry)
        run_report_infinite_recursion(run); /* Brent's cycle detection on the call stack */
    if (context_has_error(run->context))
        return d;
    pdist_basis end = run->hooks->call(run, &call);
    if (end.vertex != d.vertex) {
        run->top_frame->steps_since_pivot = 0;
        if (run->counts_moves)
            run_count_move(run);
    }
    run->tie_draws.count = 0;
    run->current_vertex = end.vertex;
    return end;
}

pdist_basis pdist_call(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return pdist_call_procedure(run, run->top_frame->call->procedure, d, fixed);
}

pdist_basis pdist_repeat(pdist_run *run)
{
    (void)run;
    return (pdist_basis){NO_VERTEX, 0};
}

bool run_check_end(pdist_run *run, pdist_basis end)
{
    const graph_vertex_t *record = graph_get_vertex(run->graph, end.vertex);
    if (run->allows_any_basis && basis_get_conclusion(end) == PDIST_UNDECIDED)
        run_report_error(run, "terminates without a conclusion");
    if (!run->allows_any_basis && record->improving && !record->unbounded)
        run_report_error(run, "terminates at a dictionary that is not terminal");
    return !context_has_error(run->context);
}

bool pdist_is_abandoned(const pdist_run *run)
{
    return run_is_stopped(run);
}

pdist_procedure *pdist_inner_rule(const pdist_run *run)
{
    return run->settings.rule_config.inner ? run->settings.rule_config.inner->body : NULL;
}

uint32_t pdist_sample_size(const pdist_run *run)
{
    return run->settings.rule_config.sample_size;
}

void pdist_count(pdist_run *run, pdist_event event, uint32_t count)
{
    if (event == run->settings.counted_event && event > PDIST_EVENT_CALL &&
        __builtin_add_overflow(run->event_count, count, &run->event_count))
        run_report_error(run, "counts more than 2^64 events");
}
