#include "engine/graph/table_source.h"

#include <string.h>

bool table_source_init(table_source_t *self, arena_t *arena, const dictionary_t *start)
{
    const pdist_set empty = set_create_empty(arena, start->max_variable);
    self->is_enforced = arena_alloc(arena, (start->max_variable + 1) * sizeof(bool));
    self->perturbed_rows = arena_alloc(arena, (start->max_variable + 2) * sizeof(pdist_var));
    if (context_has_error(arena->context))
        return false;
    self->base.last_variable = start->max_variable;
    self->base.columns = set_create_from_members(empty, start->nonbasis + 1, start->n);
    self->base.variables = pdist_set_union(
        self->base.columns, set_create_from_members(empty, start->basis + 1, start->m));
    return !context_has_error(arena->context);
}

static const sign_table_t *get_table(sign_source_t *base, const basis_query_t *query)
{
    table_source_t *self = (table_source_t *)base;
    return self->get_table(self, query);
}

/* Returns the basis at which the perturbation was reset, as a 1-based list for a ratio scope, or
 * NULL if it was never reset. */
static const pdist_var *list_perturbed_rows(table_source_t *self, const basis_query_t *query)
{
    uint32_t count = 0;
    const pdist_set rows = {query->subprogram ? query->subprogram->perturbed_basis : 0,
                            query->nonbasis.pool};
    PDIST_FOR_EACH (row, rows)
        self->perturbed_rows[++count] = row;
    return count ? self->perturbed_rows : NULL;
}

bool table_source_make_ratio_scope(ratio_scope_t *scope, table_source_t *self,
                                   const sign_table_t *table, const basis_query_t *query)
{
    const subprogram_t *subprogram = query->subprogram;
    *scope = (ratio_scope_t){0};
    if (!subprogram)
        return true;
    const pdist_set enforced = {subprogram->enforced, query->nonbasis.pool};
    for (uint32_t i = 1; i <= table->m; i++)
        self->is_enforced[table->basis[i]] = pdist_set_has(enforced, table->basis[i]);
    *scope = (ratio_scope_t){self->is_enforced, sign_table_find_row(table, subprogram->goal),
                             subprogram->goal_wins_ties, list_perturbed_rows(self, query)};
    return subprogram->goal == PDIST_OBJECTIVE || scope->increasing_row;
}

static source_edge_t compute_edge(const sign_table_t *table, uint32_t column,
                                  const ratio_scope_t *scope)
{
    const ratio_result_t result = ratio_find_leaving_row(table, column, scope);
    return (source_edge_t){table->nonbasis[column],
                           result.row ? table->basis[result.row] : PDIST_NO_VAR, result.is_tied};
}

size_t table_source_list_improving_edges(source_edge_t *edges, sign_source_t *base,
                                         const basis_query_t *query)
{
    const sign_table_t *table = get_table(base, query);
    ratio_scope_t scope;
    if (!table || !table_source_make_ratio_scope(&scope, (table_source_t *)base, table, query))
        return 0;
    size_t count = 0;
    for (uint32_t j = 1; j <= table->n; j++)
        if (sign_table_get_sign(table, scope.increasing_row, j) > 0)
            edges[count++] = compute_edge(table, j, &scope);
    return count;
}

source_edge_t table_source_get_edge(sign_source_t *base, const basis_query_t *query,
                                    pdist_var entering)
{
    const sign_table_t *table = get_table(base, query);
    return table ? compute_edge(table, sign_table_find_column(table, entering), &(ratio_scope_t){0})
                 : (source_edge_t){entering, PDIST_NO_VAR, false};
}

size_t table_source_list_tied_rows(pdist_var *rows, sign_source_t *base, const basis_query_t *query,
                                   pdist_step step)
{
    const sign_table_t *table = get_table(base, query);
    if (!table)
        return 0;
    ratio_scope_t scope;
    table_source_make_ratio_scope(&scope, (table_source_t *)base, table, query);
    const uint32_t leaving_row = sign_table_find_row(table, step.leaving);
    const uint32_t column = sign_table_find_column(table, step.entering);
    size_t count = 0;
    for (uint32_t i = 1; i <= table->m; i++)
        if (ratio_is_tied(table, i, leaving_row, column, &scope))
            rows[count++] = table->basis[i];
    return count;
}

bool table_source_locate_entry(uint32_t index[2], const sign_table_t *table, pdist_var row,
                               pdist_var column)
{
    index[0] = sign_table_find_row(table, row);
    index[1] = sign_table_find_column(table, column);
    return (index[0] || row == PDIST_OBJECTIVE) && (index[1] || column == PDIST_CONSTANT);
}

int table_source_get_entry_sign(sign_source_t *base, const basis_query_t *query, pdist_var row,
                                pdist_var column)
{
    const sign_table_t *table = get_table(base, query);
    uint32_t index[2];
    return table && table_source_locate_entry(index, table, row, column)
               ? sign_table_get_sign(table, index[0], index[1])
               : NO_SUCH_ENTRY;
}

bool table_source_has_zero_cost(sign_source_t *base, const basis_query_t *query)
{
    const sign_table_t *table = get_table(base, query);
    return table && memchr(table->entries + 1, 0, table->n);
}

bool table_source_is_violated(sign_source_t *base, const basis_query_t *query, pdist_var row)
{
    const sign_table_t *table = get_table(base, query);
    if (!table)
        return false;
    uint32_t index = sign_table_find_row(table, row);
    /* usually nonzero, which avoids building the list */
    int sign = sign_table_get_sign(table, index, 0);
    return sign ? sign < 0
                : ratio_row_is_violated(table, index,
                                        list_perturbed_rows((table_source_t *)base, query));
}
