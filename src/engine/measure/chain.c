#include "engine/measure/chain.h"

#include "engine/rule/run.h"

enum {
    END_NODE = 0, /* represents every call that ends without an event */
    LIMBS_PER_STEP = 32
};

static size_t get_weight_size(const weight_t *weight)
{
    (void)weight;
    return sizeof(uint32_t);
}

static uint32_t read_node_index(const weight_t *weight)
{
    return *(const uint32_t *)weight;
}

static const weight_t *write_node_index(chain_measure_t *self, size_t node_index)
{
    uint32_t *weight = measure_alloc_weight(&self->base, sizeof *weight);
    if (weight)
        *weight = (uint32_t)node_index;
    return (const weight_t *)weight;
}

static bool is_immediate_end(const term_sum_t *term_sum)
{
    const term_t *term = term_sum->terms;
    return term_sum->count == 1 && term->numerator == term->denominator && !term->event_count &&
           !term->factor_count;
}

/* Returns whether each term is one event followed by at most one call. The terms of the final sum
 * have no event. */
static bool are_terms_transitions(const term_sum_t *term_sum)
{
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++)
        if (term->event_count != (term_sum->call != NULL) || term->factor_count > 1)
            return false;
    return true;
}

/* Rejects states with a tag or fixed columns, since they may be too many to record. */
static const weight_t *record_node(measure_t *base, const term_sum_t *term_sum)
{
    chain_measure_t *self = (chain_measure_t *)base;
    const call_arguments_t *call = term_sum->call;
    if (call && (call->basis.tag || call->fixed))
        return measure_stop(base, MEASURE_UNSUPPORTED);
    if (call && is_immediate_end(term_sum))
        return write_node_index(self, END_NODE);
    const uint64_t denominator = term_sum->count ? term_sum_compute_denominator(term_sum) : 0;
    if (!denominator || !are_terms_transitions(term_sum) || self->nodes.count == UINT32_MAX ||
        !extend_denominator(&self->denominator, denominator))
        return measure_stop(base, MEASURE_UNSUPPORTED);
    self->series->limits.step_limit += self->extra_steps_per_edge * term_sum->count;
    if (!series_count_steps(self->series, term_sum->count))
        return measure_stop(base, MEASURE_TOO_LARGE);
    chain_node_t *node = VECTOR_PUSH(base->arena, self->nodes);
    if (!node || !VECTOR_RESERVE(base->arena, self->edges, self->edges.count + term_sum->count))
        return NULL;
    *node = (chain_node_t){denominator, self->edges.count, (uint32_t)term_sum->count, 0};
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++)
        self->edges.items[self->edges.count++] = (chain_edge_t){
            term_get_scaled_probability(term, denominator),
            term->factor_count ? read_node_index(term_sum->factors[term->first_factor].call)
                               : END_NODE};
    return write_node_index(self, self->nodes.count - 1);
}

void chain_init(chain_measure_t *self, arena_t *arena, series_measure_t *series,
                uint64_t extra_steps_per_edge)
{
    *self =
        (chain_measure_t){.base = {.sum = record_node, .get_size = get_weight_size, .arena = arena},
                          .series = series,
                          .extra_steps_per_edge = extra_steps_per_edge,
                          .denominator = 1};
    chain_node_t *end_node = VECTOR_PUSH(arena, self->nodes);
    if (end_node)
        *end_node = (chain_node_t){.denominator = 1};
}

/* The nodes that runs reach after equally many events, and the probabilities of reaching them. Each
 * is a numerator of `width` limbs over the level's denominator. */
typedef struct {
    VECTOR(uint32_t) nodes;
    VECTOR(mp_limb_t) numerators;
    size_t width;
} level_t;

static bool is_in_level(const chain_measure_t *self, const level_t *level, uint32_t node_index)
{
    const uint32_t slot = self->nodes.items[node_index].slot;
    return slot < level->nodes.count && level->nodes.items[slot] == node_index;
}

static mp_limb_t *get_numerator(const level_t *level, size_t slot)
{
    return level->numerators.items + slot * level->width;
}

/* Returns the numerator of `node_index` in `level`, inserting 0 if it is absent. Returns NULL on
 * failure. */
static mp_limb_t *find_or_add_numerator(chain_measure_t *self, level_t *level, uint32_t node_index)
{
    chain_node_t *node = &self->nodes.items[node_index];
    if (!is_in_level(self, level, node_index)) {
        const size_t count = level->nodes.count + 1;
        if (!VECTOR_RESERVE(self->base.arena, level->nodes, count) ||
            !VECTOR_RESERVE(self->base.arena, level->numerators, count * level->width))
            return NULL;
        node->slot = (uint32_t)level->nodes.count++;
        level->nodes.items[node->slot] = node_index;
        mpn_zero(get_numerator(level, node->slot), (mp_size_t)level->width);
    }
    return get_numerator(level, node->slot);
}

/* Sets `next` to the level after `level`, and multiplies the denominator of the series by the
 * returned factor, which makes it the denominator of `next`. Returns 0 on failure or if the series
 * stops. */
static uint64_t advance_level(chain_measure_t *self, level_t *next, const level_t *level)
{
    uint64_t factor = 1; /* divides `self->denominator`, so it cannot overflow */
    for (size_t slot = 0; slot < level->nodes.count; slot++)
        extend_denominator(&factor, self->nodes.items[level->nodes.items[slot]].denominator);
    mpz_mul_ui(self->series->denominator, self->series->denominator, factor);
    next->width = mpz_size(self->series->denominator);
    next->nodes.count = 0;
    for (size_t slot = 0; slot < level->nodes.count; slot++) {
        const chain_node_t *node = &self->nodes.items[level->nodes.items[slot]];
        const uint64_t scale = factor / node->denominator;
        if (!series_count_steps(self->series,
                                node->edge_count * (1 + level->width / LIMBS_PER_STEP)))
            return 0;
        for (uint32_t k = 0; k < node->edge_count; k++) {
            const chain_edge_t *edge = &self->edges.items[node->first_edge + k];
            mp_limb_t *target = find_or_add_numerator(self, next, edge->target);
            if (!target)
                return 0;
            /* A probability is at most 1, so no carry leaves the width of the denominator. */
            const mp_limb_t carry = mpn_addmul_1(target, get_numerator(level, slot),
                                                 (mp_size_t)level->width, edge->numerator * scale);
            if (carry)
                target[level->width] += carry;
        }
    }
    return factor;
}

/* Converts the coefficients of `series` from the denominators of their levels to that of the last
 * level. `factors[t]` is the denominator of level t divided by that of level t - 1. */
static void scale_coefficients(series_measure_t *series, const uint64_t *factors,
                               size_t level_count)
{
    accumulator_t *lengths = &series->total;
    mpz_set_ui(series->scalar, 1);
    for (size_t i = lengths->keys.count; i-- > 0;) {
        while (level_count - 1 > lengths->keys.items[i])
            mpz_mul_ui(series->scalar, series->scalar, factors[--level_count]);
        if (!series_count_steps(series, mpz_size(series->scalar)))
            return;
        mpz_mul(lengths->values.items[i], lengths->values.items[i], series->scalar);
    }
}

const series_t *chain_compute_lengths(chain_measure_t *self, const weight_t *root)
{
    series_measure_t *series = self->series;
    level_t levels[2] = {[1].width = 1};
    VECTOR(uint64_t) factors = {0};
    mp_limb_t *root_numerator = find_or_add_numerator(self, &levels[1], read_node_index(root));
    if (!root_numerator)
        return NULL;
    *root_numerator = 1;
    series_begin_sum(series);
    for (uint32_t length = 0; levels[(length + 1) % 2].nodes.count; length++) {
        level_t *level = &levels[length % 2];
        uint64_t *factor = VECTOR_PUSH(self->base.arena, factors);
        if (!factor || !(*factor = advance_level(self, level, &levels[(length + 1) % 2])))
            return NULL;
        mpz_t view;
        if (is_in_level(self, level, END_NODE))
            series->algebra->add_events(
                series, &series->total,
                mpz_roinit_n(view, get_numerator(level, self->nodes.items[END_NODE].slot),
                             (mp_size_t)level->width),
                length);
    }
    if (factors.items)
        scale_coefficients(series, factors.items, factors.count);
    return series_finish_sum(series);
}
