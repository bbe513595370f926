/* Operations on GMP integers for the inner loop of a scan. They avoid the call overhead of the mpz
 * functions, and reuse the inverses of a divisor. Results may alias operands. */
#ifndef BOUNDS_RECURRENCES_INTEGER_H
#define BOUNDS_RECURRENCES_INTEGER_H

#include <gmp.h>
#include <stdbool.h>

/* The inverses of the last divisors, each computed on demand. Must be zero-initialized. */
typedef struct {
    mp_limb_t normalized_divisor; /* shifted left until its highest bit is set */
    mp_limb_t reciprocal;         /* floor((2^128 - 1) / `normalized_divisor`) - 2^64 */
    mp_limb_t odd_divisor;
    mp_limb_t inverse; /* of `odd_divisor`, modulo 2^64 */
} divisor_cache_t;

/* Returns the limbs of `x`, with a capacity of at least `size`. Preserves the value of `x`. */
static inline mp_limb_t *integer_reserve_limbs(mpz_ptr x, int size)
{
    return x->_mp_alloc >= size ? x->_mp_d : mpz_limbs_modify(x, size + size / 8);
}

/* Makes `x` the value of its first `size` limbs, followed by `carry` unless that is 0. */
static inline void integer_append_carry(mpz_ptr x, int size, mp_limb_t carry)
{
    x->_mp_size = size;
    if (carry) {
        integer_reserve_limbs(x, size + 1)[size] = carry;
        x->_mp_size++;
    }
}

/* Sets `out` to `a` + `b`. */
static inline void integer_add(mpz_ptr out, mpz_srcptr a, mpz_srcptr b)
{
    mpz_srcptr longer = a->_mp_size < b->_mp_size ? b : a, shorter = longer == a ? b : a;
    const int size = longer->_mp_size, short_size = shorter->_mp_size;
    if (short_size <= 0) {
        mpz_add(out, a, b);
        return;
    }
    mp_limb_t *limbs = integer_reserve_limbs(out, size);
    mp_limb_t carry = mpn_add_n(limbs, longer->_mp_d, shorter->_mp_d, short_size);
    for (int i = short_size; i < size; i++)
        carry = __builtin_add_overflow(longer->_mp_d[i], carry, &limbs[i]);
    integer_append_carry(out, size, carry);
}

/* Sets `out` to `x` * `factor`. */
static inline void integer_multiply(mpz_ptr out, mpz_srcptr x, long factor)
{
    const int size = x->_mp_size;
    if (size <= 0 || factor <= 0) {
        mpz_mul_si(out, x, factor);
        return;
    }
    mp_limb_t *limbs = integer_reserve_limbs(out, size);
    integer_append_carry(out, size, mpn_mul_1(limbs, x->_mp_d, size, (mp_limb_t)factor));
}

/* Implements integer_add_shifted for all operands. */
void integer_add_shifted_general(mpz_ptr out, mpz_srcptr x, long addend, int limb_index);

/* Sets `out` to `x` + `addend` * 2^(64 `limb_index`). */
static inline void integer_add_shifted(mpz_ptr out, mpz_srcptr x, long addend, int limb_index)
{
    const int size = x->_mp_size;
    mp_limb_t limb;
    if (size <= limb_index || addend < 0 ||
        __builtin_add_overflow(x->_mp_d[limb_index], (mp_limb_t)addend, &limb)) {
        integer_add_shifted_general(out, x, addend, limb_index);
        return;
    }
    mp_limb_t *limbs = integer_reserve_limbs(out, size);
    for (int i = 0; out != x && i < size; i++)
        limbs[i] = x->_mp_d[i];
    limbs[limb_index] = limb;
    out->_mp_size = size;
}

/* Sets `out_low` to floor(`low` / `divisor`) and `out_high` to ceil(`high` / `divisor`), where
 * `divisor` > 0 and `low` <= `high`. */
void integer_divide_outward(mpz_ptr out_low, mpz_ptr out_high, mpz_srcptr low, mpz_srcptr high,
                            long divisor, divisor_cache_t *cache);
/* Sets `out` to `x` / `divisor`, where `divisor` > 0. Returns false if the quotient is not an
 * integer; `x` is then unchanged, even if it is `out`. */
bool integer_try_divide_exactly(mpz_ptr out, mpz_srcptr x, long divisor, divisor_cache_t *cache);

#endif
