#include "lp/model/reduction.h"

#include "base/numbers/bits.h"
#include "lp/tableau/column_subset.h"

#include <stdlib.h>

const quantity_t *slack_get_quantity(const lp_model_t *model, slack_t slack)
{
    return &(slack.is_row ? &model->rows : &model->columns)->list.items[slack.index];
}

void slack_get_bound(mpq_t bound, const lp_model_t *model, slack_t slack)
{
    if (slack.kind == SLACK_FREE)
        mpq_set_ui(bound, 0, 1);
    else
        mpq_set(bound, slack_get_quantity(model, slack)->bound[slack.side]);
}

static bool has_two_slacks(const quantity_t *quantity)
{
    return quantity->has_bound[BOUND_LOWER] && quantity->has_bound[BOUND_UPPER] &&
           !quantity_is_fixed(quantity);
}

bool slack_has_column_name(const lp_model_t *model, slack_t slack)
{
    return !slack.is_row &&
           (slack.side == BOUND_LOWER || !has_two_slacks(slack_get_quantity(model, slack)));
}

void slack_write_name(buffer_t *out, const lp_model_t *model, slack_t slack)
{
    const quantity_t *quantity = slack_get_quantity(model, slack);
    buffer_add_text(out, quantity->name);
    if (has_two_slacks(quantity) && !slack_has_column_name(model, slack))
        buffer_add_text(out, slack.side == BOUND_UPPER ? ".up" : ".lo");
}

void reduction_free(reduction_t *reduction)
{
    if (!reduction)
        return;
    model_free(reduction->model);
    dictionary_free(reduction->full_dictionary);
    free(reduction);
}

static reduction_t *reduction_new(lp_model_t *model, pdist_error *error)
{
    size_t max_slack_count =
        model ? 2 * (model->rows.list.count + model->columns.list.count) + 1 : 0;
    reduction_t *reduction =
        model ? allocate_zeroed(1, sizeof *reduction + max_slack_count * sizeof(slack_t), error)
              : NULL;
    if (reduction)
        *reduction = (reduction_t){.model = model, .slacks = (slack_t *)(reduction + 1)};
    else
        model_free(model);
    return reduction;
}

reduction_t *reduction_create_from_dictionary(const dictionary_t *dictionary,
                                              const name_table_t *names, pdist_error *error)
{
    reduction_t *reduction =
        reduction_new(model_create_from_dictionary(dictionary, names, error), error);
    if (reduction)
        reduction->full_dictionary = dictionary_copy(dictionary, error);
    if (!reduction || !reduction->full_dictionary) {
        reduction_free(reduction);
        return NULL;
    }
    for (uint32_t j = 1; j <= dictionary->n; j++)
        reduction->slacks[dictionary->nonbasis[j]] =
            (slack_t){SLACK_INEQUALITY, BOUND_LOWER, false, j - 1};
    for (uint32_t i = 1; i <= dictionary->m; i++)
        reduction->slacks[dictionary->basis[i]] =
            (slack_t){SLACK_INEQUALITY, BOUND_LOWER, true, i - 1};
    return reduction;
}

static slack_t make_first_slack(const quantity_t *quantity, bool is_row, uint32_t index)
{
    slack_kind_t kind = quantity_is_fixed(quantity) ? SLACK_EQUALITY
                        : quantity->has_bound[BOUND_LOWER] || quantity->has_bound[BOUND_UPPER]
                            ? SLACK_INEQUALITY
                            : SLACK_FREE;
    return (slack_t){kind,
                     quantity->has_bound[BOUND_UPPER] && !quantity->has_bound[BOUND_LOWER]
                         ? BOUND_UPPER
                         : BOUND_LOWER,
                     is_row, index};
}

/* Fills `slacks` with one slack per column, then the row slacks, then the upper slacks of columns
 * with two bounds. Returns the slack count. */
static uint32_t list_slacks(slack_t *slacks, uint32_t *row_slacks, const lp_model_t *model)
{
    uint32_t slack_count = 0;
    for (uint32_t j = 0; j < model->columns.list.count; j++)
        slacks[++slack_count] = make_first_slack(&model->columns.list.items[j], false, j);
    for (uint32_t i = 0; i < model->rows.list.count; i++) {
        slack_t first_slack = make_first_slack(&model->rows.list.items[i], true, i);
        if (first_slack.kind == SLACK_FREE)
            continue;
        slacks[row_slacks[i] = ++slack_count] = first_slack;
        if (has_two_slacks(&model->rows.list.items[i]))
            slacks[++slack_count] = (slack_t){SLACK_INEQUALITY, BOUND_UPPER, true, i};
    }
    for (uint32_t j = 0; j < model->columns.list.count; j++)
        if (has_two_slacks(&model->columns.list.items[j]))
            slacks[++slack_count] = (slack_t){SLACK_INEQUALITY, BOUND_UPPER, false, j};
    return slack_count;
}

static void negate_row(dictionary_t *dictionary, uint32_t row)
{
    for (uint32_t j = 0; j <= dictionary->n; j++)
        mpq_neg(dictionary_get_entry(dictionary, row, j), dictionary_get_entry(dictionary, row, j));
}

static void negate_column(dictionary_t *dictionary, uint32_t column)
{
    for (uint32_t i = 0; i <= dictionary->m; i++)
        mpq_neg(dictionary_get_entry(dictionary, i, column),
                dictionary_get_entry(dictionary, i, column));
}

/* Expresses each slack in terms of the model's columns, then substitutes each column by its first
 * slack. */
static void fill_full_dictionary(reduction_t *reduction, const uint32_t *row_slacks)
{
    const lp_model_t *model = reduction->model;
    dictionary_t *dictionary = reduction->full_dictionary;
    mpq_t bound, product;
    mpq_inits(bound, product, NULL);
    mpq_set(dictionary_get_entry(dictionary, 0, 0), model->constant);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        mpq_set(dictionary_get_entry(dictionary, 0, j), model->columns.list.items[j - 1].cost);
    if (model->is_minimization)
        negate_row(dictionary, 0);
    for (size_t k = 0; k < model->entries.count; k++) {
        const model_entry_t *entry = &model->entries.items[k];
        uint32_t first_variable = row_slacks[entry->row];
        uint32_t slack_count =
            first_variable ? 1U + has_two_slacks(&model->rows.list.items[entry->row]) : 0;
        for (uint32_t v = first_variable; v < first_variable + slack_count; v++) {
            mpq_ptr cell = dictionary_get_entry(dictionary, v - dictionary->n, entry->column + 1);
            mpq_add(cell, cell, entry->value);
        }
    }
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        slack_t slack = reduction->slacks[dictionary->basis[i]];
        slack_get_bound(bound, model, slack);
        mpq_neg(dictionary_get_entry(dictionary, i, 0), bound);
        if (!slack.is_row)
            mpq_set_ui(dictionary_get_entry(dictionary, i, slack.index + 1), 1, 1);
        if (slack.side == BOUND_UPPER)
            negate_row(dictionary, i);
    }
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        slack_get_bound(bound, model, reduction->slacks[j]);
        for (uint32_t i = 0; mpq_sgn(bound) && i <= dictionary->m; i++) {
            if (!mpq_sgn(dictionary_get_entry(dictionary, i, j)))
                continue;
            mpq_mul(product, dictionary_get_entry(dictionary, i, j), bound);
            mpq_add(dictionary_get_entry(dictionary, i, 0), dictionary_get_entry(dictionary, i, 0),
                    product);
        }
        if (reduction->slacks[j].side == BOUND_UPPER)
            negate_column(dictionary, j);
    }
    mpq_clears(bound, product, NULL);
}

static bool build_full_dictionary(reduction_t *reduction, pdist_error *error)
{
    const lp_model_t *model = reduction->model;
    uint32_t *row_slacks = allocate_zeroed(model->rows.list.count, sizeof *row_slacks, error);
    if (!row_slacks)
        return false;
    uint32_t n = (uint32_t)model->columns.list.count;
    reduction->full_dictionary =
        dictionary_new(list_slacks(reduction->slacks, row_slacks, model) - n, n, error);
    if (reduction->full_dictionary)
        fill_full_dictionary(reduction, row_slacks);
    free(row_slacks);
    return reduction->full_dictionary != NULL;
}

static slack_t *get_row_slack(const reduction_t *reduction, uint32_t row)
{
    return &reduction->slacks[reduction->full_dictionary->basis[row]];
}

static slack_t *get_column_slack(const reduction_t *reduction, uint32_t column)
{
    return &reduction->slacks[reduction->full_dictionary->nonbasis[column]];
}

/* Returns the priority with which the nonbasic `slack` replaces an equality, or 0 if it cannot. */
static int get_entering_priority(const reduction_t *reduction, slack_t slack)
{
    if (slack.kind == SLACK_INEQUALITY)
        return slack_get_quantity(reduction->model, slack)->prefers_basis ? 2 : 1;
    return slack.kind == SLACK_FREE ? 3 : 0;
}

/* Returns the first column of highest priority with a nonzero entry in `row`, or 0. */
static uint32_t find_entering_column(const reduction_t *reduction, const sign_table_t *table,
                                     uint32_t row)
{
    uint32_t best_column = 0;
    int max_priority = 0;
    for (uint32_t j = 1; j <= table->n; j++) {
        if (!sign_table_get_sign(table, row, j))
            continue;
        const int priority =
            get_entering_priority(reduction, reduction->slacks[table->nonbasis[j]]);
        if (priority > max_priority) {
            max_priority = priority;
            best_column = j;
        }
    }
    return best_column;
}

static bool pivot_out_equalities(tableau_t *tableau, void *user_data, pdist_error *error)
{
    const reduction_t *reduction = user_data;
    for (uint32_t i = 1; i <= tableau->signs.m; i++) {
        if (reduction->slacks[tableau->signs.basis[i]].kind != SLACK_EQUALITY)
            continue;
        const uint32_t column = find_entering_column(reduction, &tableau->signs, i);
        if (column && !tableau_pivot(tableau, tableau, i, column, error))
            return false;
    }
    return true;
}

static bool pivot_out_and_store(tableau_t *tableau, void *user_data, pdist_error *error)
{
    const reduction_t *reduction = user_data;
    return pivot_out_equalities(tableau, user_data, error) &&
           tableau_store(reduction->full_dictionary, tableau);
}

/* Replaces equalities by the columns with `prefers_basis`, if there are any. */
static bool enter_preferred_columns(reduction_t *reduction, pdist_error *error)
{
    dictionary_t *dictionary = reduction->full_dictionary;
    bool *is_preferred = allocate_zeroed((size_t)dictionary->n + 1, sizeof(bool), error),
         has_preferred = false;
    if (!is_preferred)
        return false;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        has_preferred |= is_preferred[j] =
            slack_get_quantity(reduction->model, *get_column_slack(reduction, j))->prefers_basis;
    const bool ok =
        !has_preferred ||
        column_subset_run_task(dictionary, is_preferred, pivot_out_equalities, reduction, error);
    free(is_preferred);
    return ok;
}

static uint32_t find_next_equality(const reduction_t *reduction, uint32_t row)
{
    while (++row <= reduction->full_dictionary->m)
        if (get_row_slack(reduction, row)->kind == SLACK_EQUALITY)
            return row;
    return 0;
}

/* Pivots equality slacks out of the basis. An equality that cannot leave is either redundant or
 * proves infeasibility. */
static bool eliminate_equalities(reduction_t *reduction, pdist_error *error)
{
    dictionary_t *dictionary = reduction->full_dictionary;
    if (!enter_preferred_columns(reduction, error) ||
        (find_next_equality(reduction, 0) &&
         !tableau_run_task(dictionary, pivot_out_and_store, reduction, NULL, error)))
        return false;
    for (uint32_t i = 0; (i = find_next_equality(reduction, i));) {
        if (mpq_sgn(dictionary_get_entry(dictionary, i, 0)) > 0) {
            negate_row(dictionary, i);
            get_row_slack(reduction, i)->side = BOUND_UPPER;
        }
    }
    return true;
}

/* Returns the inequality row that first reaches zero as `column` moves in either direction, or 0.
 * Pivoting on it preserves feasibility. */
static uint32_t find_nearest_row(const reduction_t *reduction, uint32_t column)
{
    const dictionary_t *dictionary = reduction->full_dictionary;
    uint32_t best_row = 0;
    mpq_t distance, min_distance;
    mpq_inits(distance, min_distance, NULL);
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        if (get_row_slack(reduction, i)->kind != SLACK_INEQUALITY ||
            !mpq_sgn(dictionary_get_entry(dictionary, i, column)))
            continue;
        mpq_div(distance, dictionary_get_entry(dictionary, i, 0),
                dictionary_get_entry(dictionary, i, column));
        mpq_abs(distance, distance);
        if (!best_row || mpq_cmp(distance, min_distance) < 0) {
            mpq_swap(distance, min_distance);
            best_row = i;
        }
    }
    mpq_clears(distance, min_distance, NULL);
    return best_row;
}

/* Pivots free columns into the basis. A free column that no inequality bounds is a line in the
 * feasible set; it is oriented so that its reduced cost is nonnegative. */
static void eliminate_free_columns(reduction_t *reduction)
{
    dictionary_t *dictionary = reduction->full_dictionary;
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        if (get_column_slack(reduction, j)->kind != SLACK_FREE)
            continue;
        uint32_t row = find_nearest_row(reduction, j);
        if (row) {
            dictionary_pivot(dictionary, row, j);
        } else if (mpq_sgn(dictionary_get_entry(dictionary, 0, j)) < 0) {
            negate_column(dictionary, j);
            get_column_slack(reduction, j)->side = BOUND_UPPER;
        }
    }
}

static bool should_keep_row(const reduction_t *reduction, uint32_t row)
{
    slack_kind_t kind = get_row_slack(reduction, row)->kind;
    return kind == SLACK_INEQUALITY ||
           (kind == SLACK_EQUALITY &&
            mpq_sgn(dictionary_get_entry(reduction->full_dictionary, row, 0)));
}

static bool should_keep_column(const reduction_t *reduction, uint32_t column)
{
    slack_kind_t kind = get_column_slack(reduction, column)->kind;
    return kind == SLACK_INEQUALITY ||
           (kind == SLACK_FREE &&
            mpq_sgn(dictionary_get_entry(reduction->full_dictionary, 0, column)));
}

typedef struct {
    slack_t slack;
    pdist_var *label;
    uint64_t key;
} renumbering_entry_t;

static int compare_keys(const void *left, const void *right)
{
    const renumbering_entry_t *a = left, *b = right;
    return compare_u64(a->key, b->key);
}

/* Assigns the lowest numbers to the variables of the reduced dictionary: first those with a
 * `label_rank`, in that order, then the others in their previous order. */
static bool renumber_variables(reduction_t *reduction, pdist_error *error)
{
    dictionary_t *dictionary = reduction->full_dictionary;
    renumbering_entry_t *entries =
        allocate_zeroed(dictionary->max_variable, sizeof *entries, error);
    if (!entries)
        return false;
    for (uint32_t k = 1; k <= dictionary->max_variable; k++) {
        pdist_var *label =
            k <= dictionary->n ? &dictionary->nonbasis[k] : &dictionary->basis[k - dictionary->n];
        bool is_kept = k <= dictionary->n ? should_keep_column(reduction, k)
                                          : should_keep_row(reduction, k - dictionary->n);
        uint64_t rank = slack_get_quantity(reduction->model, reduction->slacks[*label])->label_rank;
        uint64_t group = !is_kept ? UINT32_MAX : rank ? rank : UINT32_MAX - 1;
        entries[k - 1] =
            (renumbering_entry_t){reduction->slacks[*label], label, group << 32 | *label};
    }
    qsort(entries, dictionary->max_variable, sizeof *entries, compare_keys);
    for (pdist_var v = 1; v <= dictionary->max_variable; v++)
        reduction->slacks[*entries[v - 1].label = v] = entries[v - 1].slack;
    free(entries);
    return true;
}

static dictionary_t *extract_reduced_dictionary(const reduction_t *reduction, pdist_error *error)
{
    const dictionary_t *full_dictionary = reduction->full_dictionary;
    uint32_t m = 0, n = 0;
    for (uint32_t i = 1; i <= full_dictionary->m; i++)
        m += should_keep_row(reduction, i);
    for (uint32_t j = 1; j <= full_dictionary->n; j++)
        n += should_keep_column(reduction, j);
    dictionary_t *dictionary = dictionary_new(m, n, error);
    for (uint32_t i = 0, row = 0; dictionary && i <= full_dictionary->m; i++) {
        if (i > 0 && full_dictionary->basis[i] > dictionary->max_variable)
            continue;
        for (uint32_t j = 0, column = 0; j <= full_dictionary->n; j++) {
            if (j > 0 && full_dictionary->nonbasis[j] > dictionary->max_variable)
                continue;
            dictionary->nonbasis[column] = full_dictionary->nonbasis[j];
            if (mpq_sgn(dictionary_get_entry(full_dictionary, i, j)))
                mpq_set(dictionary_get_entry(dictionary, row, column),
                        dictionary_get_entry(full_dictionary, i, j));
            column++;
        }
        dictionary->basis[row++] = full_dictionary->basis[i];
    }
    return dictionary;
}

/* Names the slacks 1..`max_variable`, appending apostrophes to a duplicate name until it is unique.
 * Returns NULL if out of memory. */
static name_table_t *create_slack_names(const reduction_t *reduction, pdist_var max_variable,
                                        pdist_error *error)
{
    name_table_t *names = names_new(error);
    buffer_t name = {0};
    while (names && names_get_count(names) < max_variable) {
        pdist_var previous_count = names_get_count(names);
        if (name.size == 0)
            slack_write_name(&name, reduction->model, reduction->slacks[previous_count + 1]);
        if (!buffer_check_error(&name, error) ||
            names_find_or_add(names, name.text, name.size, error) == PDIST_NO_VAR) {
            names_free(names);
            names = NULL;
        } else if (names_get_count(names) == previous_count) {
            buffer_add_char(&name, '\'');
        } else {
            buffer_reset(&name);
        }
    }
    buffer_clear(&name);
    return names;
}

reduction_t *reduction_create_from_model(dictionary_t **reduced, name_table_t **names,
                                         lp_model_t *model, pdist_error *error)
{
    *reduced = NULL;
    *names = NULL;
    reduction_t *reduction = reduction_new(model, error);
    if (reduction && build_full_dictionary(reduction, error) &&
        eliminate_equalities(reduction, error)) {
        eliminate_free_columns(reduction);
        *reduced = renumber_variables(reduction, error)
                       ? extract_reduced_dictionary(reduction, error)
                       : NULL;
        *names = *reduced ? create_slack_names(reduction, (*reduced)->max_variable, error) : NULL;
    }
    if (*names)
        return reduction;
    dictionary_free(*reduced);
    *reduced = NULL;
    reduction_free(reduction);
    return NULL;
}
