#include "lp/tableau/tableau.h"

#include "lp/tableau/small_tableau.h"

#include <stdlib.h>
#include <string.h>

enum {
    MIN_SPARSE_CELL_COUNT = 2048,
    MIN_BATCHED_WIDTH = 3 /* in limbs; GMP has a fast gcd for up to two */
};

static size_t get_label_count(const tableau_shared_t *shared)
{
    return (size_t)shared->m + shared->n + shared->max_variable + 3;
}

static bool is_sparse(const dictionary_t *dictionary)
{
    const size_t cell_count = ((size_t)dictionary->m + 1) * (dictionary->n + 1);
    size_t nonzero_count = 0;
    for (size_t k = 0; cell_count >= MIN_SPARSE_CELL_COUNT && k < cell_count; k++)
        nonzero_count += mpq_sgn(dictionary->entries[k]) != 0;
    return cell_count >= MIN_SPARSE_CELL_COUNT && nonzero_count < cell_count / 4;
}

bool tableau_shared_init(tableau_shared_t *shared, const dictionary_t *dictionary,
                         pdist_error *error)
{
    size_t scale_count = (size_t)dictionary->max_variable + 2;
    *shared = (tableau_shared_t){.m = dictionary->m,
                                 .n = dictionary->n,
                                 .max_variable = dictionary->max_variable,
                                 .is_sparse = is_sparse(dictionary)};
    shared->scales = allocate_zeroed(
        1, scale_count * sizeof(mpz_t) + (dictionary->m + 1) * sizeof(pdist_var), error);
    if (!shared->scales)
        return false;
    shared->initial_basis = (pdist_var *)(shared->scales + scale_count);
    memcpy(shared->initial_basis, dictionary->basis, (dictionary->m + 1) * sizeof(pdist_var));
    for (size_t v = 0; v < scale_count; v++)
        mpz_init(shared->scales[v]);
    if (row_builder_init(&shared->builder, (size_t)dictionary->n + 1, error))
        return true;
    tableau_shared_clear(shared);
    return false;
}

void tableau_shared_clear(tableau_shared_t *shared)
{
    if (!shared->scales)
        return;
    for (size_t v = 0; v < (size_t)shared->max_variable + 2; v++)
        mpz_clear(shared->scales[v]);
    row_builder_clear(&shared->builder);
    free(shared->scales);
    shared->scales = NULL;
}

/* Returns the sign of a minor. Row denominators are positive, so they do not affect it. */
static int get_large_minor_sign(const tableau_t *tableau, uint32_t a, uint32_t b, uint32_t j,
                                uint32_t k)
{
    const int left_sign =
        sign_table_get_sign(&tableau->signs, a, j) * sign_table_get_sign(&tableau->signs, b, k);
    const int right_sign =
        sign_table_get_sign(&tableau->signs, a, k) * sign_table_get_sign(&tableau->signs, b, j);
    if (left_sign != right_sign || !left_sign)
        return (left_sign > right_sign) - (left_sign < right_sign);
    mpz_t x, y;
    mpz_ptr left = tableau->shared->builder.scratch[0], right = tableau->shared->builder.scratch[1];
    mpz_mul(left, row_get_magnitude(x, tableau->large_rows[a], j),
            row_get_magnitude(y, tableau->large_rows[b], k));
    mpz_mul(right, row_get_magnitude(x, tableau->large_rows[a], k),
            row_get_magnitude(y, tableau->large_rows[b], j));
    const int order = mpz_cmp(left, right);
    return left_sign * ((order > 0) - (order < 0));
}

static int get_minor_sign(const sign_table_t *signs, uint32_t a, uint32_t b, uint32_t j, uint32_t k)
{
    const tableau_t *tableau = (const tableau_t *)signs;
    return (tableau->is_large ? get_large_minor_sign : small_tableau_get_minor_sign)(tableau, a, b,
                                                                                     j, k);
}

static size_t get_header_size(void)
{
    return (sizeof(tableau_t) + sizeof(int128_t) - 1) / sizeof(int128_t) * sizeof(int128_t);
}

static size_t get_small_cell_count(const tableau_shared_t *shared)
{
    return shared->is_sparse ? 0 : tableau_get_cell_count(shared);
}

static size_t get_block_size(const tableau_shared_t *shared)
{
    return get_header_size() + get_small_cell_count(shared) * sizeof(int128_t) +
           (shared->m + 1) * sizeof(integer_row_t *) + get_label_count(shared) * sizeof(uint32_t) +
           tableau_get_cell_count(shared) * sizeof(int8_t);
}

tableau_t *tableau_new(tableau_shared_t *shared, pdist_error *error)
{
    tableau_t *tableau = malloc(get_block_size(shared));
    if (!tableau) {
        error_set_out_of_memory(error);
        return NULL;
    }
    *tableau = (tableau_t){.shared = shared,
                           .small_entries = (int128_t *)((char *)tableau + get_header_size())};
    tableau->large_rows = memset(tableau->small_entries + get_small_cell_count(shared), 0,
                                 (shared->m + 1) * sizeof(integer_row_t *));
    pdist_var *labels = (pdist_var *)(tableau->large_rows + shared->m + 1);
    tableau->signs = (sign_table_t){.m = shared->m,
                                    .n = shared->n,
                                    .max_variable = shared->max_variable,
                                    .initial_basis = shared->initial_basis,
                                    .basis = labels,
                                    .nonbasis = labels + shared->m + 1,
                                    .positions = labels + shared->m + shared->n + 2,
                                    .entries = (int8_t *)(labels + get_label_count(shared)),
                                    .get_minor_sign = get_minor_sign};
    return tableau;
}

static void set_row(tableau_t *tableau, uint32_t i, integer_row_t *row)
{
    row_release(tableau->large_rows[i]);
    tableau->large_rows[i] = row;
}

static void release_rows(tableau_t *tableau)
{
    for (uint32_t i = 0; tableau->is_large && i <= tableau->shared->m; i++)
        set_row(tableau, i, NULL);
    tableau->is_large = false;
}

static int8_t *get_row_signs(const tableau_t *tableau, uint32_t i)
{
    return tableau->signs.entries + tableau_get_cell_index(tableau, i, 0);
}

void tableau_free(tableau_t *tableau)
{
    if (tableau)
        release_rows(tableau);
    free(tableau);
}

size_t tableau_get_byte_count(const tableau_t *tableau)
{
    size_t byte_count = get_block_size(tableau->shared);
    for (uint32_t i = 0; tableau->is_large && i <= tableau->shared->m; i++)
        byte_count += row_get_byte_count(tableau->large_rows[i], tableau->shared->builder.length);
    return byte_count;
}

static bool set_row_from_input(tableau_t *tableau, uint32_t i, pdist_error *error)
{
    tableau->is_large = true;
    set_row(tableau, i,
            row_create_from_input(get_row_signs(tableau, i), &tableau->shared->builder, error));
    return tableau->large_rows[i] != NULL;
}

bool tableau_load(tableau_t *tableau, const dictionary_t *dictionary, pdist_error *error)
{
    memset(tableau->signs.basis, 0, get_label_count(tableau->shared) * sizeof(uint32_t));
    for (uint32_t i = 1; i <= dictionary->m; i++)
        tableau->signs.positions[tableau->signs.basis[i] = dictionary->basis[i]] = i;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        tableau->signs.positions[tableau->signs.nonbasis[j] = dictionary->nonbasis[j]] = j;
    tableau_shared_t *shared = tableau->shared;
    shared->builder.keeps_denominators =
        !shared->is_sparse && small_tableau_load_integers(tableau, dictionary);
    if (shared->builder.keeps_denominators ||
        (!shared->is_sparse && small_tableau_load_scaled(tableau, dictionary)))
        return true;
    for (uint32_t i = 0; i <= dictionary->m; i++)
        if (!tableau_load_builder_input(&tableau->shared->builder, dictionary, i) ||
            !set_row_from_input(tableau, i, error))
            return false;
    return true;
}

static void copy_labels(tableau_t *destination, const tableau_t *source)
{
    if (destination != source)
        memcpy(destination->signs.basis, source->signs.basis,
               get_label_count(source->shared) * sizeof(uint32_t));
}

void tableau_copy(tableau_t *destination, const tableau_t *source)
{
    if (destination == source)
        return;
    if (source->is_large) {
        for (uint32_t i = 0; i <= source->shared->m; i++)
            set_row(destination, i, row_retain(source->large_rows[i]));
    } else {
        release_rows(destination);
        memcpy(destination->small_entries, source->small_entries,
               tableau_get_cell_count(source->shared) * sizeof(int128_t));
    }
    memcpy(destination->signs.entries, source->signs.entries,
           tableau_get_cell_count(source->shared));
    destination->is_large = source->is_large;
    destination->max_bits = source->max_bits;
    copy_labels(destination, source);
}

static bool convert_to_large(tableau_t *tableau, pdist_error *error)
{
    mpz_t *input = tableau->shared->builder.input;
    for (uint32_t i = 0; i <= tableau->shared->m; i++) {
        for (uint32_t j = 0; j <= tableau->shared->n; j++)
            small_tableau_get_numerator(input[j], tableau, i, j);
        small_tableau_get_denominator(input[tableau->shared->n + 1], tableau, i);
        if (!set_row_from_input(tableau, i, error))
            return false;
    }
    return true;
}

static bool pivot_large_tableau(tableau_t *tableau, uint32_t row, uint32_t column,
                                pdist_error *error)
{
    row_builder_t *builder = &tableau->shared->builder;
    set_row(tableau, row,
            row_solve_for_column(get_row_signs(tableau, row), tableau->large_rows[row], column,
                                 builder, error));
    bool ok = tableau->large_rows[row] != NULL;
    for (uint32_t i = 0; ok && i <= tableau->shared->m; i++) {
        if (i == row || !sign_table_get_sign(&tableau->signs, i, column))
            continue;
        set_row(tableau, i,
                row_substitute_variable(get_row_signs(tableau, i), tableau->large_rows[i], builder,
                                        error));
        ok = tableau->large_rows[i] != NULL;
    }
    return ok;
}

bool tableau_pivot(tableau_t *destination, const tableau_t *source, uint32_t row, uint32_t column,
                   pdist_error *error)
{
    if (!source->is_large && small_tableau_can_pivot(source, row, column)) {
        release_rows(destination);
        small_tableau_pivot(destination, source, row, column);
        copy_labels(destination, source);
    } else {
        tableau_copy(destination, source);
        if (!(destination->is_large || convert_to_large(destination, error)) ||
            !pivot_large_tableau(destination, row, column, error))
            return false;
    }
    sign_table_swap_labels(&destination->signs, row, column);
    return true;
}

void tableau_get_numerator(mpz_t numerator, const tableau_t *tableau, uint32_t row, uint32_t column)
{
    const int sign = sign_table_get_sign(&tableau->signs, row, column);
    mpz_t view;
    if (!sign)
        mpz_set_ui(numerator, 0);
    else if (tableau->is_large)
        (sign > 0 ? mpz_set : mpz_neg)(numerator,
                                       row_get_magnitude(view, tableau->large_rows[row], column));
    else
        small_tableau_get_numerator(numerator, tableau, row, column);
}

void tableau_get_denominator(mpz_t denominator, const tableau_t *tableau, uint32_t row)
{
    mpz_t view;
    if (tableau->is_large)
        mpz_set(denominator,
                row_get_magnitude(view, tableau->large_rows[row], tableau->shared->builder.length));
    else
        small_tableau_get_denominator(denominator, tableau, row);
}

void tableau_get_entry(mpq_t entry, const tableau_t *tableau, uint32_t row, uint32_t column)
{
    if (!sign_table_get_sign(&tableau->signs, row, column)) {
        mpq_set_ui(entry, 0, 1);
        return;
    }
    tableau_get_numerator(mpq_numref(entry), tableau, row, column);
    tableau_get_denominator(mpq_denref(entry), tableau, row);
    if (tableau_poll_row(tableau, row))
        mpq_canonicalize(entry);
}

void tableau_divide_row(mpq_t *entries, size_t count, const tableau_t *tableau, uint32_t row)
{
    mpz_ptr denominator = tableau->shared->builder.scratch[0],
            divisor = tableau->shared->builder.scratch[1],
            gcd = tableau->shared->builder.scratch[2];
    tableau_get_denominator(denominator, tableau, row);
    /* The gcd with the product of the numerators contains each of their gcds, and is usually small.
     * A modular product is much faster than a gcd. */
    const bool is_batched = mpz_size(denominator) >= MIN_BATCHED_WIDTH;
    mpz_set_ui(divisor, is_batched);
    for (size_t j = 0; j < count && mpz_sgn(divisor); j++) {
        if (mpq_sgn(entries[j]) && tableau_poll_row(tableau, row)) {
            mpz_mul(divisor, divisor, mpq_numref(entries[j]));
            mpz_tdiv_r(divisor, divisor, denominator);
        }
    }
    if (tableau_poll_row(tableau, row))
        mpz_gcd(divisor, divisor, denominator);
    for (size_t j = 0; j < count; j++) {
        if (!mpq_sgn(entries[j]) || !tableau_poll_row(tableau, row))
            continue;
        mpz_gcd(gcd, divisor, mpq_numref(entries[j]));
        mpz_divexact(mpq_numref(entries[j]), mpq_numref(entries[j]), gcd);
        mpz_divexact(mpq_denref(entries[j]), denominator, gcd);
    }
}

static void store_row(dictionary_t *dictionary, const tableau_t *tableau, uint32_t row)
{
    mpq_t *entries = dictionary->entries + (size_t)row * (dictionary->n + 1);
    for (uint32_t j = 0; j <= dictionary->n; j++) {
        if (sign_table_get_sign(&tableau->signs, row, j))
            tableau_get_numerator(mpq_numref(entries[j]), tableau, row, j);
        else if (mpq_sgn(entries[j]))
            mpq_set_ui(entries[j], 0, 1);
    }
    tableau_divide_row(entries, (size_t)dictionary->n + 1, tableau, row);
}

bool tableau_store(dictionary_t *dictionary, const tableau_t *tableau)
{
    dictionary->max_variable = tableau->shared->max_variable;
    memcpy(dictionary->basis, tableau->signs.basis, (dictionary->m + 1) * sizeof(pdist_var));
    memcpy(dictionary->nonbasis, tableau->signs.nonbasis, (dictionary->n + 1) * sizeof(pdist_var));
    for (uint32_t i = 0; i <= dictionary->m; i++)
        store_row(dictionary, tableau, i);
    return tableau_poll_row(tableau, 0);
}

dictionary_t *tableau_convert_to_dictionary(const tableau_t *tableau, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(tableau->shared->m, tableau->shared->n, error);
    if (!dictionary || tableau_store(dictionary, tableau))
        return dictionary;
    dictionary_free(dictionary);
    return NULL;
}

bool tableau_run_task(const dictionary_t *dictionary, tableau_task_t *task, void *user_data,
                      context_t *context, pdist_error *error)
{
    tableau_shared_t shared;
    if (!tableau_shared_init(&shared, dictionary, error))
        return false;
    shared.builder.context = context;
    tableau_t *tableau = tableau_new(&shared, error);
    const bool ok =
        tableau && tableau_load(tableau, dictionary, error) && task(tableau, user_data, error);
    tableau_free(tableau);
    tableau_shared_clear(&shared);
    return ok;
}
