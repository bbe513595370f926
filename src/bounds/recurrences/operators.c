/* The operators and functions on enclosures, for operands without a fast path. */
#include "bounds/recurrences/evaluator.h"

enum {
    MAX_FACTORIAL_ARGUMENT = 500000,
    GUARD_BITS = 32
};

static uint32_t get_precision(const scope_t *scope)
{
    return scope->arithmetic->fraction_bits ? scope->arithmetic->fraction_bits + GUARD_BITS
                                            : scope->definitions->precision;
}

static void compute_min(mpq_ptr out, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set(out, mpq_cmp(a, b) < 0 ? a : b);
}

static void compute_max(mpq_ptr out, mpq_srcptr a, mpq_srcptr b)
{
    mpq_set(out, mpq_cmp(a, b) > 0 ? a : b);
}

static void compute_floor(mpq_ptr out, mpq_srcptr x, mpq_srcptr unused)
{
    (void)unused;
    mpz_fdiv_q(mpq_numref(out), mpq_numref(x), mpq_denref(x));
    mpz_set_ui(mpq_denref(out), 1);
}

static bool apply_unary_operator(enclosure_t *x, const scope_t *scope, const node_t *node)
{
    long argument;
    if (node->kind == NODE_ELEMENTARY_FUNCTION)
        return evaluator_check_status(scope, node,
                                      enclosure_apply_function(x,
                                                               (elementary_function_t)node->payload,
                                                               get_precision(scope)));
    if (node->kind == NODE_FACTORIAL) {
        if (!evaluator_convert_to_integer(&argument, scope, node, x, 0, MAX_FACTORIAL_ARGUMENT))
            return false;
        mpz_fac_ui(mpq_numref(x->low), (unsigned long)argument);
        return true;
    }
    if (node->kind != NODE_FLOOR)
        enclosure_negate(x);
    if (node->kind != NODE_NEGATE)
        enclosure_apply_monotone(x, x, compute_floor);
    if (node->kind == NODE_CEIL)
        enclosure_negate(x);
    return true;
}

static bool apply_binomial(enclosure_t *a, const enclosure_t *b, const scope_t *scope,
                           const node_t *node)
{
    long upper_index, lower_index;
    if (!evaluator_convert_to_integer(&upper_index, scope, node, a, -MAX_SUM_INDEX,
                                      MAX_SUM_INDEX) ||
        !evaluator_convert_to_integer(&lower_index, scope, node, b, -MAX_SUM_INDEX, MAX_SUM_INDEX))
        return false;
    if (lower_index < 0)
        enclosure_set_integer(a, 0);
    else
        mpz_bin_ui(mpq_numref(a->low), mpq_numref(a->low), (unsigned long)lower_index);
    return true;
}

static bool apply_binary_operator(enclosure_t *a, enclosure_t *b, const scope_t *scope,
                                  const node_t *node)
{
    int sign;
    switch (node->kind) {
    case NODE_BINOMIAL:
        return apply_binomial(a, b, scope, node);
    case NODE_POWER:
        return evaluator_check_status(scope, node,
                                      enclosure_raise_to_power(a, b, get_precision(scope)));
    case NODE_COMPARE:
        if (!evaluator_check_status(scope, node, enclosure_compare(&sign, a, b)))
            return false;
        enclosure_set_integer(a, node->payload >> (sign + 1) & 1);
        return true;
    case NODE_DIVIDE:
    case NODE_MULTIPLY:
        if (node->kind == NODE_DIVIDE && !evaluator_check_status(scope, node, enclosure_invert(b)))
            return false;
        enclosure_multiply(a, b);
        return true;
    default:
        if (node->kind == NODE_SUBTRACT)
            enclosure_negate(b);
        enclosure_apply_monotone(a, b,
                                 node->kind == NODE_MIN   ? compute_min
                                 : node->kind == NODE_MAX ? compute_max
                                                          : mpq_add);
        return true;
    }
}

scalar_t *evaluator_apply_to_enclosures(scalar_t *out, const scope_t *scope, const node_t *node,
                                        const scalar_t *a, const scalar_t *b)
{
    enclosure_t *operands = scope->arithmetic->operands;
    scalar_get_enclosure(scope->arithmetic, &operands[0], a);
    if (b)
        scalar_get_enclosure(scope->arithmetic, &operands[1], b);
    if (!(b ? apply_binary_operator(&operands[0], &operands[1], scope, node)
            : apply_unary_operator(&operands[0], scope, node)) ||
        (b && enclosure_is_too_large(operands) &&
         !evaluator_check_status(scope, node, ARITHMETIC_TOO_LARGE)))
        return NULL;
    scalar_move_enclosure(scope->arithmetic, out, operands);
    return context_poll(scope->definitions->context, 1 + scalar_count_limbs(out)) ? out : NULL;
}
