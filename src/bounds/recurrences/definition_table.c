/* The lifetime of a definition table, and the entry points of the evaluator. */
#include "bounds/recurrences/evaluator.h"

void definition_table_init(definition_table_t *definitions, context_t *context)
{
    *definitions = (definition_table_t){
        .context = context, .active_cache = &definitions->cache, .precision = MIN_PRECISION};
    arena_init(&definitions->arena, context);
    intern_init(&definitions->calls, &definitions->arena);
    arithmetic_init(&definitions->arithmetic, &definitions->arena);
    arithmetic_init(&definitions->formula_arithmetic, &definitions->arena);
    definitions->temporaries = definition_table_create_temporary(definitions);
}

void definition_table_clear(definition_table_t *definitions)
{
    if (!definitions->context)
        return;
    for (size_t i = 0; i < definitions->constants.count; i++)
        mpq_clear(definitions->constants.items[i]);
    for (size_t i = 0; i < definitions->scalars.count; i++)
        scalar_clear(definitions->scalars.items[i]);
    for (size_t i = 0; i < definitions->entries.count; i++)
        column_scan_reset(&definitions->entries.items[i].scan, definitions->context);
    for (size_t i = 0; i < BUILT_IN_COUNT; i++) {
        column_scan_reset(&definitions->built_ins[i].scan, definitions->context);
        source_clear(&definitions->built_in_sources[i]);
    }
    if (definitions->reserved_bytes)
        context_release_bytes(definitions->context, definitions->reserved_bytes);
    arithmetic_clear(&definitions->arithmetic);
    arithmetic_clear(&definitions->formula_arithmetic);
    bound_cache_clear(&definitions->cache);
    arena_clear(&definitions->arena);
}

bool definition_table_register_scalar(definition_table_t *definitions, scalar_t *x)
{
    scalar_t **entry = VECTOR_PUSH(&definitions->arena, definitions->scalars);
    if (entry)
        scalar_init(*entry = x);
    return entry != NULL;
}

bool definition_table_reserve_limbs(definition_table_t *definitions, size_t limb_count)
{
    const size_t byte_count = limb_count * sizeof(mp_limb_t);
    if (byte_count && !context_reserve_bytes(definitions->context, byte_count))
        return false;
    definitions->reserved_bytes += byte_count;
    return true;
}

temporary_t *definition_table_create_temporary(definition_table_t *definitions)
{
    temporary_t *temporary = arena_alloc_array(&definitions->arena, sizeof *temporary);
    return temporary && definition_table_register_scalar(definitions, &temporary->value) ? temporary
                                                                                         : NULL;
}

/* Prepares another attempt if the last evaluation failed only for lack of precision. The precision
 * of fixed-point values cannot change. */
static bool try_raise_precision(definition_table_t *definitions)
{
    if (!definitions->is_imprecise || definitions->precision >= MAX_PRECISION)
        return false;
    definitions->is_imprecise = false;
    definitions->precision *= 4;
    context_clear_error(definitions->context);
    return true;
}

static bool fill_cell(table_cell_t *cell, definition_table_t *definitions, definition_t *definition)
{
    const node_t call = {NODE_CALL, 0, definition->body->source, .text = definition->name};
    scope_t scope = {definitions, &definitions->arithmetic, definition, .is_integer = true};
    scope.integers[definition->is_transposed] = cell->k;
    scope.integers[!definition->is_transposed] = cell->l;
    definitions->precision = MIN_PRECISION;
    definitions->is_imprecise = false;
    const scalar_t *value;
    while (!(value = evaluator_call_definition(&scope, &call, definitions->temporaries)))
        if (definitions->arithmetic.fraction_bits || !try_raise_precision(definitions))
            return false;
    scalar_get_enclosure(scope.arithmetic, &cell->value, value);
    return definition_table_reserve_limbs(definitions, enclosure_count_limbs(&cell->value)) &&
           context_poll(definitions->context, 1 + scalar_count_limbs(value));
}

bool expression_fill_table(value_table_t *table, definition_table_t *definitions,
                           definition_t *definition, index_range_t k, index_range_t l)
{
    if (definition->is_built_in &&
        !proved_bound_prepare_cache(definitions, definition, k.last, l.last))
        return false;
    stack_guard_init(&definitions->stack);
    const bool is_transposed = definition->is_transposed;
    definition->extent[is_transposed] = k.last;
    definition->extent[!is_transposed] = l.last;
    for (size_t index = 0; index < k.count * l.count; index++) { /* in the order of a scan */
        const size_t i = is_transposed ? index / l.count : index % k.count,
                     j = is_transposed ? index % l.count : index / k.count;
        const table_cell_t *cell = table->count == k.count * l.count
                                       ? &table->cells[i * l.count + j]
                                       : value_table_find_cell(table, index_range_get_value(k, i),
                                                               index_range_get_value(l, j));
        if (cell && !fill_cell(&table->cells[cell - table->cells], definitions, definition))
            return false;
    }
    return true;
}

static bool evaluate_formula(enclosure_t *result, definition_table_t *definitions,
                             const node_t *expression, const table_cell_t *cell)
{
    scope_t scope = {definitions, &definitions->formula_arithmetic, .integers = {cell->k, cell->l}};
    scope.is_integer = expression->variable_mask >> 2 == 0;
    const enclosure_t *inputs[] = {NULL, NULL, &cell->value, definitions->free_constant};
    temporary_t *top = definitions->temporaries;
    for (size_t slot = 0; top && slot <= FREE_CONSTANT_SLOT; slot++) {
        scope.variables[slot] = scalar_set_integer(&top->value, scope.integers[slot]);
        if (inputs[slot] && expression->variable_mask >> slot & 1) {
            enclosure_set(scope.arithmetic->operands, inputs[slot]);
            scalar_move_enclosure(scope.arithmetic, &top->value, scope.arithmetic->operands);
        }
        top = evaluator_get_next_temporary(&scope, top);
    }
    const scalar_t *value = top ? evaluator_compute_node(&scope, expression, top) : NULL;
    if (value)
        scalar_get_enclosure(scope.arithmetic, result, value);
    return value && context_poll(definitions->context, 1);
}

bool expression_evaluate_at_cell(enclosure_t *result, definition_table_t *definitions,
                                 const node_t *expression, const table_cell_t *cell,
                                 uint32_t precision)
{
    stack_guard_init(&definitions->stack);
    definitions->precision = precision;
    definitions->is_imprecise = false;
    while (!evaluate_formula(result, definitions, expression, cell))
        if (!try_raise_precision(definitions))
            return false;
    return true;
}
