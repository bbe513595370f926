#include "bounds/beta/beta_table.h"

#include "analysis/analysis.h"
#include "base/parallel.h"
#include "polytope/oriented_program.h"
#include "polytope/vertex_bound.h"

#include <stdlib.h>

/* Within these limits an enumeration takes at most minutes. */
enum {
    MAX_FACET_COUNT = 10,
    MAX_VERTEX_COUNT = 20,
    MAX_SLOW_PATH_VERTEX_COUNT = 10
};

beta_parameters_t beta_table_get_cell_parameters(const beta_table_t *table, const beta_cell_t *cell)
{
    const beta_plan_t *plan = &table->plan;
    return (beta_parameters_t){plan->choice, plan->strongly_active, cell->k, cell->l,
                               plan->thread_count};
}

uint32_t beta_table_get_row_count(const beta_table_t *table, const beta_cell_t *cell)
{
    const beta_parameters_t parameters = beta_table_get_cell_parameters(table, cell);
    return beta_parameters_get_row_count(&parameters);
}

uint32_t beta_table_get_vertex_bound(const beta_table_t *table, const beta_cell_t *cell)
{
    return vertex_bound_count_vertices(beta_table_get_row_count(table, cell), cell->l);
}

bool beta_table_can_enumerate(const beta_table_t *table, const beta_cell_t *cell)
{
    return !table->unsupported_reason &&
           sphere_supports_size(beta_table_get_row_count(table, cell), cell->l) &&
           beta_table_get_vertex_bound(table, cell) <= VERTEX_SET_SIZE;
}

bool beta_table_should_enumerate(const beta_table_t *table, const beta_cell_t *cell)
{
    const uint32_t vertex_count = beta_table_get_vertex_bound(table, cell);
    if (vertex_count == 1 || !beta_table_can_enumerate(table, cell))
        return false;
    if (table->plan.is_exhaustive || vertex_count <= MAX_SLOW_PATH_VERTEX_COUNT)
        return true;
    return table->has_fast_path &&
           (cell->l == 2 || (beta_table_get_row_count(table, cell) + cell->l <= MAX_FACET_COUNT &&
                             vertex_count <= MAX_VERTEX_COUNT));
}

static const char *get_unsupported_reason(const rule_config_t *choice)
{
    const char *reason = oriented_program_get_unsupported_reason(choice);
    if (reason || choice->rule->flags & PDIST_RULE_SYMMETRIC)
        return reason;
    return FORMAT_FLAG_MESSAGE(script_cast_rule(choice->rule),
                               "may depend on labels, because it lacks the flag ", SYMMETRIC,
                               symmetric);
}

static bool check_rule(const rule_config_t *choice, pdist_error *error)
{
    pdist_program *program =
        program_create_from_dictionary(dictionary_new(1, 1, error), NULL, error);
    const bool ok =
        program &&
        analysis_validate(&(pdist_analysis){.program = program, .rule_config = *choice}, error);
    pdist_program_free(program);
    return ok;
}

void beta_table_init_cell(const beta_table_t *table, beta_cell_t *cell, uint32_t k, uint32_t l)
{
    beta_cell_init(cell, k, l);
    cell->proof = table->has_vertex_bound ? PROOF_VERTEX_COUNT : PROOF_NONE;
    vertex_bound_count_pivots(mpq_numref(cell->upper_bound), beta_table_get_row_count(table, cell),
                              l);
}

bool beta_table_init(beta_table_t *table, const beta_plan_t *plan, context_t *context)
{
    *table = (beta_table_t){.plan = *plan};
    definition_table_init(&table->definitions, context);
    if (!check_rule(&plan->choice, &context->error) ||
        (plan->reference_expression &&
         !formula_parse(&table->reference_formula, &table->definitions, plan->reference_name,
                        plan->reference_expression, NULL)))
        return false;
    table->plan.thread_count = parallel_resolve_thread_count(plan->thread_count);
    table->definitions.cache.thread_count = table->plan.thread_count;
    table->unsupported_reason = get_unsupported_reason(&plan->choice);
    table->has_vertex_bound =
        !plan->choice.is_dual &&
        !(plan->choice.rule->flags &
          (PDIST_RULE_ANY_BASIS | PDIST_RULE_ARTIFICIAL | PDIST_RULE_REVISITS));
    const size_t width = plan->l.count, cell_count = plan->k.count * width;
    table->cells = allocate_zeroed(cell_count, sizeof *table->cells, &context->error);
    for (size_t i = 0; table->cells && i < cell_count; table->cell_count = ++i)
        beta_table_init_cell(table, &table->cells[i], index_range_get_value(plan->k, i / width),
                             index_range_get_value(plan->l, i % width));
    table->has_fast_path = table->cells && !table->unsupported_reason &&
                           enumeration_has_fast_path(&plan->choice, context);
    return !context_has_error(context);
}

void beta_table_clear(beta_table_t *table)
{
    for (size_t i = 0; i < table->cell_count; i++)
        beta_cell_clear(&table->cells[i]);
    free(table->cells);
    formula_clear(&table->reference_formula);
    definition_table_clear(&table->definitions);
}
