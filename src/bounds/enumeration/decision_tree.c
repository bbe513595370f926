#include "bounds/enumeration/decision_tree.h"

#include "analysis/analysis.h"
#include "base/numbers/int128.h"
#include "engine/rule/determinism.h"

enum {
    NO_STATE = UINT16_MAX,
    STATES_PER_FACE = 4
};

typedef struct {
    pdist_run run;
    decision_forest_t *forest;
    const edge_set_t *outgoing;
    choice_path_t path;
    uint32_t choice_count;
    decision_node_t *current_node;
    uint8_t pivot_count;             /* pivots since the parent node */
    vertex_set_t inspected_vertices; /* vertices on whose edges the tree has branched */
    /* the state last called, until it is known whether the rule inspects its result */
    uint32_t pending_call;
    uint32_t required_state;
    recording_status_t status;
} recorder_t;

static void stop_recording(recorder_t *self, recording_status_t status)
{
    if (self->status == RECORDING_OK)
        self->status = status;
    self->run.is_pruned = true;
}

static uint32_t find_or_add_state(decision_forest_t *forest, uint32_t vertex, state_key_t key)
{
    const uint32_t first = vertex * forest->stride, end = first + forest->state_counts[vertex];
    for (uint32_t state = first; state < end; state++)
        if (forest->keys[state].procedure == key.procedure &&
            forest->keys[state].fixed == key.fixed)
            return state;
    if (forest->state_counts[vertex] == forest->stride)
        return NO_STATE;
    forest->state_counts[vertex]++;
    forest->keys[end] = key;
    return end;
}

/* Initializes `self->current_node`, or verifies it against an earlier replay. Returns false if
 * recording must stop. */
static bool record_node(recorder_t *self, decision_kind_t kind, uint32_t operand,
                        size_t branch_count)
{
    decision_node_t *node = self->current_node;
    if (node->kind == DECISION_UNRECORDED && !run_is_stopped(&self->run)) {
        decision_node_t *children =
            branch_count ? arena_alloc_array(self->forest->arena, branch_count * sizeof *children)
                         : NULL;
        if (branch_count && !children)
            return false;
        *node = (decision_node_t){(uint8_t)kind, self->pivot_count, (uint16_t)operand,
                                  node->probability, children};
    }
    if (node->kind != kind || node->operand != operand || node->pivot_count != self->pivot_count)
        stop_recording(self, RECORDING_UNSUPPORTED);
    self->pivot_count = 0;
    return !run_is_stopped(&self->run);
}

/* Records `self->pending_call` as a branch, because the rule continues and may depend on the
 * returned vertex. */
static void branch_on_call(recorder_t *self)
{
    const uint32_t state = self->pending_call;
    self->pending_call = NO_STATE;
    if (state != NO_STATE &&
        record_node(self, DECISION_CALL, state, self->forest->oriented->sphere->vertex_count))
        self->current_node =
            &self->current_node
                 ->branches[state_result_get_end_vertex(self->forest->results[state])];
}

static void handle_inspection(pdist_run *run, uint32_t graph_vertex, bool reads_edges)
{
    recorder_t *self = (recorder_t *)run;
    branch_on_call(self);
    const uint32_t vertex = graph_get_input_index(run->graph, graph_vertex);
    if (!reads_edges || self->inspected_vertices & bits_make_mask(vertex))
        return;
    self->inspected_vertices |= bits_make_mask(vertex);
    if (record_node(self, DECISION_EDGES, vertex,
                    bits_make_mask(self->forest->oriented->sphere->dimension)))
        self->current_node = &self->current_node->branches[self->outgoing[vertex]];
}

static uint32_t round_probability_up(const choice_event_t *event, uint32_t index)
{
    const uint128_t scaled = (uint128_t)(event->weights ? event->weights[index] : 1)
                             << PROBABILITY_BITS;
    return (uint32_t)((scaled + event->total - 1) / event->total);
}

static uint32_t handle_choice(pdist_run *run, const choice_event_t *event)
{
    recorder_t *self = (recorder_t *)run;
    branch_on_call(self);
    if (event->count == 1)
        return 0;
    if (event->count > UINT16_MAX || self->choice_count++ == DECISION_MAX_CHOICES)
        stop_recording(self, RECORDING_UNSUPPORTED);
    if (!record_node(self, DECISION_CHOICE, event->count, event->count))
        return 0;
    for (uint32_t i = 0; i < event->count; i++)
        self->current_node->branches[i].probability = round_probability_up(event, i);
    const uint32_t index = self->path.count ? self->path.branches[--self->path.count] : 0;
    self->current_node = &self->current_node->branches[index];
    return index;
}

/* Counts the pivot. The rule has inspected the edge, so any earlier call already has its node. */
static void handle_pivot(pdist_run *run, uint32_t source_vertex, pdist_step step,
                         uint32_t target_vertex)
{
    (void)source_vertex, (void)step, (void)target_vertex;
    ((recorder_t *)run)->pivot_count++;
}

static pdist_basis handle_call(pdist_run *run, const call_arguments_t *call)
{
    recorder_t *self = (recorder_t *)run;
    decision_forest_t *forest = self->forest;
    branch_on_call(self);
    const uint32_t state =
        find_or_add_state(forest, graph_get_input_index(run->graph, call->basis.vertex),
                          (state_key_t){call->procedure, call->fixed});
    if (state == NO_STATE || call->basis.tag) {
        stop_recording(self, RECORDING_UNSUPPORTED);
    } else if (!forest->results[state]) {
        self->required_state = state;
        stop_recording(self, RECORDING_NEEDS_RESULT);
    }
    if (run_is_stopped(run))
        return call->basis;
    self->pending_call = state;
    const uint32_t end = oriented_program_get_graph_vertex(
        run->graph, forest->oriented, state_result_get_end_vertex(forest->results[state]));
    return end == NO_VERTEX ? call->basis : (pdist_basis){end, 0};
}

static void replay_state(recorder_t *self, graph_t *graph, state_key_t key)
{
    static const engine_hooks_t hooks = {handle_choice, handle_pivot, handle_call,
                                         handle_inspection};
    const oriented_program_t *oriented = self->forest->oriented;
    const run_settings_t settings = {.rule_config = oriented->choice,
                                     .names = oriented->program->names,
                                     .checks_determinism =
                                         rule_config_has_user_rule(&oriented->choice)};
    run_init(&self->run, &hooks, graph, &graph->arena, &settings);
    pdist_basis end = determinism_invoke_procedure(
        &self->run, &(call_arguments_t){key.procedure, {0, 0}, key.fixed});
    if (end.vertex == NO_VERTEX || end.tag)
        stop_recording(self, RECORDING_UNSUPPORTED);
    else if (self->pending_call != NO_STATE)
        record_node(self, DECISION_TAIL_CALL, self->pending_call, 0);
    else
        record_node(self, DECISION_RETURN, graph_get_input_index(graph, end.vertex), 0);
}

recording_status_t decision_forest_record_state(uint32_t *required_state, decision_forest_t *forest,
                                                uint32_t state, const edge_set_t *outgoing,
                                                choice_path_t path)
{
    recorder_t self = {.forest = forest,
                       .outgoing = outgoing,
                       .path = path,
                       .current_node = &forest->trees[state],
                       .pending_call = NO_STATE};
    context_t *context = forest->arena->context;
    graph_t graph;
    oriented_program_set_orientation(forest->oriented, outgoing, state / forest->stride);
    if (graph_init_from_start(&graph, context,
                              &(source_start_t){.program = forest->oriented->program},
                              VIEW_FULL_PROGRAM))
        replay_state(&self, &graph, forest->keys[state]);
    graph_clear(&graph);
    *required_state = self.required_state;
    return context_has_error(context) ? RECORDING_UNSUPPORTED : self.status;
}

bool decision_forest_init(decision_forest_t *forest, oriented_program_t *oriented, arena_t *arena)
{
    const dual_sphere_t *sphere = oriented->sphere;
    const uint32_t preferred_stride = (uint32_t)STATES_PER_FACE << sphere->dimension,
                   max_stride = NO_STATE / sphere->vertex_count;
    *forest = (decision_forest_t){.oriented = oriented, .arena = arena};
    /* a power-of-two stride would cause cache conflicts */
    forest->stride = (preferred_stride < max_stride ? preferred_stride : max_stride) - 1;
    const size_t state_count = (size_t)sphere->vertex_count * forest->stride;
    forest->keys = arena_alloc_array(arena, state_count * sizeof *forest->keys);
    forest->trees = arena_alloc_array(arena, state_count * sizeof *forest->trees);
    forest->results = arena_alloc_array(arena, state_count * sizeof *forest->results);
    for (uint32_t v = 0; v < sphere->vertex_count && !context_has_error(arena->context); v++)
        find_or_add_state(forest, v, (state_key_t){oriented->choice.rule->body, 0});
    return !context_has_error(arena->context);
}
