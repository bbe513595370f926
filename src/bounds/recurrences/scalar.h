/* The numbers of the evaluator, and the fast paths of their arithmetic. A scalar_try function
 * returns false if it has no fast path for its operands; the caller then computes with enclosures.
 * It may change the representation of an operand, but never its value. Results may alias
 * operands. */
#ifndef BOUNDS_RECURRENCES_SCALAR_H
#define BOUNDS_RECURRENCES_SCALAR_H

#include "bounds/recurrences/common_denominator.h"
#include "bounds/recurrences/enclosure.h"
#include "bounds/recurrences/integer.h"

#include <limits.h>

typedef enum {
    SCALAR_NONE,
    SCALAR_SMALL,    /* `numerator` / `denominator` in lowest terms; never LONG_MIN */
    SCALAR_SCALED,   /* `low` / the common denominator at `level` */
    SCALAR_INTERVAL, /* [`low`, `high`] / 2^`fraction_bits` */
    SCALAR_GENERAL   /* `general` */
} scalar_kind_t;

typedef struct {
    scalar_kind_t kind;
    uint32_t level;
    long numerator;
    long denominator;
    mpz_t low;
    mpz_t high;
    enclosure_t *general; /* allocated on first use */
} scalar_t;

/* The number system of an evaluation. If `fraction_bits` is positive, every scalar is SCALAR_SMALL
 * or SCALAR_INTERVAL; otherwise none is SCALAR_INTERVAL. */
typedef struct {
    uint32_t fraction_bits; /* a multiple of 64 */
    divisor_cache_t divisor_cache;
    common_denominator_t denominator;
    scalar_t converted[2]; /* operands in another representation */
    mpz_t scratch;
    enclosure_t operands[2]; /* for computations without a fast path */
} arithmetic_t;

/* Records a failure in the context of `arena`; arithmetic_clear must be called in either case. */
void arithmetic_init(arithmetic_t *arithmetic, arena_t *arena);
void arithmetic_clear(arithmetic_t *arithmetic);

/* Initializes `x` to SCALAR_NONE. */
void scalar_init(scalar_t *x);
void scalar_clear(scalar_t *x);
/* Copies the limbs of `source`, which is not SCALAR_SMALL. Only for scalar_set. */
void scalar_copy_limbs(scalar_t *destination, const scalar_t *source);
/* Sets `out` to `x`, or to an outward rounding of it. Leaves `x` with an unspecified value. */
void scalar_move_enclosure(arithmetic_t *arithmetic, scalar_t *out, enclosure_t *x);
void scalar_get_enclosure(const arithmetic_t *arithmetic, enclosure_t *out, const scalar_t *x);

static inline scalar_t *scalar_set_integer(scalar_t *x, long value)
{
    x->kind = SCALAR_SMALL;
    x->numerator = value;
    x->denominator = 1;
    return x;
}

static inline void scalar_set(scalar_t *destination, const scalar_t *source)
{
    destination->kind = source->kind;
    destination->level = source->level;
    destination->numerator = source->numerator;
    destination->denominator = source->denominator;
    if (source->kind > SCALAR_SMALL)
        scalar_copy_limbs(destination, source);
}

static inline void scalar_swap(scalar_t *a, scalar_t *b)
{
    const scalar_t saved = *a;
    *a = *b;
    *b = saved;
}

static inline bool scalar_is_small_integer(const scalar_t *x)
{
    return x->kind == SCALAR_SMALL && x->denominator == 1;
}

static inline bool scalar_is_scaled_or_interval(const scalar_t *x)
{
    return x->kind == SCALAR_SCALED || x->kind == SCALAR_INTERVAL;
}

/* Returns whether `x` is an enclosure of positive width that is not in fixed point. */
static inline bool scalar_is_irrational(const scalar_t *x)
{
    return x->kind == SCALAR_GENERAL && !x->general->is_exact;
}

static inline size_t scalar_count_limbs(const scalar_t *x)
{
    if (x->kind == SCALAR_GENERAL)
        return enclosure_count_limbs(x->general);
    return x->kind <= SCALAR_SMALL ? 0 : mpz_size(x->low) << (x->kind == SCALAR_INTERVAL);
}

/* Sets `out` to the scaled or interval `x` plus `integer`. */
static inline __attribute__((always_inline)) void
scalar_add_integer(arithmetic_t *arithmetic, scalar_t *out, const scalar_t *x, long integer)
{
    if (x->kind == SCALAR_INTERVAL) {
        const int limb_index = (int)(arithmetic->fraction_bits / GMP_NUMB_BITS);
        integer_add_shifted(out->low, x->low, integer, limb_index);
        integer_add_shifted(out->high, x->high, integer, limb_index);
    } else if (x->level == 0) {
        integer_add_shifted(out->low, x->low, integer, 0);
    } else {
        integer_add(out->low, x->low,
                    common_denominator_scale_integer(&arithmetic->denominator, integer, x->level));
    }
    out->kind = x->kind;
    out->level = x->level;
}

/* Implements scalar_try_add for all operands. */
bool scalar_try_add_converted(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                              bool is_subtraction);

/* Sets `out` to `a` + `b`, or to `a` - `b` if `is_subtraction`. Returns false if one is
 * SCALAR_NONE. */
static inline __attribute__((always_inline)) bool scalar_try_add(arithmetic_t *arithmetic,
                                                                 scalar_t *out, scalar_t *a,
                                                                 scalar_t *b, bool is_subtraction)
{
    long sum;
    if (is_subtraction)
        return scalar_try_add_converted(arithmetic, out, a, b, true);
    if (a->kind == b->kind &&
        (a->kind == SCALAR_INTERVAL || (a->kind == SCALAR_SCALED && a->level == b->level))) {
        integer_add(out->low, a->low, b->low);
        if (a->kind == SCALAR_INTERVAL)
            integer_add(out->high, a->high, b->high);
        out->kind = a->kind;
        out->level = a->level;
    } else if (scalar_is_small_integer(b) && scalar_is_scaled_or_interval(a)) {
        scalar_add_integer(arithmetic, out, a, b->numerator);
    } else if (scalar_is_small_integer(a) && scalar_is_scaled_or_interval(b)) {
        scalar_add_integer(arithmetic, out, b, a->numerator);
    } else if (scalar_is_small_integer(a) && scalar_is_small_integer(b) &&
               !__builtin_add_overflow(a->numerator, b->numerator, &sum) && sum != LONG_MIN) {
        scalar_set_integer(out, sum);
    } else {
        return scalar_try_add_converted(arithmetic, out, a, b, false);
    }
    return true;
}

/* Sets `out` to `a` * `b`, or to `a` / `b` if `is_division`. */
bool scalar_try_multiply(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                         bool is_division);
/* Sets `out` to the minimum of `a` and `b`, or to their maximum if `is_maximum`. */
bool scalar_try_select(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                       bool is_maximum);
/* Sets `sign` to the sign of `a` - `b`. */
bool scalar_try_compare(arithmetic_t *arithmetic, int *sign, scalar_t *a, scalar_t *b);
/* Implements scalar_try_accumulate in fixed point. */
void scalar_accumulate_interval(arithmetic_t *arithmetic, scalar_t *sum, scalar_t *term,
                                bool is_removal);

/* Adds `term` to `sum`, which starts at 0, or reverts an earlier addition of it if `is_removal`. In
 * fixed point each fraction is rounded separately, so a removal also removes the width that `term`
 * contributed. */
static inline __attribute__((always_inline)) bool
scalar_try_accumulate(arithmetic_t *arithmetic, scalar_t *sum, scalar_t *term, bool is_removal)
{
    if (!arithmetic->fraction_bits || scalar_is_small_integer(term))
        return scalar_try_add(arithmetic, sum, sum, term, is_removal);
    scalar_accumulate_interval(arithmetic, sum, term, is_removal);
    return true;
}
/* Adds `factor` times each endpoint of `term` to the same endpoint of `sum`, in fixed point. This
 * is linear, so the result is an enclosure if each term has a nonnegative total factor. */
void scalar_accumulate_multiple(arithmetic_t *arithmetic, scalar_t *sum, scalar_t *term,
                                long factor);

#endif
