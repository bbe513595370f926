#include "bounds/recurrences/monotonicity.h"

#include "bounds/recurrences/optimizer.h"

/* What is proved about a subexpression, for all values of the free constant. */
typedef struct {
    uint32_t trend;
    bool is_nonnegative;
    bool is_nonpositive;
    bool is_at_least_one;
} behavior_t;

typedef struct {
    definition_table_t *definitions;
    const table_cell_t *cell;
    bool is_nonnegative;
    enclosure_t value;
} prover_t;

static const behavior_t UNKNOWN_BEHAVIOR = {.trend = TREND_UNKNOWN};

static uint32_t reverse_trend(uint32_t trend)
{
    return (trend & TREND_INCREASING) << 1 | trend >> 1;
}

static behavior_t negate_behavior(behavior_t x)
{
    return (behavior_t){reverse_trend(x.trend), x.is_nonpositive, x.is_nonnegative, false};
}

/* Returns the trend of a fixed value of `factor` times a value with `trend`. */
static uint32_t scale_trend(uint32_t trend, behavior_t factor)
{
    return (factor.is_nonpositive ? 0 : trend) | (factor.is_nonnegative ? 0 : reverse_trend(trend));
}

static behavior_t multiply_behaviors(behavior_t a, behavior_t b)
{
    return (behavior_t){
        scale_trend(a.trend, b) | scale_trend(b.trend, a),
        (a.is_nonnegative && b.is_nonnegative) || (a.is_nonpositive && b.is_nonpositive),
        (a.is_nonnegative && b.is_nonpositive) || (a.is_nonpositive && b.is_nonnegative),
        a.is_at_least_one && b.is_at_least_one};
}

static behavior_t add_behaviors(behavior_t a, behavior_t b)
{
    const bool is_nonnegative = a.is_nonnegative && b.is_nonnegative;
    return (behavior_t){a.trend | b.trend, is_nonnegative, a.is_nonpositive && b.is_nonpositive,
                        is_nonnegative && (a.is_at_least_one || b.is_at_least_one)};
}

static behavior_t analyse_power(behavior_t base, behavior_t exponent)
{
    if (!base.is_nonnegative || (exponent.trend && !base.is_at_least_one))
        return UNKNOWN_BEHAVIOR;
    return (behavior_t){scale_trend(base.trend, exponent) | exponent.trend, true, false,
                        base.is_at_least_one && exponent.is_nonnegative};
}

static behavior_t analyse_function(elementary_function_t function, behavior_t x)
{
    if (function == FUNCTION_EXP)
        return (behavior_t){x.trend, true, false, x.is_nonnegative};
    if (!x.is_nonnegative)
        return UNKNOWN_BEHAVIOR;
    return function == FUNCTION_SQRT ? x : (behavior_t){x.trend, x.is_at_least_one, false, false};
}

static behavior_t analyse_binary_operator(node_kind_t kind, behavior_t a, behavior_t b)
{
    switch (kind) {
    case NODE_ADD:
    case NODE_SUBTRACT:
        return add_behaviors(a, kind == NODE_ADD ? b : negate_behavior(b));
    case NODE_MULTIPLY:
        return multiply_behaviors(a, b);
    case NODE_DIVIDE:
        return b.trend && !b.is_nonnegative
                   ? UNKNOWN_BEHAVIOR
                   : multiply_behaviors(a, (behavior_t){reverse_trend(b.trend), b.is_nonnegative,
                                                        b.is_nonpositive, false});
    case NODE_POWER:
        return analyse_power(a, b);
    case NODE_MIN:
    case NODE_MAX:
        return (behavior_t){a.trend | b.trend, a.is_nonnegative && b.is_nonnegative, false, false};
    default:
        return UNKNOWN_BEHAVIOR;
    }
}

static behavior_t analyse_node(prover_t *prover, const node_t *node)
{
    const enclosure_t *x = &prover->value;
    if (node->variable_mask == UNKNOWN_VARIABLES || context_has_error(prover->definitions->context))
        return UNKNOWN_BEHAVIOR;
    if (!(node->variable_mask >> FREE_CONSTANT_SLOT & 1))
        return expression_evaluate_at_cell(&prover->value, prover->definitions, node, prover->cell,
                                           MIN_PRECISION)
                   ? (behavior_t){TREND_CONSTANT, mpq_sgn(x->low) >= 0,
                                  mpq_sgn(enclosure_get_high(x)) <= 0,
                                  mpq_cmp_ui(x->low, 1, 1) >= 0}
                   : UNKNOWN_BEHAVIOR;
    if (node->kind == NODE_VARIABLE)
        return (behavior_t){TREND_INCREASING, prover->is_nonnegative, false, false};
    if (node->kind == NODE_SUM)
        return UNKNOWN_BEHAVIOR;
    const node_t *second = node->first_operand->next;
    behavior_t result = analyse_node(prover, node->first_operand);
    if (node->kind == NODE_IF) {
        const bool is_false = result.is_nonnegative && result.is_nonpositive;
        return result.trend == TREND_CONSTANT && (is_false || result.is_at_least_one)
                   ? analyse_node(prover, is_false ? second->next : second)
                   : UNKNOWN_BEHAVIOR;
    }
    if (node->kind == NODE_ELEMENTARY_FUNCTION)
        return analyse_function((elementary_function_t)node->payload, result);
    if (node->kind == NODE_NEGATE)
        return negate_behavior(result);
    if (node->kind == NODE_FLOOR || node->kind == NODE_CEIL)
        return result;
    for (const node_t *operand = second; operand; operand = operand->next)
        result = analyse_binary_operator(node->kind, result, analyse_node(prover, operand));
    return second ? result : UNKNOWN_BEHAVIOR;
}

uint32_t monotonicity_find_trend(definition_table_t *definitions, const node_t *expression,
                                 const table_cell_t *cell, bool is_nonnegative)
{
    prover_t prover = {definitions, cell, .is_nonnegative = is_nonnegative};
    enclosure_init(&prover.value);
    const uint32_t trend = analyse_node(&prover, expression).trend;
    enclosure_clear(&prover.value);
    return trend;
}
