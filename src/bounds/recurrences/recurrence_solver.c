#include "bounds/recurrences/recurrence_solver.h"

#include "bounds/recurrences/expression.h"
#include "polytope/vertex_bound.h"

value_table_t *recurrence_solver_compute_table(recurrence_kind_t kind, index_range_t k,
                                               index_range_t l, bool is_approximate,
                                               bound_cache_t *cache, context_t *context)
{
    value_table_t *table = value_table_new(kind, k, l, &context->error);
    if (!table)
        return NULL;
    definition_table_t definitions;
    definition_table_init(&definitions, context);
    definitions.active_cache = cache;
    definitions.arithmetic.fraction_bits = is_approximate ? MIN_FRACTION_BITS : 0;
    definition_t *definition = expression_load_built_in(&definitions, kind);
    const bool ok = definition && expression_fill_table(table, &definitions, definition, k, l);
    definition_table_clear(&definitions);
    if (ok)
        return table;
    value_table_free(table);
    return NULL;
}

void recurrence_solver_compute_first_pivot_bound(mpq_t bound, uint32_t row_count, uint32_t l)
{
    const uint32_t doubled_saving = row_count == 0 || l == 0   ? 0
                                    : l == 2 && row_count >= 2 ? 2
                                                               : l - 1;
    const uint32_t denominator = 1 + doubled_saving % 2;
    mpz_ptr numerator = mpq_numref(bound);
    vertex_bound_count_pivots(numerator, row_count, l);
    if (denominator == 2)
        mpz_mul_2exp(numerator, numerator, 1);
    mpz_sub_ui(numerator, numerator, doubled_saving * denominator / 2);
    mpz_set_ui(mpq_denref(bound), denominator);
}

bool recurrence_solver_compute_value(mpq_t value, recurrence_kind_t kind, uint32_t k, uint32_t l,
                                     bound_cache_t *cache, context_t *context)
{
    value_table_t *table = recurrence_solver_compute_table(
        kind, index_range_create(k, k), index_range_create(l, l), false, cache, context);
    bool ok = table != NULL;
    if (ok)
        mpq_swap(value, table->cells->value.low);
    value_table_free(table);
    return ok;
}
