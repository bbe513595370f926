#include "analysis/few_rows/oracle.h"

#include "analysis/few_rows/bitset.h"
#include "rules/basis_pivot.h"
#include "rules/rules.h"
#include "rules/seidel.h"

bool oracle_init(oracle_t *oracle, const pdist_analysis *analysis)
{
    if (!workspace_open(&oracle->workspace, analysis))
        return false;
    graph_t *graph = &oracle->workspace.graph;
    oracle->width = graph->last_variable / 64 + 1;
    oracle->fixed = graph->empty_set;
    oracle->is_seidel = analysis->rule_config.rule == &rule_seidel;
    oracle->variables = arena_alloc(&graph->arena, (graph->last_variable + 1) * sizeof(pdist_var));
    oracle->edges = arena_alloc(&graph->arena, (graph->last_variable + 1) * sizeof(oracle_edge_t));
    static const engine_hooks_t no_hooks = {0}; /* the procedures below only read signs */
    const run_settings_t settings = workspace_get_run_settings(&oracle->workspace);
    run_init(&oracle->run, &no_hooks, graph, &graph->arena, &settings);
    return !context_has_error(&oracle->workspace.context);
}

bool oracle_clear(oracle_t *oracle, pdist_error *error)
{
    return workspace_close(&oracle->workspace, error);
}

/* Returns the variables of `bases` that are in `bitset` if `is_member`, and else the others. */
static pdist_set select_variables(oracle_t *oracle, const graph_t *graph, const uint64_t *bitset,
                                  bool is_member)
{
    size_t count = 0;
    for (pdist_var variable = 1; variable <= graph->last_variable; variable++)
        if (bitset_has(bitset, variable) == is_member)
            oracle->variables[count++] = variable;
    return pdist_set_intersection(
        set_create_from_members(graph->empty_set, oracle->variables, count), graph->variables);
}

pdist_set oracle_get_nonbasis(oracle_t *oracle, const graph_t *graph, const uint64_t *key)
{
    return select_variables(oracle, graph, key, oracle->run.allows_any_basis);
}

/* Runs `procedure` at `vertex`, on whichever thread now uses the oracle. */
static void invoke_procedure(oracle_t *oracle, pdist_procedure *procedure, uint32_t vertex,
                             pdist_set set)
{
    stack_guard_init(&oracle->run.stack);
    run_invoke_procedure(&oracle->run, &(call_arguments_t){procedure, {vertex, 0}, set.word});
}

/* Returns the vertex of `key`, which is close to the vertex `parent`, and sets `oracle->fixed`. */
static uint32_t load_key(oracle_t *oracle, const uint64_t *key, uint32_t parent)
{
    graph_t *graph = &oracle->workspace.graph;
    if (oracle->is_seidel)
        oracle->fixed = select_variables(oracle, graph, key + 2 * oracle->width, true);
    return graph_add_bare_vertex(graph, oracle_get_nonbasis(oracle, graph, key), parent);
}

/* Puts each column outside `fixed` at the better of its bounds, in `oracle->corner_key`. */
static pdist_basis find_best_corner(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    oracle_t *oracle = (oracle_t *)run;
    const pdist_set open = pdist_open_columns(run, d, fixed);
    PDIST_FOR_EACH (column, open)
        bitset_assign(oracle->corner_key + oracle->width, column,
                      box_is_column_ascending(run, d, column));
    return d;
}

void oracle_get_start(uint64_t *key, oracle_t *oracle)
{
    const graph_t *graph = &oracle->workspace.graph;
    const pdist_set basic = graph_get_primal_basis(graph, 0, oracle->run.allows_any_basis);
    PDIST_FOR_EACH (variable, basic)
        bitset_assign(key, variable, true);
    oracle->corner_key = key;
    if (oracle->run.allows_any_basis)
        invoke_procedure(oracle, find_best_corner, 0, graph->empty_set);
}

/* Sets the leaving variable of the oracle's first edge to the column in which `seidel` pivots. */
static pdist_basis find_seidel_column(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    oracle_edge_t *edge = ((oracle_t *)run)->edges;
    edge->leaving = seidel_find_column(run, d, edge->entering, pdist_open_columns(run, d, fixed));
    return d;
}

bool oracle_fix_row(uint64_t *key, oracle_t *oracle, pdist_var row, bool is_at_upper)
{
    const uint32_t parent = load_key(oracle, key, 0);
    oracle_edge_t *edge = oracle->edges;
    *edge = (oracle_edge_t){row, PDIST_NO_VAR, .enters_at_upper = is_at_upper};
    if (parent != NO_VERTEX)
        invoke_procedure(oracle, find_seidel_column, parent, oracle->fixed);
    if (edge->leaving == PDIST_NO_VAR)
        return false;
    oracle_apply_edge(key, oracle, edge);
    bitset_assign(key + 2 * oracle->width, row, true);
    const uint32_t vertex = load_key(oracle, key, parent);
    oracle->corner_key = key;
    if (vertex != NO_VERTEX)
        invoke_procedure(oracle, find_best_corner, vertex, oracle->fixed);
    return !context_has_error(&oracle->workspace.context);
}

void oracle_apply_edge(uint64_t *key, const oracle_t *oracle, const oracle_edge_t *edge)
{
    bitset_assign(key, edge->leaving, false);
    bitset_assign(key, edge->entering, true);
    if (oracle->run.allows_any_basis) {
        bitset_assign(key + oracle->width, edge->leaving, false);
        bitset_assign(key + oracle->width, edge->entering, edge->enters_at_upper);
    }
}

static bool is_row_at_zero(pdist_run *run, pdist_basis d, pdist_var row, pdist_set upper)
{
    if (pdist_entry_sign(run, d, row, PDIST_CONSTANT))
        return false;
    PDIST_FOR_EACH (column, upper)
        if (pdist_entry_sign(run, d, row, column))
            return false;
    return true;
}

/* A row at zero is the dual of a zero reduced cost, and a violated row without a pivot column that
 * of an unbounded column. With fixed columns the latter is no violation unless the row is marked.
 */
static pdist_basis list_violated_rows(pdist_run *run, pdist_basis d, pdist_set upper)
{
    oracle_t *oracle = (oracle_t *)run;
    d = box_set_upper(run, d, upper);
    const pdist_set rows = pdist_rows(run, d);
    PDIST_FOR_EACH (row, rows) {
        const violation_t side = (oracle->is_seidel ? seidel_test_row : box_test_row)(run, d, row);
        if (side == WITHIN_BOUNDS) {
            oracle->is_generic &= oracle->is_seidel ? !seidel_is_row_tight(run, d, row)
                                                    : !is_row_at_zero(run, d, row, upper);
            continue;
        }
        const pdist_var column = basis_pivot_find_column(run, d, row, side, oracle->fixed);
        oracle->is_generic &= column != PDIST_NO_VAR || !pdist_set_is_empty(oracle->fixed);
        oracle->edges[oracle->edge_count++] = (oracle_edge_t){
            row, column == PDIST_NO_VAR ? row : column, .enters_at_upper = side == ABOVE_BOX};
    }
    return d;
}

static void list_improving_columns(oracle_t *oracle, uint32_t vertex)
{
    graph_t *graph = &oracle->workspace.graph;
    const source_edge_t *edges = graph_list_edges(graph, vertex, &oracle->edge_count);
    oracle->is_generic = !graph_has_zero_cost(graph, vertex);
    for (size_t i = 0; i < oracle->edge_count; i++) {
        oracle->is_generic &= edges[i].leaving != PDIST_NO_VAR;
        oracle->edges[i] =
            (oracle_edge_t){edges[i].entering, edges[i].leaving, .is_tied = edges[i].is_tied};
    }
}

bool oracle_list_edges(oracle_t *oracle, const uint64_t *key, const uint64_t *neighbor_key)
{
    graph_t *graph = &oracle->workspace.graph;
    const uint32_t parent =
        graph_add_bare_vertex(graph, oracle_get_nonbasis(oracle, graph, neighbor_key), 0);
    const uint32_t vertex = load_key(oracle, key, parent);
    if (vertex == NO_VERTEX)
        return false;
    oracle->edge_count = 0;
    oracle->is_generic = true;
    if (oracle->run.allows_any_basis) {
        const pdist_set upper = select_variables(oracle, graph, key + oracle->width, true);
        invoke_procedure(oracle, list_violated_rows, vertex, upper);
    } else {
        list_improving_columns(oracle, vertex);
    }
    return oracle->is_generic && !context_has_error(&oracle->workspace.context);
}
