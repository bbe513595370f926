/* Reports the bases that the rules reach, and each rule's probability of using each edge. */
#include "analysis/result.h"
#include "commands/analyses/drawing.h"
#include "commands/analyses/outcome.h"
#include "io/scan/notation.h"
#include "lp/model/solution.h"
#include "report/equations.h"

#include <string.h>

enum {
    MAX_READABLE_EDGES = 100,
    MAX_BASIS_LABEL_BYTES = 500
};

typedef struct {
    const analysis_task_t *task;
    flow_graph_t flows;
    coordinates_t model_coordinates; /* set for VIEW_DATA if the program has numeric entries */
} flow_report_context_t;

static const char *format_node(report_item_t *parent, const flow_report_context_t *self,
                               size_t index)
{
    const flow_node_t *node = &self->flows.nodes.items[index];
    return format_basis(parent, self->task->program, node->basis, node->basis_size,
                        node->input_index);
}

static bool has_objective_values(const analysis_task_t *task)
{
    return program_get_oracle_level(task->program) == ORACLE_NUMBERS;
}

/* Returns the index of the first start node if its basis is too long for a label, so that labels
 * are relative to it. Otherwise returns SIZE_MAX. */
static size_t find_reference_node(report_item_t *parent, const flow_report_context_t *self)
{
    if (program_get_oracle_level(self->task->program) == ORACLE_EDGES)
        return SIZE_MAX;
    for (size_t i = 0; i < self->flows.nodes.count; i++)
        if (self->flows.nodes.items[i].start_mask)
            return strlen(format_node(parent, self, i)) > MAX_BASIS_LABEL_BYTES ? i : SIZE_MAX;
    return SIZE_MAX;
}

/* Appends a line with `sign` and the variables that are basic in `node` but not in `other`, if
 * there are any. */
static void append_basis_difference(buffer_t *out, const name_table_t *names, char sign,
                                    const flow_node_t *node, const flow_node_t *other)
{
    bool is_empty = true;
    for (size_t i = 0, j = 0; i < node->basis_size; i++) {
        while (j < other->basis_size && other->basis[j] < node->basis[i])
            j++;
        if (j < other->basis_size && other->basis[j] == node->basis[i])
            continue;
        buffer_printf(out, is_empty ? "\n%c {" : "%c", is_empty ? sign : ' ');
        variables_write(out, names, &node->basis[i], 1);
        is_empty = false;
    }
    buffer_add_text(out, is_empty ? "" : "}");
}

static const char *format_relative_node(report_item_t *parent, const name_table_t *names,
                                        const flow_node_t *node, const flow_node_t *start)
{
    buffer_t *out = format_begin_string(parent);
    buffer_add_text(out, "start");
    append_basis_difference(out, names, '+', node, start);
    append_basis_difference(out, names, '-', start, node);
    return format_end_string(parent);
}

static void write_diagram(report_item_t *diagram, const void *user_data)
{
    const flow_report_context_t *self = user_data;
    const flow_graph_t *flows = &self->flows;
    const size_t reference_index = find_reference_node(diagram, self);
    for (size_t i = 0; i < flows->nodes.count; i++) {
        const flow_node_t *node = &flows->nodes.items[i];
        const char *label = reference_index == SIZE_MAX
                                ? format_node(diagram, self, i)
                                : format_relative_node(diagram, self->task->names, node,
                                                       &flows->nodes.items[reference_index]);
        if (has_objective_values(self->task))
            label = format_string(diagram, "%s\n%s = %s", label,
                                  equations_get_objective_name(diagram, self->task->program),
                                  format_exact_rational(diagram, node->objective_value));
        report_add_diagram_element(
            diagram, (diagram_element_t){{'n', i}, .is_start = node->start_mask != 0}, label);
    }
    for (size_t i = 0; i < flows->edges.count && report_needs_rows(diagram); i++) {
        const flow_edge_t *edge = &flows->edges.items[i];
        const char *label = format_sequence(diagram, self->task->names, &edge->step, 1);
        for (size_t k = 0; k < flows->rule_count; k++)
            label = format_string(diagram, "%s\n%s %s", label, self->task->labels[k],
                                  format_exact_rational(diagram, edge->probabilities[k]));
        report_add_diagram_element(
            diagram,
            (diagram_element_t){{'n', edge->from_node},
                                {'n', edge->to_node},
                                .style = flow_edge_has_different_probabilities(flows, edge)
                                             ? STYLE_HIGHLIGHTED
                                         : flow_edge_is_used(flows, edge) ? STYLE_DEFAULT
                                                                          : STYLE_DIMMED},
            label);
    }
}

static void add_point(report_item_t *row, const flow_report_context_t *self,
                      const flow_node_t *node)
{
    report_item_t *point = report_add_item(
        row, self->model_coordinates.coefficients ? ITEM_MAP : ITEM_NONE, "point", NULL);
    mpq_t value;
    mpq_init(value);
    for (uint32_t j = 0; j < self->model_coordinates.coordinate_count; j++) {
        coordinates_compute_value(value, &self->model_coordinates, j,
                                  node->column_values ? *node->column_values : NULL);
        report_add_rational(point, coordinates_get_name(&self->model_coordinates, j), NULL, value);
    }
    mpq_clear(value);
}

static void write_nodes(report_item_t *table, const void *user_data)
{
    const flow_report_context_t *self = user_data;
    for (size_t i = 0; i < self->flows.nodes.count && report_needs_rows(table); i++) {
        const flow_node_t *node = &self->flows.nodes.items[i];
        report_item_t *row = report_add_row(table);
        report_add_variables(row, "basis", NULL, self->task->names, node->basis, node->basis_size);
        report_add_rational(row, "value", NULL,
                            has_objective_values(self->task) ? node->objective_value : NULL);
        report_add_bool(row, "start", NULL, node->start_mask != 0);
        add_point(row, self, node);
    }
}

static void write_edges(report_item_t *table, const void *user_data)
{
    const flow_report_context_t *self = user_data;
    const analysis_task_t *task = self->task;
    /* hidden row that defines the column headers */
    report_item_t *row = report_restrict_views(0, report_add_row(table));
    report_add_text(row, NULL, "from", "");
    report_add_text(row, NULL, "pivot", "");
    for (size_t k = 0; k < task->rule_count; k++)
        report_add_none(row, NULL, task->labels[k], NULL);
    for (size_t i = 0; i < self->flows.edges.count && report_needs_rows(table); i++) {
        const flow_edge_t *edge = &self->flows.edges.items[i];
        row = report_add_row(table);
        report_add_count(row, "from", NULL, edge->from_node);
        report_add_count(row, "to", NULL, edge->to_node);
        if (table->owner->view != VIEW_DATA)
            report_add_text(row, NULL, "from", format_node(row, self, edge->from_node));
        report_add_pivot(row, "pivot", "pivot", task->names, edge->step);
        report_item_t *cells = report_add_list(row, "probabilities");
        for (size_t k = 0; k < task->rule_count; k++)
            report_add_rational(cells, NULL, task->labels[k], edge->probabilities[k]);
    }
}

static void add_graph(const flow_report_context_t *self, const graph_options_t *options,
                      size_t total_edge_count)
{
    mpq_srcptr threshold = options->threshold;
    const analysis_task_t *task = self->task;
    report_item_t *root = task->root;
    const size_t edge_count = self->flows.edges.count,
                 omitted_count = total_edge_count - edge_count;
    const char *caption = format_string(
        root, "Nodes: %s. Edges: the pivot, and the probability that a run uses it%s.",
        has_objective_values(task) ? "the basis and its objective value" : "vertices",
        task->rule_count > 1 ? "; bold where the rules differ" : "");
    if (find_reference_node(root, self) != SIZE_MAX)
        caption = format_join_strings(
            root, caption, "\n", "A basis is the start with variables added (+) and removed (-).");
    if (!threshold && !options->shows_unused && edge_count > MAX_READABLE_EDGES)
        report_restrict_views(
            VIEW_GRAPHIC,
            report_add_warning(root, WARNING_HINT,
                               "the graph has %zu edges; %s omits those with a lower probability",
                               edge_count, REPORT_OPTION(root, "threshold", "0.1")));
    if (omitted_count) {
        report_restrict_views(
            VIEW_CSV | HUMAN_READABLE_VIEWS | VIEW_WARNINGS,
            report_add_warning(root, WARNING_OMITTED,
                               "%zu of %zu edges are below the threshold and are omitted",
                               omitted_count, total_edge_count));
        caption = format_string(
            root, "%s\nOmitted: %zu of %zu edges, whose probability is below %s.", caption,
            omitted_count, total_edge_count, format_exact_rational(root, threshold));
    }
    report_add_diagram(root, caption, write_diagram, self);
    outcome_add_data(task);
    report_item_t *rules = report_add_list(root, "rules");
    for (size_t k = 0; k < task->rule_count; k++)
        report_add_text(rules, NULL, NULL, task->labels[k]);
    if (threshold) {
        report_add_rational(root, "threshold", NULL, threshold);
        report_add_count(root, "edges_left_out", NULL, omitted_count);
    }
    report_add_table(root, "nodes", NULL, write_nodes, self);
    report_add_table(root, "edges", "", write_edges, self);
}

static void clear_flow_report_context(void *resource)
{
    flows_clear(&((flow_report_context_t *)resource)->flows);
    coordinates_clear(&((flow_report_context_t *)resource)->model_coordinates);
}

/* Fails with `reason` if the view is VIEW_GRAPHIC or the view angles are set. Otherwise adds a
 * warning and returns true. */
static bool handle_missing_polytope(const analysis_task_t *task, const char *reason)
{
    if (task->view == VIEW_GRAPHIC || task->settings->angles)
        return FAIL(task->error, PDIST_ERROR_INPUT,
                    "cannot draw the polytope: %s; Graphviz draws the graph of its bases: "
                    "pdist graph FILE | dot -Tsvg -o graph.svg",
                    reason);
    report_restrict_views(
        ALL_VIEWS & ~VIEW_WARNINGS,
        report_add_warning(task->root, WARNING_OMITTED, "the polytope is omitted: %s", reason));
    return true;
}

/* Adds the polytope graphic. Must be called before edges below the threshold are removed, because
 * pivots between the same two points share one arrow. */
static bool add_polytope(flow_report_context_t *self, const graph_options_t *options)
{
    const analysis_task_t *task = self->task;
    context_t *context = &self->flows.context;
    const char *arrow_caption = PROBABILITY_ARROW_CAPTION;
    if (options->threshold)
        arrow_caption =
            format_string(task->root, "%s Arrows below %s under every rule are omitted.",
                          arrow_caption, format_exact_rational(task->root, options->threshold));
    if (options->shows_unused)
        arrow_caption = format_join_strings(
            task->root, arrow_caption, " ",
            "A grey arrowhead shows the improving direction of an unused edge.");
    polytope_drawing_t *drawing = drawing_create(task, context);
    if (drawing)
        drawing_add_flows(drawing, &self->flows, options->threshold);
    return (drawing && drawing_add_to_report(drawing, arrow_caption, options->shows_unused)) ||
           (context_finish(context, task->error) &&
            handle_missing_polytope(task, "no point is feasible"));
}

bool graph_build_report(report_t *report, const analysis_settings_t *settings,
                        const graph_options_t *options, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    flow_report_context_t *self =
        task ? report_attach_resource(report, sizeof *self, clear_flow_report_context, error)
             : NULL;
    if (!self)
        return false;
    self->task = task;
    const char *unsupported_reason =
        settings->common.supports_polytope ? drawing_get_unsupported_reason(task) : NULL;
    const bool should_draw = settings->common.supports_polytope && !unsupported_reason;
    const bool should_list_points = task->view == VIEW_DATA && has_objective_values(task);
    if ((unsupported_reason && !handle_missing_polytope(task, unsupported_reason)) ||
        (should_list_points && !coordinates_init(&self->model_coordinates, task->program, error)) ||
        !flows_compute(&self->flows, task->analyses, task->rule_count,
                       (should_draw || should_list_points ? FLOWS_WITH_POINTS : 0) |
                           (options->shows_unused ? FLOWS_WITH_UNUSED : 0),
                       error))
        return false;
    for (size_t k = 0; k < task->rule_count; k++)
        task->results[k] = self->flows.results[k];
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    for (size_t k = 0; k < task->rule_count; k++)
        if (pdist_result_outcome(task->results[k]) != PDIST_FINISHED)
            return result_set_no_list_error(task->results[k], error);
    outcome_add_warnings(task);
    const size_t total_edge_count = self->flows.edges.count;
    if ((should_draw && !add_polytope(self, options)) ||
        (options->threshold && !flows_drop_rare_edges(&self->flows, options->threshold, error)))
        return false;
    add_graph(self, options, total_edge_count);
    return true;
}
