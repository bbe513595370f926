#include "engine/measure/mean.h"

#include "base/numbers/bits.h"
#include "base/numbers/int128.h"

/* A weight is a byte string: the mean and, with a spread, the variance and the minimum and maximum
 * event count. A fraction starts with `epoch << 1 | is_long`. A short fraction continues with its
 * numerator; a long one with the byte length of its numerator and the bytes in little-endian
 * order. */
typedef struct {
    uint32_t epoch;
    bool is_long;
    uint64_t number;
    const uint8_t *digits;
} fraction_t;

static inline fraction_t read_fraction(const void *bytes)
{
    fraction_t fraction = {.digits = bytes};
    const uint64_t header = bytes_read_small_varint(&fraction.digits);
    fraction.epoch = (uint32_t)(header >> 1);
    fraction.is_long = header & 1;
    fraction.number = bytes_read_varint(&fraction.digits);
    return fraction;
}

static inline const uint8_t *get_fraction_end(fraction_t fraction)
{
    return fraction.digits + (fraction.is_long ? fraction.number : 0);
}

static size_t get_fraction_size(const weight_t *weight)
{
    return (size_t)(get_fraction_end(read_fraction(weight)) - (const uint8_t *)weight);
}

static inline uint64_t get_limb(fraction_t fraction, size_t index)
{
    const uint64_t word = bytes_read_word(fraction.digits + 8 * index),
                   remaining_bytes = fraction.number - 8 * index;
    return remaining_bytes < 8 ? word & (bits_make_mask(8 * (uint32_t)remaining_bytes) - 1) : word;
}

static mpz_ptr read_integer(mpz_t out, fraction_t fraction)
{
    if (!fraction.is_long) {
        mpz_set_ui(out, fraction.number);
        return out;
    }
    const size_t count = (fraction.number + 7) / 8;
    mp_limb_t *limbs = mpz_limbs_write(out, (mp_size_t)count);
    for (size_t i = 0; i + 1 < count; i++)
        limbs[i] = bytes_read_word(fraction.digits + 8 * i);
    limbs[count - 1] = get_limb(fraction, count - 1);
    mpz_limbs_finish(out, (mp_size_t)count);
    return out;
}

static const weight_t *write_short_fraction(mean_measure_t *self, uint32_t epoch, uint64_t integer)
{
    uint8_t *start = measure_alloc_weight(&self->base, (size_t)2 * MAX_VARINT_SIZE);
    if (start)
        bytes_write_varint(bytes_write_varint(start, (uint64_t)epoch << 1), integer);
    return (const weight_t *)start;
}

static const weight_t *write_fraction(mean_measure_t *self, uint32_t epoch, mpz_srcptr integer)
{
    const size_t size = mpz_size(integer);
    if (size <= 1)
        return write_short_fraction(self, epoch, mpz_get_ui(integer));
    const size_t length = (mpz_sizeinbase(integer, 2) + 7) / 8;
    uint8_t *start = measure_alloc_weight(&self->base, (size_t)2 * MAX_VARINT_SIZE + length);
    if (!start || !context_poll(self->base.arena->context, size))
        return NULL;
    uint8_t *digits = bytes_write_varint(start, (uint64_t)epoch << 1 | 1);
    digits = bytes_write_varint(digits, length);
    for (size_t i = 0; i < size; i++)
        bytes_write_word(digits + 8 * i, mpz_getlimbn(integer, (mp_size_t)i));
    return (const weight_t *)start;
}

/* Encodes `self->total` / `denominator`, where `self->total` is a numerator over the current
 * epoch's denominator raised to `power`. */
static const weight_t *write_quotient(mean_measure_t *self, uint64_t denominator, unsigned power)
{
    epoch_chain_t *epochs = &self->epochs;
    for (uint64_t remainder;
         (remainder = mpz_tdiv_q_ui(self->partial, self->total, denominator));) {
        const uint32_t previous_epoch = epochs_get_current(epochs);
        if (!epochs_request_factor(epochs, denominator / compute_gcd(denominator, remainder)))
            return measure_stop(&self->base, MEASURE_TOO_LARGE);
        for (unsigned i = 0; i < power; i++)
            mpz_mul(self->total, self->total, epochs_get_ratio(epochs, previous_epoch));
    }
    return write_fraction(self, epochs_get_current(epochs), self->partial);
}

static bool has_total_probability_one(const term_sum_t *term_sum, uint64_t denominator)
{
    uint128_t total = 0;
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++)
        total += term_get_scaled_probability(term, denominator);
    return total == denominator;
}

/* Computes the mean in machine words, in the first epoch that represents it and is not earlier than
 * those of its calls. Returns NULL if no small epoch qualifies, on overflow, or on failure. */
static const weight_t *sum_small_mean(mean_measure_t *self, const term_sum_t *term_sum,
                                      uint64_t denominator)
{
    const small_epochs_t *small = &self->epochs.small;
    uint64_t total = 0;
    uint32_t epoch = 0;
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        uint64_t term_value = 0;
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
            const fraction_t mean = read_fraction(term_sum->factors[k].call);
            if (mean.is_long || mean.epoch >= small->count ||
                !add_word_product(&term_value, mean.number, small->ratios[mean.epoch]))
                return NULL;
            epoch = mean.epoch > epoch ? mean.epoch : epoch;
        }
        if (!add_word_product(&term_value, term->event_count, small->ratios[0]) ||
            !add_word_product(&total, term_value, term_get_scaled_probability(term, denominator)))
            return NULL;
    }
    if (total % denominator)
        return NULL;
    total /= denominator;
    while (total % small->ratios[epoch])
        epoch++;
    return write_short_fraction(self, epoch, total / small->ratios[epoch]);
}

/* Adds the mean of the events and calls of `term` to `sum`, over the current denominator. */
static void add_term(mpz_t sum, mean_measure_t *self, const term_t *term, const factor_t *factors)
{
    epoch_chain_t *epochs = &self->epochs;
    mpz_addmul_ui(sum, epochs_get_denominator(epochs, epochs_get_current(epochs)),
                  term->event_count);
    for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
        const fraction_t mean = read_fraction(factors[k].call);
        if (mean.is_long)
            mpz_addmul(sum, read_integer(self->operand, mean),
                       epochs_get_ratio(epochs, mean.epoch));
        else
            mpz_addmul_ui(sum, epochs_get_ratio(epochs, mean.epoch), mean.number);
    }
}

static const weight_t *sum_large_mean(mean_measure_t *self, const term_sum_t *term_sum,
                                      uint64_t denominator)
{
    mpz_set_ui(self->total, 0);
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        const uint64_t scaled_probability = term_get_scaled_probability(term, denominator);
        if (scaled_probability == 1) {
            add_term(self->total, self, term, term_sum->factors);
            continue;
        }
        mpz_set_ui(self->partial, 0);
        add_term(self->partial, self, term, term_sum->factors);
        mpz_addmul_ui(self->total, self->partial, scaled_probability);
    }
    return write_quotient(self, denominator, 1);
}

static const weight_t *sum_means(measure_t *base, const term_sum_t *term_sum)
{
    mean_measure_t *self = (mean_measure_t *)base;
    uint64_t denominator = term_sum->has_all_runs ? term_sum_compute_denominator(term_sum) : 0;
    if (!denominator || self->remaining_sums-- == 0)
        return measure_stop(base, denominator ? MEASURE_TOO_LARGE : MEASURE_UNSUPPORTED);
    if (!has_total_probability_one(term_sum, denominator))
        CONTEXT_FAIL(base->arena->context, PDIST_ERROR_INTERNAL, "probabilities do not sum to 1");
    if (context_has_error(base->arena->context) ||
        (self->epochs.shared && !epochs_sync_shared(&self->epochs)))
        return NULL;
    const weight_t *sum = sum_small_mean(self, term_sum, denominator);
    return sum ? sum : sum_large_mean(self, term_sum, denominator);
}

static inline bool add_wide_product(uint128_t *sum, uint128_t a, uint128_t b)
{
    return !__builtin_mul_overflow(a, b, &a) && !__builtin_add_overflow(*sum, a, sum);
}

static inline uint128_t square_u64(uint64_t a)
{
    return (uint128_t)a * a;
}

/* Computes the variance in 128-bit words; returns NULL in the same cases as sum_small_mean. The
 * epoch of a variance is never earlier than that of its mean.
 *
 * The calls of a term are independent, since each has one outcome. A term therefore contributes
 * their variances plus the squared distance of its mean from `mean`. */
static const weight_t *sum_small_variance(mean_measure_t *self, const term_sum_t *term_sum,
                                          fraction_t mean)
{
    const small_epochs_t *small = &self->epochs.small;
    const uint64_t denominator = term_sum_compute_denominator(term_sum);
    uint64_t scaled_mean = 0;
    uint128_t total = 0;
    uint32_t epoch = mean.epoch;
    if (mean.is_long || epoch >= small->count ||
        !add_word_product(&scaled_mean, mean.number, small->ratios[epoch]))
        return NULL;
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        uint64_t term_mean = 0;
        uint128_t term_value = 0;
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
            const fraction_t call_mean = read_fraction(term_sum->factors[k].call),
                             call_variance = read_fraction(get_fraction_end(call_mean));
            if (call_mean.is_long ||
                (call_variance.is_long && call_variance.number > sizeof term_value) ||
                call_variance.epoch >= small->count)
                return NULL;
            const uint128_t variance =
                call_variance.is_long
                    ? (uint128_t)get_limb(call_variance, 1) << 64 | get_limb(call_variance, 0)
                    : call_variance.number;
            if (!add_word_product(&term_mean, call_mean.number, small->ratios[call_mean.epoch]) ||
                !add_wide_product(&term_value, variance,
                                  square_u64(small->ratios[call_variance.epoch])))
                return NULL;
            epoch = call_variance.epoch > epoch ? call_variance.epoch : epoch;
        }
        if (!add_word_product(&term_mean, term->event_count, small->ratios[0]) ||
            __builtin_add_overflow(term_value,
                                   square_u64(term_mean > scaled_mean ? term_mean - scaled_mean
                                                                      : scaled_mean - term_mean),
                                   &term_value) ||
            !add_wide_product(&total, term_value, term_get_scaled_probability(term, denominator)))
            return NULL;
    }
    if (total % denominator)
        return NULL;
    total /= denominator;
    while (total % square_u64(small->ratios[epoch]))
        epoch++;
    total /= square_u64(small->ratios[epoch]);
    const mp_limb_t limbs[] = {(mp_limb_t)total, (mp_limb_t)(total >> 64)};
    mpz_t view;
    return write_fraction(self, epoch, mpz_roinit_n(view, limbs, 2));
}

static const weight_t *sum_large_variance(mean_measure_t *self, const term_sum_t *term_sum,
                                          fraction_t mean)
{
    epoch_chain_t *epochs = &self->epochs;
    const uint64_t denominator = term_sum_compute_denominator(term_sum);
    mpz_set_ui(self->total, 0);
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        mpz_mul(self->partial, read_integer(self->operand, mean),
                epochs_get_ratio(epochs, mean.epoch));
        mpz_neg(self->partial, self->partial);
        add_term(self->partial, self, term, term_sum->factors);
        mpz_mul(self->partial, self->partial, self->partial);
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
            const fraction_t call_variance =
                read_fraction(get_fraction_end(read_fraction(term_sum->factors[k].call)));
            mpz_mul(self->operand, read_integer(self->operand, call_variance),
                    epochs_get_ratio(epochs, call_variance.epoch));
            mpz_addmul(self->partial, self->operand, epochs_get_ratio(epochs, call_variance.epoch));
        }
        mpz_addmul_ui(self->total, self->partial, term_get_scaled_probability(term, denominator));
    }
    return write_quotient(self, denominator, 2);
}

/* Decodes `range` from `weight` and returns a pointer past the end of `weight`. */
static inline const uint8_t *read_range(extremes_t *range, const weight_t *weight)
{
    const uint8_t *cursor =
        get_fraction_end(read_fraction(get_fraction_end(read_fraction(weight))));
    *range = (extremes_t){.min_events = bytes_read_small_varint(&cursor)};
    range->max_events = bytes_read_small_varint(&cursor);
    return cursor;
}

static size_t get_size_with_spread(const weight_t *weight)
{
    return (size_t)(read_range(&(extremes_t){0}, weight) - (const uint8_t *)weight);
}

static extremes_t get_call_range(const weight_t *weight)
{
    extremes_t range;
    read_range(&range, weight);
    return range;
}

static const weight_t *sum_with_spread(measure_t *base, const term_sum_t *term_sum)
{
    mean_measure_t *self = (mean_measure_t *)base;
    const weight_t *mean = sum_means(base, term_sum);
    const weight_t *variance =
        mean ? sum_small_variance(self, term_sum, read_fraction(mean)) : NULL;
    if (!variance &&
        (!mean || !(variance = sum_large_variance(self, term_sum, read_fraction(mean)))))
        return NULL;
    const size_t mean_size = get_fraction_size(mean), variance_size = get_fraction_size(variance);
    uint8_t *result =
        measure_alloc_weight(base, mean_size + variance_size + (size_t)2 * MAX_VARINT_SIZE);
    if (!result)
        return NULL;
    const extremes_t range = extremes_combine_terms(term_sum, get_call_range);
    bytes_copy(result, (const uint8_t *)mean, mean_size);
    bytes_copy(result + mean_size, (const uint8_t *)variance, variance_size);
    bytes_write_varint(bytes_write_varint(result + mean_size + variance_size, range.min_events),
                       range.max_events);
    return (const weight_t *)result;
}

static const weight_t *sum_per_outcome(measure_t *base, const term_sum_t *term_sum)
{
    mean_measure_t *self = (mean_measure_t *)base;
    return self->remaining_sums-- ? partial_mean_sum_terms(base, &self->scratch, term_sum)
                                  : measure_stop(base, MEASURE_TOO_LARGE);
}

bool mean_init(mean_measure_t *self, arena_t *arena, mean_mode_t mode)
{
    static const measure_t operations[] = {
        [MEAN_ONLY] = {.sum = sum_means, .get_size = get_fraction_size},
        [MEAN_WITH_SPREAD] = {.sum = sum_with_spread, .get_size = get_size_with_spread},
        [MEAN_PER_OUTCOME] = {.sum = sum_per_outcome, .get_size = partial_mean_get_size}};
    self->base = operations[mode];
    self->base.arena = arena;
    self->mode = mode;
    if (mode == MEAN_PER_OUTCOME)
        partial_mean_init_scratch(&self->scratch);
    self->remaining_sums = UINT64_MAX;
    mpz_inits(self->total, self->partial, self->operand, NULL);
    return epochs_init(&self->epochs, arena);
}

void mean_clear(mean_measure_t *self)
{
    if (self->mode == MEAN_PER_OUTCOME)
        partial_mean_clear_scratch(&self->scratch);
    epochs_clear(&self->epochs);
    mpz_clears(self->total, self->partial, self->operand, NULL);
}

static void get_fraction(mpq_t value, const mean_measure_t *self, fraction_t fraction,
                         unsigned power)
{
    read_integer(mpq_numref(value), fraction);
    mpz_pow_ui(mpq_denref(value), epochs_get_denominator(&self->epochs, fraction.epoch), power);
    mpq_canonicalize(value);
}

void mean_get_value(mpq_t mean, const spread_t *spread, const mean_measure_t *self,
                    const weight_t *weight)
{
    if (self->mode == MEAN_PER_OUTCOME)
        partial_mean_get_value(mean, weight, self->base.arena->context);
    else
        get_fraction(mean, self, read_fraction(weight), 1);
    if (spread) {
        get_fraction(spread->variance, self, read_fraction(get_fraction_end(read_fraction(weight))),
                     2);
        read_range(spread->range, weight);
    }
}
