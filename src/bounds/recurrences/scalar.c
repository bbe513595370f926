#include "bounds/recurrences/scalar.h"

#include <stdlib.h>

enum {
    /* larger products are left to the enclosures, which enforce the size limit */
    MAX_PRODUCT_LIMBS = 1 << 17
};

void arithmetic_init(arithmetic_t *arithmetic, arena_t *arena)
{
    *arithmetic = (arithmetic_t){0};
    common_denominator_init(&arithmetic->denominator, arena);
    mpz_init(arithmetic->scratch);
    for (size_t i = 0; i < 2; i++) {
        scalar_init(&arithmetic->converted[i]);
        enclosure_init(&arithmetic->operands[i]);
    }
}

void arithmetic_clear(arithmetic_t *arithmetic)
{
    common_denominator_clear(&arithmetic->denominator);
    mpz_clear(arithmetic->scratch);
    for (size_t i = 0; i < 2; i++) {
        scalar_clear(&arithmetic->converted[i]);
        enclosure_clear(&arithmetic->operands[i]);
    }
}

void scalar_init(scalar_t *x)
{
    *x = (scalar_t){.kind = SCALAR_NONE};
    mpz_init(x->low);
    mpz_init(x->high);
}

void scalar_clear(scalar_t *x)
{
    mpz_clear(x->low);
    mpz_clear(x->high);
    if (!x->general)
        return;
    void (*release)(void *, size_t);
    mp_get_memory_functions(NULL, NULL, &release);
    enclosure_clear(x->general);
    release(x->general, sizeof *x->general);
}

/* Makes `x` SCALAR_GENERAL and returns its enclosure, which GMP allocates like the limbs. */
static enclosure_t *prepare_general(scalar_t *x)
{
    if (!x->general) {
        void *(*allocate)(size_t);
        mp_get_memory_functions(&allocate, NULL, NULL);
        enclosure_init(x->general = allocate(sizeof *x->general));
    }
    x->kind = SCALAR_GENERAL;
    return x->general;
}

void scalar_copy_limbs(scalar_t *destination, const scalar_t *source)
{
    if (source->kind == SCALAR_GENERAL)
        enclosure_set(prepare_general(destination), source->general);
    else
        mpz_set(destination->low, source->low);
    if (source->kind == SCALAR_INTERVAL)
        mpz_set(destination->high, source->high);
}

static bool fits_small(mpz_srcptr x)
{
    return mpz_cmpabs_ui(x, LONG_MAX) <= 0;
}

void scalar_move_enclosure(arithmetic_t *arithmetic, scalar_t *out, enclosure_t *x)
{
    if (x->is_exact && fits_small(mpq_numref(x->low)) && fits_small(mpq_denref(x->low))) {
        scalar_set_integer(out, mpz_get_si(mpq_numref(x->low)));
        out->denominator = mpz_get_si(mpq_denref(x->low));
    } else if (arithmetic->fraction_bits) {
        out->kind = SCALAR_INTERVAL;
        mpz_mul_2exp(out->low, mpq_numref(x->low), arithmetic->fraction_bits);
        mpz_fdiv_q(out->low, out->low, mpq_denref(x->low));
        mpz_mul_2exp(out->high, mpq_numref(enclosure_get_high(x)), arithmetic->fraction_bits);
        mpz_cdiv_q(out->high, out->high, mpq_denref(enclosure_get_high(x)));
    } else if (enclosure_is_integer(x)) {
        out->kind = SCALAR_SCALED;
        out->level = 0;
        mpz_swap(out->low, mpq_numref(x->low));
    } else {
        enclosure_t *general = prepare_general(out);
        mpq_swap(general->low, x->low);
        mpq_swap(general->high, x->high);
        general->is_exact = x->is_exact;
    }
}

void scalar_get_enclosure(const arithmetic_t *arithmetic, enclosure_t *out, const scalar_t *x)
{
    out->is_exact = true;
    if (x->kind == SCALAR_SMALL) {
        mpq_set_si(out->low, x->numerator, (unsigned long)x->denominator);
    } else if (x->kind == SCALAR_SCALED) {
        mpq_set_num(out->low, x->low);
        mpq_set_den(out->low, arithmetic->denominator.levels.items[x->level]);
        if (x->level > 0)
            mpq_canonicalize(out->low);
    } else if (x->kind == SCALAR_INTERVAL) {
        mpq_set_z(out->low, x->low);
        mpq_div_2exp(out->low, out->low, arithmetic->fraction_bits);
        mpq_set_z(out->high, x->high);
        mpq_div_2exp(out->high, out->high, arithmetic->fraction_bits);
        enclosure_update_exactness(out);
    } else {
        enclosure_set(out, x->general);
    }
}

/* Sets `out` to `numerator` / `denominator`, where `denominator` > 0. Returns false if `numerator`
 * is LONG_MIN. */
static bool try_set_fraction(scalar_t *out, long numerator, long denominator)
{
    if (numerator == LONG_MIN)
        return false;
    scalar_set_integer(out, numerator);
    if (denominator == 1 || numerator == 0)
        return true;
    const mp_limb_t magnitude = (mp_limb_t)labs(numerator);
    const long divisor =
        magnitude == 1 ? 1 : (long)mpn_gcd_1(&magnitude, 1, (mp_limb_t)denominator);
    out->denominator = denominator;
    if (divisor > 1) {
        out->numerator /= divisor;
        out->denominator /= divisor;
    }
    return true;
}

static bool try_add_small(scalar_t *out, const scalar_t *a, const scalar_t *b, bool is_subtraction)
{
    long left, right, denominator;
    return !__builtin_mul_overflow(a->numerator, b->denominator, &left) &&
           !__builtin_mul_overflow(is_subtraction ? -b->numerator : b->numerator, a->denominator,
                                   &right) &&
           !__builtin_mul_overflow(a->denominator, b->denominator, &denominator) &&
           !__builtin_add_overflow(left, right, &left) && try_set_fraction(out, left, denominator);
}

/* Sets the interval `out` to the interval `x` * `numerator` / `denominator`. */
static void scale_interval(arithmetic_t *arithmetic, scalar_t *out, const scalar_t *x,
                           long numerator, long denominator)
{
    if (numerator != 1) {
        integer_multiply(out->low, x->low, numerator);
        integer_multiply(out->high, x->high, numerator);
        if (numerator < 0)
            mpz_swap(out->low, out->high);
        x = out;
    }
    if (denominator != 1)
        integer_divide_outward(out->low, out->high, x->low, x->high, denominator,
                               &arithmetic->divisor_cache);
    else if (x != out)
        scalar_copy_limbs(out, x);
    out->kind = SCALAR_INTERVAL;
}

/* Returns `x` as an interval, which is stored in `converted[index]` if `x` is not one. */
static inline scalar_t *convert_to_interval(arithmetic_t *arithmetic, scalar_t *x, size_t index)
{
    if (x->kind == SCALAR_INTERVAL)
        return x;
    scalar_t *out = &arithmetic->converted[index];
    mpz_t zero = MPZ_ROINIT_N(NULL, 0);
    scalar_add_integer(arithmetic, out,
                       &(scalar_t){SCALAR_INTERVAL, .low = {*zero}, .high = {*zero}}, x->numerator);
    scale_interval(arithmetic, out, out, 1, x->denominator);
    return out;
}

static void raise_level(arithmetic_t *arithmetic, scalar_t *out, const scalar_t *x, uint32_t level)
{
    common_denominator_rescale(&arithmetic->denominator, arithmetic->scratch, x->low, x->level,
                               level);
    mpz_swap(out->low, arithmetic->scratch);
    out->kind = SCALAR_SCALED;
    out->level = level;
}

/* Divides the scaled `x` by `divisor` > 0, and extends the common denominator if necessary. Returns
 * false, with the value of `x` unchanged, if that is not possible. */
static bool try_divide_scaled(arithmetic_t *arithmetic, scalar_t *x, mpz_srcptr divisor)
{
    common_denominator_t *denominator = &arithmetic->denominator;
    mpz_ptr scratch = arithmetic->scratch;
    while (!mpz_divisible_p(x->low, divisor)) {
        if (!denominator->can_grow)
            return false;
        if (x->level == common_denominator_get_top_level(denominator)) {
            mpz_gcd(scratch, x->low, divisor);
            mpz_divexact(scratch, divisor, scratch);
            if (!common_denominator_extend(denominator, scratch))
                return false;
        }
        raise_level(arithmetic, x, x, common_denominator_get_top_level(denominator));
    }
    mpz_divexact(x->low, x->low, divisor);
    return true;
}

/* Sets `out` to the scaled `x` * `numerator` / `denominator`. Returns false if the common
 * denominator cannot be extended. `x` may be `converted[0]`, but `out` may not. */
static bool try_scale(arithmetic_t *arithmetic, scalar_t *out, const scalar_t *x, long numerator,
                      long denominator)
{
    if (denominator == 1 ||
        integer_try_divide_exactly(out->low, x->low, denominator, &arithmetic->divisor_cache)) {
        if (denominator == 1 || numerator != 1)
            integer_multiply(out->low, denominator == 1 ? x->low : out->low, numerator);
        out->kind = SCALAR_SCALED;
        out->level = x->level;
        return true;
    }
    scalar_t *product = &arithmetic->converted[0];
    product->kind = SCALAR_SCALED;
    product->level = x->level;
    mpz_mul_si(product->low, x->low, numerator);
    mpz_t divisor;
    if (!try_divide_scaled(arithmetic, product,
                           mpz_roinit_n(divisor, &(mp_limb_t){(mp_limb_t)denominator}, 1)))
        return false;
    mpz_swap(out->low, product->low);
    out->kind = SCALAR_SCALED;
    out->level = product->level;
    return true;
}

/* Returns `x` over the common denominator, in `converted[index]` if it is not scaled. Returns NULL
 * if that is not possible. */
static scalar_t *convert_to_scaled(arithmetic_t *arithmetic, scalar_t *x, size_t index)
{
    if (x->kind == SCALAR_SCALED)
        return x;
    scalar_t *out = &arithmetic->converted[index];
    out->kind = SCALAR_SCALED;
    out->level = 0;
    if (scalar_is_small_integer(x)) {
        mpz_set_si(out->low, x->numerator);
        return out;
    }
    if (!arithmetic->denominator.can_grow || scalar_is_irrational(x))
        return NULL;
    enclosure_t *fraction = &arithmetic->operands[index];
    scalar_get_enclosure(arithmetic, fraction, x);
    mpz_set(out->low, mpq_numref(fraction->low));
    return try_divide_scaled(arithmetic, out, mpq_denref(fraction->low)) ? out : NULL;
}

/* Replaces the two `operands` by equal scalars, both intervals or both scaled at one level. Returns
 * false if that is not possible. */
static bool try_align_operands(arithmetic_t *arithmetic, scalar_t *operands[2])
{
    for (size_t i = 0; i < 2; i++) {
        operands[i] = arithmetic->fraction_bits ? convert_to_interval(arithmetic, operands[i], i)
                                                : convert_to_scaled(arithmetic, operands[i], i);
        if (!operands[i])
            return false;
    }
    if (arithmetic->fraction_bits || operands[0]->level == operands[1]->level)
        return true;
    /* A fraction is rescaled in place, for its next use. An integer must stay recognizable. */
    const size_t lower = operands[1]->level < operands[0]->level;
    scalar_t *out = operands[lower]->level ? operands[lower] : &arithmetic->converted[lower];
    raise_level(arithmetic, out, operands[lower], operands[!lower]->level);
    operands[lower] = out;
    return true;
}

bool scalar_try_add_converted(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                              bool is_subtraction)
{
    if (a->kind == SCALAR_NONE || b->kind == SCALAR_NONE)
        return false;
    if (a->kind == SCALAR_SMALL && b->kind == SCALAR_SMALL &&
        try_add_small(out, a, b, is_subtraction))
        return true;
    if (scalar_is_small_integer(b) && scalar_is_scaled_or_interval(a)) {
        scalar_add_integer(arithmetic, out, a, is_subtraction ? -b->numerator : b->numerator);
        return true;
    }
    if (a->kind != b->kind || !scalar_is_scaled_or_interval(a) ||
        (a->kind == SCALAR_SCALED && a->level != b->level)) {
        scalar_t *operands[] = {a, b};
        if (!try_align_operands(arithmetic, operands))
            return false;
        a = operands[0];
        b = operands[1];
    }
    out->kind = a->kind;
    out->level = a->level;
    if (a->kind == SCALAR_SCALED) {
        (is_subtraction ? mpz_sub : mpz_add)(out->low, a->low, b->low);
    } else if (is_subtraction) {
        mpz_sub(arithmetic->scratch, a->low, b->high);
        mpz_sub(out->high, a->high, b->low);
        mpz_swap(out->low, arithmetic->scratch);
    } else {
        mpz_add(out->low, a->low, b->low);
        mpz_add(out->high, a->high, b->high);
    }
    return true;
}

void scalar_accumulate_interval(arithmetic_t *arithmetic, scalar_t *sum, scalar_t *term,
                                bool is_removal)
{
    const scalar_t *old_sum = convert_to_interval(arithmetic, sum, 0);
    term = convert_to_interval(arithmetic, term, 1);
    if (is_removal) {
        mpz_sub(sum->low, old_sum->low, term->low);
        mpz_sub(sum->high, old_sum->high, term->high);
    } else {
        integer_add(sum->low, old_sum->low, term->low);
        integer_add(sum->high, old_sum->high, term->high);
    }
    sum->kind = SCALAR_INTERVAL;
}

void scalar_accumulate_multiple(arithmetic_t *arithmetic, scalar_t *sum, scalar_t *term,
                                long factor)
{
    if (sum->kind != SCALAR_INTERVAL)
        scalar_set(sum, convert_to_interval(arithmetic, sum, 0));
    term = convert_to_interval(arithmetic, term, 1);
    (factor < 0 ? mpz_submul_ui : mpz_addmul_ui)(sum->low, term->low, (unsigned long)labs(factor));
    (factor < 0 ? mpz_submul_ui : mpz_addmul_ui)(sum->high, term->high,
                                                 (unsigned long)labs(factor));
}

static bool try_multiply_by_fraction(arithmetic_t *arithmetic, scalar_t *out, scalar_t *x,
                                     long numerator, long denominator)
{
    long product_numerator, product_denominator;
    if (x->kind == SCALAR_SMALL &&
        !__builtin_mul_overflow(x->numerator, numerator, &product_numerator) &&
        !__builtin_mul_overflow(x->denominator, denominator, &product_denominator) &&
        try_set_fraction(out, product_numerator, product_denominator))
        return true;
    if (arithmetic->fraction_bits) {
        scale_interval(arithmetic, out, convert_to_interval(arithmetic, x, 0), numerator,
                       denominator);
        return true;
    }
    x = x->kind == SCALAR_GENERAL ? NULL : convert_to_scaled(arithmetic, x, 0);
    return x && try_scale(arithmetic, out, x, numerator, denominator);
}

/* Multiplies or divides the interval `a` by the interval `b`, if `a` >= 0 and `b` > 0. */
static bool try_multiply_intervals(arithmetic_t *arithmetic, scalar_t *out, const scalar_t *a,
                                   const scalar_t *b, bool is_division)
{
    if (mpz_sgn(a->low) < 0 || mpz_sgn(b->low) <= 0)
        return false;
    mpz_ptr low = arithmetic->scratch, high = arithmetic->converted[1].high;
    if (is_division) {
        mpz_mul_2exp(low, a->low, arithmetic->fraction_bits);
        mpz_fdiv_q(low, low, b->high);
        mpz_mul_2exp(high, a->high, arithmetic->fraction_bits);
        mpz_cdiv_q(high, high, b->low);
    } else {
        mpz_mul(low, a->low, b->low);
        mpz_fdiv_q_2exp(low, low, arithmetic->fraction_bits);
        mpz_mul(high, a->high, b->high);
        mpz_cdiv_q_2exp(high, high, arithmetic->fraction_bits);
    }
    mpz_swap(out->low, low);
    mpz_swap(out->high, high);
    out->kind = SCALAR_INTERVAL;
    return true;
}

bool scalar_try_multiply(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                         bool is_division)
{
    if (b->kind == SCALAR_SMALL && is_division)
        return b->numerator != 0 &&
               try_multiply_by_fraction(arithmetic, out, a,
                                        b->numerator < 0 ? -b->denominator : b->denominator,
                                        labs(b->numerator));
    if (b->kind == SCALAR_SMALL)
        return try_multiply_by_fraction(arithmetic, out, a, b->numerator, b->denominator);
    if (a->kind == SCALAR_SMALL && !is_division)
        return try_multiply_by_fraction(arithmetic, out, b, a->numerator, a->denominator);
    if (b->kind == SCALAR_INTERVAL) {
        a = convert_to_interval(arithmetic, a, 0);
        return mpz_size(a->high) + mpz_size(b->high) <= MAX_PRODUCT_LIMBS &&
               try_multiply_intervals(arithmetic, out, a, b, is_division);
    }
    if (is_division || a->kind != SCALAR_SCALED || b->kind != SCALAR_SCALED ||
        (a->level && b->level) || mpz_size(a->low) + mpz_size(b->low) > MAX_PRODUCT_LIMBS)
        return false;
    mpz_mul(out->low, a->low, b->low);
    out->level = a->level + b->level;
    out->kind = SCALAR_SCALED;
    return true;
}

/* Sets `exponent` so that `x` is strictly between 2^(`exponent` - 1) and 2^(`exponent` + 1).
 * Returns false unless `x` is a positive rational. */
static bool try_estimate_exponent(long *exponent, const arithmetic_t *arithmetic, const scalar_t *x)
{
    if (x->kind == SCALAR_SMALL && x->numerator > 0) {
        *exponent = __builtin_clzl((unsigned long)x->denominator) -
                    __builtin_clzl((unsigned long)x->numerator);
        return true;
    }
    if (x->kind != SCALAR_SCALED && (x->kind != SCALAR_GENERAL || !x->general->is_exact))
        return false;
    const bool is_scaled = x->kind == SCALAR_SCALED;
    mpz_srcptr numerator = is_scaled ? x->low : mpq_numref(x->general->low),
               denominator = is_scaled ? arithmetic->denominator.levels.items[x->level]
                                       : mpq_denref(x->general->low);
    *exponent = (long)mpz_sizeinbase(numerator, 2) - (long)mpz_sizeinbase(denominator, 2);
    return mpz_sgn(numerator) > 0;
}

bool scalar_try_compare(arithmetic_t *arithmetic, int *sign, scalar_t *a, scalar_t *b)
{
    long left, right;
    if (a->kind == SCALAR_SMALL && b->kind == SCALAR_SMALL) {
        if (__builtin_mul_overflow(a->numerator, b->denominator, &left) ||
            __builtin_mul_overflow(b->numerator, a->denominator, &right))
            return false;
        *sign = (left > right) - (left < right);
        return true;
    }
    if (try_estimate_exponent(&left, arithmetic, a) &&
        try_estimate_exponent(&right, arithmetic, b) && labs(left - right) >= 2) {
        *sign = left > right ? 1 : -1;
        return true;
    }
    scalar_t *operands[] = {a, b};
    if (!try_align_operands(arithmetic, operands))
        return false;
    a = operands[0];
    b = operands[1];
    const bool is_interval = a->kind == SCALAR_INTERVAL;
    *sign = (mpz_cmp(a->low, is_interval ? b->high : b->low) > 0) -
            (mpz_cmp(is_interval ? a->high : a->low, b->low) < 0);
    return *sign || !is_interval;
}

bool scalar_try_select(arithmetic_t *arithmetic, scalar_t *out, scalar_t *a, scalar_t *b,
                       bool is_maximum)
{
    int sign;
    if (!scalar_try_compare(arithmetic, &sign, a, b))
        return false;
    const scalar_t *selected = (sign > 0) == is_maximum ? a : b;
    if (selected != out)
        scalar_set(out, selected);
    return true;
}
