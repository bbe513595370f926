#include "lp/tableau/small_tableau.h"

#include "base/numbers/bits.h"

enum {
    MAX_ENTRY_BITS = 126
};

static int get_sign(int128_t x)
{
    return (x > 0) - (x < 0);
}

static uint128_t get_absolute_value(int128_t x)
{
    return x < 0 ? -(uint128_t)x : (uint128_t)x;
}

static uint32_t get_bit_length(uint128_t x)
{
    uint64_t high = (uint64_t)(x >> 64);
    if (high)
        return 128 - (uint32_t)__builtin_clzll(high);
    return x ? 64 - (uint32_t)__builtin_clzll((uint64_t)x) : 0;
}

static void convert_int128_to_mpz(mpz_t z, int128_t x)
{
    mp_limb_t *limbs = mpz_limbs_write(z, 2);
    limbs[0] = (mp_limb_t)get_absolute_value(x);
    limbs[1] = (mp_limb_t)(get_absolute_value(x) >> 64);
    mpz_limbs_finish(z, x < 0 ? -2 : 2);
}

static int128_t convert_mpz_to_int128(mpz_srcptr z)
{
    int128_t absolute_value = (int128_t)((uint128_t)mpz_getlimbn(z, 1) << 64 | mpz_getlimbn(z, 0));
    return mpz_sgn(z) < 0 ? -absolute_value : absolute_value;
}

/* A 256-bit product of absolute values below 2^127. */
typedef struct {
    uint128_t high;
    uint128_t low;
} uint256_t;

static uint256_t multiply_to_uint256(uint128_t a, uint128_t b)
{
    uint128_t low = (uint128_t)(uint64_t)a * (uint64_t)b;
    uint128_t middle = (a >> 64) * (uint64_t)b + (b >> 64) * (uint64_t)a + (low >> 64);
    return (uint256_t){(a >> 64) * (b >> 64) + (middle >> 64), middle << 64 | (uint64_t)low};
}

/* Returns the sign of a b - c d. */
static int compare_products(int128_t a, int128_t b, int128_t c, int128_t d)
{
    int left_sign = get_sign(a) * get_sign(b), right_sign = get_sign(c) * get_sign(d);
    if (left_sign != right_sign)
        return left_sign > right_sign ? 1 : -1;
    uint256_t left = multiply_to_uint256(get_absolute_value(a), get_absolute_value(b));
    uint256_t right = multiply_to_uint256(get_absolute_value(c), get_absolute_value(d));
    if (left.high != right.high)
        return left.high > right.high ? left_sign : -left_sign;
    return left_sign * ((left.low > right.low) - (left.low < right.low));
}

int small_tableau_get_minor_sign(const tableau_t *tableau, uint32_t a, uint32_t b, uint32_t j,
                                 uint32_t k)
{
    size_t aj = tableau_get_cell_index(tableau, a, j), ak = tableau_get_cell_index(tableau, a, k);
    size_t bj = tableau_get_cell_index(tableau, b, j), bk = tableau_get_cell_index(tableau, b, k);
    const int128_t *x = tableau->small_entries;
    if (2 * tableau->max_bits <= MAX_ENTRY_BITS)
        return get_sign(x[aj] * x[bk] - x[ak] * x[bj]);
    return compare_products(x[aj], x[bk], x[ak], x[bj]);
}

static void update_signs_and_max_bits(tableau_t *tableau)
{
    uint128_t bit_union = 0;
    const int128_t *cells = tableau->small_entries;
    int8_t *signs = tableau->signs.entries;
    for (size_t k = tableau_get_cell_count(tableau->shared); k-- > 0;) {
        /* Branch-free, since signs are unpredictable. */
        const int128_t cell = cells[k], sign_mask = cell >> 127;
        bit_union |= (uint128_t)((cell ^ sign_mask) - sign_mask);
        signs[k] = (int8_t)(sign_mask | (cell != 0));
    }
    tableau->max_bits = get_bit_length(bit_union);
}

static mpz_ptr get_row_scale(const tableau_t *tableau, uint32_t row)
{
    return tableau->shared
        ->scales[row ? tableau->signs.basis[row] : tableau->shared->max_variable + 1];
}

/* Fast path: most programs have small integer entries, which need no scaling or GMP arithmetic. */
bool small_tableau_load_integers(tableau_t *tableau, const dictionary_t *dictionary)
{
    size_t entry_count = tableau_get_cell_count(tableau->shared) - 1;
    for (size_t k = 0; k < entry_count; k++) {
        mpz_srcptr numerator = mpq_numref(dictionary->entries[k]),
                   denominator = mpq_denref(dictionary->entries[k]);
        const mp_limb_t absolute_value = mpz_getlimbn(numerator, 0);
        if (mpz_size(denominator) > 1 || mpz_getlimbn(denominator, 0) != 1 ||
            mpz_size(numerator) > 1 || absolute_value > INT16_MAX)
            return false;
        tableau->small_entries[k] = (int128_t)(mpz_sgn(numerator) * (int64_t)absolute_value);
    }
    tableau->small_entries[entry_count] = 1;
    update_signs_and_max_bits(tableau);
    return true;
}

mpz_t *tableau_load_builder_input(row_builder_t *builder, const dictionary_t *dictionary,
                                  uint32_t row)
{
    mpz_ptr common_denominator = builder->input[dictionary->n + 1];
    mpz_set_ui(common_denominator, 1);
    for (uint32_t j = 0; j <= dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(dictionary, row, j)) &&
            context_poll_limbs(builder->context, mpz_size(common_denominator)) &&
            !mpz_divisible_p(common_denominator,
                             mpq_denref(dictionary_get_entry(dictionary, row, j))))
            mpz_lcm(common_denominator, common_denominator,
                    mpq_denref(dictionary_get_entry(dictionary, row, j)));
    for (uint32_t j = 0; j <= dictionary->n; j++) {
        mpq_srcptr entry = dictionary_get_entry(dictionary, row, j);
        if (mpq_sgn(entry)) {
            if (!context_poll_limbs(builder->context, mpz_size(common_denominator)))
                return NULL;
            mpz_divexact(builder->scratch[0], common_denominator, mpq_denref(entry));
            mpz_mul(builder->input[j], mpq_numref(entry), builder->scratch[0]);
        } else if (mpz_sgn(builder->input[j])) { /* Most entries are already zero. */
            mpz_set_ui(builder->input[j], 0);
        }
    }
    return builder->input;
}

/* Multiplies each row by its denominator and divides each column by its gcd, to keep determinants
 * small. */
bool small_tableau_load_scaled(tableau_t *tableau, const dictionary_t *dictionary)
{
    mpz_t *scales = tableau->shared->scales;
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        mpz_t *row = tableau_load_builder_input(&tableau->shared->builder, dictionary, i);
        if (!row)
            return false;
        mpz_set(get_row_scale(tableau, i), row[dictionary->n + 1]);
        for (uint32_t j = 1; j <= dictionary->n &&
                             context_poll_limbs(tableau->shared->builder.context, mpz_size(row[j]));
             j++)
            mpz_gcd(scales[dictionary->nonbasis[j]], scales[dictionary->nonbasis[j]], row[j]);
    }
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        mpz_t *row = tableau_load_builder_input(&tableau->shared->builder, dictionary, i);
        if (!row)
            return false;
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            if (j && mpz_sgn(row[j]))
                mpz_divexact(row[j], row[j], scales[dictionary->nonbasis[j]]);
            if (mpz_sizeinbase(row[j], 2) > MAX_ENTRY_BITS)
                return false;
            tableau->small_entries[tableau_get_cell_index(tableau, i, j)] =
                convert_mpz_to_int128(row[j]);
        }
    }
    tableau->small_entries[tableau_get_cell_count(tableau->shared) - 1] = 1;
    update_signs_and_max_bits(tableau);
    return true;
}

static uint32_t count_trailing_zeros(uint128_t x)
{
    return (uint64_t)x ? (uint32_t)__builtin_ctzll((uint64_t)x)
                       : 64 + (uint32_t)__builtin_ctzll((uint64_t)(x >> 64));
}

bool small_tableau_can_pivot(const tableau_t *tableau, uint32_t row, uint32_t column)
{
    uint128_t row_bit_union = 0, column_bit_union = 0;
    for (uint32_t j = 0; j <= tableau->shared->n; j++)
        row_bit_union |=
            get_absolute_value(tableau->small_entries[tableau_get_cell_index(tableau, row, j)]);
    for (uint32_t i = 0; i <= tableau->shared->m; i++)
        column_bit_union |=
            get_absolute_value(tableau->small_entries[tableau_get_cell_index(tableau, i, column)]);
    uint32_t minuend_bits =
        tableau->max_bits +
        get_bit_length(get_absolute_value(
            tableau->small_entries[tableau_get_cell_index(tableau, row, column)]));
    uint32_t subtrahend_bits = get_bit_length(row_bit_union) + get_bit_length(column_bit_union);
    uint128_t denominator =
        (uint128_t)tableau->small_entries[tableau_get_cell_count(tableau->shared) - 1];
    uint32_t odd_bits = get_bit_length(denominator) - count_trailing_zeros(denominator);
    return (minuend_bits > subtrahend_bits ? minuend_bits : subtrahend_bits) + 2 <=
           MAX_ENTRY_BITS + odd_bits;
}

static uint128_t invert_odd(uint128_t x)
{
    /* One Newton step doubles the precision. */
    const uint64_t inverse = invert_odd_u64((uint64_t)x);
    return inverse * (2 - x * inverse);
}

/* Division by the old denominator is exact, so it is computed as a multiplication by an inverse
 * modulo 2^128 and a shift. Intermediate numerators may wrap around. */
void small_tableau_pivot(tableau_t *destination, const tableau_t *source, uint32_t row,
                         uint32_t column)
{
    size_t width = source->shared->n + 1,
           denominator_index = tableau_get_cell_count(source->shared) - 1;
    const int128_t *pivot_row = source->small_entries + row * width;
    int128_t pivot = pivot_row[column], denominator = source->small_entries[denominator_index];
    int128_t sign = pivot < 0 ? -1 : 1;
    uint32_t shift = count_trailing_zeros((uint128_t)denominator);
    uint128_t inverse = (uint128_t)sign * invert_odd((uint128_t)denominator >> shift);
    uint128_t entry_factor = (uint128_t)pivot * inverse;
    for (size_t i = 0; i <= source->shared->m; i++) {
        if (i == row)
            continue;
        const int128_t *source_row = source->small_entries + i * width;
        int128_t *cells = destination->small_entries + i * width;
        int128_t column_entry = source_row[column];
        uint128_t pivot_row_factor = (uint128_t)column_entry * inverse;
        for (size_t j = 0; j < width; j++)
            cells[j] = (int128_t)((uint128_t)source_row[j] * entry_factor -
                                  (uint128_t)pivot_row[j] * pivot_row_factor) >>
                       shift;
        cells[column] = sign * column_entry;
    }
    for (size_t j = 0; j < width; j++)
        destination->small_entries[row * width + j] =
            j == column ? sign * denominator : -sign * pivot_row[j];
    destination->small_entries[denominator_index] = sign * pivot;
    update_signs_and_max_bits(destination);
}

/* Sets `out` to cell `index` times `scale`. A NULL or zero `scale` (unset, or that of a zero
 * column) is treated as 1. */
static void get_scaled_cell(mpz_t out, const tableau_t *tableau, size_t index, mpz_srcptr scale)
{
    convert_int128_to_mpz(out, tableau->small_entries[index]);
    if (scale && mpz_sgn(scale))
        mpz_mul(out, out, scale);
}

void small_tableau_get_numerator(mpz_t out, const tableau_t *tableau, uint32_t row, uint32_t column)
{
    get_scaled_cell(out, tableau, tableau_get_cell_index(tableau, row, column),
                    column ? tableau->shared->scales[tableau->signs.nonbasis[column]] : NULL);
}

void small_tableau_get_denominator(mpz_t out, const tableau_t *tableau, uint32_t row)
{
    get_scaled_cell(out, tableau, tableau_get_cell_count(tableau->shared) - 1,
                    get_row_scale(tableau, row));
}
