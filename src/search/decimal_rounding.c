#include "search/decimal_rounding.h"

/* Divides the `count` entries from `first` on, which are `stride` apart, by their smallest nonzero
 * magnitude. */
static void normalize_entries(mpq_t *first, size_t count, size_t stride)
{
    mpq_t magnitude, min_magnitude;
    mpq_inits(magnitude, min_magnitude, NULL);
    for (size_t i = 0; i < count; i++) {
        mpq_abs(magnitude, first[i * stride]);
        if (mpq_sgn(magnitude) &&
            (!mpq_sgn(min_magnitude) || mpq_cmp(magnitude, min_magnitude) < 0))
            mpq_set(min_magnitude, magnitude);
    }
    for (size_t i = 0; i < count && mpq_sgn(min_magnitude); i++)
        mpq_div(first[i * stride], first[i * stride], min_magnitude);
    mpq_clears(magnitude, min_magnitude, NULL);
}

/* Sets `entry`, which is 0 or has a magnitude of at least 1, to `entry` * 10^(`digit_count` - 1)
 * rounded to `digit_count` significant digits. */
static void scale_and_round_entry(mpq_t entry, uint32_t digit_count)
{
    mpz_ptr numerator = mpq_numref(entry), denominator = mpq_denref(entry);
    mpz_t power;
    mpz_init(power);
    unsigned long exponent = 0;
    for (mpz_mul_ui(power, denominator, 10); mpz_cmpabs(numerator, power) >= 0; exponent++) {
        mpz_set(denominator, power);
        mpz_mul_ui(power, power, 10);
    }
    /* The nearest integer to n/d is floor((2n + d) / 2d). */
    mpz_ui_pow_ui(power, 10, digit_count - 1);
    mpz_mul(numerator, numerator, power);
    mpz_mul_2exp(numerator, numerator, 1);
    mpz_add(numerator, numerator, denominator);
    mpz_mul_2exp(denominator, denominator, 1);
    mpz_fdiv_q(numerator, numerator, denominator);
    mpz_ui_pow_ui(power, 10, exponent);
    mpz_mul(numerator, numerator, power);
    mpz_set_ui(denominator, 1);
    mpz_clear(power);
}

dictionary_t *decimal_rounding_create_dictionary(const dictionary_t *dictionary,
                                                 uint32_t digit_count, pdist_error *error)
{
    dictionary_t *rounded = dictionary_copy(dictionary, error);
    if (!rounded)
        return NULL;
    const size_t width = rounded->n + 1, height = rounded->m + 1;
    for (size_t j = 0; j < width; j++)
        normalize_entries(rounded->entries + j, height, width);
    for (size_t i = 0; i < height; i++)
        normalize_entries(rounded->entries + i * width, width, 1);
    for (size_t i = 0; i < height * width; i++)
        scale_and_round_entry(rounded->entries[i], digit_count);
    return rounded;
}
