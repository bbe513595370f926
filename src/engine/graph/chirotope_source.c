/* Sign source for an oriented matroid program. Signs are looked up in the chirotope, without
 * pivoting. */
#include "engine/graph/source.h"

#include "engine/graph/table_source.h"

#include <string.h>

enum {
    LIST_CAPACITY = CHIROTOPE_MAX_ELEMENTS /* capacity of a 1-based variable list */
};

/* Sign table of the most recently queried basis. */
typedef struct {
    sign_table_t signs; /* Must be first: get_minor_sign casts it to the enclosing struct. */
    matroid_basis_t basis;
    pdist_var initial_rows[LIST_CAPACITY];
    pdist_var
        rows[LIST_CAPACITY]; /* Index 0 of `rows` (objective) and of `columns` (constant) is 0. */
    pdist_var columns[LIST_CAPACITY];
    uint32_t indices[LIST_CAPACITY];
    int8_t entries[LIST_CAPACITY * LIST_CAPACITY / 4];
} matroid_table_t;

typedef struct {
    table_source_t table_source;
    context_t *context;
    uint64_t loaded_nonbasis; /* nonbasis of `table`, as a set word */
    matroid_table_t table;
} chirotope_source_t;

static int get_minor_sign(const sign_table_t *signs, uint32_t a, uint32_t b, uint32_t j, uint32_t k)
{
    const matroid_table_t *table = (const matroid_table_t *)signs;
    return matroid_get_minor_sign(&table->basis, table->rows[a], table->rows[b], table->columns[j],
                                  table->columns[k]);
}

static void list_members(pdist_var *list, uint32_t *indices, pdist_set members)
{
    uint32_t count = 0;
    PDIST_FOR_EACH (variable, members)
        list[indices[variable] = ++count] = variable;
}

static void load_table(chirotope_source_t *self, pdist_set nonbasis)
{
    matroid_table_t *table = &self->table;
    const uint32_t m = table->signs.m, n = table->signs.n;
    list_members(table->rows, table->indices,
                 pdist_set_minus(self->table_source.base.variables, nonbasis));
    list_members(table->columns, table->indices, nonbasis);
    table->basis = matroid_make_basis(table->basis.program, table->basis.is_dual, table->rows, m,
                                      table->columns, n);
    int8_t *entry = table->entries;
    for (uint32_t i = 0; i <= m; i++)
        for (uint32_t j = 0; j <= n; j++)
            *entry++ =
                (int8_t)matroid_get_entry_sign(&table->basis, table->rows[i], table->columns[j]);
    self->loaded_nonbasis = nonbasis.word;
}

static const sign_table_t *get_table(table_source_t *table_source, const basis_query_t *query)
{
    chirotope_source_t *self = (chirotope_source_t *)table_source;
    if (self->loaded_nonbasis != query->nonbasis.word)
        load_table(self, query->nonbasis);
    return &self->table.signs;
}

static dictionary_t *build_dictionary(sign_source_t *base, const basis_query_t *query)
{
    chirotope_source_t *self = (chirotope_source_t *)base;
    const sign_table_t *table = get_table(&self->table_source, query);
    dictionary_t *dictionary = dictionary_new(table->m, table->n, &self->context->error);
    if (!dictionary)
        return NULL;
    dictionary->max_variable = table->max_variable;
    memcpy(dictionary->basis, table->basis, (dictionary->m + 1) * sizeof(pdist_var));
    memcpy(dictionary->nonbasis, table->nonbasis, (dictionary->n + 1) * sizeof(pdist_var));
    matroid_fill_dictionary(dictionary, self->table.basis.program, self->table.basis.is_dual);
    return dictionary;
}

static const source_methods_t METHODS = {
    .list_improving_edges = table_source_list_improving_edges,
    .get_edge = table_source_get_edge,
    .get_entry_sign = table_source_get_entry_sign,
    .has_zero_cost = table_source_has_zero_cost,
    .is_violated = table_source_is_violated,
    .list_tied_rows = table_source_list_tied_rows,
    .build_dictionary = build_dictionary,
};

static void init_table(matroid_table_t *table, const source_start_t *start)
{
    const dictionary_t *dictionary = start->dictionary;
    memcpy(table->initial_rows, dictionary->basis, (dictionary->m + 1) * sizeof(pdist_var));
    table->basis = (matroid_basis_t){.program = start->program->matroid, .is_dual = start->is_dual};
    table->signs = (sign_table_t){.m = dictionary->m,
                                  .n = dictionary->n,
                                  .max_variable = dictionary->max_variable,
                                  .initial_basis = table->initial_rows,
                                  .basis = table->rows,
                                  .nonbasis = table->columns,
                                  .positions = table->indices,
                                  .entries = table->entries,
                                  .get_minor_sign = get_minor_sign};
}

sign_source_t *chirotope_source_new(arena_t *arena, const source_start_t *start)
{
    chirotope_source_t *self = arena_alloc(arena, sizeof *self);
    if (!self)
        return NULL;
    *self =
        (chirotope_source_t){.table_source = {.base = {.methods = &METHODS, .kind = KIND_CHIROTOPE},
                                              .get_table = get_table},
                             .context = arena->context};
    if (!table_source_init(&self->table_source, arena, start->dictionary))
        return NULL;
    init_table(&self->table, start);
    load_table(self, self->table_source.base.columns);
    return &self->table_source.base;
}
