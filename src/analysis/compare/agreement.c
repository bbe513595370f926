#include "analysis/compare/agreement.h"

#include "analysis/few_rows/few_rows.h"
#include "analysis/sequences/path_probability.h"
#include "engine/measure/example.h"
#include "rules/rules.h"

/* A pass over the calls of MSW that stops when the condition of Corollary 1 fails. The engine
 * tracks the columns that are improving during a call; all others are idle. */
typedef struct {
    explorer_t explorer;
    engine_hooks_t hooks;
    const engine_hooks_t *engine_hooks; /* the hooks that `hooks` wraps */
    pdist_var leaving;                  /* the leaving variable of the last pivot */
} idle_check_t;

static void record_pivot(pdist_run *run, uint32_t from_vertex, pdist_step step, uint32_t to_vertex)
{
    idle_check_t *self = (idle_check_t *)run;
    self->engine_hooks->pivot(run, from_vertex, step, to_vertex);
    self->leaving = run->settings.rule_config.is_dual ? step.entering : step.leaving;
    if (graph_get_vertex(run->graph, to_vertex)->unbounded)
        measure_stop(self->explorer.measure, MEASURE_UNSUPPORTED);
}

/* Resolves `call`, and stops the pass if it follows a pivot whose leaving variable is not idle. Of
 * MSW's two calls, the one after the pivot has the caller's R. */
static const outcome_t *resolve_and_check_call(explorer_t *explorer, const call_arguments_t *call,
                                               uint32_t time)
{
    idle_check_t *self = (idle_check_t *)explorer;
    const bool follows_pivot = explorer->run.top_frame->call->fixed == call->fixed;
    const pdist_var leaving = self->leaving;
    const outcome_t *outcomes = explorer->resolve(explorer, call, time);
    if (outcomes && follows_pivot &&
        set_has_member(graph_make_set(explorer->run.graph, outcomes->seen_improving), leaving))
        measure_stop(explorer->measure, MEASURE_UNSUPPORTED);
    return outcomes;
}

static bool are_leaving_variables_idle(workspace_t *workspace)
{
    const pdist_analysis saved_analysis = workspace->analysis;
    workspace->analysis.rule_config.rule = &rule_msw;
    workspace->analysis.engine = PDIST_ENGINE_MEMO;
    workspace->analysis.counted_event = PDIST_EVENT_PIVOT;
    arena_t arena;
    arena_init(&arena, &workspace->context);
    example_measure_t measure;
    example_init(&measure, &arena, false, UINT64_MAX);
    idle_check_t self = {0};
    workspace_init_explorer(&self.explorer, workspace, &measure.base, NULL);
    self.engine_hooks = self.explorer.run.hooks;
    self.hooks = *self.engine_hooks;
    self.hooks.pivot = record_pivot;
    self.explorer.run.hooks = &self.hooks;
    self.explorer.intercept = resolve_and_check_call;
    const bool are_idle = self.explorer.idle_procedure &&
                          !graph_get_vertex(&workspace->graph, 0)->unbounded &&
                          workspace_evaluate_vertex(workspace, &self.explorer, 0);
    arena_clear(&arena);
    workspace->analysis = saved_analysis;
    return are_idle;
}

bool agreement_check_two_rows(workspace_t *workspace)
{
    if (!is_list_rule(&workspace->analysis) || !few_rows_is_applicable(workspace) ||
        few_rows_get_rank(workspace) > 2)
        return false;
    /* The program has an optimum exactly if any one run ends without an improving column. */
    sampled_run_t run;
    return workspace_sample_run(&run, workspace, &workspace->graph.arena, 0, NULL) &&
           !graph_get_vertex(&workspace->graph, run.end.vertex)->improving;
}

agreement_proof_t agreement_prove(workspace_t *workspace)
{
    if (!is_list_rule(&workspace->analysis))
        return AGREEMENT_UNPROVED;
    if (program_get_kind(workspace->analysis.program) == KIND_CUBE)
        return AGREEMENT_ON_CUBE;
    return agreement_check_two_rows(workspace) || are_leaving_variables_idle(workspace)
               ? AGREEMENT_BY_IDLE_VARIABLES
               : AGREEMENT_UNPROVED;
}
