#include "analysis/flows/flows.h"

#include "analysis/flows/edge_probability.h"
#include "analysis/flows/edge_uses.h"
#include "analysis/series_pass.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

/* Sets the column values of `node`. For a dual rule they are the negated reduced costs of the
 * dual. */
static void add_point(flow_graph_t *flows, flow_node_t *node, workspace_t *workspace,
                      uint32_t vertex)
{
    const pdist_var *columns = workspace->analysis.program->dictionary->nonbasis + 1;
    node->column_values = arena_alloc(&flows->arena, flows->column_count * sizeof(mpq_t));
    for (uint32_t j = 0; node->column_values && j < flows->column_count; j++) {
        mpq_init(node->column_values[j]);
        if (!workspace->analysis.rule_config.is_dual)
            graph_get_entry(node->column_values[j], &workspace->graph, vertex, columns[j],
                            PDIST_CONSTANT);
        else if (graph_get_entry(node->column_values[j], &workspace->graph, vertex, PDIST_OBJECTIVE,
                                 columns[j]))
            mpq_neg(node->column_values[j], node->column_values[j]);
    }
}

static void clear_node(const flow_graph_t *flows, flow_node_t *node)
{
    mpq_clear(node->objective_value);
    for (uint32_t j = 0; node->column_values && j < flows->column_count; j++)
        mpq_clear(node->column_values[j]);
}

static uint32_t add_node(flow_graph_t *flows, workspace_t *workspace, uint32_t vertex)
{
    graph_t *graph = &workspace->graph;
    const pdist_set basis =
        graph_get_primal_basis(graph, vertex, workspace->analysis.rule_config.is_dual);
    size_t basis_size = 0;
    PDIST_FOR_EACH (variable, basis)
        graph->variable_list[basis_size++] = variable;
    uint32_t id =
        intern_add_key(&flows->node_ids, graph->variable_list, basis_size * sizeof(pdist_var));
    flow_node_t *node = id == flows->nodes.count ? VECTOR_PUSH(&flows->arena, flows->nodes) : NULL;
    if (!node)
        return id;
    *node = (flow_node_t){.basis = (const pdist_var *)intern_get_key(&flows->node_ids, id)->words,
                          .basis_size = basis_size};
    mpq_init(node->objective_value);
    node->input_index = graph_get_input_index(graph, vertex);
    if (graph_get_oracle_level(graph) == ORACLE_NUMBERS)
        workspace_get_objective_value(node->objective_value, workspace, vertex);
    if (flows->column_count)
        add_point(flows, node, workspace, vertex);
    return id;
}

static flow_edge_t *add_edge(flow_graph_t *flows, workspace_t *workspace, const factor_t *pivot)
{
    uint32_t key[] = {add_node(flows, workspace, pivot->from_vertex), 0};
    key[1] = add_node(flows, workspace, pivot->to_vertex);
    uint32_t id = context_has_error(&flows->context)
                      ? INTERN_NONE
                      : intern_add_key(&flows->edge_ids, key, sizeof key);
    if (id != flows->edges.count)
        return id == INTERN_NONE ? NULL : &flows->edges.items[id];
    mpq_t *probabilities = arena_alloc(&flows->arena, flows->rule_count * sizeof(mpq_t));
    flow_edge_t *edge = probabilities ? VECTOR_PUSH(&flows->arena, flows->edges) : NULL;
    if (!edge)
        return NULL;
    *edge = (flow_edge_t){key[0], key[1], pivot->step, probabilities};
    for (size_t k = 0; k < flows->rule_count; k++)
        mpq_init(probabilities[k]);
    return edge;
}

typedef struct {
    flow_graph_t *flows;
    workspace_t *workspace;
    size_t rule_index;
} flow_task_t;

static void add_edge_probability(void *user_data, const factor_t *pivot, mpq_srcptr probability)
{
    const flow_task_t *task = user_data;
    flow_edge_t *edge = add_edge(task->flows, task->workspace, pivot);
    if (edge)
        mpq_add(edge->probabilities[task->rule_index], edge->probabilities[task->rule_index],
                probability);
}

/* Adds the rule's edges with the edge-uses measure. Returns false if that measure does not support
 * the runs. */
static bool add_edges_by_use_counts(flow_task_t *task)
{
    arena_t arena;
    arena_init(&arena, &task->workspace->context);
    edge_uses_measure_t measure;
    edge_uses_init(&measure, &arena);
    if (workspace_run_pass(task->workspace, &measure.base, NULL))
        edge_uses_report(&measure, add_edge_probability, task);
    edge_uses_clear(&measure);
    arena_clear(&arena);
    return measure.base.state != MEASURE_UNSUPPORTED;
}

/* Adds the rule's edges with a series measure, and returns its final state. This supports edges
 * that are used twice, but stores for each state all edges that its runs use. */
static measure_state_t add_edges_by_series(flow_task_t *task)
{
    edge_index_t edge_index = {.graph = &task->workspace->graph};
    intern_init(&edge_index.edge_ids, &edge_index.graph->arena);
    series_pass_t pass;
    series_pass_init(&pass, task->workspace, &edge_probability_algebra, &edge_index);
    const series_t *series = series_pass_run(&pass, task->workspace, NULL);
    mpq_t probability;
    mpq_init(probability);
    for (size_t i = 1; series && i < series->count; i++) {
        series_get_coefficient(probability, series, i);
        add_edge_probability(task, &edge_index.edges.items[series_get_keys(series)[i] - 1],
                             probability);
    }
    mpq_clear(probability);
    return series_pass_clear(&pass);
}

static void add_rule(pdist_result *result, workspace_t *workspace, void *user_data)
{
    flow_task_t *task = user_data;
    task->workspace = workspace;
    uint32_t start_node = add_node(task->flows, workspace, 0);
    if (start_node < task->flows->nodes.count)
        task->flows->nodes.items[start_node].start_mask |= UINT32_C(1) << task->rule_index % 32;
    if (!analysis_never_revisits_basis(&workspace->analysis) || !add_edges_by_use_counts(task))
        result_set_enumeration_outcome(result, add_edges_by_series(task));
}

/* Adds `from_vertex` and its outgoing edges. An edge that improves in neither direction is directed
 * so that the lower variable enters. */
static void add_vertex_edges(flow_graph_t *flows, workspace_t *workspace, uint32_t from_vertex)
{
    graph_t *graph = &workspace->graph;
    add_node(flows, workspace, from_vertex);
    PDIST_FOR_EACH (entering, graph_get_nonbasis(graph, from_vertex)) {
        const pdist_step step = {graph_get_leaving(graph, from_vertex, entering), entering};
        const uint32_t to_vertex =
            step.leaving == PDIST_NO_VAR ? NO_VERTEX : graph_apply_pivot(graph, from_vertex, step);
        if (to_vertex != NO_VERTEX &&
            (pdist_set_has(graph_make_set(graph, graph_get_vertex(graph, from_vertex)->improving),
                           entering) ||
             (entering < step.leaving &&
              !pdist_set_has(graph_make_set(graph, graph_get_vertex(graph, to_vertex)->improving),
                             step.leaving))))
            add_edge(flows, workspace,
                     &(factor_t){.from_vertex = from_vertex, .to_vertex = to_vertex, .step = step});
    }
}

static void add_unused_edges(flow_graph_t *flows)
{
    pdist_analysis simplex_analysis = *flows->group.analyses;
    simplex_analysis.rule_config = (rule_config_t){.rule = pdist_rule_find("bland")};
    simplex_analysis.shared_start = NULL;
    workspace_t workspace;
    const bool has_start = workspace_open(&workspace, &simplex_analysis);
    for (uint32_t vertex = 0; has_start && vertex < workspace.graph.vertices.count &&
                              !context_has_error(&flows->context) &&
                              context_poll(&workspace.context, workspace.graph.last_variable);
         vertex++)
        add_vertex_edges(flows, &workspace, vertex);
    workspace_close(&workspace, &flows->context.error);
}

static int compare_nodes(const void *left, const void *right)
{
    const flow_node_t *a = left, *b = right;
    for (size_t i = 0; i < a->basis_size && i < b->basis_size; i++)
        if (a->basis[i] != b->basis[i])
            return a->basis[i] > b->basis[i] ? -1 : 1;
    return 0;
}

static int compare_edges(const void *left, const void *right)
{
    const flow_edge_t *a = left, *b = right;
    return a->from_node != b->from_node ? compare_u64(a->from_node, b->from_node)
                                        : compare_u64(a->to_node, b->to_node);
}

static void renumber_endpoints(flow_graph_t *flows, const uint32_t *new_indices)
{
    for (size_t i = 0; i < flows->edges.count; i++) {
        flows->edges.items[i].from_node = new_indices[flows->edges.items[i].from_node];
        flows->edges.items[i].to_node = new_indices[flows->edges.items[i].to_node];
    }
}

static void sort_graph(flow_graph_t *flows)
{
    uint32_t *new_indices = arena_alloc(&flows->arena, flows->nodes.count * sizeof *new_indices);
    if (!new_indices)
        return;
    qsort(flows->nodes.items, flows->nodes.count, sizeof(flow_node_t), compare_nodes);
    for (uint32_t i = 0; i < flows->nodes.count; i++) {
        const flow_node_t *node = &flows->nodes.items[i];
        new_indices[intern_find_key(&flows->node_ids, node->basis,
                                    node->basis_size * sizeof(pdist_var))] = i;
    }
    renumber_endpoints(flows, new_indices);
    if (flows->edges.count)
        qsort(flows->edges.items, flows->edges.count, sizeof(flow_edge_t), compare_edges);
}

bool flows_compute(flow_graph_t *flows, const pdist_analysis *const *analyses,
                   size_t analysis_count, uint32_t options, pdist_error *error)
{
    *flows = (flow_graph_t){.rule_count = analysis_count};
    if (options & FLOWS_WITH_POINTS)
        flows->column_count = pdist_program_columns(analyses[0]->program);
    if (!analysis_group_init(&flows->group, analyses, analysis_count, error))
        return false;
    context_init(&flows->context, flows->group.analyses->shared_budget);
    arena_init(&flows->arena, &flows->context);
    intern_init(&flows->node_ids, &flows->arena);
    intern_init(&flows->edge_ids, &flows->arena);
    flows->results = arena_alloc_array(&flows->arena, analysis_count * sizeof *flows->results);
    for (size_t k = 0; k < analysis_count && !context_has_error(&flows->context); k++)
        flows->results[k] = result_run_query(&flows->group.analyses[k], add_rule,
                                             &(flow_task_t){flows, NULL, k}, &flows->context.error);
    if (!context_has_error(&flows->context) && options & FLOWS_WITH_UNUSED)
        add_unused_edges(flows);
    if (!context_has_error(&flows->context) && flows->nodes.count)
        sort_graph(flows);
    return context_finish(&flows->context, error);
}

void flows_clear(flow_graph_t *flows)
{
    for (size_t i = 0; i < flows->nodes.count; i++)
        clear_node(flows, &flows->nodes.items[i]);
    for (size_t i = 0; i < flows->edges.count; i++)
        for (size_t k = 0; k < flows->rule_count; k++)
            mpq_clear(flows->edges.items[i].probabilities[k]);
    for (size_t k = 0; flows->results && k < flows->rule_count; k++)
        pdist_result_free(flows->results[k]);
    arena_clear(&flows->arena);
    analysis_group_clear(&flows->group);
}

bool flow_edge_has_different_probabilities(const flow_graph_t *flows, const flow_edge_t *edge)
{
    for (size_t k = 1; k < flows->rule_count; k++)
        if (!mpq_equal(edge->probabilities[k], edge->probabilities[0]))
            return true;
    return false;
}

bool flow_edge_is_used(const flow_graph_t *flows, const flow_edge_t *edge)
{
    return flow_edge_has_different_probabilities(flows, edge) ||
           mpq_sgn(edge->probabilities[0]) > 0;
}

static bool is_below_threshold(const flow_graph_t *flows, const flow_edge_t *edge,
                               mpq_srcptr threshold)
{
    for (size_t k = 0; k < flows->rule_count; k++)
        if (mpq_cmp(edge->probabilities[k], threshold) >= 0)
            return false;
    return true;
}

bool flows_drop_rare_edges(flow_graph_t *flows, mpq_srcptr threshold, pdist_error *error)
{
    /* Each element is first whether the node has an edge, and then the node's new index. */
    uint32_t *new_indices =
        arena_alloc_array(&flows->arena, (flows->nodes.count + 1) * sizeof *new_indices);
    if (!new_indices)
        return context_finish(&flows->context, error);
    size_t edge_count = 0;
    for (size_t i = 0; i < flows->edges.count; i++) {
        const flow_edge_t edge = flows->edges.items[i];
        if (!is_below_threshold(flows, &edge, threshold)) {
            new_indices[edge.from_node] = new_indices[edge.to_node] = 1;
            flows->edges.items[edge_count++] = edge;
            continue;
        }
        for (size_t k = 0; k < flows->rule_count; k++)
            mpq_clear(edge.probabilities[k]);
    }
    uint32_t node_count = 0;
    for (size_t i = 0; i < flows->nodes.count; i++) {
        if (new_indices[i] || flows->nodes.items[i].start_mask)
            flows->nodes.items[new_indices[i] = node_count++] = flows->nodes.items[i];
        else
            clear_node(flows, &flows->nodes.items[i]);
    }
    flows->nodes.count = node_count;
    flows->edges.count = edge_count;
    renumber_endpoints(flows, new_indices);
    return true;
}
