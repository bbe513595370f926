#include "engine/sample.h"

#include "engine/cycle_check.h"
#include "engine/rule/determinism.h"

enum {
    MAX_ROUNDS = 100000,
    CALLS_BEFORE_CYCLE_CHECK = 256
};

/* Counters of the run at the start of a pending call. */
typedef struct {
    bool is_pending;
    size_t step_count;
    uint64_t choice_count;
} call_mark_t;

typedef struct {
    pdist_run run;
    random_state_t random;
    const run_observer_t *observer;
    VECTOR(pdist_step) steps;
    uint32_t horizon;
    uint64_t choice_count; /* choices with more than one alternative */
    /* The remaining fields are used only if runs may cycle. */
    intern_table_t calls;
    VECTOR(call_mark_t) marks; /* indexed by ID in `calls` */
    uint64_t call_count;
    uint64_t next_cycle_check; /* threshold for `call_count` */
    size_t cycle_length;
    pdist_basis cycle_basis;
} sampler_t;

static uint32_t handle_choice(pdist_run *run, const choice_event_t *event)
{
    sampler_t *self = (sampler_t *)run;
    uint64_t sample = random_generate_below(&self->random, event->total);
    self->choice_count += event->count > 1;
    uint32_t index = event->weights ? 0 : (uint32_t)sample;
    for (; event->weights && sample >= event->weights[index]; index++)
        sample -= event->weights[index];
    if (self->observer)
        self->observer->on_choice(self->observer->user_data, event, index);
    return index;
}

static void handle_pivot(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex)
{
    sampler_t *self = (sampler_t *)run;
    pdist_step *slot = VECTOR_PUSH(run->arena, self->steps);
    if (slot)
        *slot = step;
    run->is_pruned = self->steps.count == self->horizon;
    if (self->observer) {
        self->observer->on_pivot(self->observer->user_data, run->graph, from_vertex, step);
        self->observer->on_vertex(self->observer->user_data, run->graph, to_vertex);
    }
}

static pdist_basis invoke_with_observer(pdist_run *run, const call_arguments_t *call)
{
    const run_observer_t *observer = ((sampler_t *)run)->observer;
    if (!observer)
        return determinism_invoke_procedure(run, call);
    const uint32_t depth = run->top_frame ? run->top_frame->depth + 2 : 1;
    observer->on_call(observer->user_data, run->graph, call, depth);
    const pdist_basis end = determinism_invoke_procedure(run, call);
    if (!run_is_stopped(run))
        observer->on_return(observer->user_data, run->graph,
                            run->top_frame ? run->top_frame->call : NULL, end, depth);
    return end;
}

static pdist_basis invoke_until_done(pdist_run *run, const call_arguments_t *call)
{
    for (uint32_t round = 0; round < MAX_ROUNDS; round++) {
        pdist_basis end = invoke_with_observer(run, call);
        if (end.vertex != NO_VERTEX)
            return end;
    }
    run_report_error(run, "loops: it repeated a round %d times%s", MAX_ROUNDS,
                     run->settings.rule_config.sample_size ? "; try a larger sample size" : "");
    return call->basis;
}

/* Returns true if the re-entered `call` provably never returns: either no random choice occurred
 * since `previous_mark`, or a cycle check limited to the run's call count proves it. */
static bool is_nonterminating(sampler_t *self, const call_arguments_t *call,
                              call_mark_t previous_mark)
{
    if (previous_mark.choice_count == self->choice_count)
        return true;
    if (self->call_count < self->next_cycle_check)
        return false;
    self->next_cycle_check = 2 * self->call_count;
    return cycle_check_prove_nontermination(&self->run, call, self->call_count);
}

static pdist_basis handle_call(pdist_run *run, const call_arguments_t *call)
{
    sampler_t *self = (sampler_t *)run;
    if (!run->settings.may_cycle)
        return invoke_until_done(run, call);
    const uint32_t call_id = run_intern_call(&self->calls, call, 0);
    if (call_id == INTERN_NONE || !VECTOR_RESERVE(run->arena, self->marks, (size_t)call_id + 1))
        return call->basis;
    const call_mark_t previous_mark = self->marks.items[call_id];
    self->call_count++;
    if (previous_mark.is_pending && is_nonterminating(self, call, previous_mark)) {
        self->cycle_length = self->steps.count - previous_mark.step_count;
        self->cycle_basis = call->basis;
        if (!self->cycle_length)
            run_report_infinite_recursion(run);
        run->is_pruned = true;
        return call->basis;
    }
    self->marks.items[call_id] = (call_mark_t){true, self->steps.count, self->choice_count};
    const pdist_basis end = invoke_until_done(run, call);
    self->marks.items[call_id] = previous_mark;
    return end;
}

bool sample_run(sampled_run_t *result, graph_t *graph, arena_t *arena,
                const run_settings_t *settings, random_state_t random,
                const run_observer_t *observer, uint32_t horizon)
{
    static const engine_hooks_t hooks = {
        .choose = handle_choice, .pivot = handle_pivot, .call = handle_call};
    sampler_t self = {.random = random,
                      .observer = observer,
                      .horizon = horizon,
                      .next_cycle_check = CALLS_BEFORE_CYCLE_CHECK};
    run_init(&self.run, &hooks, graph, arena, settings);
    self.run.allows_reentry = settings->may_cycle;
    intern_init(&self.calls, arena);
    if (observer)
        observer->on_vertex(observer->user_data, graph, 0);
    const call_arguments_t call = run_make_initial_call(&self.run, 0);
    const pdist_basis end = handle_call(&self.run, &call);
    *result = (sampled_run_t){.steps = self.steps.items,
                              .length = self.steps.count,
                              .event_count = self.run.event_count,
                              .end = self.cycle_length ? self.cycle_basis : end,
                              .tie_encountered = self.run.tie_encountered,
                              .is_random = self.choice_count > 0,
                              .has_unstable_tags = self.run.has_unstable_tags,
                              .cycle_length = self.cycle_length};
    return !context_has_error(graph->context) &&
           (self.run.is_pruned || run_check_end(&self.run, end));
}
