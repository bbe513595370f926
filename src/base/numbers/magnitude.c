#include "base/numbers/magnitude.h"

magnitude_t magnitude_bound_ratio(uint64_t numerator, uint64_t denominator)
{
    const uint64_t numerator_shift = (uint64_t)__builtin_clzll(numerator),
                   denominator_shift = (uint64_t)__builtin_clzll(denominator);
    const uint64_t scaled_numerator = numerator << numerator_shift,
                   scaled_denominator = denominator << denominator_shift,
                   borrow = scaled_numerator < scaled_denominator;
    const uint128_t mantissa =
        (((uint128_t)scaled_numerator << (FRACTION_BITS + borrow)) - 1) / scaled_denominator + 1;
    return magnitude_pack(LEADING_BIT + denominator_shift - numerator_shift - borrow,
                          (uint64_t)mantissa);
}

void magnitude_get_rational(mpq_t value, magnitude_t x)
{
    const int64_t shift = (int64_t)(x >> FRACTION_BITS) - (int64_t)LEADING_BIT - FRACTION_BITS;
    mpq_set_ui(value, x ? magnitude_get_mantissa(x) : 0, 1);
    (shift < 0 ? mpq_div_2exp : mpq_mul_2exp)(value, value,
                                              (mp_bitcnt_t)(shift < 0 ? -shift : shift));
}

magnitude_t magnitude_bound_geometric_series(magnitude_t x)
{
    if (!x || x >= MAGNITUDE_ONE)
        return x ? 0 : MAGNITUDE_ONE;
    const uint64_t unit = UINT64_C(1) << 32, shift = LEADING_BIT - 1 - (x >> FRACTION_BITS);
    return magnitude_bound_ratio(unit,
                                 unit - shift_right_rounding_up(magnitude_get_mantissa(x), shift));
}
