/* Let a_i be the part of row i in the omitted columns. The tableau relates the selected columns to
 * x_i - a_i instead of the basic variable x_i. So a final row contains a_i if it is the row of x_i,
 * and otherwise -a_i times its entry in the column of x_i. */
#include "lp/tableau/column_subset.h"

#include "base/numbers/rationals.h"

#include <stdlib.h>

typedef struct {
    dictionary_t *dictionary;
    const bool *is_selected;
    tableau_task_t *task;
    void *user_data;
    mpq_t *scales; /* by omitted column: the lcm of its denominators */
    /* The nonzero entries of the omitted columns by initial row, as integers after scaling. */
    size_t entry_count;
    mpq_t *entries;
    uint32_t *entry_columns;
    size_t *row_starts;
    uint32_t *initial_rows; /* by variable; 0 if it is initially nonbasic */
} column_subset_t;

static bool is_omitted_entry(const column_subset_t *self, uint32_t row, uint32_t column)
{
    return !self->is_selected[column] &&
           mpq_sgn(dictionary_get_entry(self->dictionary, row, column));
}

static void compute_scales(column_subset_t *self)
{
    for (uint32_t j = 1; j <= self->dictionary->n; j++) {
        mpq_set_ui(self->scales[j], 1, 1);
        for (uint32_t i = 0; i <= self->dictionary->m; i++) {
            if (!is_omitted_entry(self, i, j))
                continue;
            mpz_lcm(mpq_numref(self->scales[j]), mpq_numref(self->scales[j]),
                    mpq_denref(dictionary_get_entry(self->dictionary, i, j)));
            self->entry_count++;
        }
    }
}

static bool collect_omitted_entries(column_subset_t *self, pdist_error *error)
{
    const dictionary_t *dictionary = self->dictionary;
    if (!(self->scales = rationals_new((size_t)dictionary->n + 1, error)))
        return false;
    compute_scales(self);
    self->entries = rationals_new(self->entry_count + 1, error);
    self->entry_columns = allocate_zeroed(self->entry_count + 1, sizeof(uint32_t), error);
    self->row_starts = allocate_zeroed((size_t)dictionary->m + 2, sizeof(size_t), error);
    self->initial_rows =
        allocate_zeroed((size_t)dictionary->max_variable + 1, sizeof(uint32_t), error);
    if (!self->entries || !self->entry_columns || !self->row_starts || !self->initial_rows)
        return false;
    size_t count = 0;
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        if (i > 0)
            self->initial_rows[dictionary->basis[i]] = i;
        for (uint32_t j = 1; j <= dictionary->n; j++) {
            if (!is_omitted_entry(self, i, j))
                continue;
            mpq_mul(self->entries[count], dictionary_get_entry(dictionary, i, j), self->scales[j]);
            self->entry_columns[count++] = j;
        }
        self->row_starts[i + 1] = count;
    }
    return true;
}

/* Adds `factor` times the omitted part of `initial_row` to the numerators of `row_entries`. */
static void add_omitted_part(mpq_t *row_entries, const column_subset_t *self, uint32_t initial_row,
                             mpz_srcptr factor)
{
    for (size_t k = self->row_starts[initial_row]; k < self->row_starts[initial_row + 1]; k++)
        mpz_addmul(mpq_numref(row_entries[self->entry_columns[k]]), factor,
                   mpq_numref(self->entries[k]));
}

static void store_row(const column_subset_t *self, const tableau_t *tableau, uint32_t row)
{
    const uint32_t n = self->dictionary->n;
    mpq_t *row_entries = self->dictionary->entries + (size_t)row * (n + 1);
    for (uint32_t j = 0; j <= n; j++)
        if (mpq_sgn(row_entries[j]))
            mpq_set_ui(row_entries[j], 0, 1);
    mpz_t factor;
    mpz_init(factor);
    for (uint32_t j = 0, column = 0; j <= n; j++) {
        if (j > 0 && !self->is_selected[j])
            continue;
        if (sign_table_get_sign(&tableau->signs, row, column)) {
            tableau_get_numerator(mpq_numref(row_entries[j]), tableau, row, column);
            mpz_neg(factor, mpq_numref(row_entries[j]));
            if (j > 0 && self->initial_rows[tableau->signs.nonbasis[column]])
                add_omitted_part(row_entries, self,
                                 self->initial_rows[tableau->signs.nonbasis[column]], factor);
        }
        column++;
    }
    const uint32_t initial_row = row ? self->initial_rows[tableau->signs.basis[row]] : 0;
    tableau_get_denominator(factor, tableau, row);
    if (row == 0 || initial_row)
        add_omitted_part(row_entries, self, initial_row, factor);
    mpz_clear(factor);
    tableau_divide_row(row_entries, (size_t)n + 1, tableau, row);
    for (uint32_t j = 1; j <= n; j++)
        if (is_omitted_entry(self, row, j))
            mpq_div(row_entries[j], row_entries[j], self->scales[j]);
}

static bool run_task_and_store(tableau_t *tableau, void *user_data, pdist_error *error)
{
    const column_subset_t *self = user_data;
    dictionary_t *dictionary = self->dictionary;
    if (!self->task(tableau, self->user_data, error))
        return false;
    for (uint32_t i = 0; i <= dictionary->m; i++)
        store_row(self, tableau, i);
    for (uint32_t i = 1; i <= dictionary->m; i++)
        dictionary->basis[i] = tableau->signs.basis[i];
    for (uint32_t j = 1, column = 1; j <= dictionary->n; j++)
        if (self->is_selected[j])
            dictionary->nonbasis[j] = tableau->signs.nonbasis[column++];
    return true;
}

static dictionary_t *copy_selected_columns(const dictionary_t *dictionary, const bool *is_selected,
                                           pdist_error *error)
{
    uint32_t column_count = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        column_count += is_selected[j];
    dictionary_t *copy = dictionary_new(dictionary->m, column_count, error);
    if (!copy)
        return NULL;
    copy->max_variable = dictionary->max_variable;
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        copy->basis[i] = dictionary->basis[i];
        for (uint32_t j = 0, column = 0; j <= dictionary->n; j++) {
            if (j > 0 && !is_selected[j])
                continue;
            copy->nonbasis[column] = dictionary->nonbasis[j];
            if (mpq_sgn(dictionary_get_entry(dictionary, i, j)))
                mpq_set(dictionary_get_entry(copy, i, column),
                        dictionary_get_entry(dictionary, i, j));
            column++;
        }
    }
    return copy;
}

bool column_subset_run_task(dictionary_t *dictionary, const bool *is_selected, tableau_task_t *task,
                            void *user_data, pdist_error *error)
{
    column_subset_t self = {
        .dictionary = dictionary, .is_selected = is_selected, .task = task, .user_data = user_data};
    dictionary_t *subset = copy_selected_columns(dictionary, is_selected, error);
    const bool ok = subset && collect_omitted_entries(&self, error) &&
                    tableau_run_task(subset, run_task_and_store, &self, NULL, error);
    dictionary_free(subset);
    if (self.scales)
        rationals_free(self.scales, (size_t)dictionary->n + 1);
    if (self.entries)
        rationals_free(self.entries, self.entry_count + 1);
    free(self.entry_columns);
    free(self.row_starts);
    free(self.initial_rows);
    return ok;
}
