#include "bounds/recurrences/transposition.h"

#include "bounds/recurrences/optimizer.h"

static bool is_first_parameter(const node_t *node)
{
    return node->kind == NODE_VARIABLE && node->payload == 0;
}

/* Returns whether each call under `node` is one of `definition` whose first argument is the first
 * parameter, perhaps minus a number. A transposed scan then needs no later column. Sets
 * `has_row_sum` if a sum contains a call with that parameter itself. */
static bool can_transpose(bool *has_row_sum, const definition_t *definition, const node_t *node,
                          bool is_in_sum, uint32_t depth)
{
    if (depth == MAX_TREE_DEPTH)
        return false;
    const node_t *first = node->first_operand;
    if (node->callee) {
        if (node->callee != definition ||
            !(is_first_parameter(first) ||
              (first->kind == NODE_SUBTRACT && is_first_parameter(first->first_operand) &&
               first->first_operand->next->kind == NODE_NUMBER)))
            return false;
        *has_row_sum |= is_in_sum && is_first_parameter(first);
    }
    for (const node_t *operand = first; operand; operand = operand->next)
        if (!can_transpose(has_row_sum, definition, operand, is_in_sum || node->kind == NODE_SUM,
                           depth + 1))
            return false;
    return true;
}

static void swap_parameters(node_t *node)
{
    if (node->kind == NODE_VARIABLE && node->payload < 2)
        node->payload = 1 - node->payload;
    for (node_t *operand = node->first_operand; operand; operand = operand->next)
        swap_parameters(operand);
}

void transposition_update_definition(definition_t *definition)
{
    bool has_row_sum = false;
    definition->is_transposed =
        definition->arity == 2 &&
        can_transpose(&has_row_sum, definition, definition->body, false, 0) && has_row_sum;
    if (definition->is_transposed)
        swap_parameters(definition->body);
}

void transposition_update_call(node_t *call)
{
    if (!call->callee || !call->callee->is_transposed)
        return;
    node_t *first = call->first_operand, *second = first->next;
    call->first_operand = second;
    second->next = first;
    first->next = NULL;
}
