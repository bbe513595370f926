/* Validates pivots and subprograms and forwards them to the engine. */
#include "engine/rule/oracles.h"

pdist_basis pdist_pivot(pdist_run *run, pdist_basis d, pdist_var entering)
{
    graph_edge_t *edge = run_get_improving_edge(run, d, entering);
    const pdist_var leaving = edge ? run_get_leaving_row(run, d, edge) : PDIST_NO_VAR;
    if (run_is_stopped(run))
        return d;
    if (!edge)
        run_report_error(run, "pivots in column %s, which is unbounded",
                         run_get_variable_name(run, entering));
    else if (!run->allows_revisits && d.vertex != run->current_vertex)
        run_report_revisit(run, "pivots from");
    if (!edge || context_has_error(run->context))
        return d;
    if (edge_is_tied(edge) && !run_record_tie(run, d, "the ratio test ties in column", entering))
        return d;
    if (run->counts_moves)
        run_count_move(run);
    const pdist_step step = {leaving, entering};
    return run_apply_step(run, d, step,
                          leaving == edge->leaving ? graph_follow_edge(run->graph, d.vertex, edge)
                                                   : graph_apply_pivot(run->graph, d.vertex, step));
}

static bool check_any_basis_allowed(pdist_run *run, pdist_basis d)
{
    if (run_validate_action(run, d) && !run->allows_any_basis)
        RUN_REPORT_MISSING_FLAG(run, "uses a non-simplex operation without ", ANY_BASIS, any_basis);
    return !run_is_stopped(run);
}

pdist_basis pdist_exchange(pdist_run *run, pdist_basis d, pdist_var leaving, pdist_var entering)
{
    if (!check_any_basis_allowed(run, d))
        return d;
    if (leaving > run->graph->last_variable || entering > run->graph->last_variable ||
        pdist_entry_sign(run, d, leaving, entering) == 0) {
        run_report_error(run, "pivots on (%s,%s), which is not a nonzero entry",
                         run_get_variable_name(run, leaving), run_get_variable_name(run, entering));
        return d;
    }
    if (++run->top_frame->exchange_count >
        run->max_steps_since_pivot + 16 * run->graph->vertices.count) {
        run_report_error(run, "loops: it repeatedly pivots among the same bases");
        return d;
    }
    pdist_step step = {leaving, entering};
    return run_apply_step(run, d, step, graph_apply_exchange(run->graph, d.vertex, step));
}

typedef bool violation_test_t(pdist_run *run, pdist_basis d, pdist_var row);

static bool validate_subprogram(pdist_run *run, pdist_basis d, pdist_var goal, pdist_set enforced,
                                violation_test_t *is_violated)
{
    if (!check_any_basis_allowed(run, d))
        return false;
    pdist_set rows = pdist_set_intersection(pdist_rows(run, d), enforced);
    PDIST_FOR_EACH (row, rows)
        if (is_violated(run, d, row))
            run_report_error(run, "enforces row %s, which is violated",
                             run_get_variable_name(run, row));
    if (goal != PDIST_OBJECTIVE && !is_violated(run, d, goal))
        run_report_error(run, "sets the goal to row %s, which is not violated",
                         run_get_variable_name(run, goal));
    return !run_is_stopped(run);
}

pdist_basis pdist_subprogram(pdist_run *run, pdist_basis d, pdist_var goal, pdist_set enforced)
{
    if (!validate_subprogram(run, d, goal, enforced, pdist_is_violated))
        return d;
    uint32_t vertex = graph_enter_subprogram(run->graph, d.vertex, goal, enforced);
    return vertex == NO_VERTEX ? d : (pdist_basis){vertex, d.tag};
}

static bool is_negative(pdist_run *run, pdist_basis d, pdist_var row)
{
    return pdist_entry_sign(run, d, row, PDIST_CONSTANT) < 0;
}

pdist_basis pdist_stage(pdist_run *run, pdist_basis d, pdist_var goal, pdist_set enforced)
{
    if (!validate_subprogram(run, d, goal, enforced, is_negative))
        return d;
    uint32_t vertex = graph_enter_stage(run->graph, d.vertex, goal, enforced);
    return vertex == NO_VERTEX ? d : (pdist_basis){vertex, d.tag};
}
