/* Evaluates sums. If the term depends only on a position, such as k - j, and on at most one other
 * variable, the last sum is kept as a window. The next sum adds the terms that enter the window and
 * removes those that leave it. For enclosures this relies on a term having the same endpoints in
 * each evaluation, and on fixed-point addition being exact. */
#include "bounds/recurrences/evaluator.h"

#include <stdlib.h>

enum {
    MAX_CACHE_KEY = 1 << 21
};

/* Returns the entry `index` of `cache`, which is created if necessary, or NULL if it cannot be. */
static cache_entry_t *get_entry(definition_table_t *definitions, node_cache_t *cache, size_t index)
{
    if (index < cache->entries.capacity && cache->entries.items[index])
        return cache->entries.items[index];
    if (index > MAX_CACHE_KEY || !VECTOR_RESERVE(&definitions->arena, cache->entries, index + 1))
        return NULL;
    cache_entry_t *entry = arena_alloc_array(&definitions->arena, sizeof *entry);
    return entry && definition_table_register_scalar(definitions, &entry->value)
               ? cache->entries.items[index] = entry
               : NULL;
}

cache_entry_t *evaluator_get_cache_entry(const scope_t *scope, const node_t *node)
{
    node_cache_t *cache = node->cache;
    if (!cache || !scope->is_integer)
        return NULL;
    const long key = evaluator_compute_form(scope, &cache->key);
    /* A scan does not return to an earlier l, so one window serves all columns. */
    const bool is_shared = node->kind == NODE_SUM && scope->is_scan_cell &&
                           scope->definition->arity == 2 && cache->key.slots[0] == 1;
    cache_entry_t *entry = get_entry(scope->definitions, cache, is_shared ? 0 : (size_t)key);
    if (entry && entry->key != key) {
        entry->key = key;
        entry->value.kind = SCALAR_NONE;
    }
    return entry;
}

bool evaluator_account_cache_entry(const scope_t *scope, cache_entry_t *entry)
{
    const size_t limb_count =
        scalar_count_limbs(&entry->value) + (entry->moment ? scalar_count_limbs(entry->moment) : 0);
    if (limb_count <= entry->reserved_limb_count)
        return true;
    const size_t increment = limb_count - entry->reserved_limb_count;
    entry->reserved_limb_count = limb_count;
    return definition_table_reserve_limbs(scope->definitions, increment);
}

static inline bool evaluate_limit(long *limit, scope_t *scope, const node_t *node, temporary_t *top)
{
    const scalar_t *value = evaluator_compute_node(scope, node, top);
    if (!value)
        return false;
    *limit = value->numerator;
    if (scalar_is_small_integer(value) && labs(*limit) <= MAX_SUM_INDEX)
        return true;
    scalar_get_enclosure(scope->arithmetic, scope->arithmetic->operands, value);
    return evaluator_convert_to_integer(limit, scope, node, scope->arithmetic->operands,
                                        -MAX_SUM_INDEX, MAX_SUM_INDEX);
}

/* Sets `out` to `a` `kind` `b` without a fast path. Errors refer to the node `sum`. */
static bool apply_slow_operator(scalar_t *out, const scope_t *scope, const node_t *sum,
                                node_kind_t kind, const scalar_t *a, const scalar_t *b)
{
    return evaluator_apply_to_enclosures(out, scope,
                                         &(node_t){kind, 0, sum->source, .text = sum->text}, a, b);
}

/* The evaluation of the sum `node`. */
typedef struct {
    scope_t *scope;
    const node_t *node;
    temporary_t *top; /* the first unused temporary */
    scalar_t *sum;
    scalar_t *moment; /* NULL unless a weighted window slides */
    long offset;      /* of the position from the index */
} summation_t;

/* Adds `term` to `sum`, or removes it. */
static inline bool accumulate_value(const summation_t *self, scalar_t *sum, scalar_t *term,
                                    bool is_removal)
{
    return scalar_try_accumulate(self->scope->arithmetic, sum, term, is_removal) ||
           apply_slow_operator(sum, self->scope, self->node, is_removal ? NODE_SUBTRACT : NODE_ADD,
                               sum, term);
}

/* Sets `out`, which is not `x`, to `factor` * `x`. */
static bool multiply_value(const summation_t *self, scalar_t *out, scalar_t *x, long factor)
{
    scalar_set_integer(out, factor);
    return scalar_try_multiply(self->scope->arithmetic, out, out, x, false) ||
           apply_slow_operator(out, self->scope, self->node, NODE_MULTIPLY, out, x);
}

/* Adds `factor` * `term` to `sum`, in the sense of scalar_accumulate_multiple. Overwrites
 * `self->top`. */
static bool accumulate_multiple(const summation_t *self, scalar_t *sum, scalar_t *term, long factor)
{
    if (!self->scope->arithmetic->fraction_bits)
        return multiply_value(self, &self->top->value, term, factor) &&
               accumulate_value(self, sum, &self->top->value, false);
    scalar_accumulate_multiple(self->scope->arithmetic, sum, term, factor);
    return true;
}

/* Adds the node's addend to `sum` for `term_count` more terms. */
static bool accumulate_addend(const summation_t *self, scalar_t *sum, long term_count)
{
    const long total = self->node->addend * term_count;
    return total == 0 ||
           accumulate_value(self, sum, scalar_set_integer(&self->top->value, total), false);
}

/* Adds the terms at the indices `first` to `last`, or removes them. */
static bool accumulate_terms(const summation_t *self, long first, long last, bool is_removal)
{
    scope_t *scope = self->scope;
    const node_t *node = self->node,
                 *term_node = self->moment ? node->cache->factor : node->first_operand->next->next;
    temporary_t *next = evaluator_get_next_temporary(scope, self->top);
    scope->variables[node->payload] = &self->top->value;
    for (long index = first; next && index <= last; index++) {
        scalar_set_integer(&self->top->value, scope->integers[node->payload] = index);
        scalar_t *term = evaluator_compute_node(scope, term_node, next);
        const long position = index + self->offset;
        if (!term ||
            (index < last &&
             !context_poll(scope->definitions->context, 1 + scalar_count_limbs(term))) ||
            !accumulate_value(self, self->sum, term, is_removal) ||
            (self->moment &&
             !accumulate_multiple(self, self->moment, term, is_removal ? -position : position)))
            return false;
    }
    return next != NULL;
}

/* Moves `window`, whose value is in `self->sum`, to the indices `low` to `high`. */
static bool slide_window(const summation_t *self, cache_entry_t *window, long low, long high)
{
    const definition_t *definition = self->scope->definition;
    const uint32_t generation = definition ? definition->scan.generation : 0;
    const long key = window->key;
    long old_low = window->first - self->offset, old_high = window->last - self->offset;
    if (self->sum->kind == SCALAR_NONE || scalar_is_irrational(self->sum) ||
        window->generation != generation ||
        labs(low - old_low) + labs(high - old_high) > high - low) {
        scalar_set_integer(self->sum, 0);
        if (self->moment)
            scalar_set_integer(self->moment, 0);
        old_low = low;
        old_high = low - 1;
    }
    if ((low < old_low && !accumulate_terms(self, low, old_low - 1, false)) ||
        (high > old_high && !accumulate_terms(self, old_high + 1, high, false)) ||
        (low > old_low && !accumulate_terms(self, old_low, low - 1, true)) ||
        (high < old_high && !accumulate_terms(self, high + 1, old_high, true)) ||
        !accumulate_addend(self, self->sum, (high - low) - (old_high - old_low))) {
        self->sum->kind = SCALAR_NONE;
        return false;
    }
    if (self->sum != &window->value)
        scalar_set(&window->value, self->sum);
    window->key = key;
    window->first = low + self->offset;
    window->last = high + self->offset;
    window->generation = generation;
    return evaluator_account_cache_entry(self->scope, window);
}

/* Returns the value of `form` at the summation index `index`. */
static long evaluate_form(const summation_t *self, const affine_form_t *form, long index)
{
    self->scope->integers[self->node->payload] = index;
    return evaluator_compute_form(self->scope, form);
}

/* Returns whether the weighted window of the sum can evaluate it from `low` to `high`. The weights
 * must have one sign, so that the same endpoint of each term contributes. */
static bool can_use_moment(const summation_t *self, long low, long high)
{
    const affine_form_t *weight = &self->node->cache->weight->form;
    const long first = evaluate_form(self, weight, low), last = evaluate_form(self, weight, high);
    return self->scope->is_scan_cell && labs(self->offset) <= MAX_SUM_INDEX &&
           ((first >= 0 && last >= 0) || (first <= 0 && last <= 0));
}

/* Evaluates the sum from `low` to `high` into `self->sum`. With the weight a * position + b, it is
 * a times the moment of `window` plus b times its value. */
static bool compute_weighted_sum(summation_t *self, cache_entry_t *window, long low, long high)
{
    if (!window->moment) {
        temporary_t *moment = definition_table_create_temporary(self->scope->definitions);
        if (!moment)
            return false;
        window->moment = &moment->value;
    }
    scalar_t *out = scalar_set_integer(self->sum, 0);
    self->sum = &window->value;
    self->moment = window->moment;
    const affine_form_t *weight = &self->node->cache->weight->form;
    const long b = evaluate_form(self, weight, -self->offset),
               a = evaluate_form(self, weight, 1 - self->offset) - b;
    if (!slide_window(self, window, low, high) ||
        !accumulate_multiple(self, out, self->moment, a) ||
        !accumulate_multiple(self, out, self->sum, b))
        return false;
    if (out->kind == SCALAR_INTERVAL && mpz_cmp(out->low, out->high) > 0) /* negative weights */
        mpz_swap(out->low, out->high);
    return true;
}

scalar_t *evaluator_compute_sum(scope_t *scope, const node_t *node, temporary_t *top)
{
    scalar_t *out = &top->value;
    long low, high;
    if (!evaluate_limit(&low, scope, node->first_operand, top) ||
        !evaluate_limit(&high, scope, node->first_operand->next, top) ||
        !evaluator_get_next_temporary(scope, top))
        return NULL;
    summation_t self = {scope, node, top->next, .sum = scalar_set_integer(out, 0)};
    if (low > high)
        return out;
    if (node->is_term_constant) {
        scalar_t *term = evaluator_compute_node(scope, node->first_operand->next->next, top->next);
        return term && multiply_value(&self, out, term, high - low + 1) ? out : NULL;
    }
    const bool is_window_in_use =
        !scope->is_scan_cell && scope->definition && scope->definition->scan.is_active;
    cache_entry_t *window = is_window_in_use ? NULL : evaluator_get_cache_entry(scope, node);
    if (window) /* Positions are multiplied by `direction`, so that they increase with the index. */
        self.offset = node->cache->direction * evaluate_form(&self, &node->cache->position, 0);
    if (!window || (node->cache->weight && !can_use_moment(&self, low, high)))
        return accumulate_terms(&self, low, high, false) &&
                       accumulate_addend(&self, out, high - low + 1)
                   ? out
                   : NULL;
    if (node->cache->weight)
        return compute_weighted_sum(&self, window, low, high) ? out : NULL;
    if (scope->is_scan_cell) {
        self.sum = &window->value;
    } else { /* A term may re-enter this sum. The window is empty in the meantime. */
        scalar_swap(out, &window->value);
        window->value.kind = SCALAR_NONE;
    }
    return slide_window(&self, window, low, high) ? self.sum : NULL;
}
