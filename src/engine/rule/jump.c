/* Jumps: simultaneous switches of several MDP states, passed to the engine as consecutive
 * pivots. */
#include "engine/rule/run.h"

static uint32_t get_mdp_state(const pdist_run *run, pdist_var variable)
{
    return program_get_state(run->graph->program, variable);
}

static bool check_jump_allowed(pdist_run *run, pdist_basis d)
{
    if (run_validate_action(run, d) && !(run->settings.rule_config.rule->flags & PDIST_RULE_JUMPS))
        RUN_REPORT_MISSING_FLAG(run, "uses MDP states without ", JUMPS, jumps);
    return !run_is_stopped(run);
}

pdist_set pdist_same_state(pdist_run *run, pdist_set candidates, pdist_var variable)
{
    graph_t *graph = run->graph;
    if (!check_jump_allowed(run, run->top_frame->call->basis))
        return graph->empty_set;
    const uint32_t state = get_mdp_state(run, variable);
    size_t count = 0;
    PDIST_FOR_EACH (other, candidates)
        if (state != NO_MDP_STATE && get_mdp_state(run, other) == state)
            graph->variable_list[count++] = other;
    return set_create_from_members(graph->empty_set, graph->variable_list, count);
}

/* Returns the member of `candidates` with the smallest state above `state`, or PDIST_NO_VAR if
 * there is none. */
static pdist_var find_next_by_state(const pdist_run *run, pdist_set candidates, uint32_t state)
{
    pdist_var next = PDIST_NO_VAR;
    PDIST_FOR_EACH (variable, candidates)
        if (get_mdp_state(run, variable) > state &&
            (next == PDIST_NO_VAR || get_mdp_state(run, variable) < get_mdp_state(run, next)))
            next = variable;
    return next;
}

static bool validate_jump(pdist_run *run, pdist_basis d, pdist_set entering)
{
    if (pdist_set_is_empty(entering))
        run_report_error(run, "jumps with an empty set");
    if (d.vertex != run->current_vertex)
        run_report_error(run, "jumps from a basis other than the current basis");
    PDIST_FOR_EACH (column, entering) {
        if (pdist_leaving(run, d, column) == PDIST_NO_VAR && !run_is_stopped(run))
            run_report_error(run, "jumps in column %s, which is unbounded",
                             run_get_variable_name(run, column));
        if (pdist_set_size(pdist_same_state(run, entering, column)) > 1)
            run_report_error(run, "jumps to both %s and another action of its state",
                             run_get_variable_name(run, column));
    }
    return !run_is_stopped(run);
}

static bool is_unbounded(const graph_t *graph, uint32_t vertex, pdist_var column)
{
    return pdist_set_has(graph_make_set(graph, graph_get_vertex(graph, vertex)->unbounded), column);
}

/* Each switch was improving at the initial basis. If an intermediate policy is nonterminating, its
 * closed class therefore has positive average gain, and the switch that leads to it is an unbounded
 * column. */
pdist_basis pdist_jump(pdist_run *run, pdist_basis d, pdist_set entering)
{
    if (!check_jump_allowed(run, d) || !validate_jump(run, d, entering))
        return d;
    pdist_count(run, PDIST_EVENT_ROUND, 1);
    if (run->counts_moves)
        run_count_move(run);
    const pdist_set rows = graph_get_basis(run->graph, d.vertex);
    for (pdist_var column = find_next_by_state(run, entering, NO_MDP_STATE);
         column != PDIST_NO_VAR && !run_is_stopped(run) &&
         !is_unbounded(run->graph, d.vertex, column);
         column = find_next_by_state(run, entering, get_mdp_state(run, column))) {
        const pdist_step step = {find_next_by_state(run, rows, get_mdp_state(run, column) - 1),
                                 column};
        d = run_apply_step(run, d, step, graph_apply_pivot(run->graph, d.vertex, step));
    }
    return d;
}
