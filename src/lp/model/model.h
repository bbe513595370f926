/* A linear program as written in the input file: named columns and rows, each with optional
 * bounds. */
#ifndef LP_MODEL_MODEL_H
#define LP_MODEL_MODEL_H

#include "base/intern.h"
#include "lp/dictionary.h"
#include "lp/names.h"

typedef enum {
    BOUND_LOWER,
    BOUND_UPPER
} bound_side_t;

/* A column (a variable) or a row (a linear form in the variables). */
typedef struct {
    const char *name;
    bool has_bound[2];
    mpq_t bound[2];
    mpq_t cost;          /* Objective coefficient; columns only. */
    uint32_t label_rank; /* 1-based position in the label order, or 0 if the file specifies none. */
    bool prefers_basis;  /* A column that replaces an equality in the basis before the others do. */
} quantity_t;

typedef struct {
    uint32_t row;
    uint32_t column;
    mpq_t value;
} model_entry_t;

typedef struct {
    intern_table_t names;
    VECTOR(quantity_t) list;
} quantity_table_t;

typedef struct {
    bool has_objective;
    bool is_minimization;
    mpq_t constant;
    quantity_table_t columns;
    quantity_table_t rows;
    VECTOR(model_entry_t) entries; /* Entries with the same row and column are summed. */
    budget_t unlimited_budget;
    context_t context;
    arena_t arena;
} lp_model_t;

#define NO_QUANTITY UINT32_MAX

lp_model_t *model_new(pdist_error *error);
void model_free(lp_model_t *model);
/* Creates a maximization model whose columns are the nonbasic variables and whose rows are the
 * basic variables of `dictionary`, all nonnegative. Returns NULL on failure. */
lp_model_t *model_create_from_dictionary(const dictionary_t *dictionary, const name_table_t *names,
                                         pdist_error *error);

/* Returns the index of the quantity called `name`, or `NO_QUANTITY`. */
uint32_t quantity_table_find(const quantity_table_t *table, const char *name, size_t name_length);
/* Returns the index of the column called `name`, adding a nonnegative column if it is new. Returns
 * `NO_QUANTITY` if a size or memory limit is exceeded. */
uint32_t model_find_or_add_column(lp_model_t *model, const char *name, size_t name_length,
                                  pdist_error *error);
/* Returns the index of the row called `name`, adding a free row if it is new. Returns `NO_QUANTITY`
 * if a size or memory limit is exceeded. */
uint32_t model_find_or_add_row(lp_model_t *model, const char *name, size_t name_length,
                               pdist_error *error);
bool model_add_entry(lp_model_t *model, uint32_t row, uint32_t column, mpq_srcptr value,
                     pdist_error *error);

/* Sets the bound on `side` to `value`, or removes it if `value` is NULL. */
void quantity_set_bound(quantity_t *quantity, bound_side_t side, mpq_srcptr value);
bool quantity_is_fixed(const quantity_t *quantity);

#endif
