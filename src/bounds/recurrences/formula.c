#include "bounds/recurrences/formula.h"

#include <string.h>

bool formula_parse(formula_t *formula, definition_table_t *definitions, const char *name,
                   const char *text, const span_t aliases[2])
{
    const span_t default_aliases[2] = {span_wrap_string("k"), span_wrap_string("l")};
    formula->root = NULL;
    formula->constant_name = (span_t){0};
    if (source_decode_bytes(&formula->source, name, text, strlen(text),
                            &definitions->context->error))
        formula->root =
            expression_parse_bound(definitions, &formula->source,
                                   aliases ? aliases : default_aliases, &formula->constant_name);
    if (formula->root && (formula->root->kind == NODE_COMPARE ||
                          (formula->root->kind >= NODE_AND && formula->root->kind <= NODE_NOT)))
        return SOURCE_FAIL(&formula->source, formula->root->text.begin,
                           &definitions->context->error,
                           "expected a bound EXPR, not a condition: the check is value <= EXPR");
    return formula->root != NULL;
}

void formula_clear(formula_t *formula)
{
    source_clear(&formula->source);
}

static uint32_t collect_k_kinds(const node_t *node)
{
    const bool has_unmodified_k = node->kind == NODE_RECURRENCE &&
                                  node->first_operand->kind == NODE_VARIABLE &&
                                  node->first_operand->payload == 0;
    uint32_t k_kinds = has_unmodified_k ? 1U << RECURRENCES[node->payload].k_kind : 0;
    for (const node_t *operand = node->first_operand; operand; operand = operand->next)
        k_kinds |= collect_k_kinds(operand);
    return k_kinds;
}

uint32_t formula_get_k_kinds(const formula_t *formula)
{
    return collect_k_kinds(formula->root);
}

bool formula_check_bound(bound_verdict_t *verdict, enclosure_t *bound,
                         definition_table_t *definitions, const formula_t *bound_formula,
                         const table_cell_t *cell)
{
    *verdict = BOUND_UNDECIDED;
    for (uint32_t precision = MIN_PRECISION; *verdict == BOUND_UNDECIDED; precision *= 4) {
        if (!expression_evaluate_at_cell(bound, definitions, bound_formula->root, cell, precision))
            return false;
        if (mpq_cmp(enclosure_get_high(&cell->value), bound->low) <= 0)
            *verdict = BOUND_SATISFIED;
        else if (mpq_cmp(cell->value.low, enclosure_get_high(bound)) > 0)
            *verdict = BOUND_VIOLATED;
        else if (bound->is_exact || precision >= MAX_PRECISION)
            break;
    }
    return true;
}

bool formula_find_min_constant(enclosure_t *c, const table_cell_t **critical_cell,
                               definition_table_t *definitions, const value_table_t *table)
{
    formula_t constant_formula;
    enclosure_t cell_constant;
    enclosure_init(&cell_constant);
    enclosure_set_integer(c, 0);
    mpq_set_ui(c->high, 0, 1);
    *critical_cell = NULL;
    bool ok =
        formula_parse(&constant_formula, definitions, "c", "ln(value+1)/sqrt(k*ln(l+1))", NULL);
    for (const table_cell_t *cell = table->cells; ok && cell < table->cells + table->count;
         cell++) {
        if (cell->k == 0 || cell->l == 0 || mpq_sgn(cell->value.low) < 0)
            continue;
        ok = expression_evaluate_at_cell(&cell_constant, definitions, constant_formula.root, cell,
                                         MIN_PRECISION);
        if (!*critical_cell || mpq_cmp(cell_constant.low, c->low) > 0) {
            *critical_cell = cell;
            mpq_set(c->low, cell_constant.low);
        }
        if (mpq_cmp(enclosure_get_high(&cell_constant), c->high) > 0)
            mpq_set(c->high, enclosure_get_high(&cell_constant));
    }
    enclosure_update_exactness(c);
    enclosure_clear(&cell_constant);
    formula_clear(&constant_formula);
    return ok;
}
