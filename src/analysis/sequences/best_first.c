#include "analysis/sequences/best_first.h"

static arena_t *get_arena(const best_first_t *self)
{
    return self->parser.grammar->base.arena;
}

static bool can_continue(const best_first_t *self, uint64_t step_count)
{
    const context_t *context = get_arena(self)->context;
    return !context_has_error(context) &&
           resource_limits_are_met(&self->limits, context, step_count);
}

static void enqueue_extension(best_first_t *self, const earley_column_t *prefix,
                              first_pivot_t next_pivot)
{
    earley_extension_t *extension = arena_alloc(get_arena(self), sizeof *extension);
    if (!extension)
        return;
    *extension = (earley_extension_t){prefix, next_pivot.pivot};
    heap_push(&self->open_prefixes, get_arena(self), next_pivot.bound, extension);
}

/* Enqueues the sequence that ends at `column`, if any, and all its extensions except the best.
 * Returns the best extension, whose bound is 0 if there is none. */
static first_pivot_t expand_column(best_first_t *self, earley_column_t *column)
{
    first_pivot_t best = {0, 0};
    if (!column)
        return best;
    if (column->end_probability)
        heap_push(&self->complete_sequences, get_arena(self), column->end_probability, column);
    earley_list_next_pivots(&self->parser, column);
    const grammar_t *grammar = self->parser.grammar;
    for (size_t i = 0; i < grammar->first_set.count; i++) {
        const first_pivot_t next_pivot = grammar->first_set.items[i],
                            worse = next_pivot.bound > best.bound ? best : next_pivot;
        if (next_pivot.bound > best.bound)
            best = next_pivot;
        if (worse.bound)
            enqueue_extension(self, column, worse);
    }
    return best;
}

/* Expands `column`. If `is_greedy` is true, follows the best extension until ending the sequence
 * has at least as high a bound. */
static void descend_from_column(best_first_t *self, earley_column_t *column, bool is_greedy)
{
    first_pivot_t best = expand_column(self, column);
    while (is_greedy && column && best.bound > column->end_probability &&
           can_continue(self, self->parser.step_count)) {
        column = earley_extend_prefix(&self->parser, column, best.pivot);
        best = expand_column(self, column);
    }
    if (best.bound)
        enqueue_extension(self, column, best);
}

static void expand_best_extension(best_first_t *self, bool is_greedy)
{
    const earley_extension_t *best = heap_pop(&self->open_prefixes).value;
    descend_from_column(self, earley_extend_prefix(&self->parser, best->prefix, best->pivot),
                        is_greedy);
}

void best_first_init(best_first_t *self, grammar_t *grammar, const weight_t *call,
                     resource_limits_t limits)
{
    *self = (best_first_t){.limits = limits};
    descend_from_column(self, earley_parse_empty_prefix(&self->parser, grammar, call), false);
}

static int compare_bound(magnitude_t bound, mpq_srcptr probability)
{
    mpq_t value;
    mpq_init(value);
    magnitude_get_rational(value, bound);
    const int order = mpq_cmp(value, probability);
    mpq_clear(value);
    return order;
}

static bool can_reach_probability(const heap_t *queue, mpq_srcptr min_probability)
{
    return queue->count && compare_bound(heap_get_max_key(queue), min_probability) >= 0;
}

static void abandon_proof(best_first_t *self)
{
    self->is_proof_abandoned = true;
    while (self->open_prefixes.count && can_continue(self, self->parser.step_count))
        expand_best_extension(self, true);
}

const earley_column_t *best_first_get_next(best_first_t *self, mpq_srcptr min_probability)
{
    while (!self->is_proof_abandoned &&
           heap_get_max_key(&self->open_prefixes) > heap_get_max_key(&self->complete_sequences) &&
           can_reach_probability(&self->open_prefixes, min_probability)) {
        if (can_continue(self, self->parser.step_count / 2 *
                                   3)) /* a third is reserved for greedy descent */
            expand_best_extension(self, false);
        else
            abandon_proof(self);
    }
    const bool has_next = !context_has_error(get_arena(self)->context) &&
                          can_reach_probability(&self->complete_sequences, min_probability);
    return has_next ? heap_pop(&self->complete_sequences).value : NULL;
}

bool best_first_is_bounded_by(const best_first_t *self, mpq_srcptr probability)
{
    return compare_bound(heap_get_max_key(&self->open_prefixes), probability) <= 0 &&
           compare_bound(heap_get_max_key(&self->complete_sequences), probability) <= 0;
}
