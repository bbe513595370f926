#include "analysis/compare/path_search.h"

#include "analysis/explain/next_pivots.h"
#include "base/numbers/bits.h"

enum {
    STEPS_PER_PATH = 8,
    STEPS_PER_PATH_END = 128 /* also bounds the memory of the stored path ends */
};

/* The end of a path. Its probabilities under the two list rules can differ only if a leaving
 * variable is improving again, with no pivot by then in a column that could have entered in its
 * pivot (Corollary 3 in docs/list-rule.md). */
typedef struct {
    uint32_t length;
    uint32_t vertex;
    uint64_t pending_times; /* bit mask of the pivots none of whose alternatives has entered */
    bool can_differ;
} path_end_t;

/* Returns the pivots in the bit mask `times` whose leaving variable is in `improving`. */
static uint64_t select_improving_again(const search_path_t *path, uint64_t times,
                                       pdist_set improving)
{
    for (uint64_t remaining = times; remaining; remaining &= remaining - 1)
        if (!set_has_member(improving, path->graph_steps[bits_find_lowest(remaining)].leaving))
            times ^= remaining & -remaining;
    return times;
}

/* Returns the pivots in the bit mask `times` of which `entering` is not an alternative. */
static uint64_t select_still_pending(const search_path_t *path, uint64_t times, pdist_var entering)
{
    for (uint64_t remaining = times; remaining; remaining &= remaining - 1) {
        const uint32_t time = bits_find_lowest(remaining);
        if (entering != path->graph_steps[time].entering &&
            set_has_member(path->improving[time], entering))
            times ^= remaining & -remaining;
    }
    return times;
}

static path_comparison_t compare_prefix(path_search_t *self, pivot_prefix_t prefix)
{
    mpq_t first_probability, second_probability;
    mpq_inits(first_probability, second_probability, NULL);
    self->compared_prefix_count++;
    const bool ok = path_probability_compute_prefix(first_probability, self->workspaces[0], prefix,
                                                    &self->remaining_steps) &&
                    path_probability_compute_prefix(second_probability, self->workspaces[1], prefix,
                                                    &self->remaining_steps);
    const bool is_equal = mpq_equal(first_probability, second_probability);
    mpq_clears(first_probability, second_probability, NULL);
    return !ok ? PATHS_UNDECIDED : is_equal ? PATHS_AGREE : PATHS_DIFFER;
}

/* Returns the index in `self->agreeing_depths` of all that determines which extensions from `end`
 * can differ, or INTERN_NONE on failure. */
static uint32_t find_or_add_path_end(path_search_t *self, const search_path_t *path, path_end_t end)
{
    uint32_t key[1 + 2 * MAX_PATH_LENGTH], *next = key;
    *next++ = end.vertex;
    for (uint64_t remaining = end.pending_times; remaining; remaining &= remaining - 1) {
        *next++ = path->vertices[bits_find_lowest(remaining)];
        *next++ = path->graph_steps[bits_find_lowest(remaining)].entering;
    }
    if (!VECTOR_RESERVE(self->path_ends.arena, self->agreeing_depths,
                        self->path_ends.keys.count + 1))
        return INTERN_NONE;
    const uint32_t index =
        intern_add_key(&self->path_ends, key, (size_t)(next - key) * sizeof *key);
    if (index == self->agreeing_depths.count) {
        self->agreeing_depths.items[self->agreeing_depths.count++] = 0;
        self->remaining_steps -= STEPS_PER_PATH_END;
    }
    return index;
}

/* Compares the rules on all extensions of `self->path` from `end` to the horizon of `filter`. */
static path_comparison_t compare_paths(path_search_t *self, const run_filter_t *filter,
                                       path_end_t end)
{
    workspace_t *workspace = self->workspaces[0];
    search_path_t *path = &self->path;
    graph_t *graph = &workspace->graph;
    const uint32_t length = end.length, vertex = end.vertex;
    if (vertex == NO_VERTEX || self->remaining_steps <= STEPS_PER_PATH + STEPS_PER_PATH_END ||
        !context_poll(&workspace->context, STEPS_PER_PATH))
        return PATHS_UNDECIDED;
    self->remaining_steps -= STEPS_PER_PATH;
    if (graph_get_vertex(graph, vertex)->unbounded)
        return self->skips_unbounded ? PATHS_AGREE : PATHS_UNDECIDED;
    path->improving[length] = graph_make_set(graph, graph_get_vertex(graph, vertex)->improving);
    const uint64_t critical_times =
        select_improving_again(path, end.pending_times, path->improving[length]);
    const bool is_last_pivot = length + 1 >= filter->horizon;
    if (is_last_pivot && !end.can_differ && !critical_times)
        return PATHS_AGREE;
    const uint32_t depth = filter->horizon - length,
                   index = depth > 2 && !end.can_differ && length >= filter->length
                               ? find_or_add_path_end(self, path, end)
                               : INTERN_NONE;
    if (index != INTERN_NONE && self->agreeing_depths.items[index] >= depth)
        return PATHS_AGREE;
    const uint64_t compared_count = self->compared_prefix_count;
    path->vertices[length] = vertex;
    path_comparison_t comparison = PATHS_AGREE;
    for (uint32_t k = 0, edge_count = vertex_get_edge_count(graph, vertex);
         comparison == PATHS_AGREE && k < edge_count; k++) {
        graph_edge_t *edge = &graph_get_vertex(graph, vertex)->edges[k];
        path->steps[length] = edge_get_step(workspace, edge);
        path->graph_steps[length] = (pdist_step){edge->leaving, edge->entering};
        if (length < filter->length && step_compare(path->steps[length], filter->prefix[length]))
            continue;
        const uint64_t pending_times =
            select_still_pending(path, end.pending_times, edge->entering);
        const bool can_differ = end.can_differ || pending_times & critical_times;
        if (!is_last_pivot)
            comparison =
                compare_paths(self, filter,
                              (path_end_t){length + 1, graph_follow_edge(graph, vertex, edge),
                                           pending_times | UINT64_C(1) << length, can_differ});
        else if (can_differ)
            comparison = compare_prefix(self, (pivot_prefix_t){path->steps, length + 1});
    }
    if (index != INTERN_NONE && comparison == PATHS_AGREE &&
        self->compared_prefix_count == compared_count)
        self->agreeing_depths.items[index] = (uint8_t)depth;
    return comparison;
}

void path_search_init(path_search_t *self, workspace_t *first, workspace_t *second, arena_t *arena,
                      uint64_t step_limit)
{
    *self = (path_search_t){.workspaces = {first, second}, .remaining_steps = step_limit};
    intern_init(&self->path_ends, arena);
}

path_comparison_t path_search_compare(path_search_t *self, const run_filter_t *filter)
{
    return compare_paths(self, filter, (path_end_t){0});
}
