#include "bounds/recurrences/enclosure.h"

#include <mpfr.h>

enum {
    MAX_BITS = 1 << 24,
    MAX_EXP_ARGUMENT = 10000000
};

void enclosure_init(enclosure_t *x)
{
    mpq_inits(x->low, x->high, NULL);
    x->is_exact = true;
}

void enclosure_clear(enclosure_t *x)
{
    mpq_clears(x->low, x->high, NULL);
}

void enclosure_set(enclosure_t *destination, const enclosure_t *source)
{
    mpq_set(destination->low, source->low);
    destination->is_exact = source->is_exact;
    if (!source->is_exact)
        mpq_set(destination->high, source->high);
}

void enclosure_set_integer(enclosure_t *x, long value)
{
    mpq_set_si(x->low, value, 1);
    x->is_exact = true;
}

void enclosure_update_exactness(enclosure_t *x)
{
    x->is_exact = mpq_equal(x->low, x->high);
}

bool enclosure_is_integer(const enclosure_t *x)
{
    return x->is_exact && mpz_cmp_ui(mpq_denref(x->low), 1) == 0;
}

static size_t count_bits(mpq_srcptr x)
{
    return mpz_sizeinbase(mpq_numref(x), 2) + mpz_sizeinbase(mpq_denref(x), 2);
}

bool enclosure_is_too_large(const enclosure_t *x)
{
    return count_bits(x->low) > MAX_BITS || count_bits(enclosure_get_high(x)) > MAX_BITS;
}

arithmetic_status_t enclosure_compare(int *sign, const enclosure_t *a, const enclosure_t *b)
{
    *sign =
        (mpq_cmp(a->low, enclosure_get_high(b)) > 0) - (mpq_cmp(enclosure_get_high(a), b->low) < 0);
    return *sign || (a->is_exact && b->is_exact) ? ARITHMETIC_OK : ARITHMETIC_IMPRECISE;
}

void enclosure_negate(enclosure_t *x)
{
    mpq_neg(x->low, x->low);
    if (!x->is_exact) {
        mpq_neg(x->high, x->high);
        mpq_swap(x->low, x->high);
    }
}

void enclosure_apply_monotone(enclosure_t *a, const enclosure_t *b,
                              void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr))
{
    bool is_exact = a->is_exact && b->is_exact;
    if (!is_exact)
        operation(a->high, enclosure_get_high(a), enclosure_get_high(b));
    operation(a->low, a->low, b->low);
    if (!is_exact)
        enclosure_update_exactness(a);
}

void enclosure_multiply(enclosure_t *a, const enclosure_t *b)
{
    if (a->is_exact && b->is_exact) {
        mpq_mul(a->low, a->low, b->low);
        return;
    }
    mpq_t product, min_product, max_product;
    mpq_inits(product, min_product, max_product, NULL);
    for (int k = 0; k < 4; k++) {
        mpq_mul(product, k & 1 ? enclosure_get_high(a) : a->low,
                k & 2 ? enclosure_get_high(b) : b->low);
        if (k == 0 || mpq_cmp(product, min_product) < 0)
            mpq_set(min_product, product);
        if (k == 0 || mpq_cmp(product, max_product) > 0)
            mpq_set(max_product, product);
    }
    mpq_swap(a->low, min_product);
    mpq_swap(a->high, max_product);
    enclosure_update_exactness(a);
    mpq_clears(product, min_product, max_product, NULL);
}

arithmetic_status_t enclosure_invert(enclosure_t *x)
{
    if (mpq_sgn(x->low) <= 0 && mpq_sgn(enclosure_get_high(x)) >= 0)
        return x->is_exact ? ARITHMETIC_DIVISION_BY_ZERO : ARITHMETIC_IMPRECISE;
    mpq_inv(x->low, x->low);
    if (!x->is_exact) {
        mpq_inv(x->high, x->high);
        mpq_swap(x->low, x->high);
    }
    return ARITHMETIC_OK;
}

static bool try_extract_exact_root(enclosure_t *x, unsigned long degree)
{
    if (!x->is_exact || mpq_sgn(x->low) < 0 ||
        !mpz_root(mpq_numref(x->high), mpq_numref(x->low), degree) ||
        !mpz_root(mpq_denref(x->high), mpq_denref(x->low), degree))
        return false;
    mpq_swap(x->low, x->high);
    return true;
}

static arithmetic_status_t check_domain(const enclosure_t *x, elementary_function_t function)
{
    int min_sign = function == FUNCTION_LN;
    if (function == FUNCTION_EXP)
        return mpq_cmp_si(x->low, -MAX_EXP_ARGUMENT, 1) < 0 ||
                       mpq_cmp_si(enclosure_get_high(x), MAX_EXP_ARGUMENT, 1) > 0
                   ? ARITHMETIC_TOO_LARGE
                   : ARITHMETIC_OK;
    if (mpq_sgn(enclosure_get_high(x)) < min_sign)
        return ARITHMETIC_OUT_OF_DOMAIN;
    return mpq_sgn(x->low) < min_sign ? ARITHMETIC_IMPRECISE : ARITHMETIC_OK;
}

arithmetic_status_t enclosure_apply_function(enclosure_t *x, elementary_function_t function,
                                             uint32_t precision)
{
    static int (*const increasing_functions[])(mpfr_ptr, mpfr_srcptr,
                                               mpfr_rnd_t) = {mpfr_exp, mpfr_log, mpfr_sqrt};
    arithmetic_status_t status = check_domain(x, function);
    if (status != ARITHMETIC_OK || (function == FUNCTION_SQRT && try_extract_exact_root(x, 2)))
        return status;
    mpfr_t float_value;
    mpfr_init2(float_value, precision);
    for (int is_upper = 1; is_upper >= 0; is_upper--) {
        mpfr_rnd_t direction = is_upper ? MPFR_RNDU : MPFR_RNDD;
        mpfr_set_q(float_value, is_upper ? enclosure_get_high(x) : x->low, direction);
        increasing_functions[function](float_value, float_value, direction);
        mpfr_get_q(is_upper ? x->high : x->low, float_value);
    }
    mpfr_clear(float_value);
    enclosure_update_exactness(x);
    return ARITHMETIC_OK;
}

static arithmetic_status_t raise_to_integer_power(enclosure_t *base, mpz_srcptr exponent)
{
    enclosure_t factor;
    enclosure_init(&factor);
    enclosure_set(&factor, base);
    enclosure_set_integer(base, 1);
    mpz_t magnitude;
    mpz_roinit_n(magnitude, mpz_limbs_read(exponent), (mp_size_t)mpz_size(exponent));
    arithmetic_status_t status = ARITHMETIC_OK;
    for (size_t bit = mpz_sizeinbase(magnitude, 2); status == ARITHMETIC_OK && bit-- > 0;) {
        enclosure_multiply(base, base);
        if (mpz_tstbit(magnitude, bit))
            enclosure_multiply(base, &factor);
        if (enclosure_is_too_large(base))
            status = ARITHMETIC_TOO_LARGE;
    }
    enclosure_clear(&factor);
    return status == ARITHMETIC_OK && mpz_sgn(exponent) < 0 ? enclosure_invert(base) : status;
}

arithmetic_status_t enclosure_raise_to_power(enclosure_t *base, const enclosure_t *exponent,
                                             uint32_t precision)
{
    mpz_srcptr degree = mpq_denref(exponent->low);
    if (enclosure_is_integer(exponent) || (exponent->is_exact && mpz_fits_uint_p(degree) &&
                                           try_extract_exact_root(base, mpz_get_ui(degree))))
        return raise_to_integer_power(base, mpq_numref(exponent->low));
    if (base->is_exact && mpq_sgn(base->low) == 0 && mpq_sgn(exponent->low) > 0)
        return ARITHMETIC_OK;
    arithmetic_status_t status = enclosure_apply_function(base, FUNCTION_LN, precision);
    if (status != ARITHMETIC_OK)
        return status;
    enclosure_multiply(base, exponent);
    return enclosure_apply_function(base, FUNCTION_EXP, precision);
}

void enclosure_write_endpoint(buffer_t *out, const enclosure_t *x, rounding_mode_t direction,
                              uint32_t digit_count)
{
    buffer_add_rounded(out, direction == ROUND_UP ? enclosure_get_high(x) : x->low, digit_count,
                       direction);
}
