#include "lp/dictionary.h"

#include "base/numbers/rationals.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static size_t get_entry_count(const dictionary_t *dictionary)
{
    return ((size_t)dictionary->m + 1) * (dictionary->n + 1);
}

bool dictionary_check_size(uint64_t m, uint64_t n, pdist_error *error)
{
    if (m <= DICTIONARY_MAX_VARIABLES && n <= DICTIONARY_MAX_VARIABLES - m &&
        (m + 1) * (n + 1) <= DICTIONARY_MAX_ENTRIES)
        return true;
    return FAIL(error, PDIST_ERROR_INPUT,
                "dictionary with %" PRIu64 " rows and %" PRIu64
                " columns exceeds the limit of %d variables or %d entries",
                m, n, DICTIONARY_MAX_VARIABLES, DICTIONARY_MAX_ENTRIES);
}

dictionary_t *dictionary_new(uint32_t m, uint32_t n, pdist_error *error)
{
    if (!dictionary_check_size(m, n, error))
        return NULL;
    dictionary_t *dictionary =
        allocate_zeroed(1, sizeof *dictionary + (m + n + 2) * sizeof(pdist_var), error);
    if (!dictionary)
        return NULL;
    pdist_var *variables = (pdist_var *)(dictionary + 1);
    *dictionary = (dictionary_t){
        .m = m, .n = n, .max_variable = m + n, .basis = variables, .nonbasis = variables + m + 1};
    for (uint32_t i = 1; i <= m; i++)
        dictionary->basis[i] = n + i;
    for (uint32_t j = 1; j <= n; j++)
        dictionary->nonbasis[j] = j;
    dictionary->entries = rationals_new(get_entry_count(dictionary), error);
    if (dictionary->entries)
        return dictionary;
    free(dictionary);
    return NULL;
}

static dictionary_t *copy_with_extra_columns(const dictionary_t *dictionary,
                                             uint32_t extra_column_count, pdist_error *error)
{
    dictionary_t *copy = dictionary_new(dictionary->m, dictionary->n + extra_column_count, error);
    if (!copy)
        return NULL;
    copy->max_variable = dictionary->max_variable;
    memcpy(copy->basis, dictionary->basis, (dictionary->m + 1) * sizeof(pdist_var));
    memcpy(copy->nonbasis, dictionary->nonbasis, (dictionary->n + 1) * sizeof(pdist_var));
    for (uint32_t i = 0; i <= dictionary->m; i++)
        for (uint32_t j = 0; j <= dictionary->n; j++)
            if (mpq_sgn(dictionary_get_entry(dictionary, i,
                                             j))) /* Assigning a zero would allocate memory. */
                mpq_set(dictionary_get_entry(copy, i, j), dictionary_get_entry(dictionary, i, j));
    return copy;
}

dictionary_t *dictionary_copy(const dictionary_t *dictionary, pdist_error *error)
{
    return copy_with_extra_columns(dictionary, 0, error);
}

dictionary_t *dictionary_copy_with_artificial(const dictionary_t *dictionary, pdist_error *error)
{
    dictionary_t *copy = copy_with_extra_columns(dictionary, 1, error);
    if (!copy)
        return NULL;
    copy->nonbasis[copy->n] = ARTIFICIAL_VARIABLE;
    for (uint32_t i = 1; i <= dictionary->m; i++)
        mpq_set_ui(dictionary_get_entry(copy, i, copy->n), 1, 1);
    return copy;
}

void dictionary_free(dictionary_t *dictionary)
{
    if (dictionary)
        rationals_free(dictionary->entries, get_entry_count(dictionary));
    free(dictionary);
}

bool dictionary_replace(dictionary_t **dictionary,
                        dictionary_t *(*transform)(const dictionary_t *, pdist_error *),
                        pdist_error *error)
{
    dictionary_t *result = transform(*dictionary, error);
    dictionary_free(*dictionary);
    *dictionary = result;
    return result != NULL;
}

static uint32_t find_variable(const pdist_var *variables, uint32_t count, pdist_var variable)
{
    while (count > 0 && variables[count] != variable)
        count--;
    return count;
}

uint32_t dictionary_find_row(const dictionary_t *dictionary, pdist_var variable)
{
    return find_variable(dictionary->basis, dictionary->m, variable);
}

uint32_t dictionary_find_column(const dictionary_t *dictionary, pdist_var variable)
{
    return find_variable(dictionary->nonbasis, dictionary->n, variable);
}

void dictionary_pivot(dictionary_t *dictionary, uint32_t row, uint32_t column)
{
    mpq_t factor, product;
    mpq_inits(factor, product, NULL);
    mpq_inv(factor, dictionary_get_entry(dictionary, row, column));
    mpq_neg(factor, factor);
    mpq_set_si(dictionary_get_entry(dictionary, row, column), -1, 1);
    for (uint32_t j = 0; j <= dictionary->n; j++)
        mpq_mul(dictionary_get_entry(dictionary, row, j), dictionary_get_entry(dictionary, row, j),
                factor);
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        if (i == row || mpq_sgn(dictionary_get_entry(dictionary, i, column)) == 0)
            continue;
        mpq_set_ui(factor, 0, 1);
        mpq_swap(factor, dictionary_get_entry(dictionary, i, column));
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            if (mpq_sgn(dictionary_get_entry(dictionary, row, j)) == 0)
                continue;
            mpq_mul(product, factor, dictionary_get_entry(dictionary, row, j));
            mpq_add(dictionary_get_entry(dictionary, i, j), dictionary_get_entry(dictionary, i, j),
                    product);
        }
    }
    pdist_var leaving = dictionary->basis[row];
    dictionary->basis[row] = dictionary->nonbasis[column];
    dictionary->nonbasis[column] = leaving;
    mpq_clears(factor, product, NULL);
}

bool dictionary_move_to_basis_with(dictionary_t *dictionary, const bool *is_nonbasic,
                                   pivot_function_t *pivot, const void *user_data)
{
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        for (uint32_t i = 1; !is_nonbasic[dictionary->nonbasis[j]]; i++) {
            if (i > dictionary->m)
                return false;
            if (is_nonbasic[dictionary->basis[i]] &&
                mpq_sgn(dictionary_get_entry(dictionary, i, j)) != 0)
                pivot(dictionary, i, j, user_data);
        }
    }
    return true;
}

static void pivot_rational(dictionary_t *dictionary, uint32_t row, uint32_t column,
                           const void *unused)
{
    (void)unused;
    dictionary_pivot(dictionary, row, column);
}

bool dictionary_move_to_basis(dictionary_t *dictionary, const bool *is_nonbasic)
{
    return dictionary_move_to_basis_with(dictionary, is_nonbasic, pivot_rational, NULL);
}

/* Swaps the smallest of `labels[index..last_index]` into `labels[index]`. Returns its previous
 * index. */
static uint32_t select_min_label(pdist_var *labels, uint32_t index, uint32_t last_index)
{
    uint32_t min_index = index;
    for (uint32_t k = index + 1; k <= last_index; k++)
        min_index = labels[k] < labels[min_index] ? k : min_index;
    const pdist_var label = labels[min_index];
    labels[min_index] = labels[index];
    labels[index] = label;
    return min_index;
}

void dictionary_sort_by_label(dictionary_t *dictionary)
{
    for (uint32_t i = 1; i <= dictionary->m; i++)
        for (uint32_t source_index = select_min_label(dictionary->basis, i, dictionary->m), j = 0;
             j <= dictionary->n; j++)
            mpq_swap(dictionary_get_entry(dictionary, i, j),
                     dictionary_get_entry(dictionary, source_index, j));
    for (uint32_t j = 1; j <= dictionary->n; j++)
        for (uint32_t source_index = select_min_label(dictionary->nonbasis, j, dictionary->n),
                      i = 0;
             i <= dictionary->m; i++)
            mpq_swap(dictionary_get_entry(dictionary, i, j),
                     dictionary_get_entry(dictionary, i, source_index));
}

/* Transposes in place by following each cycle of the permutation of entries. */
bool dictionary_dualize(dictionary_t *dictionary, pdist_error *error)
{
    const size_t count = get_entry_count(dictionary), row_count = dictionary->m + 1,
                 column_count = dictionary->n + 1;
    bool *is_moved = allocate_zeroed(count, sizeof *is_moved, error);
    if (!is_moved)
        return false;
    for (size_t cycle_start = 0; cycle_start < count; cycle_start++) {
        for (size_t k = cycle_start; !is_moved[cycle_start];) {
            k = k % column_count * row_count + k / column_count;
            mpq_swap(dictionary->entries[cycle_start], dictionary->entries[k]);
            mpq_neg(dictionary->entries[k], dictionary->entries[k]);
            is_moved[k] = true;
        }
    }
    free(is_moved);
    *dictionary = (dictionary_t){dictionary->n,        dictionary->m,     dictionary->max_variable,
                                 dictionary->nonbasis, dictionary->basis, dictionary->entries};
    return true;
}

dictionary_t *dictionary_create_dual(const dictionary_t *dictionary, pdist_error *error)
{
    dictionary_t *dual = dictionary_copy(dictionary, error);
    if (!dual || dictionary_dualize(dual, error))
        return dual;
    dictionary_free(dual);
    return NULL;
}

void dictionary_drop_column(dictionary_t *dictionary, uint32_t column)
{
    size_t count = get_entry_count(dictionary);
    size_t retained_count = 0;
    for (size_t k = 0; k < count; k++)
        if (k % (dictionary->n + 1) != column)
            mpq_swap(dictionary->entries[retained_count++], dictionary->entries[k]);
    while (retained_count < count)
        mpq_clear(dictionary->entries[retained_count++]);
    memmove(dictionary->nonbasis + column, dictionary->nonbasis + column + 1,
            (dictionary->n - column) * sizeof(pdist_var));
    dictionary->n--;
}

/* Returns whether `row` has an entry with the given `sign` in columns 1..n. */
static bool row_has_sign(const dictionary_t *dictionary, uint32_t row, int sign)
{
    for (uint32_t j = 1; j <= dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(dictionary, row, j)) == sign)
            return true;
    return false;
}

/* Returns whether `column` has an entry with the given `sign` in rows 1..m. */
static bool column_has_sign(const dictionary_t *dictionary, uint32_t column, int sign)
{
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (mpq_sgn(dictionary_get_entry(dictionary, i, column)) == sign)
            return true;
    return false;
}

bool dictionary_is_feasible(const dictionary_t *dictionary)
{
    return !column_has_sign(dictionary, 0, -1);
}

bool dictionary_is_dual_feasible(const dictionary_t *dictionary)
{
    return !row_has_sign(dictionary, 0, 1);
}

uint32_t dictionary_find_inconsistent_row(const dictionary_t *dictionary)
{
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (mpq_sgn(dictionary_get_entry(dictionary, i, 0)) < 0 && !row_has_sign(dictionary, i, 1))
            return i;
    return 0;
}

uint32_t dictionary_find_unbounded_column(const dictionary_t *dictionary)
{
    for (uint32_t j = 1; j <= dictionary->n; j++)
        if (mpq_sgn(dictionary_get_entry(dictionary, 0, j)) > 0 &&
            !column_has_sign(dictionary, j, -1))
            return j;
    return 0;
}

uint32_t dictionary_find_position(const dictionary_t *dictionary, pdist_var variable)
{
    uint32_t column = dictionary_find_column(dictionary, variable);
    return column ? column : dictionary->n + dictionary_find_row(dictionary, variable);
}

bool dictionary_has_default_labels(const dictionary_t *dictionary)
{
    for (pdist_var position = 1; position <= dictionary->m + dictionary->n; position++)
        if ((position <= dictionary->n ? dictionary->nonbasis[position]
                                       : dictionary->basis[position - dictionary->n]) != position)
            return false;
    return true;
}

pdist_status dictionary_get_status(const dictionary_t *dictionary)
{
    if (!dictionary_is_feasible(dictionary))
        return dictionary_find_inconsistent_row(dictionary) ? PDIST_INFEASIBLE : PDIST_UNDECIDED;
    if (dictionary_is_dual_feasible(dictionary))
        return PDIST_OPTIMAL;
    return dictionary_find_unbounded_column(dictionary) ? PDIST_UNBOUNDED : PDIST_UNDECIDED;
}
