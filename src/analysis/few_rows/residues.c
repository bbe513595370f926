#include "analysis/few_rows/residues.h"

static modulus_t create_modulus(uint64_t prime)
{
    return (modulus_t){prime, -invert_odd_u64(prime)};
}

/* The product of the primes exceeds `max_numerator` by a factor of over 2^8, so that the range
 * check of the reconstruction detects most corrupted residues. */
static bool select_primes(residue_system_t *system, arena_t *arena)
{
    system->prime_count = (mpz_sizeinbase(system->max_numerator, 2) + 8) / 62 + 1;
    system->moduli = arena_alloc(arena, system->prime_count * sizeof *system->moduli);
    mpz_t prime;
    mpz_init_set_ui(prime, UINT64_C(1) << 62);
    for (size_t k = 0; system->moduli && k < system->prime_count; k++) {
        mpz_nextprime(prime, prime); /* GMP's test is exact below 2^64 */
        system->moduli[k] = create_modulus(mpz_get_ui(prime));
    }
    mpz_clear(prime);
    return system->moduli != NULL;
}

/* B(i, 0) = 1/(i + 1), where 1/n = -(p div n)/(p mod n); B(i, j) = B(i, j-1) - B(i+1, j-1). */
static void tabulate_betas(residue_system_t *system, size_t prime_index, uint32_t max_exponent)
{
    const modulus_t *modulus = &system->moduli[prime_index];
    const uint64_t prime = modulus->prime;
    const size_t step = system->prime_count, stride = system->beta_stride;
    uint64_t *row = system->betas + prime_index;
    row[0] = -prime % prime;
    for (size_t n = 2; n <= stride; n++)
        row[(n - 1) * step] =
            (uint64_t)((uint128_t)(prime - prime / n) * row[(prime % n - 1) * step] % prime);
    for (size_t j = 1; j <= max_exponent; j++, row += stride * step)
        for (size_t i = 0; i + j < stride; i++)
            row[(stride + i) * step] =
                residue_subtract(row[i * step], row[(i + 1) * step], modulus);
}

/* The denominator of B(i, j) divides lcm(1, ..., i + j + 1), since the integrand is a polynomial
 * of degree i + j with integer coefficients. */
bool residue_system_init(residue_system_t *system, arena_t *arena, uint32_t column_count,
                         uint32_t depth, uint32_t max_exponent, mpz_srcptr max_value)
{
    mpz_init_set_ui(system->denominator, 1);
    for (uint32_t n = 2; n <= column_count; n++)
        mpz_lcm_ui(system->denominator, system->denominator, n);
    mpz_pow_ui(system->denominator, system->denominator, depth);
    mpz_init(system->max_numerator);
    mpz_mul(system->max_numerator, system->denominator, max_value);
    if (!select_primes(system, arena))
        return false;
    system->beta_stride = (size_t)column_count + 2;
    const size_t beta_count = system->beta_stride * (max_exponent + 1);
    system->betas = arena_alloc_array(arena, beta_count * system->prime_count * sizeof(uint64_t));
    for (size_t k = 0; system->betas && k < system->prime_count; k++)
        if (context_poll(arena->context, beta_count))
            tabulate_betas(system, k, max_exponent);
    return !context_has_error(arena->context);
}

void residue_system_clear(residue_system_t *system)
{
    mpz_clears(system->denominator, system->max_numerator, NULL);
}

bool residue_system_reconstruct(mpq_t value, const residue_system_t *system,
                                const uint64_t *residues)
{
    mpz_ptr numerator = mpq_numref(value);
    mpz_t product, prime, digit, inverse;
    mpz_inits(prime, digit, inverse, NULL);
    mpz_init_set_ui(product, 1);
    mpz_set_ui(numerator, 0);
    for (size_t k = 0; k < system->prime_count; k++) { /* Garner's algorithm */
        mpz_set_ui(prime, system->moduli[k].prime);
        mpz_mul_ui(digit, system->denominator, residues[k]);
        mpz_sub(digit, digit, numerator);
        mpz_invert(inverse, product, prime);
        mpz_mul(digit, digit, inverse);
        mpz_mod(digit, digit, prime);
        mpz_addmul(numerator, digit, product);
        mpz_mul(product, product, prime);
    }
    const bool is_in_range = mpz_cmp(numerator, system->max_numerator) <= 0;
    mpz_set(mpq_denref(value), system->denominator);
    mpq_canonicalize(value);
    mpz_clears(product, prime, digit, inverse, NULL);
    return is_in_range;
}
