#include "analysis/compare/short_witness.h"

#include "analysis/compare/path_search.h"
#include "base/numbers/bits.h"

#include <string.h>

enum {
    ATTEMPTS_PER_COLUMN = 32,
    ATTEMPTS_PER_HORIZON = 12,
    ATTEMPTS_TO_SHORTEN = 48,

    SEARCH_STEP_LIMIT = 8000000, /* a few tenths of a second */
    LOW_PREFIX_STEP_LIMIT = SEARCH_STEP_LIMIT / 512,
    HIGH_PREFIX_STEP_LIMIT = SEARCH_STEP_LIMIT / 8
};

typedef struct {
    witness_t *witness; /* the shortest witness so far; its length is 0 if there is none */
    workspace_t *const *workspaces;
    arena_t arena;
    intern_table_t tested_prefixes;
    uint64_t remaining_steps;
    uint64_t prefix_step_limit;
    uint32_t skipped_count; /* prefixes that exceeded their step limit */
} prefix_search_t;

static void prefix_search_init(prefix_search_t *self, witness_t *witness,
                               workspace_t *const workspaces[2], uint64_t prefix_step_limit)
{
    *self = (prefix_search_t){.witness = witness,
                              .workspaces = workspaces,
                              .remaining_steps = SEARCH_STEP_LIMIT,
                              .prefix_step_limit = prefix_step_limit};
    arena_init(&self->arena, &workspaces[0]->context);
    intern_init(&self->tested_prefixes, &self->arena);
}

static bool can_continue(const prefix_search_t *self)
{
    return self->remaining_steps && !context_has_error(&self->workspaces[0]->context) &&
           !context_has_error(&self->workspaces[1]->context);
}

static bool is_shorter_than_best(const prefix_search_t *self, size_t length)
{
    return !self->witness->public_view.length || length < self->witness->public_view.length;
}

/* If `prefix` is untested and is a witness, stores it in `self->witness` and returns true. */
static bool try_prefix(prefix_search_t *self, pivot_prefix_t prefix)
{
    const size_t tested_count = self->tested_prefixes.keys.count,
                 byte_count = prefix.length * sizeof *prefix.steps;
    if (!can_continue(self) ||
        intern_add_key(&self->tested_prefixes, prefix.steps, byte_count) != tested_count)
        return false;
    uint64_t remaining_steps = min_u64(self->remaining_steps, self->prefix_step_limit);
    self->remaining_steps -= remaining_steps;
    mpq_t first_probability, second_probability;
    mpq_inits(first_probability, second_probability, NULL);
    const bool is_witness = path_probability_compute_prefix(first_probability, self->workspaces[0],
                                                            prefix, &remaining_steps) &&
                            path_probability_compute_prefix(second_probability, self->workspaces[1],
                                                            prefix, &remaining_steps) &&
                            !mpq_equal(first_probability, second_probability) &&
                            witness_resize(self->witness, prefix.length, self->arena.context);
    if (is_witness) {
        memcpy(self->witness->steps, prefix.steps, byte_count);
        mpq_set(self->witness->public_view.probabilities[0], first_probability);
        mpq_set(self->witness->public_view.probabilities[1], second_probability);
    }
    mpq_clears(first_probability, second_probability, NULL);
    self->remaining_steps += remaining_steps;
    self->skipped_count += !remaining_steps;
    return is_witness;
}

static void try_all_prefixes(prefix_search_t *self, const pdist_step *steps, size_t length)
{
    for (uint32_t k = 1; k <= length && is_shorter_than_best(self, k) && can_continue(self); k++)
        try_prefix(self, (pivot_prefix_t){steps, k});
}

/* Tests the prefixes of `run`, each extended by a pivot that re-enters a variable that has left and
 * is improving again. MSW and Kalai can diverge only where there is such a variable. Returns false
 * if `run` reaches an unbounded column first. */
static bool try_reentering_pivots(prefix_search_t *self, workspace_t *workspace,
                                  const sampled_run_t *run)
{
    graph_t *graph = &workspace->graph;
    pdist_step *steps = arena_alloc(&self->arena, (run->length + 1) * sizeof *steps);
    pdist_set leaving_variables = graph->empty_set;
    const uint32_t skipped_count = self->skipped_count;
    for (uint32_t time = 0, vertex = 0; can_continue(self) && is_shorter_than_best(self, time + 1);
         time++) {
        if (graph_get_vertex(graph, vertex)->unbounded)
            return false;
        const pdist_set improving =
            graph_make_set(graph, graph_get_vertex(graph, vertex)->improving);
        PDIST_FOR_EACH (variable, pdist_set_intersection(leaving_variables, improving)) {
            steps[time] = edge_get_step(workspace, graph_get_edge(graph, vertex, variable));
            if (try_prefix(self, (pivot_prefix_t){steps, time + 1}) ||
                self->skipped_count > skipped_count)
                return true; /* longer prefixes would be more expensive */
        }
        if (time == run->length)
            break;
        graph_edge_t *edge = vertex_find_edge(workspace, vertex, steps[time] = run->steps[time]);
        leaving_variables = pdist_set_with(leaving_variables, edge->leaving);
        vertex = graph_follow_edge(graph, vertex, edge);
    }
    return true;
}

static void try_run(prefix_search_t *self, uint32_t attempt, uint32_t horizon, bool has_list_rules)
{
    workspace_t *workspace = self->workspaces[attempt % 2];
    arena_t arena;
    arena_init(&arena, &workspace->context);
    sampled_run_t run = {0};
    if (workspace_sample_prefix(&run, workspace, &arena, attempt, horizon) &&
        !(has_list_rules && try_reentering_pivots(self, workspace, &run)) && run.length &&
        try_prefix(self, (pivot_prefix_t){run.steps, (uint32_t)run.length}))
        try_all_prefixes(self, run.steps, run.length);
    arena_clear(&arena);
    const uint64_t step_count = (run.length + 1) * workspace->graph.last_variable;
    self->remaining_steps -= min_u64(step_count, self->remaining_steps);
}

/* Tests prefixes of sampled runs. Returns whether a prefix exceeded `prefix_step_limit`. */
static bool try_runs(witness_t *witness, workspace_t *const workspaces[2],
                     uint64_t prefix_step_limit)
{
    const bool has_list_rules = are_list_rules(&workspaces[0]->analysis, &workspaces[1]->analysis);
    prefix_search_t self;
    prefix_search_init(&self, witness, workspaces, prefix_step_limit);
    for (uint32_t attempt = 0,
                  attempt_limit = ATTEMPTS_PER_COLUMN * workspaces[0]->graph.column_count;
         attempt < attempt_limit && can_continue(&self); attempt++) {
        const uint32_t best_length = (uint32_t)witness->public_view.length;
        if (best_length == 1)
            break;
        /* The horizon grows only while the prefixes stay within their step limit. */
        const uint32_t effective_attempts =
            attempt > 4 * self.skipped_count ? attempt - 4 * self.skipped_count : 0;
        try_run(&self, attempt,
                best_length ? best_length - 1 : 3 + effective_attempts / ATTEMPTS_PER_HORIZON,
                has_list_rules);
        if (witness->public_view.length != best_length)
            attempt_limit = attempt + 1 + ATTEMPTS_TO_SHORTEN;
    }
    arena_clear(&self.arena);
    return self.skipped_count > 0;
}

/* If few columns are improving at each basis, there are few paths, and sampled runs may rarely
 * follow the one that is a witness. */
bool short_witness_search_paths(witness_t *witness, workspace_t *const workspaces[2])
{
    prefix_search_t self;
    prefix_search_init(&self, witness, workspaces, SEARCH_STEP_LIMIT);
    path_search_t search;
    path_search_init(&search, workspaces[0], workspaces[1], &self.arena, SEARCH_STEP_LIMIT);
    search.skips_unbounded = true;
    path_comparison_t comparison = PATHS_AGREE;
    uint32_t horizon = 0;
    while (comparison == PATHS_AGREE && horizon < MAX_PATH_LENGTH)
        comparison = path_search_compare(&search, &(run_filter_t){.horizon = ++horizon});
    if (comparison == PATHS_DIFFER)
        try_prefix(&self, (pivot_prefix_t){search.path.steps, horizon});
    arena_clear(&self.arena);
    return witness->public_view.length > 0;
}

bool short_witness_find(witness_t *witness, workspace_t *const workspaces[2])
{
    const bool has_skipped_prefixes = try_runs(witness, workspaces, LOW_PREFIX_STEP_LIMIT);
    if (!witness->public_view.length && has_skipped_prefixes &&
        are_list_rules(&workspaces[0]->analysis, &workspaces[1]->analysis))
        short_witness_search_paths(witness, workspaces);
    if (!witness->public_view.length && has_skipped_prefixes)
        try_runs(witness, workspaces, HIGH_PREFIX_STEP_LIMIT);
    return witness->public_view.length > 0;
}

bool short_witness_search_prefixes(witness_t *witness, workspace_t *const workspaces[2],
                                   const pdist_witness *complete_witness)
{
    prefix_search_t self;
    prefix_search_init(&self, witness, workspaces, HIGH_PREFIX_STEP_LIMIT);
    try_all_prefixes(&self, complete_witness->steps, complete_witness->length);
    arena_clear(&self.arena);
    return witness->public_view.length > 0;
}
