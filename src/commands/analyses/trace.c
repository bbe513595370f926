#include "commands/analyses/trace.h"

#include "analysis/queries.h"
#include "analysis/workspace.h"
#include "commands/analyses/calls.h"
#include "engine/measure/example.h"
#include "io/signs/vertex_text.h"
#include "report/equations.h"
#include "report/format.h"

#include <inttypes.h>

typedef struct {
    report_item_t *outline;
    const pdist_analysis *analysis;
    const name_table_t *names;
    describer_t describer; /* allocates from the arena of the run's graph */
    size_t depth;          /* depth of the current call */
    /* The last displayed vertex and dictionary, in which the next pivot is marked. */
    uint32_t vertex;
    dictionary_t *dictionary;
    equations_t *equations;
} tracer_t;

static void add_trace_line(const tracer_t *self, const char *text)
{
    report_add_line(self->outline, self->depth, text);
}

static void add_legend(const tracer_t *self, oracle_level_t oracle_level)
{
    if (self->analysis->rule_config.is_dual)
        add_trace_line(self,
                       "These are the dual dictionaries; a pivot is named as in the primal one.");
    if (oracle_level == ORACLE_SIGNS)
        add_trace_line(self, "Only signs are known: * denotes an unknown positive number.");
    add_trace_line(self, "Improving columns are underlined, and the pivot is boxed.");
    if (self->outline->last_child)
        report_restrict_views(VIEW_LATEX, self->outline->last_child);
}

static void add_basis(void *user_data, graph_t *graph, uint32_t vertex)
{
    tracer_t *self = user_data;
    report_item_t *outline = self->outline;
    const pdist_program *program = self->analysis->program;
    if (vertex == NO_VERTEX)
        return;
    self->vertex = vertex;
    if (graph_get_oracle_level(graph) == ORACLE_EDGES) {
        const uint32_t input_index = graph_get_input_index(graph, vertex);
        vertex_write_outgoing(format_begin_string(outline), program, input_index);
        const char *outgoing = format_end_string(outline);
        add_trace_line(self, format_string(outline, "vertex %s, outgoing %s",
                                           format_basis(outline, program, NULL, 0, input_index),
                                           outgoing));
        return;
    }
    if (!self->equations)
        add_legend(self, graph_get_oracle_level(graph));
    dictionary_free(self->dictionary);
    self->dictionary = graph_build_dictionary(graph, vertex);
    if (!self->dictionary)
        return;
    self->equations =
        equations_create(outline, self->dictionary, program, self->analysis->rule_config.is_dual);
    equations_add_to_outline(outline, self->equations)->depth = self->depth;
}

static pdist_step convert_to_graph_step(const tracer_t *self, pdist_step primal_step)
{
    return self->analysis->rule_config.is_dual
               ? (pdist_step){primal_step.entering, primal_step.leaving}
               : primal_step;
}

/* Adds a pivot. A non-simplex rule may continue from a basis other than the last displayed one,
 * which is then added first. */
static void add_pivot(void *user_data, graph_t *graph, uint32_t source_vertex, pdist_step step)
{
    tracer_t *self = user_data;
    if (graph_get_vertex(graph, source_vertex)->nonbasis !=
        graph_get_vertex(graph, self->vertex)->nonbasis)
        add_basis(self, graph, source_vertex);
    if (self->dictionary)
        equations_mark_pivot(self->outline, self->equations, self->dictionary,
                             convert_to_graph_step(self, step));
    add_trace_line(self, format_string(self->outline, "pivot %s",
                                       format_sequence(self->outline, self->names, &step, 1)));
}

static void add_choice(void *user_data, const choice_event_t *event, uint32_t index)
{
    const tracer_t *self = user_data;
    buffer_t *text = format_begin_string(self->outline);
    if (event->candidates) {
        buffer_printf(text, "choose %s from",
                      names_get_name(self->names, set_select_member(*event->candidates, index)));
        PDIST_FOR_EACH (variable, *event->candidates)
            buffer_printf(text, " %s", names_get_name(self->names, variable));
    } else {
        buffer_printf(text, "choose outcome %u of %u, with probability %" PRIu64 "/%" PRIu64,
                      index + 1, event->count, event->weights[index], event->total);
    }
    add_trace_line(self, format_end_string(self->outline));
}

static const char *format_call(tracer_t *self, graph_t *graph, const call_arguments_t *call)
{
    if (!self->describer.analysis)
        describer_init(&self->describer, &graph->arena, self->analysis);
    const call_description_t description = describe_call(&self->describer, graph, call);
    return calls_format_call(self->outline, self->analysis->program, &description);
}

static void add_call(void *user_data, graph_t *graph, const call_arguments_t *call, uint32_t depth)
{
    tracer_t *self = user_data;
    self->depth = depth - 1;
    add_trace_line(self, format_string(self->outline, "call at depth %u with %s", depth,
                                       format_call(self, graph, call)));
    self->depth = depth;
}

static void add_return(void *user_data, graph_t *graph, const call_arguments_t *caller,
                       pdist_basis end_basis, uint32_t depth)
{
    tracer_t *self = user_data;
    report_item_t *outline = self->outline;
    self->depth = depth - 1;
    add_trace_line(self, end_basis.vertex == NO_VERTEX
                             ? format_string(outline, "repeat the call at depth %u", depth)
                         : caller ? format_string(outline, "return to depth %u with %s", depth - 1,
                                                  format_call(self, graph, caller))
                                  : "return from the first call");
}

pdist_result *trace_record_run(report_item_t *outline, const pdist_analysis *analysis,
                               pdist_error *error)
{
    tracer_t self = {outline, analysis, .names = analysis->program->names};
    const run_observer_t observer = {add_choice, add_pivot, add_basis, add_call, add_return, &self};
    pdist_result *result = analyse_observed_run(analysis, &observer, error);
    dictionary_free(self.dictionary);
    return result;
}

/* Returns why `step` is invalid at the current vertex, or NULL if it is valid. For a simplex rule,
 * `step` must be a simplex pivot. */
static const char *get_invalid_pivot_reason(const tracer_t *self, graph_t *graph, pdist_step step)
{
    report_item_t *outline = self->outline;
    const graph_vertex_t *vertex = graph_get_vertex(graph, self->vertex);
    const char *leaving = names_get_name(self->names, step.leaving),
               *entering = names_get_name(self->names, step.entering);
    if (!pdist_set_has(graph_get_nonbasis(graph, self->vertex), step.entering))
        return format_string(outline, "%s is not a nonbasic variable", entering);
    if (!pdist_set_has(graph_get_basis(graph, self->vertex), step.leaving))
        return format_string(outline, "%s is not a basic variable", leaving);
    if (!analysis_is_simplex(self->analysis))
        return graph_get_entry_sign(graph, self->vertex, step.leaving, step.entering)
                   ? NULL
                   : "the pivot element is 0";
    if (!pdist_set_has(graph_make_set(graph, vertex->improving), step.entering))
        return format_string(outline, "%s is not improving", entering);
    if (pdist_set_has(graph_make_set(graph, vertex->unbounded), step.entering))
        return format_string(outline, "no row bounds %s", entering);
    const graph_edge_t *edge = graph_get_edge(graph, self->vertex, step.entering);
    if (edge->leaving == step.leaving ||
        (edge_is_tied(edge) &&
         pdist_set_has(graph_get_tied_rows(graph, self->vertex, step.entering), step.leaving)))
        return NULL;
    return format_string(outline, "the ratio test selects %s as the leaving variable",
                         names_get_name(self->names, edge->leaving));
}

/* Adds the pivots of a run that begins with `steps`, and consists of them if `is_complete`. A rule
 * such as Seidel's pivots from earlier bases, which only such a run identifies. Returns false if
 * there is no such run, or on failure. */
static bool add_matching_run(tracer_t *self, workspace_t *workspace, const pdist_step *steps,
                             uint32_t length, bool is_complete)
{
    arena_t arena;
    arena_init(&arena, &workspace->context);
    example_measure_t measure;
    example_init(&measure, &arena, true, UINT64_MAX);
    const run_filter_t filter = {.prefix = steps,
                                 .length = length,
                                 .is_exact = is_complete,
                                 .horizon = is_complete ? 0 : length};
    const weight_t *run = length ? workspace_run_pass(workspace, &measure.base, &filter) : NULL;
    pivot_factor_list_t pivots = {0};
    const bool is_found =
        run && example_append_pivots(&pivots, &measure, run) && pivots.count == length;
    for (size_t i = 0; is_found && i < length && !context_has_error(&workspace->context); i++) {
        add_pivot(self, &workspace->graph, pivots.items[i].from_vertex, steps[i]);
        add_basis(self, &workspace->graph, pivots.items[i].to_vertex);
    }
    arena_clear(&arena);
    return is_found;
}

/* Adds `steps` as consecutive pivots, up to the first invalid one. */
static void add_consecutive_pivots(tracer_t *self, graph_t *graph, const pdist_step *steps,
                                   size_t length, bool is_known_valid)
{
    report_item_t *outline = self->outline;
    for (size_t i = 0; i < length && !context_has_error(graph->context); i++) {
        const pdist_step step = convert_to_graph_step(self, steps[i]);
        const char *invalid_reason =
            is_known_valid ? NULL : get_invalid_pivot_reason(self, graph, step);
        if (invalid_reason) {
            add_trace_line(self, format_string(outline, "The replay ends before %s: %s.",
                                               format_sequence(outline, self->names, &steps[i], 1),
                                               invalid_reason));
            return;
        }
        add_pivot(self, graph, self->vertex, steps[i]);
        add_basis(self, graph, graph_apply_pivot(graph, self->vertex, step));
    }
}

bool trace_replay_sequence(report_item_t *outline, const pdist_analysis *analysis,
                           const pdist_step *steps, size_t length, bool is_possible,
                           pdist_error *error)
{
    tracer_t self = {outline, analysis, .names = analysis->program->names};
    workspace_t workspace;
    if (workspace_open(&workspace, analysis)) {
        const bool is_simplex = analysis_is_simplex(analysis);
        add_basis(&self, &workspace.graph, 0);
        if (is_simplex ||
            !add_matching_run(&self, &workspace, steps, (uint32_t)length, is_possible))
            add_consecutive_pivots(&self, &workspace.graph, steps, length,
                                   is_simplex && is_possible);
    }
    dictionary_free(self.dictionary);
    return workspace_close(&workspace, error);
}
