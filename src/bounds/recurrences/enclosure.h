/* Interval arithmetic with rational endpoints. Irrational function values are computed by MPFR with
 * directed rounding, so the interval always contains the true value. Results may alias
 * arguments. */
#ifndef BOUNDS_RECURRENCES_ENCLOSURE_H
#define BOUNDS_RECURRENCES_ENCLOSURE_H

#include "base/buffer.h"
#include "base/numbers/decimal.h"

typedef struct {
    mpq_t low;
    mpq_t high; /* unused if `is_exact` */
    bool is_exact;
} enclosure_t;

typedef enum {
    ARITHMETIC_OK,
    ARITHMETIC_IMPRECISE, /* a higher precision may succeed */
    ARITHMETIC_DIVISION_BY_ZERO,
    ARITHMETIC_OUT_OF_DOMAIN,
    ARITHMETIC_TOO_LARGE
} arithmetic_status_t;

typedef enum {
    FUNCTION_EXP,
    FUNCTION_LN,
    FUNCTION_SQRT
} elementary_function_t;

/* Initializes `x` to exactly 0. */
void enclosure_init(enclosure_t *x);
void enclosure_clear(enclosure_t *x);
void enclosure_set(enclosure_t *destination, const enclosure_t *source);
void enclosure_set_integer(enclosure_t *x, long value);
/* Sets `x->is_exact` from the endpoints. Call it after setting both `low` and `high`. */
void enclosure_update_exactness(enclosure_t *x);

static inline mpq_srcptr enclosure_get_high(const enclosure_t *x)
{
    return x->is_exact ? x->low : x->high;
}

static inline size_t enclosure_count_limbs(const enclosure_t *x)
{
    return (mpz_size(mpq_numref(x->low)) + mpz_size(mpq_denref(x->low))) * (x->is_exact ? 1 : 2);
}

bool enclosure_is_integer(const enclosure_t *x);
bool enclosure_is_too_large(const enclosure_t *x);
/* Sets `sign` to the sign of `a` - `b`. Returns ARITHMETIC_IMPRECISE if the intervals overlap and
 * are not both exact. */
arithmetic_status_t enclosure_compare(int *sign, const enclosure_t *a, const enclosure_t *b);

void enclosure_negate(enclosure_t *x);
/* Sets `a` to operation(`a`, `b`). `operation` must be nondecreasing in both arguments. */
void enclosure_apply_monotone(enclosure_t *a, const enclosure_t *b,
                              void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr));
/* Sets `a` to `a` * `b`. */
void enclosure_multiply(enclosure_t *a, const enclosure_t *b);
/* Sets `x` to 1 / `x`. Returns an error status if `x` contains 0. */
arithmetic_status_t enclosure_invert(enclosure_t *x);
/* Sets `x` to function(`x`), computed with `precision` bits. */
arithmetic_status_t enclosure_apply_function(enclosure_t *x, elementary_function_t function,
                                             uint32_t precision);
/* Sets `base` to `base`^`exponent`, with `precision` bits if the result is not exact. */
arithmetic_status_t enclosure_raise_to_power(enclosure_t *base, const enclosure_t *exponent,
                                             uint32_t precision);

/* Appends a decimal upper bound on `x` if `direction` is ROUND_UP, otherwise the lower endpoint. */
void enclosure_write_endpoint(buffer_t *out, const enclosure_t *x, rounding_mode_t direction,
                              uint32_t digit_count);

#endif
