#include "bounds/recurrences/optimizer.h"

#include <stdlib.h>

enum {
    MAX_COEFFICIENT = 1 << 24 /* so that a form of 32-bit variables cannot overflow */
};

typedef struct {
    definition_table_t *definitions;
    size_t call_count;
    bool has_column_change; /* the second argument of a call is not the second variable */
    bool has_sum;           /* or a subtree that is too deep to be analysed */
} optimizer_t;

static long get_coefficient(const affine_form_t *form, uint32_t slot)
{
    for (size_t i = 0; i < MAX_AFFINE_TERMS; i++)
        if (form->coefficients[i] && form->slots[i] == slot)
            return form->coefficients[i];
    return 0;
}

/* Adds `factor` * `addend` to `form`. Returns false if the result has too many terms or too large
 * a coefficient. */
static bool add_form(affine_form_t *form, const affine_form_t *addend, long factor)
{
    affine_form_t sum = {.constant = form->constant + factor * addend->constant};
    size_t term_count = 0;
    for (uint32_t slot = 0; slot < MAX_VARIABLES; slot++) {
        const long coefficient =
            get_coefficient(form, slot) + factor * get_coefficient(addend, slot);
        if (coefficient == 0)
            continue;
        if (term_count == MAX_AFFINE_TERMS || labs(coefficient) > MAX_COEFFICIENT)
            return false;
        sum.coefficients[term_count] = (int32_t)coefficient;
        sum.slots[term_count++] = (uint8_t)slot;
    }
    *form = sum;
    return labs(sum.constant) <= MAX_COEFFICIENT;
}

static affine_form_t create_variable_form(uint32_t slot)
{
    return (affine_form_t){0, {1}, {(uint8_t)slot}};
}

/* Sets `node->form` from the annotated operands. Returns false if `node` is not affine. */
static bool compute_form(const optimizer_t *optimizer, node_t *node)
{
    node->form = (affine_form_t){0};
    if (node->kind == NODE_VARIABLE) {
        node->form = create_variable_form(node->payload);
        return true;
    }
    if (node->kind == NODE_NUMBER) {
        mpq_srcptr value = optimizer->definitions->constants.items[node->payload];
        node->form.constant = mpz_get_si(mpq_numref(value));
        return mpz_cmp_ui(mpq_denref(value), 1) == 0 &&
               mpz_cmpabs_ui(mpq_numref(value), MAX_COEFFICIENT) <= 0;
    }
    const node_t *a = node->first_operand, *b = a ? a->next : NULL;
    if (!a || !a->is_affine || (b && !b->is_affine))
        return false;
    if (!b)
        return node->kind == NODE_NEGATE && add_form(&node->form, &a->form, -1);
    if (node->kind == NODE_MULTIPLY)
        return a->variable_mask == 0
                   ? add_form(&node->form, &b->form, a->form.constant)
                   : b->variable_mask == 0 && add_form(&node->form, &a->form, b->form.constant);
    node->form = a->form;
    return (node->kind == NODE_ADD || node->kind == NODE_SUBTRACT) &&
           add_form(&node->form, &b->form, node->kind == NODE_ADD ? 1 : -1);
}

/* Sets the annotations of `node`, except for `cache`, from those of its operands. */
static void annotate_node(const optimizer_t *optimizer, node_t *node)
{
    const node_kind_t kind = node->kind;
    node->variable_mask = kind == NODE_VARIABLE ? 1U << node->payload : 0;
    node->has_integer_operands = true;
    size_t operand_count = 0;
    for (const node_t *operand = node->first_operand; operand; operand = operand->next) {
        node->variable_mask |= operand->variable_mask;
        node->has_integer_operands &= operand->is_integer;
        operand_count++;
    }
    node->is_term_constant = kind == NODE_SUM && !(node->variable_mask >> node->payload & 1);
    if (kind == NODE_SUM && node->variable_mask != UNKNOWN_VARIABLES)
        node->variable_mask &= ~(1U << node->payload);
    node->is_affine = compute_form(optimizer, node);
    node->is_integer =
        node->is_affine || (node->has_integer_operands && operand_count == 2 &&
                            (kind == NODE_COMPARE || kind == NODE_AND || kind == NODE_OR ||
                             kind == NODE_MIN || kind == NODE_MAX));
}

static void attach_cache(const optimizer_t *optimizer, node_t *node, node_cache_t cache)
{
    node->cache = arena_alloc(&optimizer->definitions->arena, sizeof cache);
    if (node->cache)
        *node->cache = cache;
}

/* Sets `key` to the only variable in `variable_mask`, or to 0 if it is empty. Returns false if it
 * has several variables. */
static bool select_key(affine_form_t *key, uint32_t variable_mask)
{
    *key = variable_mask ? create_variable_form((uint32_t)__builtin_ctz(variable_mask))
                         : (affine_form_t){0};
    return (variable_mask & (variable_mask - 1)) == 0;
}

static void plan_function_cache(const optimizer_t *optimizer, node_t *node)
{
    if (!node->first_operand)
        return;
    node_cache_t cache = {.key = node->first_operand->form};
    if ((node->first_operand->is_affine && !node->first_operand->next) ||
        select_key(&cache.key, node->variable_mask))
        attach_cache(optimizer, node, cache);
}

/* Returns a mask of the variables outside the sum over `slot` on which `node` depends once the
 * summation index is replaced by `cache->position`. The first affine subexpression in which the
 * index has the coefficient 1 or -1 becomes that position. */
static uint32_t collect_key_variables(node_cache_t *cache, const node_t *node, uint32_t slot)
{
    const uint32_t outer_mask = (1U << slot) - 1;
    uint32_t key_mask = 0;
    if (!node->is_affine) {
        for (const node_t *operand = node->first_operand; operand; operand = operand->next)
            key_mask |= collect_key_variables(cache, operand, slot);
        return key_mask;
    }
    const long coefficient = get_coefficient(&node->form, slot);
    if (!cache->direction && labs(coefficient) == 1 && node->variable_mask >> slot == 1) {
        cache->position = node->form;
        cache->direction = coefficient;
    }
    affine_form_t remainder = node->form;
    if (coefficient && (!cache->direction ||
                        !add_form(&remainder, &cache->position, -coefficient * cache->direction)))
        return UNKNOWN_VARIABLES;
    for (size_t i = 0; i < MAX_AFFINE_TERMS; i++)
        key_mask |= remainder.coefficients[i] ? 1U << remainder.slots[i] : 0;
    return key_mask & outer_mask;
}

/* Sets the key and the position of `cache` for a sum of `term` over the variable `slot`. Returns
 * false if no window can slide. */
static bool find_window(node_cache_t *cache, const node_t *term, uint32_t slot)
{
    const node_cache_t candidates[] = {{.direction = 0},
                                       {.position = create_variable_form(slot), .direction = 1}};
    for (size_t i = 0; i < 2; i++) {
        *cache = candidates[i];
        const uint32_t key_mask = collect_key_variables(cache, term, slot);
        if (cache->direction && select_key(&cache->key, key_mask))
            return true;
    }
    return false;
}

/* Like find_window, for a `term` that is the product of an affine weight and a factor. */
static bool find_weighted_window(node_cache_t *cache, const node_t *term, uint32_t slot)
{
    if (term->kind != NODE_MULTIPLY)
        return false;
    const node_t *a = term->first_operand, *b = a->next;
    const node_t *weight = a->is_affine ? a : b, *factor = a->is_affine ? b : a;
    if (!weight->is_affine || !find_window(cache, factor, slot))
        return false;
    cache->weight = weight;
    cache->factor = factor;
    return true;
}

static void plan_window(const optimizer_t *optimizer, node_t *sum, const node_t *term)
{
    node_cache_t plain, weighted;
    const bool has_plain = find_window(&plain, term, sum->payload);
    /* A window whose key is k, which only the weight needs, would be empty in each cell. */
    if ((!has_plain || get_coefficient(&plain.key, 0)) &&
        find_weighted_window(&weighted, term, sum->payload) &&
        (!has_plain || !get_coefficient(&weighted.key, 0)))
        attach_cache(optimizer, sum, weighted);
    else if (has_plain)
        attach_cache(optimizer, sum, plain);
}

/* Returns an annotated node of `kind` at the source position of `origin`, whose operands are copies
 * of `operands`. Returns NULL if one of them is NULL or if out of memory. */
static node_t *create_node(const optimizer_t *optimizer, const node_t *origin, node_kind_t kind,
                           size_t operand_count, const node_t *const operands[])
{
    node_t *node = arena_alloc(&optimizer->definitions->arena, (operand_count + 1) * sizeof *node);
    for (size_t i = 0; node && i < operand_count; i++) {
        if (!operands[i])
            return NULL;
        node[i + 1] = *operands[i];
        node[i + 1].next = i + 1 < operand_count ? &node[i + 2] : NULL;
    }
    if (node) {
        *node = (node_t){kind, origin->payload, origin->source, origin->text,
                         .first_operand = node + 1};
        annotate_node(optimizer, node);
    }
    return node;
}

static node_t *distribute_sum(const optimizer_t *optimizer, const node_t *sum, const node_t *term);

/* Implements distribute_sum for a `term` that is an addition or a subtraction. An integer constant
 * stays in the window of the other operand, where it costs nothing while the length is the same. */
static node_t *split_sum(const optimizer_t *optimizer, const node_t *sum, const node_t *term)
{
    const node_t *operands[] = {term->first_operand, term->first_operand->next};
    node_t *sums[] = {distribute_sum(optimizer, sum, operands[0]),
                      distribute_sum(optimizer, sum, operands[1])};
    for (size_t i = 0; term->kind == NODE_ADD && i < 2; i++) {
        node_t *other = sums[!i];
        if (operands[i]->is_affine && operands[i]->variable_mask == 0 && other &&
            other->kind == NODE_SUM && other->cache && !other->cache->weight && !other->addend) {
            other->addend = operands[i]->form.constant;
            return other;
        }
    }
    return create_node(optimizer, term, term->kind, 2, (const node_t *[]){sums[0], sums[1]});
}

/* Returns an expression for the sum of `term` over the range of `sum`. It is split at additions,
 * and factors that do not depend on the index are moved out. Returns NULL if out of memory. */
static node_t *distribute_sum(const optimizer_t *optimizer, const node_t *sum, const node_t *term)
{
    const node_t *low = sum->first_operand, *high = low->next;
    const node_t *a = term->first_operand, *b = a ? a->next : NULL;
    const uint32_t index_mask = 1U << sum->payload;
    const bool has_index = term->variable_mask & index_mask;
    if (b && has_index && !term->is_affine &&
        (term->kind == NODE_ADD || term->kind == NODE_SUBTRACT))
        return split_sum(optimizer, sum, term);
    if (b && term->kind == NODE_MULTIPLY && !(a->variable_mask & index_mask)) {
        a = b;
        b = term->first_operand;
    }
    if (b && has_index && (term->kind == NODE_MULTIPLY || term->kind == NODE_DIVIDE) &&
        !(b->variable_mask & index_mask)) {
        /* The factor `b` may be undefined if the range is empty. */
        const node_t comparison = {NODE_COMPARE, COMPARISON_GREATER, sum->source,
                                   .text = sum->text};
        const node_t *operands[] = {
            create_node(optimizer, &comparison, NODE_COMPARE, 2, (const node_t *[]){low, high}),
            create_node(optimizer, sum, NODE_SUM, 3, (const node_t *[]){low, high, term}),
            create_node(optimizer, term, term->kind, 2,
                        (const node_t *[]){distribute_sum(optimizer, sum, a), b})};
        return create_node(optimizer, sum, NODE_IF, 3, operands);
    }
    node_t *result = create_node(optimizer, sum, NODE_SUM, 3, (const node_t *[]){low, high, term});
    if (result && has_index)
        plan_window(optimizer, result, term);
    return result;
}

static void count_call(optimizer_t *optimizer, const node_t *call)
{
    const node_t *l = call->first_operand ? call->first_operand->next : NULL;
    optimizer->call_count++;
    optimizer->has_column_change |= l && (l->kind != NODE_VARIABLE || l->payload != 1);
}

/* Returns whether the subtree of `node` contains a sum. */
static bool annotate_subtree(optimizer_t *optimizer, node_t *node, uint32_t depth)
{
    if (depth == MAX_TREE_DEPTH) {
        node->variable_mask = UNKNOWN_VARIABLES;
        return optimizer->has_sum = true;
    }
    bool has_sum = node->kind == NODE_SUM;
    uint32_t nested_count = 0;
    for (node_t *operand = node->first_operand; operand; operand = operand->next)
        nested_count += annotate_subtree(optimizer, operand, depth + 1);
    annotate_node(optimizer, node);
    optimizer->has_sum |= has_sum;
    if (node->callee)
        count_call(optimizer, node);
    if (node->variable_mask == UNKNOWN_VARIABLES)
        return true;
    if (node->kind == NODE_ELEMENTARY_FUNCTION || node->kind == NODE_POWER ||
        node->kind == NODE_FACTORIAL || node->kind == NODE_BINOMIAL)
        plan_function_cache(optimizer, node);
    if (has_sum && nested_count) { /* distributing nested sums could multiply the tree's size */
        plan_window(optimizer, node, node->first_operand->next->next);
    } else if (has_sum) {
        node_t *replacement = distribute_sum(optimizer, node, node->first_operand->next->next);
        if (replacement) {
            replacement->next = node->next;
            *node = *replacement;
        }
    }
    return has_sum || nested_count;
}

bool optimizer_annotate_tree(definition_table_t *definitions, node_t *root)
{
    annotate_subtree(&(optimizer_t){.definitions = definitions}, root, 0);
    return !context_has_error(definitions->context);
}

bool optimizer_annotate_definition(definition_table_t *definitions, definition_t *definition)
{
    optimizer_t optimizer = {.definitions = definitions};
    annotate_subtree(&optimizer, definition->body, 0);
    definition->is_memoized = optimizer.has_sum || optimizer.call_count > 0;
    definition->has_coupled_columns = definition->arity == 2 && optimizer.has_column_change;
    definition->is_chain = !optimizer.has_sum && optimizer.call_count == 1;
    return !context_has_error(definitions->context);
}
