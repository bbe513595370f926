#include "analysis/explain/list_calls.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    workspace_t *workspace;
    arena_t arena;
    pdist_var variables[MAX_COLUMNS_FOR_PASSES]; /* by column of the path, after the prefix */
    pdist_step next_pivot;
    mpq_srcptr prefix_probability;
    VECTOR(continuation_t) continuations;
} call_collector_t;

static void collect_call(uint64_t open_columns, mpq_srcptr probability, void *user_data)
{
    call_collector_t *self = user_data;
    graph_t *graph = &self->workspace->graph;
    size_t fixed_count = 0;
    for (uint32_t j = 0; j < graph->column_count; j++)
        if (!(open_columns >> j & 1))
            graph->variable_list[fixed_count++] = self->variables[j];
    const pdist_set fixed =
        set_create_from_members(graph->empty_set, graph->variable_list, fixed_count);
    continuation_t *item = VECTOR_PUSH(&self->arena, self->continuations);
    if (!item)
        return;
    *item = (continuation_t){.call = {.procedure = self->workspace->analysis.rule_config.rule->body,
                                      .fixed = fixed.word},
                             .next_pivot = self->next_pivot};
    mpq_init(item->probability);
    mpq_div(item->probability, probability, self->prefix_probability);
}

/* Collects the deciding calls of `self->next_pivot` after `prefix`. */
static bool collect_calls(call_collector_t *self, pivot_prefix_t prefix, uint64_t *remaining_steps)
{
    workspace_t *workspace = self->workspace;
    pdist_step *steps = arena_alloc(&self->arena, (prefix.length + 1) * sizeof *steps);
    if (!steps)
        return false;
    memcpy(steps, prefix.steps, prefix.length * sizeof *steps);
    steps[prefix.length] = self->next_pivot;
    sign_path_t path;
    if (!path_probability_trace_prefix(&path, workspace, (pivot_prefix_t){steps, prefix.length + 1},
                                       &self->arena))
        return false;
    size_t column = 0;
    PDIST_FOR_EACH (variable, graph_get_nonbasis(&workspace->graph, 0))
        self->variables[column++] = variable;
    for (uint32_t time = 0; time < prefix.length; time++)
        self->variables[path.entering[time]] =
            workspace->analysis.rule_config.is_dual ? steps[time].entering : steps[time].leaving;
    return list_rule_visit_deciding_calls(&path, collect_call, self, &self->arena, remaining_steps);
}

/* Moves the continuations of `self` to `out`, or frees them if out of memory. */
static bool replace_continuations(next_pivots_t *out, call_collector_t *self)
{
    continuation_t *items =
        allocate_zeroed(self->continuations.count + 1, sizeof *items, &self->arena.context->error);
    for (size_t i = 0; i < self->continuations.count; i++) {
        if (items)
            items[i] = self->continuations.items[i];
        else
            mpq_clear(self->continuations.items[i].probability);
    }
    while (out->count)
        mpq_clear(out->items[--out->count].probability);
    free(out->items);
    out->items = items;
    out->count = items ? self->continuations.count : 0;
    return items != NULL;
}

bool list_calls_split_continuations(next_pivots_t *next_pivots, workspace_t *workspace,
                                    pivot_prefix_t prefix, uint64_t step_limit)
{
    call_collector_t self = {.workspace = workspace,
                             .prefix_probability = next_pivots->probability};
    arena_init(&self.arena, &workspace->context);
    bool ok = true;
    for (size_t i = 0; ok && i < next_pivots->count; i++) {
        self.next_pivot = next_pivots->items[i].next_pivot;
        ok = collect_calls(&self, prefix, &step_limit);
    }
    ok &= replace_continuations(next_pivots, &self);
    arena_clear(&self.arena);
    return ok;
}
