#include "engine/measure/grammar.h"

#include <string.h>

/* A probability factor is between 2^-64 and 2^64. Its symbol encodes the distance below
 * MAX_PROBABILITY, without the low DROPPED_BITS bits. */
#define MAX_PROBABILITY (MAGNITUDE_ONE + 64 * LEADING_BIT)
enum {
    DROPPED_BITS = 9
};

magnitude_t symbol_get_probability(symbol_t symbol)
{
    return MAX_PROBABILITY - ((uint64_t)symbol_get_number(symbol) << DROPPED_BITS);
}

pdist_step grammar_get_step(const grammar_t *self, symbol_t pivot)
{
    pdist_step step;
    memcpy(&step, intern_get_key(&self->pivots, symbol_get_number(pivot))->words, sizeof step);
    return step;
}

magnitude_t grammar_get_suffix_bound(const grammar_t *self, const symbol_t *suffix)
{
    magnitude_t bound = MAGNITUDE_ONE;
    for (; !symbol_is_term_end(*suffix); suffix++)
        if (symbol_get_kind(*suffix) == SYMBOL_NONTERMINAL)
            bound = magnitude_mul(bound, grammar_get_nonterminal(self, *suffix)->bound);
    return bound;
}

static magnitude_t get_empty_probability(const grammar_t *self, symbol_t symbol)
{
    return symbol_get_kind(symbol) == SYMBOL_PIVOT
               ? 0
               : grammar_get_nonterminal(self, symbol)->empty_probability;
}

magnitude_t grammar_get_suffix_empty_probability(const grammar_t *self, const symbol_t *suffix)
{
    magnitude_t empty_probability = MAGNITUDE_ONE;
    for (; empty_probability && !symbol_is_term_end(*suffix); suffix++)
        empty_probability = magnitude_mul(empty_probability, get_empty_probability(self, *suffix));
    return empty_probability;
}

void grammar_reset_first_set(grammar_t *self)
{
    self->first_set.count = 0;
}

static void add_first_pivot(grammar_t *self, symbol_t pivot, magnitude_t bound)
{
    for (size_t i = 0; i < self->first_set.count; i++) {
        first_pivot_t *entry = &self->first_set.items[i];
        if (entry->pivot == pivot) {
            entry->bound = magnitude_add(entry->bound, bound);
            return;
        }
    }
    first_pivot_t *slot = VECTOR_PUSH(self->base.arena, self->first_set);
    if (slot)
        *slot = (first_pivot_t){pivot, bound};
}

static void add_symbol_first_set(grammar_t *self, symbol_t first, magnitude_t scale)
{
    if (symbol_get_kind(first) == SYMBOL_PIVOT) {
        add_first_pivot(self, first, scale);
        return;
    }
    const nonterminal_t *nonterminal = grammar_get_nonterminal(self, first);
    for (const first_pivot_t *entry = nonterminal->first_set;
         entry < nonterminal->first_set + nonterminal->first_count; entry++)
        add_first_pivot(self, entry->pivot, magnitude_mul(scale, entry->bound));
}

void grammar_extend_first_set(grammar_t *self, const symbol_t *suffix, magnitude_t scale)
{
    for (; scale && !symbol_is_term_end(*suffix); suffix++) {
        add_symbol_first_set(self, *suffix,
                             magnitude_mul(scale, grammar_get_suffix_bound(self, suffix + 1)));
        scale = magnitude_mul(scale, get_empty_probability(self, *suffix));
    }
}

static void push_symbol(grammar_t *self, symbol_t symbol)
{
    symbol_t *slot = VECTOR_PUSH(self->base.arena, self->symbols);
    if (slot)
        *slot = symbol;
}

static void push_probability(grammar_t *self, magnitude_t probability)
{
    push_symbol(self,
                make_symbol(SYMBOL_PROBABILITY, (MAX_PROBABILITY - probability) >> DROPPED_BITS));
}

/* Creates a nonterminal from `self->symbols` and `self->first_set`. Unless `has_unique_splits` is
 * set, its bound is the sum over all its sequences. */
static const weight_t *store_nonterminal(grammar_t *self, magnitude_t empty_probability,
                                         bool is_loop)
{
    arena_t *arena = self->base.arena;
    self->symbol_count += self->symbols.count;
    if (!resource_limits_are_met(&self->limits, arena->context, self->symbol_count) ||
        self->nonterminals.count >> SYMBOL_BITS || self->pivots.keys.count >> SYMBOL_BITS)
        return measure_stop(&self->base, MEASURE_TOO_LARGE);
    const size_t count = self->first_set.count, size = self->symbols.count * sizeof(symbol_t);
    nonterminal_t *nonterminal =
        arena_alloc(arena, sizeof *nonterminal + count * sizeof(first_pivot_t) + size);
    const nonterminal_t **slot = nonterminal ? VECTOR_PUSH(arena, self->nonterminals) : NULL;
    if (!slot || context_has_error(arena->context))
        return NULL;
    *nonterminal = (nonterminal_t){(uint32_t)self->nonterminals.count - 1, count & INT32_MAX,
                                   is_loop, empty_probability, empty_probability};
    for (size_t i = 0; i < count; i++) {
        const magnitude_t bound = (nonterminal->first_set[i] = self->first_set.items[i]).bound;
        nonterminal->bound = !self->has_unique_splits     ? magnitude_add(nonterminal->bound, bound)
                             : bound > nonterminal->bound ? bound
                                                          : nonterminal->bound;
    }
    memcpy(nonterminal->first_set + count, self->symbols.items, size);
    return (const weight_t *)(*slot = nonterminal);
}

static symbol_t make_factor_symbol(grammar_t *self, const factor_t *factor)
{
    if (factor->call)
        return make_symbol(SYMBOL_NONTERMINAL, ((const nonterminal_t *)factor->call)->number);
    return make_symbol(SYMBOL_PIVOT,
                       intern_add_key(&self->pivots, &factor->step, sizeof factor->step));
}

static const weight_t *sum_nonterminal(measure_t *base, const term_sum_t *term_sum)
{
    grammar_t *self = (grammar_t *)base;
    self->symbols.count = 0;
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        push_probability(self, magnitude_bound_ratio(term->numerator, term->denominator));
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++)
            push_symbol(self, make_factor_symbol(self, &term_sum->factors[k]));
    }
    push_symbol(self, make_symbol(SYMBOL_END, 0));
    if (context_has_error(base->arena->context))
        return NULL;
    grammar_reset_first_set(self);
    magnitude_t empty_probability = 0;
    for (const symbol_t *symbol = self->symbols.items; symbol_get_kind(*symbol) != SYMBOL_END;
         symbol++) {
        if (symbol_get_kind(*symbol) != SYMBOL_PROBABILITY)
            continue;
        const magnitude_t probability = symbol_get_probability(*symbol);
        grammar_extend_first_set(self, symbol + 1, probability);
        empty_probability = magnitude_add(
            empty_probability,
            magnitude_mul(probability, grammar_get_suffix_empty_probability(self, symbol + 1)));
    }
    return store_nonterminal(self, empty_probability, false);
}

/* Rounds without pivots only scale the other rounds. A simplex rule repeats only such rounds. */
static const weight_t *repeat_nonterminal(measure_t *base, const weight_t *round_weight)
{
    grammar_t *self = (grammar_t *)base;
    const nonterminal_t *round = (const nonterminal_t *)round_weight;
    const magnitude_t scale = magnitude_bound_geometric_series(round->empty_probability),
                      loop_bound = magnitude_bound_geometric_series(round->bound);
    if (!loop_bound)
        return measure_stop(base, MEASURE_UNSUPPORTED);
    self->symbols.count = 0;
    push_probability(self, scale);
    push_symbol(self, make_symbol(SYMBOL_NONTERMINAL, round->number));
    push_symbol(self, make_symbol(SYMBOL_NONTERMINAL, self->nonterminals.count));
    push_symbol(self, make_symbol(SYMBOL_END, 0));
    grammar_reset_first_set(self);
    add_symbol_first_set(self, make_symbol(SYMBOL_NONTERMINAL, round->number),
                         magnitude_mul(scale, loop_bound));
    return store_nonterminal(self, scale, true);
}

void grammar_init(grammar_t *self, arena_t *arena, bool has_unique_splits, resource_limits_t limits)
{
    *self = (grammar_t){.limits = limits, .has_unique_splits = has_unique_splits};
    self->base = (measure_t){.sum = sum_nonterminal,
                             .repeat = repeat_nonterminal,
                             .arena = arena,
                             .tracks_pivots = true};
    intern_init(&self->pivots, arena);
}
