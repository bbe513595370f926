#include "bounds/beta/recurrence_bound.h"

#include "polytope/vertex_bound.h"

static bool is_rule(const beta_plan_t *plan, const char *name)
{
    return plan->choice.rule == pdist_rule_find(name) && !plan->choice.is_dual;
}

const char *recurrence_bound_get_name(const beta_plan_t *plan)
{
    if (is_rule(plan, "msw"))
        return plan->strongly_active ? "msw(k+1-l,l)" : "msw(k,l)";
    if (is_rule(plan, "kalai"))
        return plan->strongly_active ? "kalai(k,l)" : "kalai(k+l,l)";
    return NULL;
}

/* Returns the argument k of the recurrence `kind` for `cell`. */
static uint32_t get_recurrence_argument(recurrence_kind_t kind, const beta_table_t *table,
                                        const beta_cell_t *cell)
{
    if (RECURRENCES[kind].k_kind == K_KIND_ROWS)
        return beta_table_get_row_count(table, cell);
    return table->plan.strongly_active ? cell->k : cell->k + cell->l;
}

static value_table_t *tabulate_recurrence(recurrence_kind_t kind, const beta_table_t *table,
                                          bound_cache_t *bound_cache, context_t *context)
{
    uint32_t min_k = UINT32_MAX, max_k = 0;
    for (const beta_cell_t *cell = table->cells; cell < table->cells + table->cell_count; cell++) {
        const uint32_t k = get_recurrence_argument(kind, table, cell);
        min_k = k < min_k ? k : min_k;
        max_k = k > max_k ? k : max_k;
    }
    return recurrence_solver_compute_table(kind, index_range_create(min_k, max_k), table->plan.l,
                                           false, bound_cache, context);
}

static bool is_first_pivot_bound(const beta_table_t *table, const beta_cell_t *cell)
{
    mpq_t bound;
    mpq_init(bound);
    recurrence_solver_compute_first_pivot_bound(bound, beta_table_get_row_count(table, cell),
                                                cell->l);
    const bool is_equal = mpq_equal(bound, cell->upper_bound);
    mpq_clear(bound);
    return is_equal;
}

bool recurrence_bound_covers_all_nondegenerate(const beta_table_t *table, const beta_cell_t *cell)
{
    const uint32_t row_count = beta_table_get_row_count(table, cell);
    mpq_t bound;
    mpq_init(bound);
    if (recurrence_bound_get_name(&table->plan))
        recurrence_solver_compute_first_pivot_bound(bound, row_count, cell->l);
    else
        vertex_bound_count_pivots(mpq_numref(bound), row_count, cell->l);
    const bool is_covered = table->has_vertex_bound && mpq_cmp(cell->upper_bound, bound) >= 0;
    mpq_clear(bound);
    return is_covered;
}

void recurrence_bound_add_stored_cells(bound_cache_t *bound_cache)
{
    static const struct {
        uint32_t k;
        uint32_t l;
        const char *value;
    } cells[] = {
#include "bounds/beta/exact_cells.inc"
    };
    mpq_t value;
    mpq_init(value);
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
        mpq_set_str(value, cells[i].value, 10);
        bound_cache_add_bound(bound_cache,
                              &(beta_parameters_t){.choice.rule = pdist_rule_find("msw"),
                                                   .k = cells[i].k,
                                                   .l = cells[i].l},
                              value);
    }
    mpq_clear(value);
}

/* If the recurrence value `value` is below `cell->upper_bound`, stores it there and updates
 * `cell->proof`. */
static void update_upper_bound(const beta_table_t *table, beta_cell_t *cell, mpq_srcptr value)
{
    if (mpq_cmp(value, cell->upper_bound) >= 0)
        return;
    mpq_set(cell->upper_bound, value);
    cell->proof = is_first_pivot_bound(table, cell) ? PROOF_FIRST_PIVOT
                  : is_rule(&table->plan, "msw")    ? PROOF_LEMMA_6
                                                    : PROOF_LEMMA_9;
}

void recurrence_bound_evaluate_cells(beta_table_t *table, context_t *context)
{
    const recurrence_kind_t kind = is_rule(&table->plan, "msw") ? RECURRENCE_MSW : RECURRENCE_KALAI;
    value_table_t *values = recurrence_bound_get_name(&table->plan)
                                ? tabulate_recurrence(kind, table, NULL, context)
                                : NULL;
    for (beta_cell_t *cell = table->cells; values && cell < table->cells + table->cell_count;
         cell++) {
        const table_cell_t *entry =
            value_table_find_cell(values, get_recurrence_argument(kind, table, cell), cell->l);
        cell->has_recurrence = entry != NULL;
        if (entry) {
            mpq_set(cell->recurrence_value, entry->value.low);
            update_upper_bound(table, cell, cell->recurrence_value);
        }
    }
    value_table_free(values);
}

void recurrence_bound_tighten_cells(beta_table_t *table, bound_cache_t *bound_cache,
                                    context_t *context)
{
    const bool is_msw = is_rule(&table->plan, "msw");
    const recurrence_kind_t kind = is_msw                        ? RECURRENCE_MSW_SHARP
                                   : table->plan.strongly_active ? RECURRENCE_KALAI_SHARP
                                                                 : RECURRENCE_KALAI_ROWS_SHARP;
    value_table_t *values = recurrence_bound_get_name(&table->plan)
                                ? tabulate_recurrence(kind, table, bound_cache, context)
                                : NULL;
    for (beta_cell_t *cell = table->cells; values && cell < table->cells + table->cell_count;
         cell++) {
        const table_cell_t *entry =
            value_table_find_cell(values, get_recurrence_argument(kind, table, cell), cell->l);
        if (entry && cell->status == CELL_UNFINISHED)
            update_upper_bound(table, cell, entry->value.low);
    }
    value_table_free(values);
}
