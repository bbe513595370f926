/* Rational numbers as residues modulo several primes. A number is an array of `prime_count` words,
 * and a polynomial is an array of numbers, lowest degree first. */
#ifndef ANALYSIS_FEW_ROWS_RESIDUES_H
#define ANALYSIS_FEW_ROWS_RESIDUES_H

#include "base/memory/arena.h"
#include "base/numbers/bits.h"
#include "base/numbers/int128.h"

typedef struct {
    uint64_t prime;           /* between 2^62 and 2^63 */
    uint64_t negated_inverse; /* -1/prime modulo 2^64 */
} modulus_t;

/* Represents the rationals whose product with `denominator` is an integer in [0, max_numerator]. */
typedef struct {
    mpz_t denominator;
    mpz_t max_numerator;
    size_t prime_count;
    modulus_t *moduli;
    size_t beta_stride;
    uint64_t *betas;
} residue_system_t;

/* Selects enough primes for any sum of at most `max_value` whose terms are products of at most
 * `depth` beta integrals B(i, j) with i + j < `column_count`. Tabulates B(i, j) for
 * j <= `max_exponent` and i + j <= `column_count` + 1. Call residue_system_clear even if it returns
 * false. */
bool residue_system_init(residue_system_t *system, arena_t *arena, uint32_t column_count,
                         uint32_t depth, uint32_t max_exponent, mpz_srcptr max_value);
void residue_system_clear(residue_system_t *system);
/* Sets `value` to the rational with these residues. Returns false if the system represents none. */
bool residue_system_reconstruct(mpq_t value, const residue_system_t *system,
                                const uint64_t *residues);

/* Returns B(i, j), the integral of s^i (1 - s)^j over [0, 1], in Montgomery form (times 2^64).
 * B(i + 1, j) is the next number in memory. */
static inline const uint64_t *residue_system_get_beta(const residue_system_t *system, size_t i,
                                                      size_t j)
{
    return system->betas + (j * system->beta_stride + i) * system->prime_count;
}

static inline uint64_t residue_add(uint64_t a, uint64_t b, const modulus_t *modulus)
{
    return min_u64(a + b, a + b - modulus->prime);
}

static inline uint64_t residue_subtract(uint64_t a, uint64_t b, const modulus_t *modulus)
{
    return min_u64(a - b, a - b + modulus->prime);
}

/* Returns a b / 2^64, which is the plain product if `b` is in Montgomery form. `a` need not be
 * reduced. */
static inline uint64_t residue_multiply(uint64_t a, uint64_t b, const modulus_t *modulus)
{
    const uint128_t product = (uint128_t)a * b;
    const uint64_t quotient = (uint64_t)product * modulus->negated_inverse;
    return residue_add((uint64_t)((product + (uint128_t)quotient * modulus->prime) >> 64), 0,
                       modulus);
}

#endif
