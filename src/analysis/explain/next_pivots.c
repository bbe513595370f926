/* The keys of a series measure whose filter truncates runs one pivot after the prefix. A key
 * records whether a segment of a run contains the last pivot of the prefix, the next pivot, or
 * both. The first call whose sum combines both is the deciding call. */
#include "analysis/explain/next_pivots.h"

#include "analysis/explain/list_calls.h"
#include "analysis/series_pass.h"
#include "base/numbers/bits.h"

#include <stdlib.h>
#include <string.h>

enum {
    KEY_NEITHER_PIVOT,
    KEY_LAST_PIVOT,        /* the last pivot of the prefix, but not the next pivot */
    FIRST_CONTINUATION_KEY /* this value plus i encodes continuation key i */
};

/* The next pivot, and the deciding call once it is known. It is interned, so it must have no
 * padding. */
typedef struct {
    pdist_step next_pivot;
    pdist_procedure *procedure;
    uint64_t fixed;
} continuation_key_t;

typedef struct {
    series_pass_t pass;
    const weight_t *(*sum_series)(measure_t *self, const term_sum_t *terms);
    uint32_t prefix_length;
    bool distinguishes_calls;
    const call_arguments_t *call; /* the call whose terms are being summed */
    intern_table_t continuation_keys;
    uint32_t vertex;
} next_pivots_pass_t;

static uint32_t encode_key(next_pivots_pass_t *self, continuation_key_t continuation)
{
    const uint32_t id =
        intern_add_key(&self->continuation_keys, &continuation, sizeof continuation);
    return id == INTERN_NONE ? KEY_NEITHER_PIVOT : FIRST_CONTINUATION_KEY + id;
}

static continuation_key_t decode_key(const next_pivots_pass_t *self, uint32_t key)
{
    continuation_key_t continuation = {.next_pivot = NO_STEP};
    if (key >= FIRST_CONTINUATION_KEY)
        memcpy(&continuation,
               intern_get_key(&self->continuation_keys, key - FIRST_CONTINUATION_KEY)->words,
               sizeof continuation);
    return continuation;
}

static void add_pivot(series_measure_t *measure, accumulator_t *out, const factor_t *pivot)
{
    next_pivots_pass_t *self = measure->user_data;
    uint32_t key = KEY_NEITHER_PIVOT;
    if (pivot->time == self->prefix_length) {
        key = encode_key(self, (continuation_key_t){.next_pivot = pivot->step});
    } else if (pivot->time + 1 == self->prefix_length) {
        key = KEY_LAST_PIVOT;
        self->vertex = pivot->to_vertex;
    }
    mpz_set_ui(accumulator_get_coefficient(measure, out, key), 1);
}

static uint32_t combine_keys(next_pivots_pass_t *self, uint32_t earlier_key, uint32_t later_key)
{
    if (earlier_key == KEY_NEITHER_PIVOT || later_key == KEY_NEITHER_PIVOT)
        return earlier_key + later_key;
    if (!self->distinguishes_calls)
        return later_key;
    return encode_key(self, (continuation_key_t){decode_key(self, later_key).next_pivot,
                                                 self->call->procedure, self->call->fixed});
}

static void multiply_series(series_measure_t *measure, accumulator_t *out, operand_t left,
                            operand_t right)
{
    for (size_t i = 0; i < left.count && series_count_steps(measure, right.count); i++)
        for (size_t j = 0; j < right.count; j++)
            mpz_addmul(
                accumulator_get_coefficient(
                    measure, out, combine_keys(measure->user_data, left.keys[i], right.keys[j])),
                left.values[i], right.values[j]);
}

static const weight_t *sum_call_terms(measure_t *base, const term_sum_t *terms)
{
    next_pivots_pass_t *self = ((series_measure_t *)base)->user_data;
    self->call = terms->call;
    return self->sum_series(base, terms);
}

int step_compare(pdist_step a, pdist_step b)
{
    if (a.leaving != b.leaving)
        return a.leaving > b.leaving ? 1 : -1;
    return compare_u64(a.entering, b.entering);
}

static int compare_continuations(const void *left, const void *right)
{
    const continuation_t *a = left, *b = right;
    const int order = mpq_cmp(b->probability, a->probability);
    return order ? order : step_compare(a->next_pivot, b->next_pivot);
}

/* Converts `series` to the continuations of `out`. For an empty prefix the deciding call is the
 * root call, the only one pending. */
static void read_series(next_pivots_t *out, const next_pivots_pass_t *self, const series_t *series,
                        workspace_t *workspace)
{
    out->vertex = self->vertex;
    out->items = allocate_zeroed(series->count, sizeof *out->items, &workspace->context.error);
    if (!out->items)
        return;
    for (; out->count < series->count; out->count++) {
        continuation_key_t continuation = decode_key(self, series_get_keys(series)[out->count]);
        if (self->distinguishes_calls && !self->prefix_length &&
            step_is_pivot(continuation.next_pivot))
            continuation.procedure = workspace->analysis.rule_config.rule->body;
        continuation_t *item = &out->items[out->count];
        *item = (continuation_t){
            .call = {.procedure = continuation.procedure, .fixed = continuation.fixed},
            .next_pivot = continuation.next_pivot};
        mpq_init(item->probability);
        series_get_coefficient(item->probability, series, out->count);
        mpq_add(out->probability, out->probability, item->probability);
    }
    for (size_t i = 0; i < out->count; i++)
        mpq_div(out->items[i].probability, out->items[i].probability, out->probability);
    qsort(out->items, out->count, sizeof *out->items, compare_continuations);
}

static bool compute_with_engine(next_pivots_t *out, workspace_t *workspace, pivot_prefix_t prefix,
                                bool distinguishes_calls, resource_limits_t limits,
                                uint64_t *remaining_steps)
{
    static const series_algebra_t algebra = {series_add_scalar, add_pivot, multiply_series, false};
    *out = (next_pivots_t){.count = 0};
    mpq_init(out->probability);
    next_pivots_pass_t self = {.prefix_length = prefix.length,
                               .distinguishes_calls = distinguishes_calls};
    series_pass_init(&self.pass, workspace, &algebra, &self);
    intern_init(&self.continuation_keys, &self.pass.arena);
    self.pass.measure.limits = limits;
    self.sum_series = self.pass.measure.base.sum;
    self.pass.measure.base.sum = sum_call_terms;
    const run_filter_t filter = {.prefix = prefix.steps,
                                 .length = prefix.length,
                                 .horizon = prefix.length + 1,
                                 .remaining_replays = remaining_steps};
    const series_t *series = series_pass_run(&self.pass, workspace, &filter);
    if (series)
        read_series(out, &self, series, workspace);
    series_pass_clear(&self.pass);
    return series && !context_has_error(&workspace->context);
}

bool should_use_list_rule(const workspace_t *workspace)
{
    enum {
        MAX_ENGINE_COLUMNS = 10
    };
    return is_list_rule(&workspace->analysis) && workspace->analysis.engine != PDIST_ENGINE_TREE &&
           workspace->graph.column_count > MAX_ENGINE_COLUMNS;
}

/* Returns the vertex at the end of `prefix`, which must follow edges, or NO_VERTEX on failure. Sets
 * `*has_unbounded_column` if a basis along it has one. */
static uint32_t follow_prefix(bool *has_unbounded_column, workspace_t *workspace,
                              pivot_prefix_t prefix)
{
    graph_t *graph = &workspace->graph;
    uint32_t vertex = 0;
    for (uint32_t time = 0; vertex != NO_VERTEX; time++) {
        *has_unbounded_column |= graph_get_vertex(graph, vertex)->unbounded != 0;
        if (time == prefix.length)
            break;
        vertex = graph_follow_edge(graph, vertex,
                                   vertex_find_edge(workspace, vertex, prefix.steps[time]));
    }
    return vertex;
}

/* Computes the continuations from the probability of each extension of `prefix`, which must have a
 * positive probability. The last possible continuation has the remaining probability. */
static bool compute_with_list_rule(next_pivots_t *out, workspace_t *workspace,
                                   pivot_prefix_t prefix, uint64_t *remaining_steps)
{
    graph_t *graph = &workspace->graph;
    *out = (next_pivots_t){.items = allocate_zeroed(graph->column_count + 1, sizeof *out->items,
                                                    &workspace->context.error)};
    mpq_init(out->probability);
    pdist_step *steps =
        allocate_zeroed(prefix.length + 1, sizeof *steps, &workspace->context.error);
    for (uint32_t k = 0; steps && k < prefix.length; k++)
        steps[k] = prefix.steps[k];
    bool has_unbounded_column = false;
    out->vertex = follow_prefix(&has_unbounded_column, workspace, prefix);
    bool ok = steps && !context_has_error(&workspace->context) &&
              path_probability_compute_prefix(out->probability, workspace, prefix, remaining_steps);
    mpq_t extension_probability, remaining_probability;
    mpq_inits(extension_probability, remaining_probability, NULL);
    mpq_set(remaining_probability, out->probability);
    for (uint32_t k = 0; ok && k <= vertex_get_edge_count(graph, out->vertex); k++) {
        const bool is_end = k == vertex_get_edge_count(graph, out->vertex);
        steps[prefix.length] =
            is_end ? NO_STEP
                   : edge_get_step(workspace, &graph_get_vertex(graph, out->vertex)->edges[k]);
        mpq_set(extension_probability, remaining_probability);
        const bool is_last =
            is_end || (!has_unbounded_column && k + 1 == vertex_get_edge_count(graph, out->vertex));
        ok = is_last || path_probability_compute_prefix(extension_probability, workspace,
                                                        (pivot_prefix_t){steps, prefix.length + 1},
                                                        remaining_steps);
        if (!ok || mpq_sgn(extension_probability) == 0)
            continue;
        continuation_t *item = &out->items[out->count++];
        item->next_pivot = steps[prefix.length];
        mpq_init(item->probability);
        mpq_div(item->probability, extension_probability, out->probability);
        mpq_sub(remaining_probability, remaining_probability, extension_probability);
    }
    mpq_clears(extension_probability, remaining_probability, NULL);
    free(steps);
    if (ok)
        qsort(out->items, out->count, sizeof *out->items, compare_continuations);
    return ok;
}

bool next_pivots_compute_with_limit(next_pivots_t *out, workspace_t *workspace,
                                    pivot_prefix_t prefix, uint64_t *remaining_steps)
{
    enum {
        STEPS_PER_REPLAY = 16 /* so that a step of either method takes about the same time */
    };
    bool has_unbounded_column = false;
    if (is_list_rule(&workspace->analysis) &&
        follow_prefix(&has_unbounded_column, workspace, prefix) != NO_VERTEX &&
        !has_unbounded_column)
        return compute_with_list_rule(out, workspace, prefix, remaining_steps);
    uint64_t remaining_replays = *remaining_steps / STEPS_PER_REPLAY;
    const bool ok =
        compute_with_engine(out, workspace, prefix, false, NO_RESOURCE_LIMITS, &remaining_replays);
    *remaining_steps = remaining_replays * STEPS_PER_REPLAY;
    return ok;
}

bool next_pivots_compute_by_pivot(next_pivots_t *out, workspace_t *workspace, pivot_prefix_t prefix)
{
    if (should_use_list_rule(workspace))
        return compute_with_list_rule(out, workspace, prefix, &(uint64_t){UINT64_MAX});
    return compute_with_engine(out, workspace, prefix, false, NO_RESOURCE_LIMITS, NULL);
}

/* Returns whether list_calls_split_continuations() applies, and is faster than a pass. */
static bool should_use_list_calls(workspace_t *workspace, pivot_prefix_t prefix)
{
    if (!should_use_list_rule(workspace) || !prefix.length ||
        workspace->graph.column_count > MAX_COLUMNS_FOR_PASSES)
        return false;
    bool has_unbounded_column = false;
    const uint32_t vertex = follow_prefix(&has_unbounded_column, workspace, prefix);
    return vertex != NO_VERTEX && !has_unbounded_column &&
           vertex_get_edge_count(&workspace->graph, vertex) > 0;
}

bool next_pivots_compute_by_call(next_pivots_t *out, workspace_t *workspace, pivot_prefix_t prefix,
                                 resource_limits_t limits)
{
    if (should_use_list_calls(workspace, prefix)) {
        if (!next_pivots_compute_by_pivot(out, workspace, prefix) ||
            !list_calls_split_continuations(out, workspace, prefix, limits.step_limit))
            return false;
        qsort(out->items, out->count, sizeof *out->items, compare_continuations);
        return true;
    }
    const pdist_event saved_event = workspace->analysis.counted_event;
    /* disables the idle-column optimization */
    workspace->analysis.counted_event = PDIST_EVENT_CALL;
    const bool ok = compute_with_engine(out, workspace, prefix, true, limits, NULL);
    workspace->analysis.counted_event = saved_event;
    return ok;
}

void next_pivots_clear(next_pivots_t *next_pivots)
{
    for (size_t i = 0; i < next_pivots->count; i++)
        mpq_clear(next_pivots->items[i].probability);
    free(next_pivots->items);
    mpq_clear(next_pivots->probability);
}
