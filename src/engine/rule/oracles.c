#include "engine/rule/oracles.h"

static pdist_set subtract_fixed(const pdist_run *run, uint64_t word, pdist_set fixed)
{
    return graph_make_set(
        run->graph, set_combine(run->graph->empty_set.pool, SET_DIFFERENCE, word, fixed.word));
}

static inline bool validate_query(pdist_run *run, pdist_basis d, bool queries_edges)
{
    if (!run_validate_action(run, d))
        return false;
    if (run->hooks->query)
        run->hooks->query(run, d.vertex, queries_edges);
    return true;
}

/* Returns the vertex of `d`, or NULL if the rule may not query its improving columns. */
static inline const graph_vertex_t *get_simplex_vertex(pdist_run *run, pdist_basis d)
{
    if (!validate_query(run, d, true))
        return NULL;
    const graph_vertex_t *record = graph_get_vertex(run->graph, d.vertex);
    if (record->view != VIEW_NO_EDGES)
        return record;
    run_report_error(run, "queries improving columns outside a subprogram");
    return NULL;
}

pdist_set pdist_empty_set(pdist_run *run)
{
    return run->graph->empty_set;
}

pdist_var pdist_last_variable(const pdist_run *run)
{
    return run->graph->last_variable;
}

pdist_set pdist_starting_columns(pdist_run *run)
{
    return pdist_set_without(graph_get_nonbasis(run->graph, 0), ARTIFICIAL_VARIABLE);
}

pdist_set pdist_rows(pdist_run *run, pdist_basis d)
{
    return validate_query(run, d, false) ? graph_get_basis(run->graph, d.vertex)
                                         : run->graph->empty_set;
}

pdist_set pdist_open_columns(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return subtract_fixed(
        run, validate_query(run, d, false) ? graph_get_vertex(run->graph, d.vertex)->nonbasis : 0,
        fixed);
}

pdist_set pdist_improving_columns(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    const graph_vertex_t *record = get_simplex_vertex(run, d);
    return subtract_fixed(run, record ? record->improving : 0, fixed);
}

bool pdist_is_terminal(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    const graph_vertex_t *record = get_simplex_vertex(run, d);
    return !record || !subtract_fixed(run, record->improving, fixed).word ||
           subtract_fixed(run, record->unbounded, fixed).word;
}

pdist_var pdist_nearly_optimal(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_set improving = pdist_improving_columns(run, d, fixed);
    return pdist_set_size(improving) == 1 ? pdist_set_next(improving, 0) : PDIST_NO_VAR;
}

graph_edge_t *run_get_improving_edge(pdist_run *run, pdist_basis d, pdist_var entering)
{
    const graph_vertex_t *record = get_simplex_vertex(run, d);
    if (record && !set_has_member(graph_make_set(run->graph, record->improving), entering))
        run_report_error(run, "selects column %s, which is not improving",
                         run_get_variable_name(run, entering));
    if (!record || context_has_error(run->context) ||
        set_has_member(graph_make_set(run->graph, record->unbounded), entering))
        return NULL;
    return graph_get_edge(run->graph, d.vertex, entering);
}

static pdist_var draw_leaving_row(pdist_run *run, uint32_t vertex, pdist_var entering,
                                  pdist_set rows)
{
    for (size_t k = 0; k < run->tie_draws.count; k++) {
        const tie_draw_t *draw = &run->tie_draws.items[k];
        if (draw->vertex == vertex && draw->step.entering == entering)
            return draw->step.leaving;
    }
    const pdist_var leaving = pdist_choose(run, rows);
    tie_draw_t *slot = VECTOR_PUSH(run->arena, run->tie_draws);
    if (slot)
        *slot = (tie_draw_t){vertex, {leaving, entering}};
    return leaving;
}

/* The goal of a subprogram wins ties: it is reached at zero, which a rule detects only when it
 * leaves the basis. */
pdist_var run_break_tie(pdist_run *run, pdist_basis d, pdist_var entering)
{
    const pdist_set rows = graph_get_tied_rows(run->graph, d.vertex, entering);
    const pdist_var goal = graph_get_goal(run->graph, d.vertex);
    if (run_is_stopped(run))
        return PDIST_NO_VAR;
    if (goal != PDIST_OBJECTIVE && pdist_set_has(rows, goal))
        return goal;
    return run->settings.ties == PDIST_TIES_LEAST ? pdist_set_next(rows, 0)
                                                  : draw_leaving_row(run, d.vertex, entering, rows);
}

pdist_var pdist_leaving(pdist_run *run, pdist_basis d, pdist_var entering)
{
    const graph_edge_t *edge = run_get_improving_edge(run, d, entering);
    return edge ? run_get_leaving_row(run, d, edge) : PDIST_NO_VAR;
}

static bool check_oracle_level(pdist_run *run, pdist_basis d, oracle_level_t required_level)
{
    if (run_validate_action(run, d) && graph_get_oracle_level(run->graph) < required_level)
        run_report_error(run, "reads %s, which %s does not provide",
                         oracle_level_get_name(required_level),
                         program_kind_get_name(run->graph->source->kind));
    return !run_is_stopped(run);
}

/* Maps PDIST_OBJECTIVE to the goal of the current subprogram, and any other `row` to itself. */
static pdist_var resolve_row(const pdist_run *run, pdist_basis d, pdist_var row)
{
    return row == PDIST_OBJECTIVE ? graph_get_goal(run->graph, d.vertex) : row;
}

static void report_invalid_entry(pdist_run *run, pdist_basis d, pdist_var row, pdist_var column)
{
    if (row != PDIST_OBJECTIVE && !pdist_set_has(graph_get_basis(run->graph, d.vertex), row))
        run_report_error(run, "passes %s as a row, but it is not basic",
                         run_get_variable_name(run, row));
    else
        run_report_error(run, "passes %s as a column, but it is not nonbasic",
                         run_get_variable_name(run, column));
}

void pdist_entry(mpq_t entry, pdist_run *run, pdist_basis d, pdist_var row, pdist_var column)
{
    if (check_oracle_level(run, d, ORACLE_NUMBERS)) {
        row = resolve_row(run, d, row);
        if (graph_get_entry(entry, run->graph, d.vertex, row, column))
            return;
        report_invalid_entry(run, d, row, column);
    }
    mpq_set_ui(entry, 1, 1); /* nonzero, so that the rule can divide by it */
}

void pdist_step_length(mpq_t length, pdist_run *run, pdist_basis d, pdist_var entering)
{
    const graph_edge_t *edge = run_get_improving_edge(run, d, entering);
    if (!edge) {
        if (!run_is_stopped(run))
            run_report_error(run, "queries the step length of column %s, which is unbounded",
                             run_get_variable_name(run, entering));
        mpq_set_ui(length, 1, 1);
        return;
    }
    mpq_t slope;
    mpq_init(slope);
    pdist_entry(length, run, d, edge->leaving, PDIST_CONSTANT);
    pdist_entry(slope, run, d, edge->leaving, entering);
    mpq_div(length, length, slope);
    mpq_neg(length, length);
    mpq_clear(slope);
}

int pdist_entry_sign(pdist_run *run, pdist_basis d, pdist_var row, pdist_var column)
{
    if (!check_oracle_level(run, d, ORACLE_SIGNS))
        return 0;
    row = resolve_row(run, d, row);
    int sign = graph_get_entry_sign(run->graph, d.vertex, row, column);
    if (sign != NO_SUCH_ENTRY)
        return sign;
    report_invalid_entry(run, d, row, column);
    return 0;
}

bool pdist_is_violated(pdist_run *run, pdist_basis d, pdist_var row)
{
    int sign = pdist_entry_sign(run, d, row, PDIST_CONSTANT);
    if (run_is_stopped(run) || (row = resolve_row(run, d, row)) == PDIST_OBJECTIVE)
        return false;
    return sign || !ties_are_perturbed(run->settings.ties)
               ? sign < 0
               : graph_is_violated(run->graph, d.vertex, row) &&
                     run_record_tie(run, d, "the constant is zero in row", row);
}
