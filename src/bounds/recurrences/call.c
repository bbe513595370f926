/* Evaluates calls. A definition is evaluated top-down with memoization, which visits only the
 * values that are needed. Once those are a significant part of the rectangle below the arguments,
 * the evaluation is interrupted and a column scan takes over. */
#include "bounds/recurrences/evaluator.h"

#include <stdlib.h>

enum {
    MAX_CALL_DEPTH = 50000,
    MAX_ARGUMENT_LIMBS = 64,
    MAX_SCAN_ARGUMENT = 2 * RECURRENCE_MAX_ARGUMENT,
    /* A scan starts after MIN_EVALUATION_LIMIT evaluations, plus one for this many of its cells. */
    CELLS_PER_EVALUATION = 256,
    MIN_EVALUATION_LIMIT = 32,
    MAX_SCAN_CELLS = 1 << 30
};

typedef struct cached_call {
    scalar_t value;  /* SCALAR_NONE if it is unknown */
    bool is_pending; /* the call is being evaluated */
} cached_call_t;

/* Returns the ID of the call in `callee`, or INTERN_NONE on failure. */
static uint32_t intern_call(const scope_t *callee)
{
    definition_table_t *definitions = callee->definitions;
    const uint32_t arity = callee->definition->arity;
    if (callee->is_integer) {
        /* The first word is 0, unlike that of a textual key. */
        long key[MAX_PARAMETERS + 2] = {0, (long)(uintptr_t)callee->definition};
        for (uint32_t i = 0; i < arity; i++)
            key[i + 2] = callee->integers[i];
        return intern_add_key(&definitions->calls, key, (arity + 2) * sizeof *key);
    }
    buffer_t key = {0};
    buffer_printf(&key, "%p", (void *)callee->definition);
    for (uint32_t i = 0; i < arity; i++) {
        scalar_get_enclosure(callee->arithmetic, callee->arithmetic->operands,
                             callee->variables[i]);
        buffer_add_char(&key, ' ');
        buffer_add_rational(&key, callee->arithmetic->operands->low);
    }
    const uint32_t call_id = buffer_check_error(&key, &definitions->context->error)
                                 ? intern_add_key(&definitions->calls, key.text, key.size)
                                 : INTERN_NONE;
    buffer_clear(&key);
    return call_id;
}

/* Returns the cache entry of the call in `callee`, adding it if it is new, or NULL on failure. */
static cached_call_t *get_cached_call(const scope_t *callee)
{
    definition_table_t *definitions = callee->definitions;
    const uint32_t call_id = intern_call(callee);
    if (call_id != definitions->results.count)
        return call_id < definitions->results.count ? definitions->results.items[call_id] : NULL;
    cached_call_t *entry = arena_alloc_array(&definitions->arena, sizeof *entry);
    cached_call_t **slot = entry && definition_table_register_scalar(definitions, &entry->value)
                               ? VECTOR_PUSH(&definitions->arena, definitions->results)
                               : NULL;
    return slot ? *slot = entry : NULL;
}

scalar_t *evaluator_compute_body(scope_t *callee, const node_t *call, temporary_t *top)
{
    scalar_t *value = evaluator_compute_node(callee, callee->definition->body, top);
    if (!value || !scalar_is_irrational(value))
        return value;
    callee->definitions->is_imprecise = true;
    evaluator_set_error(callee, call,
                        "the value is not rational; the option 'approx' gives an enclosure");
    return NULL;
}

/* Returns whether the top-down evaluation in `callee` may start. If not, it sets an error,
 * interrupts the definition, or merely fails the current cell of a scan. */
static bool can_descend(const scope_t *callee, const node_t *call)
{
    definition_table_t *definitions = callee->definitions;
    definition_t *definition = callee->definition;
    const bool is_too_deep = definitions->depth == MAX_CALL_DEPTH;
    definition->evaluation_count++;
    if (definition->active_count && definition->scan.is_active)
        return false; /* outside its columns, a scan may use only base cases */
    if (definition->active_count && definition->evaluation_limit &&
        (is_too_deep || definition->evaluation_count > definition->evaluation_limit)) {
        definitions->interrupted = definition;
        return false;
    }
    return is_too_deep
               ? evaluator_set_error(callee, call,
                                     "call depth exceeds 50000: the definition may not terminate")
               : context_poll(definitions->context, 8);
}

static scalar_t *evaluate_top_down(scope_t *callee, const node_t *call, temporary_t *top)
{
    definition_table_t *definitions = callee->definitions;
    cached_call_t *entry = get_cached_call(callee);
    if (!entry || entry->value.kind != SCALAR_NONE)
        return entry ? &entry->value : NULL;
    if (entry->is_pending)
        evaluator_set_error(callee, call, "infinite recursion: a value depends on itself");
    if (entry->is_pending || !can_descend(callee, call))
        return NULL;
    entry->is_pending = true;
    definitions->depth++;
    callee->definition->active_count++;
    scalar_t *value = evaluator_compute_body(callee, call, top);
    callee->definition->active_count--;
    definitions->depth--;
    entry->is_pending = false;
    if (!value || !definition_table_reserve_limbs(definitions, scalar_count_limbs(value)))
        return NULL;
    evaluator_store_value(&entry->value, value, top);
    return &entry->value;
}

/* Returns the number of top-down evaluations after which `definition` is scanned up to `k` and `l`,
 * or 0 if the rectangle is too large. */
static size_t compute_evaluation_limit(const definition_t *definition, long k, long l)
{
    const long cell_count = ((k > definition->extent[0] ? k : definition->extent[0]) + 1) *
                            ((l > definition->extent[1] ? l : definition->extent[1]) + 1);
    return cell_count > MAX_SCAN_CELLS
               ? 0
               : MIN_EVALUATION_LIMIT + (size_t)cell_count / CELLS_PER_EVALUATION;
}

/* Copies `value`, which a later evaluation could overwrite, to `top`. Returns NULL if it is NULL.
 */
static scalar_t *copy_value(const scalar_t *value, temporary_t *top)
{
    if (value)
        scalar_set(&top->value, value);
    return value ? &top->value : NULL;
}

/* Evaluates a call at `k` and `l` that is not nested in another call of its definition. */
static scalar_t *evaluate_outermost_call(scope_t *callee, const node_t *call, long k, long l,
                                         temporary_t *top)
{
    definition_table_t *definitions = callee->definitions;
    definition_t *definition = callee->definition;
    if (!definition->is_built_in && !definition->scan.height) {
        definition->evaluation_limit = compute_evaluation_limit(definition, k, l);
        scalar_t *value = evaluate_top_down(callee, call, top);
        definition->evaluation_limit = 0;
        if (definitions->interrupted != definition)
            return value;
        definitions->interrupted = NULL;
    }
    const scalar_t *cell = column_scan_reach_cell(definitions, definition, k, l, top);
    if (cell || definitions->interrupted || context_has_error(definitions->context))
        return copy_value(cell, top);
    definition->is_scan_disabled = true;
    return evaluate_top_down(callee, call, top); /* finds the value, or the cause of the failure */
}

scalar_t *evaluator_call_definition(scope_t *callee, const node_t *call, temporary_t *top)
{
    definition_t *definition = callee->definition;
    if (!definition->is_memoized)
        return evaluator_compute_body(callee, call, top);
    const long k = callee->integers[0], l = definition->arity == 2 ? callee->integers[1] : 0;
    if (!callee->is_integer || definition->arity > 2 || k < 0 || l < 0 || k > MAX_SCAN_ARGUMENT ||
        l > MAX_SCAN_ARGUMENT)
        return evaluate_top_down(callee, call, top);
    column_scan_t *scan = &definition->scan;
    const scalar_t *cell = column_scan_find_cell(definition, k, l);
    if (cell)
        return copy_value(cell, top);
    const long age = scan->column_count - 1 - l;
    if (scan->is_active && age >= 0 && k < (age ? scan->height : scan->filled_count + 1)) {
        if ((size_t)age > scan->ring_mask)
            scan->missed_distance = age;
        return NULL; /* the cell is evicted, has no value, or is the one being evaluated */
    }
    return scan->is_active || definition->active_count || definition->is_scan_disabled
               ? evaluate_top_down(callee, call, top)
               : evaluate_outermost_call(callee, call, k, l, top);
}

/* Binds the parameter `slot` of `callee` to `argument`, and stores it in `top`. */
static bool bind_argument(scope_t *callee, uint32_t slot, scope_t *scope, const node_t *call,
                          const node_t *argument, temporary_t *top)
{
    const scalar_t *value = evaluator_compute_node(scope, argument, top);
    if (!value)
        return false;
    scalar_t *parameter = callee->variables[slot] = &top->value;
    if (value->kind == SCALAR_SMALL) {
        scalar_set(parameter, value);
    } else {
        enclosure_t *x = scope->arithmetic->operands;
        scalar_get_enclosure(scope->arithmetic, x, value);
        scope->definitions->is_imprecise = !x->is_exact;
        if (!x->is_exact)
            return evaluator_set_error(scope, call, "an argument is not rational");
        if (mpz_size(mpq_numref(x->low)) + mpz_size(mpq_denref(x->low)) > MAX_ARGUMENT_LIMBS)
            return evaluator_set_error(scope, call,
                                       "argument too large: the definition may not terminate");
        scalar_move_enclosure(callee->arithmetic, parameter, x);
        if (parameter->kind == SCALAR_INTERVAL && mpz_cmp(parameter->low, parameter->high) != 0)
            return evaluator_set_error(scope, call, "an argument is not rational");
    }
    callee->integers[slot] = parameter->numerator;
    callee->is_integer &=
        scalar_is_small_integer(parameter) && labs(parameter->numerator) <= INT32_MAX;
    return true;
}

/* Checks the arguments of the built-in recurrence in `callee`, and prepares its cached bounds. */
static bool prepare_built_in(const scope_t *callee, const scope_t *scope, const node_t *call)
{
    long arguments[2];
    for (size_t i = 0; i < 2; i++) {
        enclosure_t *x = callee->arithmetic->operands;
        scalar_get_enclosure(callee->arithmetic, x, callee->variables[i]);
        if (!evaluator_convert_to_integer(&arguments[i], scope, call, x, 0,
                                          RECURRENCE_MAX_ARGUMENT))
            return false;
    }
    const uint32_t k = (uint32_t)arguments[0], l = (uint32_t)arguments[1];
    return recurrence_is_defined((recurrence_kind_t)call->payload, k, l)
               ? proved_bound_prepare_cache(scope->definitions, call->callee, k, l)
               : evaluator_check_status(scope, call, ARITHMETIC_OUT_OF_DOMAIN);
}

scalar_t *evaluator_compute_call(scope_t *scope, const node_t *node, temporary_t *top)
{
    definition_table_t *definitions = scope->definitions;
    scope_t callee = {definitions, &definitions->arithmetic, node->callee, .is_integer = true};
    temporary_t *next = top;
    uint32_t slot = 0;
    for (const node_t *argument = node->first_operand; argument; argument = argument->next)
        if (!bind_argument(&callee, slot++, scope, node, argument, next) ||
            !(next = evaluator_get_next_temporary(scope, next)))
            return NULL;
    if (node->kind == NODE_RECURRENCE && !prepare_built_in(&callee, scope, node))
        return NULL;
    scalar_t *value = evaluator_call_definition(&callee, node, next);
    if (!value)
        return NULL;
    if (scope->arithmetic == callee.arithmetic) {
        if (node->callee->is_memoized && value != &next->value)
            return value; /* a cached call, which stays valid */
        evaluator_store_value(&top->value, value, next);
        return &top->value;
    }
    scalar_get_enclosure(callee.arithmetic, scope->arithmetic->operands, value);
    scalar_move_enclosure(scope->arithmetic, &top->value, scope->arithmetic->operands);
    return &top->value;
}
