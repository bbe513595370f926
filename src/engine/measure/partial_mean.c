/* A weight is a string of varints: a limb count, and then for each limb index the limbs of the
 * denominator, the probability and the partial mean. The three integers have no common divisor. */
#include "engine/measure/partial_mean.h"

#include "base/numbers/bits.h"

enum {
    INTEGER_COUNT = 3
};

/* A partial_mean_t in machine words. `probability` is at most `denominator`, so it does not
 * overflow unless `denominator` does. */
typedef struct {
    uint64_t denominator;
    uint64_t probability;
    uint64_t mean;
} small_partial_mean_t;

static inline small_partial_mean_t read_limbs(const uint8_t **cursor)
{
    small_partial_mean_t limbs;
    limbs.denominator = bytes_read_varint(cursor);
    limbs.probability = bytes_read_varint(cursor);
    limbs.mean = bytes_read_varint(cursor);
    return limbs;
}

static inline uint8_t *write_limbs(uint8_t *cursor, small_partial_mean_t limbs)
{
    cursor = bytes_write_varint(cursor, limbs.denominator);
    cursor = bytes_write_varint(cursor, limbs.probability);
    return bytes_write_varint(cursor, limbs.mean);
}

size_t partial_mean_get_size(const weight_t *weight)
{
    const uint8_t *cursor = (const uint8_t *)weight;
    for (uint64_t limb_count = bytes_read_small_varint(&cursor); limb_count; limb_count--)
        read_limbs(&cursor);
    return (size_t)(cursor - (const uint8_t *)weight);
}

static uint8_t *allocate_weight(measure_t *measure, size_t limb_count)
{
    return measure_alloc_weight(measure, (1 + INTEGER_COUNT * limb_count) * MAX_VARINT_SIZE);
}

/* Returns the greatest common divisor of `a` and the nonzero `b`. One division suffices in the
 * common case that `b` divides `a`. */
static inline uint64_t compute_word_gcd(uint64_t a, uint64_t b)
{
    const mp_limb_t remainder = a % b;
    return remainder ? mpn_gcd_1(&remainder, 1, b) : b;
}

/* Sets `*product` to the weight of `term`. Returns false on overflow. */
static inline bool multiply_small(small_partial_mean_t *product, const term_t *term,
                                  const factor_t *factors)
{
    *product = (small_partial_mean_t){term->denominator, term->numerator, 0};
    if (__builtin_mul_overflow(term->numerator, term->event_count, &product->mean))
        return false;
    for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
        const uint8_t *cursor = (const uint8_t *)factors[k].call;
        if (bytes_read_small_varint(&cursor) != 1)
            return false;
        const small_partial_mean_t factor = read_limbs(&cursor);
        if (__builtin_mul_overflow(product->denominator, factor.denominator,
                                   &product->denominator) ||
            __builtin_mul_overflow(product->mean, factor.probability, &product->mean) ||
            !add_word_product(&product->mean, product->probability, factor.mean))
            return false;
        product->probability *= factor.probability;
    }
    return true;
}

/* Adds `addend` to `*total`. Returns false on overflow. */
static inline bool add_small(small_partial_mean_t *total, small_partial_mean_t addend)
{
    const uint64_t divisor = compute_word_gcd(total->denominator, addend.denominator),
                   total_scale = addend.denominator / divisor,
                   addend_scale = total->denominator / divisor;
    total->probability *= total_scale;
    return !__builtin_mul_overflow(total->denominator, total_scale, &total->denominator) &&
           !__builtin_mul_overflow(total->mean, total_scale, &total->mean) &&
           add_word_product(&total->mean, addend.mean, addend_scale) &&
           add_word_product(&total->probability, addend.probability, addend_scale);
}

/* Sets `*total` to the reduced sum of `term_sum`. Returns false on overflow. */
static bool sum_small(small_partial_mean_t *total, const term_sum_t *term_sum)
{
    *total = (small_partial_mean_t){.denominator = 1};
    for (size_t i = 0; i < term_sum->count; i++) {
        small_partial_mean_t product;
        if (!multiply_small(&product, &term_sum->terms[i], term_sum->factors))
            return false;
        if (i == 0)
            *total = product;
        else if (!add_small(total, product))
            return false;
    }
    const uint64_t divisor =
        compute_word_gcd(total->mean, compute_word_gcd(total->probability, total->denominator));
    *total = (small_partial_mean_t){total->denominator / divisor, total->probability / divisor,
                                    total->mean / divisor};
    return true;
}

void partial_mean_read_weight(partial_mean_t *value, const weight_t *weight)
{
    const uint8_t *cursor = (const uint8_t *)weight;
    const mp_size_t limb_count = (mp_size_t)bytes_read_small_varint(&cursor);
    mp_limb_t *denominator = mpz_limbs_write(value->denominator, limb_count),
              *probability = mpz_limbs_write(value->probability, limb_count),
              *mean = mpz_limbs_write(value->mean, limb_count);
    for (mp_size_t i = 0; i < limb_count; i++) {
        const small_partial_mean_t limbs = read_limbs(&cursor);
        denominator[i] = limbs.denominator;
        probability[i] = limbs.probability;
        mean[i] = limbs.mean;
    }
    mpz_limbs_finish(value->denominator, limb_count);
    mpz_limbs_finish(value->probability, limb_count);
    mpz_limbs_finish(value->mean, limb_count);
}

static const weight_t *write_large(measure_t *measure, const partial_mean_t *value)
{
    const size_t limb_count = max_u64(mpz_size(value->denominator), mpz_size(value->mean));
    uint8_t *start = allocate_weight(measure, limb_count);
    if (!start || !context_poll(measure->arena->context, limb_count))
        return NULL;
    uint8_t *cursor = bytes_write_varint(start, limb_count);
    for (mp_size_t i = 0; i < (mp_size_t)limb_count; i++)
        cursor = write_limbs(cursor, (small_partial_mean_t){mpz_getlimbn(value->denominator, i),
                                                            mpz_getlimbn(value->probability, i),
                                                            mpz_getlimbn(value->mean, i)});
    return (const weight_t *)start;
}

/* Sets `product` to the weight of `term`. Overwrites `factor`. */
static void multiply_large(partial_mean_t *product, partial_mean_t *factor, const term_t *term,
                           const factor_t *factors)
{
    mpz_set_ui(product->denominator, term->denominator);
    mpz_set_ui(product->probability, term->numerator);
    mpz_mul_ui(product->mean, product->probability, term->event_count);
    for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
        partial_mean_read_weight(factor, factors[k].call);
        mpz_mul(product->denominator, product->denominator, factor->denominator);
        mpz_mul(product->mean, product->mean, factor->probability);
        mpz_addmul(product->mean, product->probability, factor->mean);
        mpz_mul(product->probability, product->probability, factor->probability);
    }
}

/* Adds `addend` to `total`. Overwrites `addend` and `scale`. */
static void add_large(partial_mean_t *total, partial_mean_t *addend, mpz_t scale)
{
    mpz_gcd(scale, total->denominator, addend->denominator);
    mpz_divexact(addend->denominator, addend->denominator, scale);
    mpz_divexact(scale, total->denominator, scale);
    if (mpz_cmp_ui(addend->denominator, 1) != 0) {
        mpz_mul(total->denominator, total->denominator, addend->denominator);
        mpz_mul(total->probability, total->probability, addend->denominator);
        mpz_mul(total->mean, total->mean, addend->denominator);
    }
    mpz_addmul(total->probability, addend->probability, scale);
    mpz_addmul(total->mean, addend->mean, scale);
}

/* Sets `scratch->total` to the reduced sum of `term_sum`, which must have a term. */
static void sum_large(partial_mean_scratch_t *scratch, const term_sum_t *term_sum)
{
    partial_mean_t *total = &scratch->total;
    multiply_large(total, &scratch->factor, term_sum->terms, term_sum->factors);
    for (size_t i = 1; i < term_sum->count; i++) {
        multiply_large(&scratch->product, &scratch->factor, &term_sum->terms[i], term_sum->factors);
        add_large(total, &scratch->product, scratch->divisor);
    }
    mpz_gcd(scratch->divisor, total->denominator, total->probability);
    mpz_gcd(scratch->divisor, scratch->divisor, total->mean);
    mpz_divexact(total->denominator, total->denominator, scratch->divisor);
    mpz_divexact(total->probability, total->probability, scratch->divisor);
    mpz_divexact(total->mean, total->mean, scratch->divisor);
}

const weight_t *partial_mean_sum_terms(measure_t *measure, partial_mean_scratch_t *scratch,
                                       const term_sum_t *term_sum)
{
    small_partial_mean_t total;
    if (!sum_small(&total, term_sum)) {
        sum_large(scratch, term_sum);
        return write_large(measure, &scratch->total);
    }
    uint8_t *start = allocate_weight(measure, 1);
    if (start)
        write_limbs(bytes_write_varint(start, 1), total);
    return (const weight_t *)start;
}

static void partial_mean_init(partial_mean_t *value)
{
    mpz_inits(value->denominator, value->probability, value->mean, NULL);
}

static void partial_mean_clear(partial_mean_t *value)
{
    mpz_clears(value->denominator, value->probability, value->mean, NULL);
}

void partial_mean_get_value(mpq_t mean, const weight_t *weight, context_t *context)
{
    partial_mean_t value;
    partial_mean_init(&value);
    partial_mean_read_weight(&value, weight);
    if (mpz_cmp(value.probability, value.denominator) != 0)
        CONTEXT_FAIL(context, PDIST_ERROR_INTERNAL, "probabilities do not sum to 1");
    mpq_set_num(mean, value.mean);
    mpq_set_den(mean, value.denominator);
    mpq_canonicalize(mean);
    partial_mean_clear(&value);
}

void partial_mean_init_scratch(partial_mean_scratch_t *scratch)
{
    partial_mean_init(&scratch->total);
    partial_mean_init(&scratch->product);
    partial_mean_init(&scratch->factor);
    mpz_init(scratch->divisor);
}

void partial_mean_clear_scratch(partial_mean_scratch_t *scratch)
{
    partial_mean_clear(&scratch->total);
    partial_mean_clear(&scratch->product);
    partial_mean_clear(&scratch->factor);
    mpz_clear(scratch->divisor);
}
