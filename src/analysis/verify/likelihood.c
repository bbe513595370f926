#include "analysis/verify/likelihood.h"

enum {
    QUOTIENT_BITS = 40,
    FIXED_POINT_BITS = 24
};

/* Returns an upper bound on the positive `value`. */
static magnitude_t bound_rational(mpq_srcptr value)
{
    const size_t numerator_bits = mpz_sizeinbase(mpq_numref(value), 2),
                 denominator_bits = mpz_sizeinbase(mpq_denref(value), 2);
    mpz_t quotient;
    mpz_init(quotient);
    mpz_mul_2exp(quotient, mpq_numref(value), denominator_bits + QUOTIENT_BITS);
    mpz_cdiv_q(quotient, quotient, mpq_denref(value));
    mpz_cdiv_q_2exp(quotient, quotient, numerator_bits);
    const magnitude_t scaled =
        magnitude_bound_ratio(mpz_get_ui(quotient), UINT64_C(1) << QUOTIENT_BITS);
    mpz_clear(quotient);
    return scaled + numerator_bits * LEADING_BIT - denominator_bits * LEADING_BIT;
}

magnitude_t likelihood_bound_fixed_ratio(observation_t observation,
                                         mpq_srcptr alternative_probability)
{
    if (mpq_equal(observation.probability, alternative_probability))
        return MAGNITUDE_ONE;
    mpq_t quotient;
    mpq_init(quotient);
    mpq_div(quotient, observation.probability, alternative_probability);
    magnitude_t ratio = MAGNITUDE_ONE, square = bound_rational(quotient);
    mpq_clear(quotient);
    for (uint64_t exponent = observation.run_count; exponent; exponent >>= 1) {
        if (exponent & 1)
            ratio = magnitude_mul(ratio, square);
        square = magnitude_mul(square, square);
    }
    return ratio;
}

magnitude_t likelihood_bound_empirical_ratio(const observation_t *observations, size_t count)
{
    uint64_t total_count = 0;
    for (size_t i = 0; i < count; i++)
        total_count += observations[i].run_count;
    magnitude_t ratio = MAGNITUDE_ONE;
    mpq_t frequency;
    mpq_init(frequency);
    for (size_t i = 0; i < count; i++) {
        if (!observations[i].run_count)
            continue;
        mpq_set_ui(frequency, observations[i].run_count, total_count);
        mpq_canonicalize(frequency);
        ratio = magnitude_mul(ratio, likelihood_bound_fixed_ratio(observations[i], frequency));
    }
    mpq_clear(frequency);
    return ratio;
}

/* Returns a lower bound on 1 / `probability`, in fixed point. */
static uint64_t bound_reciprocal(mpq_srcptr probability)
{
    mpz_t reciprocal;
    mpz_init(reciprocal);
    mpz_mul_2exp(reciprocal, mpq_denref(probability), FIXED_POINT_BITS);
    mpz_fdiv_q(reciprocal, reciprocal, mpq_numref(probability));
    const uint64_t bound = mpz_fits_ulong_p(reciprocal) ? mpz_get_ui(reciprocal) : UINT64_MAX;
    mpz_clear(reciprocal);
    return bound;
}

/* After t runs, j of which had a continuation of probability p, the mixture with concentration c
 * predicts it with probability (c p + j) / (c + t). The ratio is thus (c + t) / (c + j / p). */
magnitude_t likelihood_bound_dirichlet_ratio(const observation_t *observations, size_t count,
                                             uint32_t concentration)
{
    const uint64_t prior_weight = (uint64_t)concentration << FIXED_POINT_BITS;
    uint64_t numerator = prior_weight;
    magnitude_t ratio = MAGNITUDE_ONE;
    for (size_t i = 0; i < count; i++) {
        const uint64_t reciprocal = bound_reciprocal(observations[i].probability);
        for (uint64_t j = 0, denominator = prior_weight; j < observations[i].run_count; j++) {
            ratio = magnitude_mul(ratio, magnitude_bound_ratio(numerator, denominator));
            numerator += UINT64_C(1) << FIXED_POINT_BITS;
            if (__builtin_add_overflow(denominator, reciprocal, &denominator))
                denominator = UINT64_MAX;
        }
    }
    return ratio;
}
