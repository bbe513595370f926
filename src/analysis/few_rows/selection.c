/* Decides between the few-rows method and the engine. */
#include "analysis/few_rows/few_rows.h"

#include "rules/rules.h"

enum {
    MAX_RANK = 60, /* so that the exponents fit their fields; see exponents_t */
    /* On smaller programs the engine takes about a millisecond. */
    MIN_COLUMN_COUNT = 10,
    MIN_CONSTRAINT_COUNT = 7,
    /* From this size on the method is faster than the engine on square programs too, unless many
     * threads wait for the largest of its tasks. */
    MIN_SQUARE_SIZE = 13,
    MAX_SQUARE_THREAD_COUNT = 4,
    /* The engine's table takes about this many bytes for each subset of the columns. */
    ENGINE_BYTES_PER_SUBSET = 2048
};

uint32_t few_rows_get_column_count(const workspace_t *workspace)
{
    const uint32_t count = workspace->graph.column_count;
    return analysis_is_simplex(&workspace->analysis)
               ? count
               : set_get_size(workspace->graph.variables) - count;
}

uint32_t few_rows_get_rank(const workspace_t *workspace)
{
    return set_get_size(workspace->graph.variables) - few_rows_get_column_count(workspace);
}

static bool is_supported_event(const pdist_rule *rule, pdist_event event)
{
    if (rule == &rule_msw || rule == &rule_kalai)
        return event == PDIST_EVENT_PIVOT;
    if (rule == &rule_basis_pivot)
        return event == PDIST_EVENT_PIVOT || event == PDIST_EVENT_VIOLATION_TEST;
    return rule == &rule_seidel && event != PDIST_EVENT_CALL;
}

bool few_rows_is_applicable(const workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    const pdist_rule *rule = analysis->rule_config.rule;
    if (!is_supported_event(rule, analysis->counted_event) || analysis->program->may_cycle ||
        graph_get_oracle_level(&workspace->graph) < ORACLE_SIGNS)
        return false;
    const uint32_t rank = few_rows_get_rank(workspace), min_rank = rule == &rule_seidel ? 2 : 1;
    return rank >= min_rank && rank <= MAX_RANK;
}

/* Whether each column of the start has its own leaving row, as in a cube. There nearly every column
 * of a nested call is a present one, so the method merges few of the engine's states. */
static bool resembles_cube(workspace_t *workspace)
{
    graph_t *graph = &workspace->graph;
    const pdist_set columns = graph_get_nonbasis(graph, 0);
    pdist_set rows = graph->empty_set;
    PDIST_FOR_EACH (column, columns) {
        const pdist_var row = graph_get_leaving(graph, 0, column);
        if (row == PDIST_NO_VAR || pdist_set_has(rows, row))
            return false;
        rows = pdist_set_with(rows, row);
    }
    return true;
}

bool few_rows_is_preferred(workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    if (analysis->engine != PDIST_ENGINE_MEMO || !few_rows_is_applicable(workspace))
        return false;
    const uint32_t column_count = few_rows_get_column_count(workspace);
    const bool is_wide = column_count > few_rows_get_rank(workspace);
    if (!analysis_is_simplex(analysis))
        return column_count >= MIN_CONSTRAINT_COUNT &&
               (is_wide || analysis->rule_config.rule != &rule_seidel);
    if (column_count < MIN_COLUMN_COUNT)
        return false;
    if (is_wide)
        return true;
    const size_t max_bytes = workspace->context.budget->max_bytes;
    const bool may_exceed_limit = max_bytes && max_bytes >> column_count < ENGINE_BYTES_PER_SUBSET;
    const bool is_large = column_count >= MIN_SQUARE_SIZE &&
                          analysis_get_thread_count(analysis) <= MAX_SQUARE_THREAD_COUNT;
    return (may_exceed_limit || is_large) && !resembles_cube(workspace);
}
