/* The bounds that cap the tightened recurrences. */
#include "bounds/recurrences/evaluator.h"

bool proved_bound_prepare_cache(definition_table_t *definitions, const definition_t *definition,
                                uint32_t k, uint32_t l)
{
    const beta_parameters_t parameters = definition->bound_parameters;
    if (!parameters.choice.rule)
        return true;
    context_t *context = definitions->context;
    bound_cache_t *cache = definitions->active_cache;
    const size_t old_count = cache->count;
    /* For l >= 3, the number of strongly active constraints exceeds the row count by at least 2. */
    const uint32_t row_count = parameters.strongly_active && k >= 2 ? k - 2 : k;
    bound_cache_compute_missing(cache, parameters, row_count, l, context);
    if (definition == &definitions->built_ins[RECURRENCE_KALAI_ROWS_SHARP])
        bound_cache_compute_missing(
            cache, definitions->built_ins[RECURRENCE_KALAI_SHARP_BY_ROWS].bound_parameters,
            row_count, l, context);
    /* A scan may have passed a new cell without its bound. */
    for (size_t i = 0; cache->count != old_count && i < BUILT_IN_COUNT; i++)
        if (RECURRENCES[i].cached_rule_name)
            column_scan_reset(&definitions->built_ins[i].scan, context);
    return !context_has_error(context);
}

scalar_t *proved_bound_compute_node(const scope_t *scope, const node_t *node, temporary_t *top)
{
    beta_parameters_t parameters = scope->definition->bound_parameters;
    parameters.k = (uint32_t)evaluator_compute_integer(scope, node->first_operand);
    parameters.l = (uint32_t)evaluator_compute_integer(scope, node->first_operand->next);
    enclosure_t *bound = scope->arithmetic->operands;
    bound->is_exact = true;
    recurrence_solver_compute_first_pivot_bound(
        bound->low, beta_parameters_get_row_count(&parameters), parameters.l);
    mpq_srcptr cached_bound = bound_cache_find_bound(scope->definitions->active_cache, &parameters);
    if (cached_bound && mpq_cmp(cached_bound, bound->low) < 0)
        mpq_set(bound->low, cached_bound);
    scalar_move_enclosure(scope->arithmetic, &top->value, bound);
    return &top->value;
}
