/* Evaluates the nodes of an expression, and reports errors. */
#include "bounds/recurrences/evaluator.h"

static void describe_scope(buffer_t *out, const scope_t *scope)
{
    enclosure_t argument;
    enclosure_init(&argument);
    if (scope->definition)
        buffer_printf(out, "%.*s", SPAN_ARGUMENTS(scope->definition->name));
    for (uint32_t i = 0; i < (scope->definition ? scope->definition->arity : 2); i++) {
        buffer_add_char(out, i ? ',' : '(');
        const uint32_t slot = scope->definition && scope->definition->is_transposed ? 1 - i : i;
        if (scope->is_integer)
            enclosure_set_integer(&argument, scope->integers[slot]);
        else
            scalar_get_enclosure(scope->arithmetic, &argument, scope->variables[slot]);
        if (mpz_size(mpq_numref(argument.low)) > 1)
            buffer_add_decimal(out, argument.low, 6);
        else
            buffer_add_rational(out, argument.low);
    }
    buffer_add_char(out, ')');
    enclosure_clear(&argument);
}

bool evaluator_set_error(const scope_t *scope, const node_t *node, const char *cause)
{
    if (scope->definitions->scan_depth || context_has_error(scope->definitions->context))
        return scope->definitions->is_imprecise = false;
    buffer_t location = {0};
    describe_scope(&location, scope);
    source_set_error(node->source, node->text.begin, &scope->definitions->context->error,
                     "%s, at %.*s", cause, TRUNCATED_ARGUMENTS(buffer_get_text(&location), 200));
    buffer_clear(&location);
    return false;
}

bool evaluator_check_status(const scope_t *scope, const node_t *node, arithmetic_status_t status)
{
    static const char *const causes[] = {
        [ARITHMETIC_IMPRECISE] =
            "cannot compare the operands: their enclosures overlap at the maximum precision",
        [ARITHMETIC_DIVISION_BY_ZERO] = "division by zero",
        [ARITHMETIC_OUT_OF_DOMAIN] = "argument outside the domain of the function",
        [ARITHMETIC_TOO_LARGE] = "number too large",
    };
    scope->definitions->is_imprecise = status == ARITHMETIC_IMPRECISE;
    return status == ARITHMETIC_OK || evaluator_set_error(scope, node, causes[status]);
}

bool evaluator_convert_to_integer(long *value, const scope_t *scope, const node_t *node,
                                  const enclosure_t *x, long min_value, long max_value)
{
    if (enclosure_is_integer(x) && mpq_cmp_si(x->low, min_value, 1) >= 0 &&
        mpq_cmp_si(x->low, max_value, 1) <= 0) {
        *value = mpz_get_si(mpq_numref(x->low));
        return true;
    }
    char cause[96];
    snprintf(cause, sizeof cause, "invalid operand: expected an integer from %ld to %ld", min_value,
             max_value);
    scope->definitions->is_imprecise = !x->is_exact;
    return evaluator_set_error(scope, node, cause);
}

long evaluator_compute_integer_operator(const scope_t *scope, const node_t *node)
{
    const long a = evaluator_compute_integer(scope, node->first_operand),
               b = evaluator_compute_integer(scope, node->first_operand->next);
    if (node->kind == NODE_COMPARE)
        return node->payload >> ((a > b) + (a >= b)) & 1;
    if (node->kind == NODE_MIN || node->kind == NODE_MAX)
        return (a < b) == (node->kind == NODE_MIN) ? a : b;
    return node->kind == NODE_AND ? a && b : a || b;
}

static bool evaluate_condition(bool *is_true, scope_t *scope, const node_t *node, temporary_t *top)
{
    const scalar_t *value = evaluator_compute_node(scope, node, top);
    if (!value || value->kind == SCALAR_SMALL) {
        *is_true = value && value->numerator;
        return value != NULL;
    }
    enclosure_t *x = scope->arithmetic->operands;
    scalar_get_enclosure(scope->arithmetic, x, value);
    *is_true = mpq_sgn(x->low) > 0 || mpq_sgn(enclosure_get_high(x)) < 0;
    return *is_true || x->is_exact || evaluator_check_status(scope, node, ARITHMETIC_IMPRECISE);
}

/* Evaluates `if`, `and`, `or` and `not` with short-circuiting, so that a base case can guard a
 * recursive call. */
static scalar_t *evaluate_logic(scope_t *scope, const node_t *node, temporary_t *top)
{
    const node_t *second = node->first_operand->next;
    bool is_true;
    if (!evaluate_condition(&is_true, scope, node->first_operand, top))
        return NULL;
    if (node->kind == NODE_IF)
        return evaluator_compute_node(scope, is_true ? second : second->next, top);
    if (node->kind == NODE_NOT)
        is_true = !is_true;
    else if (is_true == (node->kind == NODE_AND) &&
             !evaluate_condition(&is_true, scope, second, top))
        return NULL;
    return scalar_set_integer(&top->value, is_true);
}

static scalar_t *evaluate_operator(scope_t *scope, const node_t *node, temporary_t *top)
{
    scalar_t *out = &top->value, *a = evaluator_compute_node(scope, node->first_operand, top);
    temporary_t *next = a ? evaluator_get_next_temporary(scope, top) : NULL;
    if (!next)
        return NULL;
    if (!node->first_operand->next)
        return evaluator_apply_to_enclosures(out, scope, node, a, NULL);
    for (const node_t *operand = node->first_operand->next; operand; operand = operand->next) {
        scalar_t *b = evaluator_compute_node(scope, operand, next);
        if (!b || (!evaluator_try_fast_path(out, scope->arithmetic, node, a, b) &&
                   !evaluator_apply_to_enclosures(out, scope, node, a, b)))
            return NULL;
        a = out;
    }
    return out;
}

/* Evaluates an expensive function once for each key. An irrational value is not cached, since a
 * later evaluation may have a higher precision. */
static scalar_t *evaluate_cached_operator(scope_t *scope, const node_t *node, temporary_t *top)
{
    cache_entry_t *entry = evaluator_get_cache_entry(scope, node);
    if (entry && entry->value.kind != SCALAR_NONE)
        return &entry->value;
    scalar_t *value = evaluate_operator(scope, node, top);
    if (!entry || !value || scalar_is_irrational(value) ||
        scalar_count_limbs(value) > MAX_CACHED_LIMBS)
        return value;
    scalar_set(&entry->value, value);
    return evaluator_account_cache_entry(scope, entry) ? value : NULL;
}

static scalar_t *evaluate_leaf(const scope_t *scope, const node_t *node, temporary_t *top)
{
    if (node->kind == NODE_VARIABLE)
        return scope->is_integer ? scalar_set_integer(&top->value, scope->integers[node->payload])
                                 : scope->variables[node->payload];
    enclosure_t *constant = scope->arithmetic->operands;
    mpq_set(constant->low, scope->definitions->constants.items[node->payload]);
    constant->is_exact = true;
    scalar_move_enclosure(scope->arithmetic, &top->value, constant);
    return &top->value;
}

typedef struct {
    scope_t *scope;
    const node_t *node;
    temporary_t *top;
    scalar_t *result;
} evaluation_t;

static void run_evaluation(void *argument)
{
    evaluation_t *self = argument;
    self->result = evaluator_dispatch_node(self->scope, self->node, self->top);
}

static scalar_t *evaluate_on_new_stack(scope_t *scope, const node_t *node, temporary_t *top)
{
    evaluation_t evaluation = {scope, node, top, NULL};
    stack_extend(&scope->definitions->stack, scope->definitions->context, run_evaluation,
                 &evaluation);
    return evaluation.result;
}

scalar_t *evaluator_dispatch_node(scope_t *scope, const node_t *node, temporary_t *top)
{
    if (stack_is_low(&scope->definitions->stack))
        return evaluate_on_new_stack(scope, node, top);
    switch (node->kind) {
    case NODE_NUMBER:
    case NODE_VARIABLE:
        return evaluate_leaf(scope, node, top);
    case NODE_CALL:
    case NODE_RECURRENCE:
        return evaluator_compute_call(scope, node, top);
    case NODE_PROVED_BOUND:
        return proved_bound_compute_node(scope, node, top);
    case NODE_SUM:
        return evaluator_compute_sum(scope, node, top);
    case NODE_IF:
    case NODE_AND:
    case NODE_OR:
    case NODE_NOT:
        return evaluate_logic(scope, node, top);
    default:
        return node->cache ? evaluate_cached_operator(scope, node, top)
                           : evaluate_operator(scope, node, top);
    }
}
