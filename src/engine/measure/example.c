#include "engine/measure/example.h"

#include <string.h>

/* The factors of one term. `has_unknown` applies to the entire weight. */
typedef struct {
    bool has_unknown;
    uint32_t length;
    const factor_t *factors;
} example_t;

static const example_t EMPTY_EXAMPLES[] = {{false, 0, NULL}, {true, 0, NULL}};

static const example_t *as_example(const weight_t *weight)
{
    return (const example_t *)weight;
}

static const weight_t *store_example(measure_t *base, example_t example)
{
    if (!base->tracks_pivots || !example.length)
        return (const weight_t *)&EMPTY_EXAMPLES[example.has_unknown];
    example_t *stored = arena_alloc(base->arena, sizeof *stored);
    if (stored)
        *stored = example;
    return (const weight_t *)stored;
}

static const weight_t *copy_with_unknown_flag(measure_t *base, const weight_t *weight,
                                              bool has_unknown)
{
    return store_example(
        base, (example_t){has_unknown, as_example(weight)->length, as_example(weight)->factors});
}

static uint32_t count_unknowns(const term_t *term, const factor_t *factors)
{
    uint32_t count = 0;
    for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++)
        count += factors[k].call && as_example(factors[k].call)->has_unknown;
    return count;
}

static const weight_t *select_first_term(measure_t *base, const term_sum_t *term_sum)
{
    example_measure_t *self = (example_measure_t *)base;
    if (term_sum->count > self->remaining_terms)
        return measure_stop(base, MEASURE_TOO_LARGE);
    self->remaining_terms -= term_sum->count;
    example_t example = {0};
    for (size_t i = 0; i < term_sum->count; i++) {
        const uint32_t unknown_count = count_unknowns(&term_sum->terms[i], term_sum->factors);
        example.has_unknown |= unknown_count > 0;
        self->is_linear &= unknown_count < 2;
    }
    if (base->tracks_pivots && term_sum->count && term_sum->terms->factor_count) {
        example.length = term_sum->terms->factor_count;
        factor_t *copy = arena_alloc(base->arena, example.length * sizeof *copy);
        if (!copy)
            return NULL;
        example.factors = memcpy(copy, term_sum->factors + term_sum->terms->first_factor,
                                 example.length * sizeof *copy);
    }
    return store_example(base, example);
}

static const weight_t *repeat_example(measure_t *base, const weight_t *round)
{
    ((example_measure_t *)base)->is_linear &= !as_example(round)->has_unknown;
    return (const weight_t *)EMPTY_EXAMPLES;
}

static const weight_t *create_unknown_example(measure_t *base, size_t unknown_index,
                                              const weight_t *partial_weight)
{
    (void)unknown_index;
    return copy_with_unknown_flag(base, partial_weight, true);
}

static void solve_examples(measure_t *base, const weight_t **weights, size_t first, size_t count)
{
    (void)first;
    for (size_t i = 0; i < count; i++)
        weights[i] = copy_with_unknown_flag(base, weights[i], false);
}

void example_init(example_measure_t *self, arena_t *arena, bool records_pivots, uint64_t term_limit)
{
    *self = (example_measure_t){.base = {.sum = select_first_term,
                                         .repeat = repeat_example,
                                         .create_unknown = create_unknown_example,
                                         .solve = solve_examples,
                                         .arena = arena,
                                         .tracks_pivots = records_pivots},
                                .remaining_terms = term_limit,
                                .is_linear = true};
}

/* Uses an explicit stack, since the call depth can equal the run length. */
bool example_append_pivots(pivot_factor_list_t *pivots, const example_measure_t *self,
                           const weight_t *weight)
{
    arena_t *arena = self->base.arena;
    VECTOR(example_t) stack = {0};
    example_t remaining = *as_example(weight);
    while (context_poll(arena->context, 1)) {
        if (!remaining.length) {
            if (!stack.items || !stack.count)
                break;
            remaining = stack.items[--stack.count];
            continue;
        }
        const factor_t *next = remaining.factors++;
        remaining.length--;
        if (!next->call) {
            factor_t *pivot = VECTOR_PUSH(arena, *pivots);
            if (pivot)
                *pivot = *next;
        } else if (VECTOR_RESERVE(arena, stack, stack.count + 1)) {
            stack.items[stack.count++] = remaining;
            remaining = *as_example(next->call);
        }
    }
    arena_release_array(arena, stack.items, stack.capacity * sizeof *stack.items);
    return !context_has_error(arena->context);
}

bool example_append_steps(step_list_t *steps, const example_measure_t *self, const weight_t *weight)
{
    arena_t *arena = self->base.arena;
    pivot_factor_list_t pivots = {0};
    const bool ok = example_append_pivots(&pivots, self, weight) &&
                    VECTOR_RESERVE(arena, *steps, steps->count + pivots.count + 1);
    for (size_t i = 0; ok && i < pivots.count; i++)
        steps->items[steps->count++] = pivots.items[i].step;
    arena_release_array(arena, pivots.items, pivots.capacity * sizeof *pivots.items);
    return ok;
}
