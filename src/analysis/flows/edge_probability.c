#include "analysis/flows/edge_probability.h"

static void add_pivot(series_measure_t *self, accumulator_t *out, const factor_t *pivot)
{
    edge_index_t *edge_index = self->user_data;
    const uint64_t key[] = {graph_get_vertex(edge_index->graph, pivot->from_vertex)->nonbasis,
                            pivot->step.leaving, pivot->step.entering};
    uint32_t id = intern_add_key(&edge_index->edge_ids, key, sizeof key);
    factor_t *new_edge = id == edge_index->edges.count
                             ? VECTOR_PUSH(&edge_index->graph->arena, edge_index->edges)
                             : NULL;
    if (new_edge)
        *new_edge = *pivot;
    mpz_set_ui(accumulator_get_coefficient(self, out, 0), 1);
    mpz_set_ui(accumulator_get_coefficient(self, out, id + 1), 1);
}

/* Multiplies two series. An edge is used if either operand uses it: u = u1 p2 + p1 u2 - u1 u2. Key
 * 0 is always first. */
static void combine_operands(series_measure_t *self, accumulator_t *out, operand_t left,
                             operand_t right)
{
    if (!left.count || !right.count || !series_count_steps(self, left.count * right.count / 16))
        return;
    for (size_t i = 0; i < left.count; i++) {
        mpz_ptr use_probability = accumulator_get_coefficient(self, out, left.keys[i]);
        mpz_addmul(use_probability, left.values[i], right.values[0]);
        for (size_t j = 1; j < right.count; j++)
            if (right.keys[j] == left.keys[i])
                mpz_submul(use_probability, left.values[i], right.values[j]);
    }
    for (size_t j = 1; j < right.count; j++)
        mpz_addmul(accumulator_get_coefficient(self, out, right.keys[j]), left.values[0],
                   right.values[j]);
}

const series_algebra_t edge_probability_algebra = {series_add_scalar, add_pivot, combine_operands,
                                                   false};
