#include "lp/model/model.h"

#include <stdlib.h>
#include <string.h>

lp_model_t *model_new(pdist_error *error)
{
    lp_model_t *model = allocate_zeroed(1, sizeof *model, error);
    if (!model)
        return NULL;
    mpq_init(model->constant);
    budget_init(&model->unlimited_budget, 0, 0);
    context_init(&model->context, &model->unlimited_budget);
    arena_init(&model->arena, &model->context);
    intern_init(&model->columns.names, &model->arena);
    intern_init(&model->rows.names, &model->arena);
    return model;
}

static void clear_quantities(quantity_table_t *table)
{
    for (size_t i = 0; i < table->list.count; i++) {
        quantity_t *quantity = &table->list.items[i];
        mpq_clears(quantity->bound[BOUND_LOWER], quantity->bound[BOUND_UPPER], quantity->cost,
                   NULL);
    }
}

void model_free(lp_model_t *model)
{
    if (!model)
        return;
    clear_quantities(&model->columns);
    clear_quantities(&model->rows);
    for (size_t i = 0; i < model->entries.count; i++)
        mpq_clear(model->entries.items[i].value);
    mpq_clear(model->constant);
    arena_clear(&model->arena);
    free(model);
}

uint32_t quantity_table_find(const quantity_table_t *table, const char *name, size_t name_length)
{
    return intern_find_key(&table->names, name, name_length);
}

static uint32_t find_or_add_quantity(lp_model_t *model, quantity_table_t *table, const char *name,
                                     size_t name_length, pdist_error *error)
{
    uint32_t index = intern_add_key(&table->names, name, name_length);
    quantity_t *quantity =
        index == table->list.count ? VECTOR_PUSH(&model->arena, table->list) : NULL;
    if (quantity) {
        quantity->name = (const char *)intern_get_key(&table->names, index)->words;
        quantity->has_bound[BOUND_LOWER] = table == &model->columns;
        mpq_inits(quantity->bound[BOUND_LOWER], quantity->bound[BOUND_UPPER], quantity->cost, NULL);
    }
    bool ok = context_finish(&model->context, error) &&
              dictionary_check_size(model->rows.list.count, model->columns.list.count, error);
    return ok ? index : NO_QUANTITY;
}

uint32_t model_find_or_add_column(lp_model_t *model, const char *name, size_t name_length,
                                  pdist_error *error)
{
    return find_or_add_quantity(model, &model->columns, name, name_length, error);
}

uint32_t model_find_or_add_row(lp_model_t *model, const char *name, size_t name_length,
                               pdist_error *error)
{
    return find_or_add_quantity(model, &model->rows, name, name_length, error);
}

bool model_add_entry(lp_model_t *model, uint32_t row, uint32_t column, mpq_srcptr value,
                     pdist_error *error)
{
    if (mpq_sgn(value) == 0)
        return true;
    if (model->entries.count == DICTIONARY_MAX_ENTRIES)
        return FAIL(error, PDIST_ERROR_INPUT, "entry count exceeds the limit of %d",
                    DICTIONARY_MAX_ENTRIES);
    model_entry_t *entry = VECTOR_PUSH(&model->arena, model->entries);
    if (entry) {
        entry->row = row;
        entry->column = column;
        mpq_init(entry->value);
        mpq_set(entry->value, value);
    }
    return context_finish(&model->context, error);
}

void quantity_set_bound(quantity_t *quantity, bound_side_t side, mpq_srcptr value)
{
    quantity->has_bound[side] = value != NULL;
    if (value)
        mpq_set(quantity->bound[side], value);
}

bool quantity_is_fixed(const quantity_t *quantity)
{
    return quantity->has_bound[BOUND_LOWER] && quantity->has_bound[BOUND_UPPER] &&
           mpq_equal(quantity->bound[BOUND_LOWER], quantity->bound[BOUND_UPPER]);
}

static bool fill_from_dictionary(lp_model_t *model, const dictionary_t *dictionary,
                                 const name_table_t *names, pdist_error *error)
{
    model->has_objective = true;
    mpq_set(model->constant, dictionary_get_entry(dictionary, 0, 0));
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        const char *name = names_get_name(names, dictionary->nonbasis[j]);
        if (model_find_or_add_column(model, name, strlen(name), error) == NO_QUANTITY)
            return false;
        mpq_set(model->columns.list.items[j - 1].cost, dictionary_get_entry(dictionary, 0, j));
    }
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        const char *name = names_get_name(names, dictionary->basis[i]);
        if (model_find_or_add_row(model, name, strlen(name), error) == NO_QUANTITY)
            return false;
        quantity_t *row = &model->rows.list.items[i - 1];
        row->has_bound[BOUND_LOWER] = true;
        mpq_neg(row->bound[BOUND_LOWER], dictionary_get_entry(dictionary, i, 0));
        for (uint32_t j = 1; j <= dictionary->n; j++)
            if (!model_add_entry(model, i - 1, j - 1, dictionary_get_entry(dictionary, i, j),
                                 error))
                return false;
    }
    return true;
}

lp_model_t *model_create_from_dictionary(const dictionary_t *dictionary, const name_table_t *names,
                                         pdist_error *error)
{
    lp_model_t *model = model_new(error);
    if (model && fill_from_dictionary(model, dictionary, names, error))
        return model;
    model_free(model);
    return NULL;
}
