#include "bounds/recurrences/integer.h"

#include "base/numbers/bits.h"
#include "base/numbers/int128.h"

#include <stdlib.h>

/* Makes `x` the nonnegative value of its first `size` limbs. */
static inline void normalize_size(mpz_ptr x, int size)
{
    while (size > 0 && x->_mp_d[size - 1] == 0)
        size--;
    x->_mp_size = size;
}

static inline mp_limb_t get_limb(mpz_srcptr x, int index)
{
    return index < x->_mp_size ? x->_mp_d[index] : 0;
}

void integer_add_shifted_general(mpz_ptr out, mpz_srcptr x, long addend, int limb_index)
{
    if (addend < 0 || x->_mp_size < 0) {
        mpz_t shifted;
        mpz_init_set_si(shifted, addend);
        mpz_mul_2exp(shifted, shifted, (mp_bitcnt_t)limb_index * GMP_NUMB_BITS);
        mpz_add(out, x, shifted);
        mpz_clear(shifted);
        return;
    }
    const int size = x->_mp_size > limb_index ? x->_mp_size : limb_index + 1;
    mp_limb_t *limbs = integer_reserve_limbs(out, size);
    for (int i = out == x ? x->_mp_size : 0; i < size; i++)
        limbs[i] = get_limb(x, i);
    const mp_limb_t carry =
        mpn_add_1(limbs + limb_index, limbs + limb_index, size - limb_index, (mp_limb_t)addend);
    integer_append_carry(out, size, carry);
    normalize_size(out, out->_mp_size);
}

/* Returns the quotient of `remainder` * 2^64 + `limb` by the divisor, and updates `remainder`,
 * which is stored shifted left by `shift` > 0, like the divisor. This is algorithm 4 of Möller and
 * Granlund, "Improved division by invariant integers". */
static inline mp_limb_t divide_limb(mp_limb_t *remainder, mp_limb_t limb, int shift,
                                    mp_limb_t normalized_divisor, mp_limb_t reciprocal)
{
    const mp_limb_t high = *remainder | limb >> (GMP_NUMB_BITS - shift), low = limb << shift;
    const uint128_t estimate =
        (uint128_t)high * reciprocal + ((uint128_t)(high + 1) << GMP_NUMB_BITS | low);
    mp_limb_t quotient = (mp_limb_t)(estimate >> GMP_NUMB_BITS);
    *remainder = low - quotient * normalized_divisor;
    const mp_limb_t excess_mask = -(mp_limb_t)(*remainder > (mp_limb_t)estimate);
    quotient += excess_mask;
    *remainder += normalized_divisor & excess_mask;
    if (__builtin_expect(*remainder >= normalized_divisor, 0)) {
        *remainder -= normalized_divisor;
        quotient++;
    }
    return quotient;
}

void integer_divide_outward(mpz_ptr out_low, mpz_ptr out_high, mpz_srcptr low, mpz_srcptr high,
                            long divisor, divisor_cache_t *cache)
{
    if (low->_mp_size < 0) {
        mpz_fdiv_q_ui(out_low, low, (unsigned long)divisor);
        mpz_cdiv_q_ui(out_high, high, (unsigned long)divisor);
        return;
    }
    const int shift = __builtin_clzl((mp_limb_t)divisor), size = high->_mp_size;
    const mp_limb_t normalized_divisor = (mp_limb_t)divisor << shift;
    if (cache->normalized_divisor != normalized_divisor) {
        cache->normalized_divisor = normalized_divisor;
        cache->reciprocal =
            (mp_limb_t)(((uint128_t)~normalized_divisor << GMP_NUMB_BITS | GMP_NUMB_MAX) /
                        normalized_divisor);
    }
    const mp_limb_t reciprocal = cache->reciprocal;
    mp_limb_t *low_limbs = integer_reserve_limbs(out_low, size),
              *high_limbs = integer_reserve_limbs(out_high, size);
    mp_limb_t low_remainder = 0, high_remainder = 0;
    int i = size;
    if (size > 0 && high->_mp_d[size - 1] < (mp_limb_t)divisor) {
        i--;
        low_remainder = get_limb(low, i) << shift;
        high_remainder = high->_mp_d[i] << shift;
        low_limbs[i] = high_limbs[i] = 0;
    }
    while (i-- > 0) { /* the processor overlaps the two dependency chains */
        low_limbs[i] =
            divide_limb(&low_remainder, get_limb(low, i), shift, normalized_divisor, reciprocal);
        high_limbs[i] =
            divide_limb(&high_remainder, high->_mp_d[i], shift, normalized_divisor, reciprocal);
    }
    if (high_remainder) /* `divisor` >= 2, so there is no carry */
        mpn_add_1(high_limbs, high_limbs, size, 1);
    normalize_size(out_low, size);
    normalize_size(out_high, size);
}

/* Hensel's division, from the lowest limb, computes a quotient q with q * `divisor` = `x` + `carry`
 * * 2^(64 `size`). So it also decides the divisibility. */
bool integer_try_divide_exactly(mpz_ptr out, mpz_srcptr x, long divisor, divisor_cache_t *cache)
{
    const int shift = __builtin_ctzl((mp_limb_t)divisor), size = abs(x->_mp_size);
    const mp_limb_t odd_divisor = (mp_limb_t)divisor >> shift;
    const bool is_negative = x->_mp_size < 0;
    if (mpz_getlimbn(x, 0) & (((mp_limb_t)1 << shift) - 1))
        return false;
    if (odd_divisor == 1) {
        mpz_tdiv_q_2exp(out, x, (mp_bitcnt_t)shift);
        return true;
    }
    if (cache->odd_divisor != odd_divisor) {
        cache->odd_divisor = odd_divisor;
        cache->inverse = invert_odd_u64(odd_divisor);
    }
    mp_limb_t *limbs = integer_reserve_limbs(out, size), carry = 0;
    const mp_limb_t *dividend = x->_mp_d, inverse = cache->inverse;
    for (int i = 0; i < size; i++) {
        const mp_limb_t next = i + 1 < size ? dividend[i + 1] : 0,
                        limb = dividend[i] >> shift | next << 1 << (GMP_NUMB_BITS - 1 - shift),
                        borrow = limb < carry;
        limbs[i] = (limb - carry) * inverse;
        carry = (mp_limb_t)((uint128_t)limbs[i] * odd_divisor >> GMP_NUMB_BITS) + borrow;
    }
    if (carry) /* restores `x` */
        mpn_mul_1(limbs, limbs, size, (mp_limb_t)divisor);
    normalize_size(out, size);
    if (is_negative)
        out->_mp_size = -out->_mp_size;
    return carry == 0;
}
