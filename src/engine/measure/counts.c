#include "engine/measure/counts.h"

#include "base/numbers/int128.h"
#include "engine/measure/polynomial.h"

/* Adds `left` * `right` to `out`, truncated to degree 2. */
static void multiply_truncated(series_measure_t *self, accumulator_t *out, operand_t left,
                               operand_t right)
{
    for (size_t i = 0; i < left.count && series_count_steps(self, right.count); i++)
        for (size_t j = 0; j < right.count; j++)
            if (left.keys[i] + right.keys[j] <= 2)
                mpz_addmul(accumulator_get_coefficient(self, out, left.keys[i] + right.keys[j]),
                           left.values[i], right.values[j]);
}

/* Adds `scalar` * x^`event_count` to `out`. */
static void add_power(series_measure_t *self, accumulator_t *out, mpz_srcptr scalar,
                      uint64_t event_count)
{
    if (event_count > MAX_EXPONENT) {
        measure_stop(&self->base, MEASURE_TOO_LARGE);
        return;
    }
    mpz_ptr value = accumulator_get_coefficient(self, out, (uint32_t)event_count);
    mpz_add(value, value, scalar);
}

/* Adds `scalar` * (1 + x)^`event_count` to `out`, truncated to degree 2. */
static void add_binomial(series_measure_t *self, accumulator_t *out, mpz_srcptr scalar,
                         uint64_t event_count)
{
    series_add_scalar(self, out, scalar, 0);
    if (event_count >= 1)
        mpz_addmul_ui(accumulator_get_coefficient(self, out, 1), scalar, event_count);
    if (event_count >= 2) {
        const uint128_t pair_count = (uint128_t)event_count * (event_count - 1) / 2;
        const mp_limb_t limbs[] = {(mp_limb_t)pair_count, (mp_limb_t)(pair_count >> 64)};
        mpz_t view;
        mpz_addmul(accumulator_get_coefficient(self, out, 2), scalar, mpz_roinit_n(view, limbs, 2));
    }
}

void counts_get_mean(mpq_t mean, const series_t *moments, context_t *context)
{
    series_lookup_key(mean, moments, 0);
    if (mpq_cmp_ui(mean, 1, 1) != 0)
        CONTEXT_FAIL(context, PDIST_ERROR_INTERNAL, "probabilities do not sum to 1");
    series_lookup_key(mean, moments, 1);
}

const series_algebra_t probability_algebra = {series_add_scalar, NULL, multiply_truncated, false};
const series_algebra_t moments_algebra = {add_binomial, NULL, multiply_truncated, true};
const series_algebra_t lengths_algebra = {add_power, NULL, polynomial_multiply, false};
