/* Decides when and by how much a scan lets the common denominator grow. No value depends on it. */
#include "bounds/recurrences/evaluator.h"

#include <stdlib.h>

enum {
    /* The common denominator stops growing if it has more limbs than this, and is this many times
     * longer than a reduced one. */
    MIN_WASTEFUL_LIMBS = 32,
    MAX_DENOMINATOR_RATIO = 16,
    /* From this height on, rescaling a column for each new factor costs more than computing all
     * columns over the final denominator. */
    MIN_LOOKAHEAD_HEIGHT = 128
};

/* The review costs a gcd, so it waits until the size has doubled since the last one. */
void denominator_policy_review_column(arithmetic_t *arithmetic, definition_t *definition)
{
    common_denominator_t *denominator = &arithmetic->denominator;
    const size_t size = mpz_size(denominator->levels.items[denominator->levels.count - 1]);
    column_scan_t *scan = &definition->scan;
    if (definition->is_chain || scan->column_count <= denominator->first_reviewed_l ||
        size < MIN_WASTEFUL_LIMBS || (denominator->can_grow && size < 2 * scan->reviewed_size))
        return;
    scan->reviewed_size = size;
    denominator->can_grow = false;
    for (long k = scan->height - 1; k > 0 && !denominator->can_grow; k /= 2) {
        const scalar_t *cell = column_scan_find_cell(definition, k, scan->column_count - 1);
        if (!cell)
            continue;
        scalar_get_enclosure(arithmetic, arithmetic->operands, cell);
        denominator->can_grow =
            mpz_size(mpq_denref(arithmetic->operands->low)) * MAX_DENOMINATOR_RATIO >= size;
    }
    scan->is_denominator_frozen = !denominator->can_grow;
}

/* Extends `multiple` to a multiple of each divisor under `node` that is affine in l alone, at l = 0
 * to `last_l`. */
static void collect_divisors(mpz_t multiple, const node_t *node, long last_l, context_t *context)
{
    for (const node_t *operand = node->first_operand; operand; operand = operand->next) {
        const bool is_column_divisor = node->kind == NODE_DIVIDE && !operand->next &&
                                       operand->is_affine && operand->variable_mask == 2;
        for (long l = 0;
             is_column_divisor && l <= last_l && context_poll(context, mpz_size(multiple)); l++) {
            const long divisor = operand->form.constant + operand->form.coefficients[0] * l;
            mpz_lcm_ui(multiple, multiple, divisor ? (unsigned long)labs(divisor) : 1);
        }
        if (operand->variable_mask != UNKNOWN_VARIABLES)
            collect_divisors(multiple, operand, last_l, context);
    }
}

void denominator_policy_announce_divisors(definition_table_t *definitions, definition_t *definition,
                                          long last_l)
{
    if (definition->scan.height < MIN_LOOKAHEAD_HEIGHT || !definition->has_coupled_columns ||
        definition->is_chain || definitions->arithmetic.fraction_bits || definitions->scan_depth)
        return;
    mpz_ptr factors = definitions->arithmetic.denominator.expected_factors;
    mpz_set_ui(factors, 1);
    definitions->arithmetic.denominator.expected_exponent = (size_t)definition->scan.height - 1;
    collect_divisors(factors, definition->body, last_l, definitions->context);
    if (mpz_cmp_ui(factors, 1) > 0)
        definitions->arithmetic.denominator.first_reviewed_l = last_l / 4;
}
