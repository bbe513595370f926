#include "lp/tableau/integer_row.h"

#include "base/numbers/bits.h"
#include "base/numbers/int128.h"

#include <stdlib.h>
#include <string.h>

enum {
    LIMB_BITS = GMP_NUMB_BITS,
    MAX_QUADRATIC_WIDTH = 512, /* in limbs; wider rows use substitute_wide_row */
    SCRATCH_COUNT = sizeof((row_builder_t){0}.scratch) / sizeof(mpz_t)
};

bool row_builder_init(row_builder_t *builder, size_t length, pdist_error *error)
{
    *builder = (row_builder_t){
        .length = length,
        .input = allocate_zeroed(length + 1, sizeof(mpz_t) + sizeof(int8_t), error)};
    if (!builder->input)
        return false;
    builder->signs = (int8_t *)(builder->input + length + 1);
    for (size_t j = 0; j <= length; j++)
        mpz_init(builder->input[j]);
    for (size_t k = 0; k < SCRATCH_COUNT; k++)
        mpz_init(builder->scratch[k]);
    mpz_inits(builder->limbs, builder->solved.weighted_sum, NULL);
    return true;
}

void row_builder_clear(row_builder_t *builder)
{
    if (!builder->input)
        return;
    for (size_t j = 0; j <= builder->length; j++)
        mpz_clear(builder->input[j]);
    for (size_t k = 0; k < SCRATCH_COUNT; k++)
        mpz_clear(builder->scratch[k]);
    mpz_clears(builder->limbs, builder->solved.weighted_sum, NULL);
    free(builder->input);
    builder->input = NULL;
}

size_t row_get_byte_count(const integer_row_t *row, size_t length)
{
    return sizeof *row + (length + 1) * row->width * sizeof(mp_limb_t);
}

static integer_row_t *row_new(size_t length, size_t max_bits, pdist_error *error)
{
    const integer_row_t header = {1, (uint32_t)((max_bits + LIMB_BITS - 1) / LIMB_BITS), max_bits};
    integer_row_t *row = malloc(row_get_byte_count(&header, length));
    if (row)
        *row = header;
    else
        error_set_out_of_memory(error);
    return row;
}

void row_release(integer_row_t *row)
{
    if (row && --row->reference_count == 0)
        free(row);
}

static void write_limbs(mp_limb_t *destination, size_t width, mpz_srcptr value)
{
    for (size_t i = 0; i < width; i++)
        destination[i] = mpz_getlimbn(value, (mp_size_t)i);
}

static bool is_one(mpz_srcptr value)
{
    return mpz_size(value) == 1 && mpz_getlimbn(value, 0) == 1;
}

integer_row_t *row_create_from_input(int8_t *signs, row_builder_t *builder, pdist_error *error)
{
    const size_t length = builder->length;
    mpz_ptr common_divisor = builder->scratch[0];
    mpz_set_ui(common_divisor, 1);
    if (!builder->keeps_denominators)
        mpz_set(common_divisor, builder->input[length]);
    for (size_t j = 0; j < length && !is_one(common_divisor); j++) {
        if (!context_poll_limbs(builder->context, mpz_size(builder->input[j])))
            return NULL;
        if (mpz_sgn(builder->input[j]))
            mpz_gcd(common_divisor, common_divisor, builder->input[j]);
    }
    size_t max_bits = 0;
    for (size_t j = 0; j <= length; j++) {
        if (!mpz_sgn(builder->input[j]))
            continue;
        if (!context_poll_limbs(builder->context, mpz_size(builder->input[j])))
            return NULL;
        if (!is_one(common_divisor))
            mpz_divexact(builder->input[j], builder->input[j], common_divisor);
        max_bits = max_u64(max_bits, mpz_sizeinbase(builder->input[j], 2));
    }
    integer_row_t *row = row_new(length, max_bits, error);
    for (size_t j = 0; row && j <= length; j++) {
        write_limbs(row->limbs + j * row->width, row->width, builder->input[j]);
        if (j < length)
            signs[j] = (int8_t)mpz_sgn(builder->input[j]);
    }
    return row;
}

/* Sets `sum` to the sum of all entries except `skipped_column`, each times a small pseudorandom
 * weight. A divisor of `sum` is likely to divide all these entries. */
static void compute_weighted_sum(mpz_t sum, const integer_row_t *row, const int8_t *signs,
                                 size_t length, size_t skipped_column)
{
    const size_t width = row->width;
    mp_limb_t *limbs = mpz_limbs_write(sum, (mp_size_t)width + 1);
    int128_t carry = 0;
    for (size_t i = 0; i < width; i++, carry >>= LIMB_BITS) {
        for (size_t j = 0; j < length; j++) {
            const int64_t weight = signs[j] * (int64_t)((uint32_t)(j + 1) * 2654435761U >> 12);
            if (signs[j] && j != skipped_column)
                carry += (int128_t)row->limbs[j * width + i] * weight;
        }
        limbs[i] = (mp_limb_t)carry;
    }
    limbs[width] = (mp_limb_t)carry;
    if (carry < 0)
        mpn_neg(limbs, limbs, (mp_size_t)width + 1);
    mpz_limbs_finish(sum, (carry < 0 ? -1 : 1) * ((mp_size_t)width + 1));
}

/* Swaps the entry in `column` with the denominator. */
integer_row_t *row_solve_for_column(int8_t *signs, const integer_row_t *row, size_t column,
                                    row_builder_t *builder, pdist_error *error)
{
    const size_t length = builder->length, size = row->width * sizeof(mp_limb_t);
    integer_row_t *solved = row_new(length, row->max_bits, error);
    if (!solved)
        return NULL;
    memcpy(solved->limbs, row->limbs, length * size);
    memcpy(solved->limbs + column * row->width, row->limbs + length * row->width, size);
    memcpy(solved->limbs + length * row->width, row->limbs + column * row->width, size);
    const int8_t sign = signs[column];
    for (size_t j = 0; j < length; j++)
        signs[j] = (int8_t)(j == column ? sign : -sign * signs[j]);
    builder->solved.row = solved;
    builder->solved.signs = signs;
    builder->solved.column = column;
    compute_weighted_sum(builder->solved.weighted_sum, solved, signs, length, length);
    return solved;
}

/* The state for computing the entries (a x + b y) / g, where x and y are entries of two rows and g
 * is the gcd of the results. Division by g would dominate the cost, so they are computed modulo a
 * power of 2 as (a/g) x + (b/g) y, for an odd candidate g. The modulus exceeds a x + b y, so a
 * result within the size bound of the quotient is proved to be the quotient. A larger result shows
 * that g must be reduced. */
typedef struct {
    const integer_row_t *rows[2];
    const int8_t *signs[2];
    size_t column; /* The column in which x is treated as 0. */
    size_t length;
    mpz_ptr factors[2]; /* The factors a and b. */
    mpz_ptr divisor;    /* The candidate g. */
    mpz_ptr scratch;
    size_t max_bits;             /* Upper bound on the bit length of a x + b y. */
    size_t width;                /* Limb count of the modulus and of each number below. */
    mp_limb_t *multipliers[2];   /* a/g and b/g, each followed by its negation. */
    mp_limb_t *overflow_mask;    /* Bits that are clear in every valid quotient. */
    mp_limb_t *result_bit_union; /* Bitwise OR of the results. */
    mp_limb_t *results;          /* Absolute values. */
    int8_t *result_signs;
} row_combination_t;

/* Sets `destination` to `value / divisor` modulo 2^(64 `width`), by Hensel division from the lowest
 * limb. */
static void divide_modulo(mp_limb_t *destination, size_t width, mpz_srcptr value,
                          const mp_limb_t *divisor)
{
    const mp_limb_t inverse = invert_odd_u64(divisor[0]);
    write_limbs(destination, width, value);
    for (size_t k = 0; k < width; k++) {
        const mp_limb_t digit = destination[k] * inverse;
        mpn_submul_1(destination + k, divisor, (mp_size_t)(width - k), digit);
        destination[k] = digit;
    }
}

static void prepare_for_divisor(row_combination_t *combination)
{
    const size_t width = combination->width;
    write_limbs(combination->result_bit_union, width, combination->divisor);
    for (size_t k = 0; k < 2; k++) {
        const bool is_negative = mpz_sgn(combination->factors[k]) < 0;
        mp_limb_t *quotient = combination->multipliers[k] + is_negative * width;
        divide_modulo(quotient, width, combination->factors[k], combination->result_bit_union);
        mpn_neg(combination->multipliers[k] + !is_negative * width, quotient, (mp_size_t)width);
    }
    const size_t max_bits = combination->max_bits + 1 - mpz_sizeinbase(combination->divisor, 2);
    for (size_t i = 0; i < width; i++) {
        combination->result_bit_union[i] = 0;
        combination->overflow_mask[i] = i < max_bits / LIMB_BITS ? 0
                                        : i > max_bits / LIMB_BITS
                                            ? GMP_NUMB_MAX
                                            : GMP_NUMB_MAX << max_bits % LIMB_BITS;
    }
}

static int get_operand_sign(const row_combination_t *combination, size_t k, size_t j)
{
    return k == 0 && j == combination->column ? 0 : combination->signs[k][j];
}

/* Sets `sum` to a x + b y for the entries x and y of column `j`. */
static void compute_entry(mpz_t sum, const row_combination_t *combination, size_t j)
{
    mpz_t view;
    mpz_set_ui(sum, 0);
    for (size_t k = 0; k < 2; k++)
        if (get_operand_sign(combination, k, j))
            (get_operand_sign(combination, k, j) > 0 ? mpz_addmul : mpz_submul)(
                sum, combination->factors[k], row_get_magnitude(view, combination->rows[k], j));
}

static void reduce_divisor(row_combination_t *combination, size_t j)
{
    compute_entry(combination->scratch, combination, j);
    mpz_gcd(combination->divisor, combination->divisor, combination->scratch);
}

/* Most entries have few limbs. Inlining with a constant `width` lets the compiler unroll the loops
 * below. */
enum {
    MAX_UNROLLED_WIDTH = 6
};

ALWAYS_INLINE void add_product(mp_limb_t *sum, size_t width, const mp_limb_t *multiplier,
                               const mp_limb_t *entry, size_t entry_width)
{
    if (width > MAX_UNROLLED_WIDTH) {
        for (size_t k = 0; k < entry_width; k++)
            mpn_addmul_1(sum + k, multiplier, (mp_size_t)(width - k), entry[k]);
        return;
    }
#pragma GCC unroll 6
    for (size_t k = 0; k < width; k++) {
        if (k == entry_width)
            return;
        mp_limb_t carry = 0;
#pragma GCC unroll 6
        for (size_t i = k; i < width; i++) {
            const uint128_t partial_sum = (uint128_t)entry[k] * multiplier[i - k] + sum[i] + carry;
            sum[i] = (mp_limb_t)partial_sum;
            carry = (mp_limb_t)(partial_sum >> LIMB_BITS);
        }
    }
}

/* Computes result `j`. Returns false if the divisor does not divide that entry. */
ALWAYS_INLINE bool combine_entry(const row_combination_t *combination, size_t j, size_t width)
{
    mp_limb_t local_sum[MAX_UNROLLED_WIDTH] = {0}, *result = combination->results + j * width;
    mp_limb_t *sum =
        width > MAX_UNROLLED_WIDTH ? memset(result, 0, width * sizeof *sum) : local_sum;
#pragma GCC unroll 2
    for (size_t k = 0; k < 2; k++) {
        const integer_row_t *row = combination->rows[k];
        const int sign = get_operand_sign(combination, k, j);
        if (sign)
            add_product(sum, width, combination->multipliers[k] + (sign < 0) * width,
                        row->limbs + j * row->width, row->width);
    }
    const mp_limb_t is_negative = sum[width - 1] >> (LIMB_BITS - 1);
    mp_limb_t carry = is_negative, nonzero_bits = 0, overflow_bits = 0;
#pragma GCC unroll 6
    for (size_t i = 0; i < width; i++) { /* Branch-free, since signs are unpredictable. */
        const mp_limb_t limb = (sum[i] ^ -is_negative) + carry;
        carry = limb < carry;
        nonzero_bits |= limb;
        overflow_bits |= limb & combination->overflow_mask[i];
        combination->result_bit_union[i] |= limb;
        result[i] = limb;
    }
    combination->result_signs[j] = (int8_t)((nonzero_bits != 0) - 2 * (int)is_negative);
    return !overflow_bits;
}

/* Computes all results in cyclic order from `first_column`. Returns the first column that the
 * divisor does not divide, or the row length if there is none. */
ALWAYS_INLINE size_t combine_entries(const row_combination_t *original, size_t first_column,
                                     size_t width)
{
    const row_combination_t combination =
        *original; /* A local copy, which the stores below cannot alias. */
    for (size_t remaining_count = combination.length, j = first_column; remaining_count > 0;
         remaining_count--, j = j + 1 < combination.length ? j + 1 : 0) {
        if (!(combination.signs[0][j] | combination.signs[1][j]))
            combination.result_signs[j] = 0;
        else if (!combine_entry(&combination, j, width))
            return j;
    }
    return combination.length;
}

static size_t dispatch_by_width(const row_combination_t *combination, size_t first_column)
{
    switch (combination->width) {
    case 1:
        return combine_entries(combination, first_column, 1);
    case 2:
        return combine_entries(combination, first_column, 2);
    case 3:
        return combine_entries(combination, first_column, 3);
    case 4:
        return combine_entries(combination, first_column, 4);
    case 5:
        return combine_entries(combination, first_column, 5);
    case 6:
        return combine_entries(combination, first_column, 6);
    default:
        return combine_entries(combination, first_column, combination->width);
    }
}

static void combine_rows(row_combination_t *combination, row_builder_t *builder)
{
    combination->max_bits =
        1 + max_u64(mpz_sizeinbase(combination->factors[0], 2) + combination->rows[0]->max_bits,
                    mpz_sizeinbase(combination->factors[1], 2) + combination->rows[1]->max_bits);
    const size_t width = combination->width = (combination->max_bits + 1) / LIMB_BITS + 1;
    mp_limb_t *storage =
        mpz_limbs_write(builder->limbs, (mp_size_t)((combination->length + 6) * width));
    combination->multipliers[0] = storage;
    combination->multipliers[1] = storage + 2 * width;
    combination->overflow_mask = storage + 4 * width;
    combination->result_bit_union = storage + 5 * width;
    combination->results = storage + 6 * width;
    combination->result_signs = builder->signs;
    prepare_for_divisor(combination);
    for (size_t j = 0; (j = dispatch_by_width(combination, j)) < combination->length;) {
        reduce_divisor(combination, j);
        prepare_for_divisor(combination);
    }
}

/* Copies the results into `row`, each divided by 2^shift. */
static void pack_results(integer_row_t *row, const row_combination_t *combination, size_t shift)
{
    const size_t skipped_limbs = shift / LIMB_BITS, kept_limbs = combination->width - skipped_limbs,
                 width = row->width;
    const unsigned bit_shift = shift % LIMB_BITS;
    for (size_t j = 0; j < combination->length; j++) {
        if (!combination->result_signs[j])
            continue;
        const mp_limb_t *source = combination->results + j * combination->width + skipped_limbs;
        mp_limb_t *destination = row->limbs + j * width;
        for (size_t i = 0; i < width; i++) {
            const mp_limb_t low = i < kept_limbs ? source[i] : 0,
                            high = i + 1 < kept_limbs ? source[i + 1] : 0;
            destination[i] = low >> bit_shift | high << 1 << (LIMB_BITS - 1 - bit_shift);
        }
    }
}

/* Sets a and b, which are coprime, so that a common factor of the new row divides the old
 * denominator. */
static void compute_coprime_factors(const row_combination_t *combination)
{
    mpz_ptr a = combination->factors[0], b = combination->factors[1], g = combination->divisor;
    mpz_t entry, denominator;
    row_get_magnitude(entry, combination->rows[0], combination->column);
    mpz_gcd(g, entry, row_get_magnitude(denominator, combination->rows[1], combination->length));
    mpz_divexact(a, denominator, g);
    mpz_divexact(b, entry, g);
    if (combination->signs[0][combination->column] < 0)
        mpz_neg(b, b);
}

/* Sets a and b, and sets the candidate g to a multiple of the common factor of the new row. */
static void compute_factors(const row_combination_t *combination, mpz_srcptr solved_weighted_sum)
{
    mpz_ptr a = combination->factors[0], b = combination->factors[1], g = combination->divisor;
    mpz_t denominator;
    compute_coprime_factors(combination);
    compute_weighted_sum(g, combination->rows[0], combination->signs[0], combination->length,
                         combination->column);
    mpz_mul(combination->scratch, a, g);
    mpz_addmul(combination->scratch, b, solved_weighted_sum);
    mpz_gcd(g, row_get_magnitude(denominator, combination->rows[0], combination->length),
            combination->scratch);
}

/* Sets the factors and the divisor without a gcd if both rows had the same denominator before the
 * pivot. Returns false otherwise. */
static bool try_bareiss_factors(const row_combination_t *combination)
{
    mpz_t row_view, solved_view;
    if (mpz_cmp(row_get_magnitude(row_view, combination->rows[0], combination->length),
                row_get_magnitude(solved_view, combination->rows[1], combination->column)) != 0)
        return false;
    mpz_set(combination->divisor, row_view);
    mpz_set(combination->factors[0],
            row_get_magnitude(solved_view, combination->rows[1], combination->length));
    (combination->signs[0][combination->column] > 0 ? mpz_set : mpz_neg)(
        combination->factors[1],
        row_get_magnitude(row_view, combination->rows[0], combination->column));
    return true;
}

/* Creates a row from the results, divided by their largest common power of 2 up to 2^max_shift.
 * Returns NULL if out of memory. */
static integer_row_t *create_result_row(const row_combination_t *combination, size_t max_shift,
                                        pdist_error *error)
{
    mpz_t bit_union, old_denominator;
    mpz_ptr denominator = combination->scratch;
    mpz_roinit_n(bit_union, combination->result_bit_union, (mp_size_t)combination->width);
    const size_t shift = mpz_scan1(bit_union, 0) < max_shift ? mpz_scan1(bit_union, 0) : max_shift;
    mpz_divexact(denominator,
                 row_get_magnitude(old_denominator, combination->rows[0], combination->length),
                 combination->divisor);
    mpz_tdiv_q_2exp(denominator, denominator, shift);
    mpz_mul(denominator, denominator, combination->factors[0]);
    integer_row_t *row = row_new(
        combination->length,
        max_u64(mpz_sizeinbase(bit_union, 2) - shift, mpz_sizeinbase(denominator, 2)), error);
    if (!row)
        return NULL;
    pack_results(row, combination, shift);
    write_limbs(row->limbs + combination->length * row->width, row->width, denominator);
    return row;
}

/* Returns the combined row, computed with GMP's subquadratic arithmetic. Polls `builder->context`
 * for each entry, and returns NULL if it fails or memory runs out. */
static integer_row_t *substitute_wide_row(int8_t *signs, const row_combination_t *combination,
                                          row_builder_t *builder, pdist_error *error)
{
    mpz_t denominator;
    compute_coprime_factors(combination);
    for (size_t j = 0; j < combination->length; j++) {
        compute_entry(builder->input[j], combination, j);
        if (!context_poll_limbs(builder->context, mpz_size(builder->input[j])))
            return NULL;
    }
    mpz_mul(builder->input[combination->length], combination->factors[0],
            row_get_magnitude(denominator, combination->rows[0], combination->length));
    return row_create_from_input(signs, builder, error);
}

integer_row_t *row_substitute_variable(int8_t *signs, const integer_row_t *row,
                                       row_builder_t *builder, pdist_error *error)
{
    row_combination_t combination = {.rows = {row, builder->solved.row},
                                     .signs = {signs, builder->solved.signs},
                                     .column = builder->solved.column,
                                     .length = builder->length,
                                     .factors = {builder->scratch[0], builder->scratch[1]},
                                     .divisor = builder->scratch[2],
                                     .scratch = builder->scratch[3]};
    if (!builder->keeps_denominators &&
        max_u64(row->width, builder->solved.row->width) > MAX_QUADRATIC_WIDTH)
        return substitute_wide_row(signs, &combination, builder, error);
    if (!context_poll_limbs(builder->context, combination.length * row->width))
        return NULL;
    if (!builder->keeps_denominators || !try_bareiss_factors(&combination))
        compute_factors(&combination, builder->solved.weighted_sum);
    const size_t max_shift = mpz_scan1(combination.divisor, 0);
    mpz_tdiv_q_2exp(combination.divisor, combination.divisor, max_shift);
    combine_rows(&combination, builder);
    memcpy(signs, combination.result_signs, combination.length);
    return create_result_row(&combination, max_shift, error);
}
