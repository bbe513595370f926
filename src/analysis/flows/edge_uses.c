#include "analysis/flows/edge_uses.h"

/* A part of a run: the runs of one call, or one pivot. */
typedef struct {
    mpz_t expected_visits; /* the numerator of the expected number of visits per run of the rule */
    uint32_t epoch;        /* selects the denominator of `expected_visits` */
    uint32_t term_count;   /* for a sum */
    mpq_ptr probability;   /* NULL represents 1, the usual value */
} run_segment_t;

/* A recorded sum. Each term in `packed` is its numerator, denominator and segment count, followed
 * by the segment pointers. */
typedef struct recorded_sum {
    run_segment_t segment;
    struct recorded_sum *previous;
    uint8_t packed[];
} recorded_sum_t;

typedef struct recorded_edge {
    run_segment_t segment;
    factor_t pivot;
} recorded_edge_t;

typedef struct {
    uint64_t numerator;
    uint64_t denominator;
    size_t segment_count;
    const uint8_t *segment_pointers;
} recorded_term_t;

static inline recorded_term_t read_term(const uint8_t **cursor)
{
    recorded_term_t term = {.numerator = bytes_read_small_varint(cursor)};
    term.denominator = bytes_read_small_varint(cursor);
    term.segment_count = bytes_read_small_varint(cursor);
    term.segment_pointers = *cursor;
    *cursor += term.segment_count * sizeof(run_segment_t *);
    return term;
}

static inline run_segment_t *get_segment(recorded_term_t term, size_t index)
{
    run_segment_t *segment;
    memcpy((void *)&segment, term.segment_pointers + index * sizeof(run_segment_t *),
           sizeof(run_segment_t *));
    return segment;
}

static void compute_term_probability(mpq_t probability, recorded_term_t term)
{
    mpq_set_ui(probability, term.numerator, term.denominator);
    mpq_canonicalize(probability);
    for (size_t k = 0; k < term.segment_count; k++)
        if (get_segment(term, k)->probability)
            mpq_mul(probability, probability, get_segment(term, k)->probability);
}

static void compute_sum_probability(recorded_sum_t *sum, arena_t *arena)
{
    mpq_ptr total = sum->segment.probability = arena_alloc(arena, sizeof(mpq_t));
    if (!total)
        return;
    mpq_t term_probability;
    mpq_inits(total, term_probability, NULL);
    const uint8_t *cursor = sum->packed;
    for (uint32_t i = 0; i < sum->segment.term_count; i++) {
        compute_term_probability(term_probability, read_term(&cursor));
        mpq_add(total, total, term_probability);
    }
    mpq_clear(term_probability);
}

/* Returns the recorded edge of `pivot`, adding it if it is new. Returns NULL on failure. */
static const void *find_or_add_edge(edge_uses_measure_t *self, const factor_t *pivot)
{
    const uint32_t key[] = {pivot->from_vertex, pivot->to_vertex};
    const uint32_t id = intern_add_key(&self->edge_ids, key, sizeof key);
    if (id != self->edges.count)
        return id < self->edges.count ? self->edges.items[id] : NULL;
    recorded_edge_t *edge = arena_alloc(self->base.arena, sizeof *edge);
    recorded_edge_t **slot = edge ? VECTOR_PUSH(self->base.arena, self->edges) : NULL;
    if (!slot)
        return NULL;
    *edge = (recorded_edge_t){.pivot = *pivot};
    mpz_init(edge->segment.expected_visits);
    return *slot = edge;
}

static bool pack_terms(edge_uses_measure_t *self, const term_sum_t *terms)
{
    self->packed.count = 0;
    for (const term_t *term = terms->terms; term < terms->terms + terms->count; term++) {
        const size_t max_bytes =
            (size_t)3 * MAX_VARINT_SIZE + term->factor_count * sizeof(run_segment_t *);
        if (!VECTOR_RESERVE(self->base.arena, self->packed, self->packed.count + max_bytes))
            return false;
        uint8_t *cursor =
            bytes_write_varint(self->packed.items + self->packed.count, term->numerator);
        cursor =
            bytes_write_varint(bytes_write_varint(cursor, term->denominator), term->factor_count);
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count;
             k++, cursor += sizeof(run_segment_t *)) {
            const factor_t *factor = &terms->factors[k];
            const void *segment =
                factor->call ? (const void *)factor->call : find_or_add_edge(self, factor);
            memcpy(cursor, (const void *)&segment, sizeof(run_segment_t *));
        }
        self->packed.count = (size_t)(cursor - self->packed.items);
    }
    return !context_has_error(self->base.arena->context);
}

static const weight_t *record_sum(measure_t *base, const term_sum_t *terms)
{
    edge_uses_measure_t *self = (edge_uses_measure_t *)base;
    recorded_sum_t *sum =
        pack_terms(self, terms)
            ? arena_alloc(base->arena, sizeof *sum + self->packed.count + BYTES_PADDING)
            : NULL;
    if (!sum)
        return NULL;
    *sum =
        (recorded_sum_t){.segment.term_count = (uint32_t)terms->count, .previous = self->last_sum};
    self->last_sum = sum;
    mpz_init(sum->segment.expected_visits);
    bytes_copy(sum->packed, self->packed.items, self->packed.count);
    if (!terms->has_all_runs)
        compute_sum_probability(sum, base->arena);
    return (const weight_t *)sum;
}

void edge_uses_init(edge_uses_measure_t *self, arena_t *arena)
{
    *self =
        (edge_uses_measure_t){.base = {.sum = record_sum, .arena = arena, .tracks_pivots = true}};
    intern_init(&self->edge_ids, arena);
    epochs_init(&self->epochs, arena);
}

static void drop_last_sum(edge_uses_measure_t *self)
{
    mpz_clear(self->last_sum->segment.expected_visits);
    if (self->last_sum->segment.probability)
        mpq_clear(self->last_sum->segment.probability);
    self->last_sum = self->last_sum->previous;
}

void edge_uses_clear(edge_uses_measure_t *self)
{
    while (self->last_sum)
        drop_last_sum(self);
    for (size_t i = 0; i < self->edges.count; i++)
        mpz_clear(self->edges.items[i]->segment.expected_visits);
    epochs_clear(&self->epochs);
}

/* Rescales the expected visits of `segment` to the current denominator and returns them. */
static inline mpz_ptr rescale_visits(run_segment_t *segment, epoch_chain_t *epochs)
{
    if (segment->epoch != epochs_get_current(epochs) && mpz_sgn(segment->expected_visits))
        mpz_mul(segment->expected_visits, segment->expected_visits,
                epochs_get_ratio(epochs, segment->epoch));
    segment->epoch = epochs_get_current(epochs);
    return segment->expected_visits;
}

/* Sets `expected_count` to the expected visits of `segment` times `fraction`, over the denominator
 * that is current on return. Overwrites `fraction`. */
static void multiply_visits(mpz_t expected_count, run_segment_t *segment, mpq_t fraction,
                            epoch_chain_t *epochs)
{
    mpz_ptr divisor = mpq_denref(fraction), factor = mpq_numref(fraction);
    mpz_mul(expected_count, rescale_visits(segment, epochs), mpq_numref(fraction));
    if (!mpz_divisible_p(expected_count, divisor)) {
        const uint32_t previous_epoch = epochs_get_current(epochs);
        mpz_gcd(factor, expected_count, divisor);
        mpz_divexact(factor, divisor, factor);
        if (!epochs_add_factor(epochs, factor))
            return;
        mpz_mul(expected_count, expected_count, epochs_get_ratio(epochs, previous_epoch));
    }
    mpz_divexact(expected_count, expected_count, divisor);
}

static bool has_only_unit_probabilities(recorded_term_t term)
{
    for (size_t k = 0; k < term.segment_count; k++)
        if (get_segment(term, k)->probability)
            return false;
    return true;
}

/* Propagates the expected visits of `sum` to its segments. Consecutive terms usually have the same
 * probability, so the product is reused. */
static void propagate_visits(recorded_sum_t *sum, epoch_chain_t *epochs, mpz_t expected_count,
                             mpq_t fraction)
{
    const uint8_t *cursor = sum->packed;
    recorded_term_t cached_term = {0};
    for (uint32_t i = 0; i < sum->segment.term_count; i++) {
        const recorded_term_t term = read_term(&cursor);
        const bool has_unit_probabilities = has_only_unit_probabilities(term);
        if (!has_unit_probabilities || term.numerator != cached_term.numerator ||
            term.denominator != cached_term.denominator) {
            compute_term_probability(fraction, term);
            if (sum->segment.probability)
                mpq_div(fraction, fraction, sum->segment.probability);
            multiply_visits(expected_count, &sum->segment, fraction, epochs);
            cached_term = has_unit_probabilities ? term : (recorded_term_t){0};
        }
        for (size_t k = 0; k < term.segment_count; k++) {
            mpz_ptr expected_visits = rescale_visits(get_segment(term, k), epochs);
            mpz_add(expected_visits, expected_visits, expected_count);
        }
    }
}

/* A sum is recorded after all its operands, so its expected visits are final when the reverse pass
 * reaches it. */
void edge_uses_report(edge_uses_measure_t *self,
                      void (*callback)(void *user_data, const factor_t *pivot,
                                       mpq_srcptr expected_count),
                      void *user_data)
{
    context_t *context = self->base.arena->context;
    mpz_t expected_count;
    mpq_t fraction;
    mpz_init(expected_count);
    mpq_init(fraction);
    mpz_set_ui(self->last_sum->segment.expected_visits, 1);
    for (; self->last_sum && context_poll(context, 16); drop_last_sum(self))
        if (mpz_sgn(self->last_sum->segment.expected_visits))
            propagate_visits(self->last_sum, &self->epochs, expected_count, fraction);
    for (size_t i = 0; i < self->edges.count && context_poll(context, 16); i++) {
        const recorded_edge_t *edge = self->edges.items[i];
        mpq_set_num(fraction, edge->segment.expected_visits);
        mpq_set_den(fraction, epochs_get_denominator(&self->epochs, edge->segment.epoch));
        mpq_canonicalize(fraction);
        if (mpq_sgn(fraction))
            callback(user_data, &edge->pivot, fraction);
    }
    mpz_clear(expected_count);
    mpq_clear(fraction);
}
