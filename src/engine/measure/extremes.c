#include "engine/measure/extremes.h"

static const weight_t *store_extremes(extremes_measure_t *self, extremes_t extremes)
{
    if (self->inner && !extremes.inner_weight)
        return measure_stop(&self->base, self->inner->state);
    extremes_t *stored = arena_alloc(self->base.arena, sizeof *stored);
    if (stored)
        *stored = extremes;
    return (const weight_t *)stored;
}

static const weight_t *sum_inner_measure(extremes_measure_t *self, const term_sum_t *term_sum)
{
    arena_t *arena = self->base.arena;
    if (!VECTOR_RESERVE(arena, self->terms, term_sum->count))
        return NULL;
    uint32_t factor_count = 0;
    for (size_t i = 0; i < term_sum->count; i++) {
        const term_t *term = &term_sum->terms[i];
        if (!VECTOR_RESERVE(arena, self->factors, (size_t)factor_count + term->factor_count))
            return NULL;
        self->terms.items[i] = *term;
        self->terms.items[i].first_factor = factor_count;
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++)
            self->factors.items[factor_count++].call =
                ((const extremes_t *)term_sum->factors[k].call)->inner_weight;
    }
    term_sum_t inner_sum = *term_sum;
    inner_sum.terms = self->terms.items;
    inner_sum.factors = self->factors.items;
    return self->inner->sum(self->inner, &inner_sum);
}

static extremes_t read_extremes(const weight_t *weight)
{
    return *(const extremes_t *)weight;
}

static const weight_t *sum_extremes(measure_t *base, const term_sum_t *term_sum)
{
    extremes_measure_t *self = (extremes_measure_t *)base;
    extremes_t result = extremes_combine_terms(term_sum, read_extremes);
    result.inner_weight = self->inner ? sum_inner_measure(self, term_sum) : NULL;
    return store_extremes(self, result);
}

static const weight_t *repeat_extremes(measure_t *base, const weight_t *round)
{
    extremes_measure_t *self = (extremes_measure_t *)base;
    const extremes_t *round_extremes = (const extremes_t *)round;
    return store_extremes(
        self,
        (extremes_t){0, round_extremes->max_events ? EVENT_COUNT_OVERFLOW : 0,
                     round_extremes->max_events > 0,
                     self->inner ? self->inner->repeat(self->inner, round_extremes->inner_weight)
                                 : NULL});
}

void extremes_init(extremes_measure_t *self, arena_t *arena, measure_t *inner)
{
    *self = (extremes_measure_t){
        .base = {.sum = sum_extremes, .repeat = repeat_extremes, .arena = arena}, .inner = inner};
}
