/* Evaluates the prefixes of the trie one by one, the most frequent first. The test is valid only if
 * the choice of the next prefix, and of the rules evaluated there, never depends on the
 * continuations that the log has after a prefix that is not yet evaluated. */
#include "analysis/verify/verification.h"

#include "analysis/verify/likelihood.h"
#include "base/heap.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

static const uint32_t CONCENTRATIONS[] = {2, 16, 128, 1024};

enum {
    CONCENTRATION_COUNT = sizeof CONCENTRATIONS / sizeof *CONCENTRATIONS,
    /* Fractions of the step limit: for a prefix in the first round, per run; for any prefix; and
     * for an alternative that is not a list rule. */
    FIRST_ROUND_DIVISOR = 4096,
    PREFIX_DIVISOR = 16,
    ENGINE_DIVISOR = 4,
    ELIMINATION_BITS = 128 /* an alternative is eliminated at a ratio of 2^128 */
};

/* A rule whose probabilities are computed within a step limit. */
typedef struct {
    workspace_t *workspace;
    uint64_t remaining_steps;
} model_t;

typedef struct {
    uint64_t alternative_mask; /* the alternatives that were evaluated at all shorter prefixes */
    uint32_t vertex;           /* used by check_simplex_steps */
    bool is_evaluated;
} node_state_t;

typedef struct {
    verification_t *out;
    const pdist_analysis *analysis;
    const run_trie_t *trie;
    uint64_t step_limit;
    uint64_t run_step_limit;    /* in the current round, per run with a prefix */
    uint64_t prefix_step_limit; /* for the current prefix */
    arena_t arena;
    model_t rule;
    model_t alternatives[MAX_ALTERNATIVES];
    node_state_t *states; /* indexed by node */
    heap_t queue;
    uint32_t queued_count;
    VECTOR(pdist_step) steps;
    VECTOR(observation_t) observations;
    uint64_t branching_count; /* evaluated prefixes with several runs and several continuations */
    magnitude_t dirichlet_products[CONCENTRATION_COUNT];
    magnitude_t min_ratio; /* over the learned alternatives, each divided by its weight */
    magnitude_t deviation_ratio;
} verifier_t;

void verification_init(verification_t *verification)
{
    *verification = (verification_t){0};
    mpq_inits(verification->e_value, verification->deviation.probability,
              verification->deviation.conditional_probability, NULL);
}

void verification_clear(verification_t *verification)
{
    mpq_clears(verification->e_value, verification->deviation.probability,
               verification->deviation.conditional_probability, NULL);
}

/* Sets `out` to the continuations of `prefix` under `model`. Returns false on failure or after
 * `step_limit` steps. Call next_pivots_clear() in either case. */
static bool compute_continuations(next_pivots_t *out, model_t *model, pivot_prefix_t prefix,
                                  uint64_t step_limit)
{
    const graph_t *graph = &model->workspace->graph;
    const size_t vertex_count = graph->vertices.count;
    uint64_t remaining_steps = step_limit;
    const bool ok = next_pivots_compute_with_limit(out, model->workspace, prefix, &remaining_steps);
    const uint64_t pivot_steps = (uint64_t)graph->last_variable * graph->column_count,
                   used_steps = step_limit - remaining_steps + prefix.length +
                                (graph->vertices.count - vertex_count) * pivot_steps;
    model->remaining_steps -= min_u64(used_steps, model->remaining_steps);
    return ok;
}

static mpq_srcptr find_probability(const next_pivots_t *continuations, pdist_step step)
{
    for (size_t i = 0; i < continuations->count; i++)
        if (step_compare(continuations->items[i].next_pivot, step) == 0)
            return continuations->items[i].probability;
    return NULL;
}

/* Records `node` as the impossible run, without possible steps, unless an earlier line has one.
 * Returns whether it is recorded. */
static bool record_impossible_run(verifier_t *self, uint32_t node, bool is_exact)
{
    impossible_run_t *run = &self->out->impossible_run;
    const trie_node_t *nodes = self->trie->nodes.items;
    if (run->node && nodes[run->node].first_line <= nodes[node].first_line)
        return false;
    run->node = node;
    run->is_exact = is_exact;
    run->possible_steps.count = 0;
    return true;
}

static void add_possible_step(verifier_t *self, pdist_step step)
{
    pdist_step *slot =
        VECTOR_PUSH(self->trie->edges.arena, self->out->impossible_run.possible_steps);
    if (slot)
        *slot = step;
}

static void check_continuations(verifier_t *self, uint32_t node, const next_pivots_t *expected)
{
    const trie_node_t *nodes = self->trie->nodes.items;
    for (uint32_t child = nodes[node].first_child; child; child = nodes[child].next_sibling)
        if (!find_probability(expected, nodes[child].step) &&
            record_impossible_run(self, child, true))
            for (size_t i = 0; i < expected->count; i++)
                add_possible_step(self, expected->items[i].next_pivot);
}

/* Multiplies the ratio of alternative `index` by that of `self->observations`. Returns false if the
 * alternative is eliminated or too expensive; it then predicts like the tested rule. */
static bool update_alternative(verifier_t *self, size_t index, pivot_prefix_t prefix,
                               const next_pivots_t *expected)
{
    alternative_t *alternative = &self->out->alternatives.items[index];
    model_t *model = &self->alternatives[index];
    if (alternative->ratio == INFINITE_RATIO || !model->remaining_steps ||
        context_has_error(&model->workspace->context))
        return false;
    next_pivots_t predicted;
    const bool ok = compute_continuations(&predicted, model, prefix, self->prefix_step_limit);
    for (size_t i = 0; ok && i < expected->count && alternative->ratio != INFINITE_RATIO; i++) {
        const observation_t observation = self->observations.items[i];
        mpq_srcptr probability = find_probability(&predicted, expected->items[i].next_pivot);
        if (!probability || !mpq_equal(probability, observation.probability))
            alternative->verdict = PDIST_DIFFERENT;
        if (observation.run_count)
            alternative->ratio =
                probability ? magnitude_mul(alternative->ratio,
                                            likelihood_bound_fixed_ratio(observation, probability))
                            : INFINITE_RATIO;
    }
    if (alternative->ratio > MAGNITUDE_ONE + ELIMINATION_BITS * LEADING_BIT)
        alternative->ratio = INFINITE_RATIO;
    next_pivots_clear(&predicted);
    return ok;
}

/* The i-th branching prefix adds two alternatives per concentration: one learns the probabilities
 * at that prefix alone, and one at the first i prefixes. Together they have the weight
 * 1 / (2 i (i + 1)), so all learned alternatives have at most 1/2. */
static void update_learned_alternatives(verifier_t *self)
{
    const uint64_t index = ++self->branching_count;
    const magnitude_t inverse_weight =
        magnitude_mul(magnitude_bound_ratio(index * 4 * CONCENTRATION_COUNT, 1),
                      magnitude_bound_ratio(index + 1, 1));
    for (size_t k = 0; k < CONCENTRATION_COUNT; k++) {
        const magnitude_t ratio = likelihood_bound_dirichlet_ratio(
            self->observations.items, self->observations.count, CONCENTRATIONS[k]);
        self->dirichlet_products[k] = magnitude_mul(self->dirichlet_products[k], ratio);
        self->min_ratio =
            min_u64(self->min_ratio,
                    magnitude_mul(min_u64(ratio, self->dirichlet_products[k]), inverse_weight));
    }
}

/* If `node` has the least likely frequencies so far, records its continuation with the largest
 * difference between the observed and the expected count. */
static void update_deviation(verifier_t *self, uint32_t node, const next_pivots_t *expected)
{
    const observation_t *observations = self->observations.items;
    const magnitude_t ratio = likelihood_bound_empirical_ratio(observations, expected->count);
    if (ratio >= self->deviation_ratio)
        return;
    self->deviation_ratio = ratio;
    deviation_t *deviation = &self->out->deviation;
    mpq_t excess, max_excess;
    mpq_inits(excess, max_excess, NULL);
    for (size_t i = 0; i < expected->count; i++) {
        mpq_set_ui(excess, observations[i].run_count, self->trie->nodes.items[node].run_count);
        mpq_canonicalize(excess);
        mpq_sub(excess, excess, observations[i].probability);
        mpq_abs(excess, excess);
        if (mpq_cmp(excess, max_excess) <= 0)
            continue;
        mpq_set(max_excess, excess);
        deviation->exists = true;
        deviation->node = node;
        deviation->step = expected->items[i].next_pivot;
        deviation->run_count = observations[i].run_count;
        mpq_set(deviation->conditional_probability, observations[i].probability);
        mpq_mul(deviation->probability, expected->probability, observations[i].probability);
    }
    mpq_clears(excess, max_excess, NULL);
}

/* Prefixes with equal run counts leave the queue in the order in which they enter it. */
static void enqueue_node(verifier_t *self, uint32_t node, uint64_t alternative_mask)
{
    const uint64_t run_count = min_u64(self->trie->nodes.items[node].run_count, UINT32_MAX);
    self->states[node].alternative_mask = alternative_mask;
    heap_push(&self->queue, &self->arena, run_count << 32 | (UINT32_MAX - self->queued_count++),
              &self->states[node]);
}

static void test_continuations(verifier_t *self, uint32_t node, pivot_prefix_t prefix,
                               const next_pivots_t *expected)
{
    const uint64_t run_count = self->trie->nodes.items[node].run_count;
    uint32_t child = 0;
    self->states[node].is_evaluated = true;
    self->out->tested_step_count += run_count;
    check_continuations(self, node, expected);
    self->observations.count = expected->count;
    for (size_t i = 0; i < expected->count; i++)
        self->observations.items[i] = (observation_t){
            expected->items[i].probability,
            run_trie_count_continuations(&child, self->trie, node, expected->items[i].next_pivot)};
    uint64_t mask = 0;
    for (size_t k = 0; k < self->out->alternatives.count; k++)
        if (self->states[node].alternative_mask >> k & 1 &&
            update_alternative(self, k, prefix, expected))
            mask |= UINT64_C(1) << k;
    if (expected->count > 1 && run_count > 1)
        update_learned_alternatives(self);
    update_deviation(self, node, expected);
    for (size_t i = 0; i < expected->count; i++)
        if (step_is_pivot(expected->items[i].next_pivot) &&
            run_trie_count_continuations(&child, self->trie, node, expected->items[i].next_pivot))
            enqueue_node(self, child, mask);
}

/* The empty prefix has no step limit, so that every run has a tested step. */
static void evaluate_node(verifier_t *self, uint32_t node)
{
    if (!VECTOR_RESERVE(&self->arena, self->steps, self->trie->nodes.items[node].length + 1))
        return;
    const pivot_prefix_t prefix = run_trie_get_prefix(self->steps.items, self->trie, node);
    self->prefix_step_limit =
        min_u64(self->run_step_limit *
                    min_u64(self->trie->nodes.items[node].run_count, FIRST_ROUND_DIVISOR),
                self->step_limit / PREFIX_DIVISOR);
    next_pivots_t expected;
    if (compute_continuations(&expected, &self->rule, prefix,
                              node ? self->prefix_step_limit : UINT64_MAX) &&
        VECTOR_RESERVE(&self->arena, self->observations, expected.count))
        test_continuations(self, node, prefix, &expected);
    next_pivots_clear(&expected);
}

/* Evaluates the queued prefixes and their descendants. Those that exceed their step limit remain in
 * the queue for the next round. */
static void evaluate_round(verifier_t *self, uint64_t run_step_limit)
{
    heap_t deferred = {0};
    self->run_step_limit = run_step_limit;
    while (self->queue.count && self->rule.remaining_steps &&
           context_poll(self->arena.context, 1)) {
        const heap_entry_t entry = heap_pop(&self->queue);
        const node_state_t *state = entry.value;
        evaluate_node(self, (uint32_t)(state - self->states));
        if (!state->is_evaluated)
            heap_push(&deferred, &self->arena, entry.key, entry.value);
    }
    self->queue = deferred;
}

/* Checks that each run follows the improving edges of the graph to a terminal basis. It records
 * only steps after prefixes that are not evaluated, since the others have exact results. */
static void check_simplex_steps(verifier_t *self)
{
    workspace_t *workspace = self->rule.workspace;
    graph_t *graph = &workspace->graph;
    for (uint32_t node = 1; node < self->trie->nodes.count && context_poll(graph->context, 1);
         node++) {
        const trie_node_t *record = &self->trie->nodes.items[node];
        const uint32_t vertex = self->states[record->parent].vertex;
        self->states[node].vertex = NO_VERTEX;
        if (vertex == NO_VERTEX)
            continue;
        const graph_vertex_t *basis = graph_get_vertex(graph, vertex);
        const bool is_terminal = !basis->improving || basis->unbounded;
        graph_edge_t *edge = vertex_find_edge(workspace, vertex, record->step);
        if (edge) {
            workspace->tie_encountered |= edge_is_tied(edge);
            self->states[node].vertex = graph_follow_edge(graph, vertex, edge);
        } else if ((step_is_pivot(record->step) || !is_terminal) &&
                   !self->states[record->parent].is_evaluated &&
                   record_impossible_run(self, node, false)) {
            for (uint32_t k = 0; k < vertex_get_edge_count(graph, vertex); k++)
                add_possible_step(self, edge_get_step(workspace, &basis->edges[k]));
            if (is_terminal)
                add_possible_step(self, NO_STEP);
        }
    }
}

/* The built-in alternatives share the weight 1/2. The largest weighted term is a lower bound on the
 * mixture. */
static void compute_e_value(verifier_t *self)
{
    verification_t *out = self->out;
    magnitude_t best_ratio = MAGNITUDE_ONE;
    out->best_rule = self->analysis->rule_config.rule;
    for (size_t k = 0; k < out->alternatives.count; k++) {
        const alternative_t *alternative = &out->alternatives.items[k];
        if (alternative->ratio < best_ratio) {
            best_ratio = alternative->ratio;
            out->best_rule = alternative->analysis.rule_config.rule;
        }
    }
    const magnitude_t inverse_weight = magnitude_bound_ratio(2 * out->alternatives.count + 2, 1);
    magnitude_get_rational(out->e_value,
                           min_u64(self->min_ratio, magnitude_mul(best_ratio, inverse_weight)));
    mpq_inv(out->e_value, out->e_value);
}

static void evaluate_trie(verifier_t *self)
{
    verification_t *out = self->out;
    for (size_t node = 1; node < self->trie->nodes.count; node++)
        out->step_count += self->trie->nodes.items[node].run_count;
    for (size_t k = 0; k < CONCENTRATION_COUNT; k++)
        self->dirichlet_products[k] = MAGNITUDE_ONE;
    enqueue_node(self, 0, UINT64_MAX);
    for (uint64_t divisor = FIRST_ROUND_DIVISOR; divisor >= PREFIX_DIVISOR; divisor /= 16)
        evaluate_round(self, self->step_limit / divisor);
    out->checks_simplex_steps = analysis_never_revisits_basis(self->analysis) &&
                                ties_are_perturbed(analysis_get_ties(self->analysis));
    if (out->checks_simplex_steps && out->tested_step_count < out->step_count)
        check_simplex_steps(self);
    compute_e_value(self);
}

/* An alternative that fails, for example on a rejected tie, is no longer evaluated. Only an
 * exceeded limit is an error of the query. */
static void run_verification(pdist_result *result, workspace_t *workspace, void *user_data)
{
    (void)result;
    verifier_t *self = user_data;
    alternative_list_t *list = &self->out->alternatives;
    workspace->may_skip_status = true;
    self->rule = (model_t){workspace, self->step_limit};
    arena_init(&self->arena, &workspace->context);
    alternatives_init(list, self->analysis);
    self->states = arena_alloc_array(&self->arena, self->trie->nodes.count * sizeof *self->states);
    workspace_t *workspaces =
        arena_alloc_array(&self->arena, (list->count + 1) * sizeof *workspaces);
    for (size_t k = 0; workspaces && k < list->count; k++) {
        self->alternatives[k] = (model_t){
            &workspaces[k],
            self->step_limit / (is_list_rule(&list->items[k].analysis) ? 1 : ENGINE_DIVISOR)};
        if (!workspace_open(&workspaces[k], &list->items[k].analysis)) {
            list->items[k].ratio = INFINITE_RATIO;
            list->items[k].verdict = PDIST_DIFFERENT;
        }
    }
    if (!context_has_error(&workspace->context))
        evaluate_trie(self);
    for (size_t k = 0; workspaces && k < list->count; k++) {
        pdist_error error;
        if (!workspace_close(&workspaces[k], &error) && error.kind == PDIST_ERROR_LIMIT &&
            !context_has_error(&workspace->context))
            workspace->context.error = error;
    }
    arena_clear(&self->arena);
}

pdist_result *verification_test_runs(verification_t *verification, const pdist_analysis *analysis,
                                     const run_trie_t *trie, uint64_t step_limit,
                                     pdist_error *error)
{
    verifier_t self = {.out = verification,
                       .analysis = analysis,
                       .trie = trie,
                       .step_limit = step_limit,
                       .min_ratio = INFINITE_RATIO,
                       .deviation_ratio = MAGNITUDE_ONE};
    pdist_result *result = result_run_query(analysis, run_verification, &self, error);
    if (!result || context_finish(trie->edges.arena->context, error))
        return result;
    pdist_result_free(result);
    return NULL;
}

bool verification_is_rejected(const verification_t *verification, mpq_srcptr alpha)
{
    mpq_t threshold;
    mpq_init(threshold);
    mpq_inv(threshold, alpha);
    const bool exceeds_threshold = mpq_cmp(verification->e_value, threshold) >= 0;
    mpq_clear(threshold);
    return verification->impossible_run.node || exceeds_threshold;
}
