/* The interface between the files of the evaluator. A function that returns a scalar may overwrite
 * the temporary `top` and those after it. The result is `top->value` or a cached value, which the
 * caller must not overwrite, or NULL on failure. */
#ifndef BOUNDS_RECURRENCES_EVALUATOR_H
#define BOUNDS_RECURRENCES_EVALUATOR_H

#include "bounds/recurrences/optimizer.h"

enum {
    MAX_SUM_INDEX = 10000000,
    MAX_CACHED_LIMBS = 512 /* of a function value */
};

/* The variable bindings of one call, or of the top-level expression. */
typedef struct {
    definition_table_t *definitions;
    arithmetic_t *arithmetic;
    definition_t *definition; /* NULL at the top level */
    bool is_integer;          /* all variables fit 32 bits, and are in `integers` */
    bool is_scan_cell;        /* the call was made by the scan of `definition` */
    long integers[MAX_VARIABLES];
    scalar_t *variables[MAX_VARIABLES]; /* valid unless `is_integer` */
} scope_t;

/* definition_table.c */

/* Initializes `x`, which is in the arena of `definitions`, and registers it to be cleared. Returns
 * false if out of memory. */
bool definition_table_register_scalar(definition_table_t *definitions, scalar_t *x);
/* Counts `limb_count` limbs against the budget, until `definitions` is cleared. Returns false if
 * out of memory. */
bool definition_table_reserve_limbs(definition_table_t *definitions, size_t limb_count);
/* Returns a new temporary, or NULL if out of memory. */
temporary_t *definition_table_create_temporary(definition_table_t *definitions);

/* Returns the temporary after `top`, or NULL if out of memory. */
static inline temporary_t *evaluator_get_next_temporary(const scope_t *scope, temporary_t *top)
{
    return top->next ? top->next
                     : (top->next = definition_table_create_temporary(scope->definitions));
}

/* Sets `destination` to the result `value`, whose limbs are moved if it is the temporary `top`. */
static inline void evaluator_store_value(scalar_t *destination, scalar_t *value, temporary_t *top)
{
    if (value == &top->value)
        scalar_swap(destination, value);
    else
        scalar_set(destination, value);
}

/* evaluate.c */

static inline long evaluator_compute_form(const scope_t *scope, const affine_form_t *form)
{
    long value = form->constant + form->coefficients[0] * scope->integers[form->slots[0]];
    for (size_t i = 1; i < MAX_AFFINE_TERMS && form->coefficients[i]; i++)
        value += form->coefficients[i] * scope->integers[form->slots[i]];
    return value;
}

long evaluator_compute_integer_operator(const scope_t *scope, const node_t *node);

/* Returns the value of `node`. Both `scope` and `node` must have `is_integer` set. */
static inline long evaluator_compute_integer(const scope_t *scope, const node_t *node)
{
    return node->is_affine ? evaluator_compute_form(scope, &node->form)
                           : evaluator_compute_integer_operator(scope, node);
}

scalar_t *evaluator_dispatch_node(scope_t *scope, const node_t *node, temporary_t *top);

/* Returns the value of `definition` at `k` and `l` if its scan has it, and otherwise NULL. */
static inline scalar_t *column_scan_find_cell(const definition_t *definition, long k, long l)
{
    const column_scan_t *scan = &definition->scan;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a scan cell has a definition */
    const size_t age = (size_t)(scan->column_count - 1 - l);
    if (l < 0 || age > scan->ring_mask ||
        (size_t)k >= (size_t)(age ? scan->height : scan->filled_count))
        return NULL;
    scalar_t *cell = &scan->columns.items[(size_t)l & scan->ring_mask].cells[k];
    return cell->kind == SCALAR_NONE ? NULL : cell;
}

/* Evaluates `node`. Machine integers and the cells of an active scan are handled inline. */
static inline __attribute__((always_inline)) scalar_t *
evaluator_compute_node(scope_t *scope, const node_t *node, temporary_t *top)
{
    if (node->is_integer && scope->is_integer)
        return scalar_set_integer(&top->value, evaluator_compute_integer(scope, node));
    if (node->kind == NODE_CALL && node->has_integer_operands && scope->is_scan_cell &&
        node->callee == scope->definition) {
        const node_t *k = node->first_operand, *l = k->next;
        scalar_t *cell = column_scan_find_cell(node->callee, evaluator_compute_integer(scope, k),
                                               l ? evaluator_compute_integer(scope, l) : 0);
        if (cell)
            return cell;
    }
    return evaluator_dispatch_node(scope, node, top);
}

static inline bool evaluator_has_fast_path(node_kind_t kind)
{
    return kind >= NODE_ADD && kind <= NODE_MAX && kind != NODE_POWER;
}

/* Sets `out` to the operator of `node` applied to `a` and `b`, as a scalar_try function does. */
static inline bool evaluator_try_fast_path(scalar_t *out, arithmetic_t *arithmetic,
                                           const node_t *node, scalar_t *a, scalar_t *b)
{
    int sign;
    switch (node->kind) {
    case NODE_ADD:
    case NODE_SUBTRACT:
        return scalar_try_add(arithmetic, out, a, b, node->kind == NODE_SUBTRACT);
    case NODE_MULTIPLY:
    case NODE_DIVIDE:
        return scalar_try_multiply(arithmetic, out, a, b, node->kind == NODE_DIVIDE);
    case NODE_MIN:
    case NODE_MAX:
        return scalar_try_select(arithmetic, out, a, b, node->kind == NODE_MAX);
    case NODE_COMPARE:
        return scalar_try_compare(arithmetic, &sign, a, b) &&
               scalar_set_integer(out, node->payload >> (sign + 1) & 1);
    default:
        return false;
    }
}

/* Records `cause` at `node` as the error, unless a scan is active. Returns false. */
bool evaluator_set_error(const scope_t *scope, const node_t *node, const char *cause);
/* Returns whether `status` is ARITHMETIC_OK, and otherwise records the error. */
bool evaluator_check_status(const scope_t *scope, const node_t *node, arithmetic_status_t status);
/* Sets `value` to `x`. Records an error unless that is an integer from `min_value` to
 * `max_value`. */
bool evaluator_convert_to_integer(long *value, const scope_t *scope, const node_t *node,
                                  const enclosure_t *x, long min_value, long max_value);

/* operators.c */

/* Sets `out` to the operator of `node` applied to `a` and `b`, or to `a` alone if `b` is NULL.
 * Returns `out`, or NULL on failure. */
scalar_t *evaluator_apply_to_enclosures(scalar_t *out, const scope_t *scope, const node_t *node,
                                        const scalar_t *a, const scalar_t *b);

/* sum.c */

/* A cached function value, or the sum of the terms at the positions `first` to `last`. */
typedef struct cache_entry {
    scalar_t value;   /* SCALAR_NONE if the entry is empty */
    scalar_t *moment; /* of a weighted window: the sum of each term times its position */
    size_t reserved_limb_count;
    long key;
    long first;
    long last;
    uint32_t generation; /* of the enclosing definition's scan */
} cache_entry_t;

/* Returns the entry of `node->cache` for `scope`, or NULL if it cannot have one. */
cache_entry_t *evaluator_get_cache_entry(const scope_t *scope, const node_t *node);
/* Counts the limbs of `entry` against the budget. Returns false if out of memory. */
bool evaluator_account_cache_entry(const scope_t *scope, cache_entry_t *entry);
scalar_t *evaluator_compute_sum(scope_t *scope, const node_t *node, temporary_t *top);

/* call.c */

scalar_t *evaluator_compute_call(scope_t *scope, const node_t *node, temporary_t *top);
/* Evaluates `callee->definition` at the arguments in `callee`. Errors refer to `call`. */
scalar_t *evaluator_call_definition(scope_t *callee, const node_t *call, temporary_t *top);
/* Evaluates the body of `callee->definition`, which must be rational in exact arithmetic. */
scalar_t *evaluator_compute_body(scope_t *callee, const node_t *call, temporary_t *top);

/* column_scan.c */

/* Evaluates `definition` bottom-up until the cell at `k` and `l` is covered. Returns that cell, or
 * NULL if it has no value or on failure. */
scalar_t *column_scan_reach_cell(definition_table_t *definitions, definition_t *definition, long k,
                                 long l, temporary_t *top);
/* Discards all cells of `scan`. */
void column_scan_reset(column_scan_t *scan, context_t *context);

/* denominator_policy.c */

/* Announces the divisors of the columns up to `last_l` to the common denominator, if the scan of
 * `definition` is tall and carries them from one column to the next. */
void denominator_policy_announce_divisors(definition_table_t *definitions, definition_t *definition,
                                          long last_l);
/* Stops the growth of the common denominator if the last column of `definition` needs little of
 * it, as when the columns have unrelated denominators, and otherwise resumes it. */
void denominator_policy_review_column(arithmetic_t *arithmetic, definition_t *definition);

/* proved_bound.c */

/* Enumerates the missing cells that the built-in `definition` needs up to `k` and `l`, if it is a
 * tightened recurrence. Returns false on failure. */
bool proved_bound_prepare_cache(definition_table_t *definitions, const definition_t *definition,
                                uint32_t k, uint32_t l);
/* Evaluates a NODE_PROVED_BOUND: the minimum of the first pivot's bound and the cached bound. */
scalar_t *proved_bound_compute_node(const scope_t *scope, const node_t *node, temporary_t *top);

#endif
