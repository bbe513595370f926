#include "engine/measure/series.h"

#include <string.h>

enum {
    BYTES_PER_INTEGER = 48 /* Estimated GMP allocation per accumulator integer. */
};

static const mp_limb_t *get_numerator_limbs(const series_t *series, size_t index)
{
    return series->limbs + series->denominator_size + index * series->width;
}

const uint32_t *series_get_keys(const series_t *series)
{
    return (const uint32_t *)get_numerator_limbs(series, series->count);
}

size_t series_get_size(const series_t *series)
{
    return sizeof *series +
           (series->denominator_size + (size_t)series->count * series->width) * sizeof(mp_limb_t) +
           series->count * sizeof(uint32_t);
}

mpz_srcptr series_get_denominator(mpz_t view, const series_t *series)
{
    return mpz_roinit_n(view, series->limbs, series->denominator_size);
}

mpz_srcptr series_get_numerator(mpz_t view, const series_t *series, size_t index)
{
    return mpz_roinit_n(view, get_numerator_limbs(series, index), series->width);
}

void series_get_coefficient(mpq_t value, const series_t *series, size_t index)
{
    mpz_t view;
    mpq_set_num(value, series_get_numerator(view, series, index));
    mpq_set_den(value, series_get_denominator(view, series));
    mpq_canonicalize(value);
}

void series_lookup_key(mpq_t value, const series_t *series, uint32_t key)
{
    mpq_set_ui(value, 0, 1);
    for (size_t i = 0; i < series->count; i++)
        if (series_get_keys(series)[i] == key)
            series_get_coefficient(value, series, i);
}

bool series_assert_total(const series_t *series, context_t *context)
{
    mpz_t total, view;
    mpz_init(total);
    for (size_t i = 0; i < series->count; i++)
        mpz_add(total, total, series_get_numerator(view, series, i));
    if (mpz_cmp(total, series_get_denominator(view, series)) != 0)
        CONTEXT_FAIL(context, PDIST_ERROR_INTERNAL, "probabilities do not sum to 1");
    mpz_clear(total);
    return !context_has_error(context);
}

mpz_ptr accumulator_insert_key(series_measure_t *self, accumulator_t *sum, uint32_t key)
{
    arena_t *arena = self->base.arena;
    size_t index = sum->keys.count;
    if (context_has_error(arena->context) ||
        !VECTOR_RESERVE(arena, sum->indices, (size_t)key + 1) ||
        !VECTOR_RESERVE(arena, sum->keys, index + 1) ||
        !VECTOR_RESERVE(arena, sum->values, index + 1))
        return self->dummy;
    if (index == sum->values.count) {
        if (!context_reserve_bytes(arena->context, BYTES_PER_INTEGER))
            return self->dummy;
        mpz_init(sum->values.items[sum->values.count++]);
    }
    sum->keys.items[sum->keys.count++] = key;
    sum->indices.items[key] = (uint32_t)index;
    mpz_set_ui(sum->values.items[index], 0);
    return sum->values.items[index];
}

bool series_count_steps(series_measure_t *self, size_t step_count)
{
    self->step_count += step_count;
    context_t *context = self->base.arena->context;
    if (!resource_limits_are_met(&self->limits, context, self->step_count))
        measure_stop(&self->base, MEASURE_TOO_LARGE);
    return context_poll(context, step_count) && !measure_is_stopped(&self->base);
}

void series_add_scalar(series_measure_t *self, accumulator_t *out, mpz_srcptr scalar,
                       uint64_t event_count)
{
    (void)event_count;
    mpz_ptr unit = accumulator_get_coefficient(self, out, 0);
    mpz_add(unit, unit, scalar);
}

static accumulator_t *reset_accumulator(accumulator_t *sum)
{
    sum->keys.count = 0;
    return sum;
}

static operand_t make_operand(const accumulator_t *sum)
{
    return (operand_t){sum->keys.count, sum->keys.items, sum->values.items};
}

/* Returns the numerators of `factor`, valid until the next call. */
static operand_t make_factor_operand(series_measure_t *self, const factor_t *factor)
{
    const series_t *series = (const series_t *)factor->call;
    if (!series) {
        self->algebra->add_pivot(self, reset_accumulator(&self->pivot), factor);
        return make_operand(&self->pivot);
    }
    if (!VECTOR_RESERVE(self->base.arena, self->views, series->count))
        return (operand_t){0, NULL, NULL};
    for (size_t i = 0; i < series->count; i++)
        series_get_numerator(self->views.items[i], series, i);
    return (operand_t){series->count, series_get_keys(series), self->views.items};
}

static void compute_term_denominator(mpz_t out, const term_t *term, const factor_t *factors)
{
    mpz_t view;
    mpz_set_ui(out, term->denominator);
    for (const factor_t *factor = factors + term->first_factor;
         factor < factors + term->first_factor + term->factor_count; factor++)
        if (factor->call)
            mpz_mul(out, out, series_get_denominator(view, (const series_t *)factor->call));
}

/* Multiplies the factors from right to left, since prepending a pivot to a shared sequence is
 * cheap. */
static void add_term(series_measure_t *self, const term_t *term, const factor_t *factors)
{
    compute_term_denominator(self->scalar, term, factors);
    mpz_divexact(self->scalar, self->denominator, self->scalar);
    mpz_mul_ui(self->scalar, self->scalar, term->numerator);
    accumulator_t *product = term->factor_count
                                 ? reset_accumulator(&self->products[term->factor_count % 2])
                                 : &self->total;
    self->algebra->add_events(self, product, self->scalar, term->event_count);
    for (uint32_t k = term->factor_count; k-- > 0;) {
        operand_t right = make_operand(product);
        product = k ? reset_accumulator(&self->products[k % 2]) : &self->total;
        self->algebra->multiply(self, product,
                                make_factor_operand(self, &factors[term->first_factor + k]), right);
    }
}

static void reduce_total(series_measure_t *self)
{
    const accumulator_t *sum = &self->total;
    mpz_ptr divisor = self->scalar;
    mpz_set(divisor, self->denominator);
    for (size_t i = 0; i < sum->keys.count; i++) {
        if (!mpz_divisible_p(sum->values.items[i], divisor))
            mpz_gcd(divisor, divisor, sum->values.items[i]);
        if (mpz_cmp_ui(divisor, 1) == 0)
            return;
    }
    mpz_divexact(self->denominator, self->denominator, divisor);
    for (size_t i = 0; i < sum->keys.count; i++)
        mpz_divexact(sum->values.items[i], sum->values.items[i], divisor);
}

static mp_limb_t *write_limbs(mp_limb_t *destination, mpz_srcptr value, size_t width)
{
    for (size_t i = 0; i < width; i++)
        destination[i] = mpz_getlimbn(value, (mp_size_t)i);
    return destination + width;
}

/* Reduces `self->total` / `self->denominator` and stores it as a series. */
static const weight_t *store_total(series_measure_t *self)
{
    const accumulator_t *sum = &self->total;
    if (!series_count_steps(self, 0))
        return NULL;
    reduce_total(self);
    series_t header = {(uint32_t)sum->keys.count, 0, (uint32_t)mpz_size(self->denominator)};
    for (size_t i = 0; i < header.count; i++)
        if (mpz_size(sum->values.items[i]) > header.width)
            header.width = (uint32_t)mpz_size(sum->values.items[i]);
    series_t *series = measure_alloc_weight(&self->base, series_get_size(&header));
    if (!series)
        return NULL;
    *series = header;
    mp_limb_t *next = write_limbs(series->limbs, self->denominator, series->denominator_size);
    for (size_t i = 0; i < series->count; i++)
        next = write_limbs(next, sum->values.items[i], series->width);
    if (series->count)
        memcpy(next, sum->keys.items, series->count * sizeof(uint32_t));
    return (const weight_t *)series;
}

static const weight_t *sum_series(measure_t *base, const term_sum_t *term_sum)
{
    series_measure_t *self = (series_measure_t *)base;
    mpz_set_ui(self->denominator, 1);
    for (size_t i = 0; i < term_sum->count; i++) {
        compute_term_denominator(self->scalar, &term_sum->terms[i], term_sum->factors);
        if (!mpz_divisible_p(self->denominator, self->scalar))
            mpz_lcm(self->denominator, self->denominator, self->scalar);
    }
    reset_accumulator(&self->total);
    for (size_t i = 0; i < term_sum->count && series_count_steps(self, mpz_size(self->denominator));
         i++)
        add_term(self, &term_sum->terms[i], term_sum->factors);
    return store_total(self);
}

const series_t *series_remap_keys(series_measure_t *self, const series_t *series,
                                  const uint32_t *new_keys)
{
    mpz_t view;
    accumulator_t *sum = reset_accumulator(&self->total);
    for (size_t i = 0; i < series->count; i++) {
        mpz_ptr value =
            accumulator_get_coefficient(self, sum, new_keys[series_get_keys(series)[i]]);
        mpz_add(value, value, series_get_numerator(view, series, i));
    }
    mpz_set(self->denominator, series_get_denominator(view, series));
    return (const series_t *)store_total(self);
}

void series_begin_sum(series_measure_t *self)
{
    reset_accumulator(&self->total);
    mpz_set_ui(self->denominator, 1);
}

void series_add_term(series_measure_t *self, uint32_t key, mpq_srcptr coefficient)
{
    accumulator_t *sum = &self->total;
    mpz_ptr scale = self->scalar;
    mpz_gcd(scale, self->denominator, mpq_denref(coefficient));
    mpz_divexact(scale, mpq_denref(coefficient), scale);
    mpz_mul(self->denominator, self->denominator, scale);
    for (size_t i = 0; mpz_cmp_ui(scale, 1) != 0 && i < sum->keys.count; i++)
        mpz_mul(sum->values.items[i], sum->values.items[i], scale);
    mpz_divexact(scale, self->denominator, mpq_denref(coefficient));
    mpz_addmul(accumulator_get_coefficient(self, sum, key), scale, mpq_numref(coefficient));
}

const series_t *series_finish_sum(series_measure_t *self)
{
    return (const series_t *)store_total(self);
}

/* With w = (a0 + a1 x + a2 x^2) / d and u = d - a0,
 * 1 / (1 - w) = d (u^2 + a1 u x + (a2 u + a1^2) x^2) / u^3 up to x^2. */
static const weight_t *repeat_series(measure_t *base, const weight_t *round)
{
    series_measure_t *self = (series_measure_t *)base;
    const series_t *series = (const series_t *)round;
    mpz_t a[3], d;
    for (size_t key = 0; key < 3; key++)
        mpz_roinit_n(a[key], series->limbs, 0);
    for (size_t i = 0; i < series->count; i++) {
        if (series_get_keys(series)[i] != 0 && !self->algebra->is_truncated)
            return measure_stop(base, MEASURE_INFINITE);
        series_get_numerator(a[series_get_keys(series)[i]], series, i);
    }
    mpz_ptr u = self->scalar;
    mpz_sub(u, series_get_denominator(d, series), a[0]);
    if (mpz_sgn(u) == 0) {
        CONTEXT_FAIL(base->arena->context, PDIST_ERROR_INTERNAL,
                     "a round repeats with probability 1");
        return NULL;
    }
    accumulator_t *sum = reset_accumulator(&self->total);
    for (uint32_t key = 0; key < (self->algebra->is_truncated ? 3 : 1); key++) {
        mpz_ptr value = accumulator_get_coefficient(self, sum, key);
        mpz_mul(value, key ? a[key] : u, u);
        if (key == 2)
            mpz_addmul(value, a[1], a[1]);
        mpz_mul(value, value, d);
    }
    mpz_pow_ui(self->denominator, u, 3);
    return store_total(self);
}

static size_t get_weight_size(const weight_t *weight)
{
    return series_get_size((const series_t *)weight);
}

/* Series with pivot keys are not flat: they are too long to copy, and their keys cannot be released
 * with them. */
void series_init(series_measure_t *self, arena_t *arena, const series_algebra_t *algebra,
                 void *user_data)
{
    *self = (series_measure_t){
        .algebra = algebra, .user_data = user_data, .limits = NO_RESOURCE_LIMITS};
    self->base = (measure_t){.sum = sum_series,
                             .repeat = repeat_series,
                             .get_size = algebra->add_pivot ? NULL : get_weight_size,
                             .arena = arena,
                             .tracks_pivots = algebra->add_pivot != NULL};
    mpz_inits(self->denominator, self->scalar, self->dummy, NULL);
}

void series_clear(series_measure_t *self)
{
    accumulator_t *sums[] = {&self->total, &self->products[0], &self->products[1], &self->pivot};
    for (size_t k = 0; k < sizeof sums / sizeof *sums; k++) {
        for (size_t i = 0; i < sums[k]->values.count; i++)
            mpz_clear(sums[k]->values.items[i]);
        context_release_bytes(self->base.arena->context, sums[k]->values.count * BYTES_PER_INTEGER);
    }
    mpz_clears(self->denominator, self->scalar, self->dummy, NULL);
}
