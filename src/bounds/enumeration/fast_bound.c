#include "bounds/enumeration/fast_bound.h"

#include <string.h>

enum {
    MAX_CALL_DEPTH = 1000, /* a deeper call is treated as infinite recursion */
    END_MASK = (1 << RESULT_END_BITS) - 1,
    PIVOT_SHIFT = PROBABILITY_BITS + RESULT_END_BITS
};

/* A run has fewer pivots than there are vertices, and rounding less than doubles the mean. */
_Static_assert(2 * VERTEX_SET_SIZE <= 1 << (63 - 2 * PROBABILITY_BITS),
               "the product of a probability and a mean must not overflow");

/* Functions that return `state_result_t` return 0 at an unrecorded branch or if
 * `self->is_unsupported` is set. */
static state_result_t evaluate_state(fast_bound_t *self, uint32_t state);
static state_result_t evaluate_choice(fast_bound_t *self, const decision_node_t *node);

static state_result_t mark_unsupported(fast_bound_t *self)
{
    self->is_unsupported = true;
    return 0;
}

static inline state_result_t get_state_result(fast_bound_t *self, uint32_t state)
{
    const state_result_t cached = self->forest.results[state];
    return cached ? cached : evaluate_state(self, state);
}

static inline state_result_t get_pivot_cost(const decision_node_t *node)
{
    return (state_result_t)node->pivot_count << PIVOT_SHIFT;
}

/* Returns the result of the subtree at `node`. This function dominates the running time of an
 * enumeration. */
__attribute__((always_inline)) static inline state_result_t
evaluate_node(fast_bound_t *self, const decision_node_t *node)
{
    state_result_t prefix_cost = get_pivot_cost(node), subresult;
    do {
        if (node->kind == DECISION_CALL) {
            subresult = get_state_result(self, node->operand);
            if (!subresult)
                return 0;
            node = &node->branches[state_result_get_end_vertex(subresult)];
            prefix_cost += (subresult & ~(state_result_t)END_MASK) + get_pivot_cost(node);
        }
        if (node->kind == DECISION_EDGES) {
            node = &node->branches[self->outgoing[node->operand]];
            prefix_cost += get_pivot_cost(node);
        }
    } while (node->kind == DECISION_CALL || node->kind == DECISION_EDGES);
    if (node->kind == DECISION_RETURN)
        return prefix_cost + node->operand + 1;
    subresult = node->kind == DECISION_TAIL_CALL ? get_state_result(self, node->operand)
                : node->kind == DECISION_CHOICE  ? evaluate_choice(self, node)
                                                 : 0;
    return subresult ? prefix_cost + subresult : 0;
}

static state_result_t evaluate_choice(fast_bound_t *self, const decision_node_t *node)
{
    uint64_t sum = bits_make_mask(PROBABILITY_BITS) - 1, bitwise_or = 0, bitwise_and = END_MASK;
    for (uint16_t i = 0; i < node->operand; i++) {
        const state_result_t branch = evaluate_node(self, &node->branches[i]);
        if (!branch) {
            if (!self->is_unsupported)
                self->unrecorded_path.branches[self->unrecorded_path.count++] = i;
            return 0;
        }
        sum += (branch >> RESULT_END_BITS) * node->branches[i].probability;
        bitwise_or |= branch;
        bitwise_and &= branch;
    }
    return (bitwise_or & END_MASK) == bitwise_and
               ? sum >> PROBABILITY_BITS << RESULT_END_BITS | bitwise_and
               : mark_unsupported(self);
}

static void record_missing_branch(fast_bound_t *self, uint32_t state)
{
    const choice_path_t path = self->unrecorded_path;
    self->unrecorded_path.count = 0;
    uint32_t required_state;
    recording_status_t status;
    do
        status = decision_forest_record_state(&required_state, &self->forest, state, self->outgoing,
                                              path);
    while (status == RECORDING_NEEDS_RESULT && evaluate_state(self, required_state));
    self->is_unsupported |= status != RECORDING_OK;
}

static state_result_t evaluate_state(fast_bound_t *self, uint32_t state)
{
    if (self->depth == MAX_CALL_DEPTH)
        return mark_unsupported(self);
    self->depth++;
    state_result_t result;
    while (!(result = evaluate_node(self, &self->forest.trees[state])) && !self->is_unsupported)
        record_missing_branch(self, state);
    self->depth--;
    return self->forest.results[state] = result;
}

bool fast_bound_init(fast_bound_t *self, oriented_program_t *oriented, arena_t *arena)
{
    *self = (fast_bound_t){0};
    return decision_forest_init(&self->forest, oriented, arena);
}

void fast_bound_add_vertex(fast_bound_t *self, uint32_t vertex, edge_set_t outgoing)
{
    decision_forest_t *forest = &self->forest;
    self->outgoing[vertex] = outgoing;
    memset(&forest->results[(size_t)vertex * forest->stride], 0,
           forest->state_counts[vertex] * sizeof *forest->results);
}

fixed_point_mean_t fast_bound_evaluate_vertex(fast_bound_t *self, uint32_t vertex)
{
    if (self->is_unsupported)
        return 0;
    const state_result_t result = get_state_result(self, vertex * self->forest.stride);
    /* If the rule stops before the optimum, fall back to the exact engine, which reports the
     * error. */
    self->is_unsupported = !result || self->outgoing[state_result_get_end_vertex(result)];
    return result >> RESULT_END_BITS;
}

fixed_point_mean_t fast_bound_round_up(mpq_srcptr mean)
{
    mpz_t scaled;
    mpz_init(scaled);
    mpz_mul_2exp(scaled, mpq_numref(mean), PROBABILITY_BITS);
    mpz_cdiv_q(scaled, scaled, mpq_denref(mean));
    const fixed_point_mean_t result = mpz_get_ui(scaled);
    mpz_clear(scaled);
    return result;
}
