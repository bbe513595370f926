/* The engine replays each expanded call, and an observer records its steps. Deeper calls are only
 * evaluated, so the top levels of a large tree cost about as much as the mean. */
#include "analysis/explain/call_tree.h"

#include "analysis/series_pass.h"
#include "engine/measure/counts.h"

typedef struct {
    call_tree_t *tree;
    tree_limits_t limits;
    const graph_t *graph;
    describer_t describer;
    intern_table_t call_ids;
    VECTOR(call_arguments_t) arguments; /* indexed by call ID */
    uint32_t depth;                     /* the depth of the call being expanded */
    VECTOR(size_t) path;                /* the step indices of that call's last replay */
    size_t path_index;                  /* the current index in `path` */
    uint32_t level;
} tree_builder_t;

/* Appends a step and returns it. Returns NULL if an earlier replay recorded this step, or on
 * failure. */
static tree_step_t *record_step(tree_builder_t *self, tree_step_kind_t kind, uint32_t index)
{
    call_tree_t *tree = self->tree;
    const tree_step_t step = {.kind = kind, .level = self->level, .index = index};
    self->level += tree_step_is_branch(&step);
    if (context_has_error(&tree->context))
        return NULL;
    const size_t path_index = self->path_index++;
    if (path_index < self->path.count &&
        tree->steps.items[self->path.items[path_index]].index == index)
        return NULL;
    self->path.count = path_index;
    size_t *path_entry = VECTOR_PUSH(&tree->arena, self->path);
    tree_step_t *new_step = path_entry ? VECTOR_PUSH(&tree->arena, tree->steps) : NULL;
    if (!new_step)
        return NULL;
    *path_entry = tree->steps.count - 1;
    *new_step = step;
    mpq_init(new_step->probability);
    return new_step;
}

static uint32_t get_call_id(tree_builder_t *self, const call_arguments_t *call)
{
    call_tree_t *tree = self->tree;
    const uint32_t id = run_intern_call(&self->call_ids, call, 0);
    if (id != tree->calls.count)
        return id;
    call_arguments_t *arguments = VECTOR_PUSH(&tree->arena, self->arguments);
    tree_call_t *new_call = arguments ? VECTOR_PUSH(&tree->arena, tree->calls) : NULL;
    if (new_call) {
        *arguments = *call;
        *new_call =
            (tree_call_t){.call = describe_call(&self->describer, self->graph, call),
                          .basis = describe_basis(&self->describer, self->graph, call->basis),
                          .depth = self->depth + 1};
    }
    return id;
}

static void record_choice(void *user_data, const choice_event_t *event, uint32_t index)
{
    tree_step_t *step = record_step(user_data, TREE_CHOICE, index);
    if (!step)
        return;
    step->chosen_variable =
        event->candidates ? set_select_member(*event->candidates, index) : PDIST_NO_VAR;
    mpq_set_ui(step->probability, event->weights ? event->weights[index] : 1, event->total);
    mpq_canonicalize(step->probability);
}

static void record_pivot(void *user_data, pdist_step pivot)
{
    tree_step_t *step = record_step(user_data, TREE_PIVOT, 0);
    if (step)
        step->pivot = pivot;
}

static void record_call(void *user_data, const call_arguments_t *call, const outcome_t *outcomes,
                        uint32_t index)
{
    tree_builder_t *self = user_data;
    const size_t call_count = self->tree->calls.count;
    const uint32_t id = get_call_id(self, call);
    tree_step_t *step = record_step(self, TREE_CALL, id);
    if (step)
        step->is_first_use = id == call_count;
    step = outcomes && outcomes->count > 1 ? record_step(self, TREE_OUTCOME, index) : NULL;
    if (!step)
        return;
    step->basis = describe_basis(&self->describer, self->graph, outcomes[index].end);
    series_lookup_key(step->probability, (const series_t *)outcomes[index].weight, 0);
}

static void record_return(void *user_data, pdist_basis end)
{
    tree_builder_t *self = user_data;
    tree_step_t *step = record_step(self, end.vertex == NO_VERTEX ? TREE_REPEAT : TREE_RETURN, 0);
    if (step && step->kind == TREE_RETURN)
        step->basis = describe_basis(&self->describer, self->graph, end);
    self->path_index = self->level = 0;
}

/* Returns the number of steps after `call` if they only return each of its outcomes, and 0
 * otherwise. */
static size_t count_tail_return_steps(const tree_step_t *call, const tree_step_t *end)
{
    const tree_step_t *next = call + 1;
    for (; next < end && next->kind == TREE_OUTCOME && next->level == call->level; next += 2)
        if (next[1].kind != TREE_RETURN ||
            variable_list_compare(next->basis.variables, next[1].basis.variables) != 0)
            return 0;
    return (size_t)(next - call - 1);
}

static void collapse_tail_calls(call_tree_t *tree, size_t first_step)
{
    tree_step_t *destination = tree->steps.items + first_step,
                *end = tree->steps.items + tree->steps.count;
    for (tree_step_t *step = destination; step < end; step++) {
        const size_t tail_step_count =
            step->kind == TREE_CALL ? count_tail_return_steps(step, end) : 0;
        *destination++ = *step;
        if (!tail_step_count)
            continue;
        step[1].kind = TREE_TAIL_RETURN;
        for (size_t i = 2; i <= tail_step_count; i++)
            mpq_clear(step[i].probability);
        *destination++ = step[1];
        step += tail_step_count;
    }
    tree->steps.count = (size_t)(destination - tree->steps.items);
}

static bool expand_next_call(tree_builder_t *self, explorer_t *explorer)
{
    call_tree_t *tree = self->tree;
    const call_arguments_t call = self->arguments.items[tree->expanded_count];
    const size_t first_step = tree->steps.count;
    self->path.count = 0;
    if (!explorer_explore_call(explorer, &call, 0) || context_has_error(&tree->context))
        return false;
    collapse_tail_calls(tree, first_step);
    tree->calls.items[tree->expanded_count].first_step = first_step;
    tree->calls.items[tree->expanded_count++].step_count = tree->steps.count - first_step;
    return true;
}

static bool expand_next_level(tree_builder_t *self, explorer_t *explorer)
{
    call_tree_t *tree = self->tree;
    const size_t call_count = tree->calls.count;
    if (tree->expanded_count == call_count ||
        (tree->depth &&
         (tree->depth >= self->limits.max_depth || call_count > self->limits.max_calls)))
        return false;
    self->depth = ++tree->depth;
    while (tree->expanded_count < call_count)
        if (!expand_next_call(self, explorer))
            return false;
    return true;
}

/* Builds the tree. All runs are evaluated first, which also checks the rule's final basis. */
static void build_tree(pdist_result *result, workspace_t *workspace, void *user_data)
{
    tree_builder_t *self = user_data;
    self->graph = &workspace->graph;
    workspace->analysis.counted_event = PDIST_EVENT_PIVOT;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &probability_algebra, NULL);
    explorer_t explorer;
    workspace_init_explorer(&explorer, workspace, &pass.measure.base, NULL);
    if (workspace_evaluate_vertex(workspace, &explorer, 0)) {
        const replay_observer_t observer = {record_choice, record_pivot, record_call, record_return,
                                            self};
        const call_arguments_t root_call = run_make_initial_call(&explorer.run, 0);
        explorer.observer = &observer;
        get_call_id(self, &root_call);
        while (expand_next_level(self, &explorer))
            continue;
    }
    result_set_enumeration_outcome(result, series_pass_clear(&pass));
}

bool call_tree_compute(call_tree_t *tree, const pdist_analysis *analysis, tree_limits_t limits,
                       pdist_error *error)
{
    *tree = (call_tree_t){.result = NULL};
    pdist_analysis analysis_copy = *analysis;
    analysis_copy.shared_budget = analysis_get_budget(analysis, &tree->local_budget);
    context_init(&tree->context, analysis_copy.shared_budget);
    arena_init(&tree->arena, &tree->context);
    tree_builder_t builder = {.tree = tree, .limits = limits};
    describer_init(&builder.describer, &tree->arena, analysis);
    intern_init(&builder.call_ids, &tree->arena);
    tree->result = result_run_query(&analysis_copy, build_tree, &builder, error);
    return tree->result && context_finish(&tree->context, error);
}

void call_tree_clear(call_tree_t *tree)
{
    for (size_t i = 0; i < tree->steps.count; i++)
        mpq_clear(tree->steps.items[i].probability);
    pdist_result_free(tree->result);
    arena_clear(&tree->arena);
}
