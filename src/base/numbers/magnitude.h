/* Upper bounds on nonnegative numbers, stored in one word. Every operation uses integer arithmetic
 * and rounds up, so a bound computed from bounds is rigorous. Magnitudes compare as integers. */
#ifndef BASE_NUMBERS_MAGNITUDE_H
#define BASE_NUMBERS_MAGNITUDE_H

#include "base/numbers/int128.h"

/* Zero, or (1 + f / 2^31) 2^(e - 2^31), with f in the low 31 bits and e in the remaining bits. */
typedef uint64_t magnitude_t;

enum {
    FRACTION_BITS = 31
};

#define MAGNITUDE_ONE (UINT64_C(1) << 62)
#define LEADING_BIT (UINT64_C(1) << FRACTION_BITS)

static inline uint64_t magnitude_get_mantissa(magnitude_t x)
{
    return (x & (LEADING_BIT - 1)) | LEADING_BIT;
}

static inline uint64_t shift_right_rounding_up(uint64_t x, uint64_t shift)
{
    return shift > 63 ? 1 : ((x - 1) >> shift) + 1;
}

/* Builds a magnitude from a biased `exponent` and a `mantissa` in [2^31, 2^32]. A mantissa of 2^32
 * carries into the exponent. */
static inline magnitude_t magnitude_pack(uint64_t exponent, uint64_t mantissa)
{
    return (exponent << FRACTION_BITS) + mantissa - LEADING_BIT;
}

static inline magnitude_t magnitude_mul(magnitude_t a, magnitude_t b)
{
    if (!a || !b)
        return 0;
    const uint64_t product = magnitude_get_mantissa(a) * magnitude_get_mantissa(b),
                   carry = product >> 63;
    const uint64_t sum = (a >> FRACTION_BITS) + (b >> FRACTION_BITS) + carry;
    if (sum <= LEADING_BIT)
        return LEADING_BIT; /* Underflow: the smallest positive magnitude. */
    return magnitude_pack(sum - LEADING_BIT,
                          shift_right_rounding_up(product, FRACTION_BITS + carry));
}

static inline magnitude_t magnitude_add(magnitude_t a, magnitude_t b)
{
    const magnitude_t larger = a > b ? a : b, smaller = a > b ? b : a;
    if (!smaller)
        return larger;
    const uint64_t exponent = larger >> FRACTION_BITS;
    const uint64_t sum = magnitude_get_mantissa(larger) +
                         shift_right_rounding_up(magnitude_get_mantissa(smaller),
                                                 exponent - (smaller >> FRACTION_BITS));
    const uint64_t carry = sum >> (FRACTION_BITS + 1);
    return magnitude_pack(exponent + carry, shift_right_rounding_up(sum, carry));
}

/* Returns an upper bound on `numerator / denominator`. Both must be positive. */
magnitude_t magnitude_bound_ratio(uint64_t numerator, uint64_t denominator);
/* Sets `value` to the exact value of `x`. */
void magnitude_get_rational(mpq_t value, magnitude_t x);
/* Returns an upper bound on 1 + x + x^2 + ..., or 0 if `x` >= 1. */
magnitude_t magnitude_bound_geometric_series(magnitude_t x);

#endif
