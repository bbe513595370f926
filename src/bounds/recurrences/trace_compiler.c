/* Compiles a trace, by evaluating the syntax tree with a line_t for each integer. */
#include "bounds/recurrences/trace.h"

#include <stdlib.h>

enum {
    MAX_TRACE_DEPTH = 32,
    MAX_INSTRUCTION_COUNT = 1 << 12,
    MAX_UNROLLED_TERMS = 8,
    MAX_SLOPE = 1 << 24 /* so that no integer overflows in any iteration */
};

typedef struct {
    trace_t *trace;
    scope_t *scope;   /* the cell that is being compiled */
    temporary_t *top; /* the first unused temporary */
    long slopes[MAX_VARIABLES];
    uint32_t depth;
} tracer_t;

static void limit_iterations(const tracer_t *tracer, long iteration_count)
{
    if (iteration_count < tracer->trace->iteration_count)
        tracer->trace->iteration_count = iteration_count;
}

/* Returns the sign of `a` - `b`, and ends the trace before that sign changes. */
static int compare_lines(const tracer_t *tracer, line_t a, line_t b)
{
    const long difference = a.value - b.value, slope = a.slope - b.slope;
    if (slope && difference == 0)
        limit_iterations(tracer, 1);
    else if (slope && (slope < 0) != (difference < 0))
        limit_iterations(tracer, (labs(difference) - 1) / labs(slope) + 1);
    return (difference > 0) - (difference < 0);
}

static line_t trace_form(const tracer_t *tracer, const affine_form_t *form)
{
    line_t line = {evaluator_compute_form(tracer->scope, form), 0};
    for (size_t i = 0; i < MAX_AFFINE_TERMS; i++)
        line.slope += form->coefficients[i] * tracer->slopes[form->slots[i]];
    if (labs(line.slope) > MAX_SLOPE)
        limit_iterations(tracer, 0);
    return line;
}

static line_t trace_integer(const tracer_t *tracer, const node_t *node)
{
    if (node->is_affine)
        return trace_form(tracer, &node->form);
    const line_t a = trace_integer(tracer, node->first_operand),
                 b = trace_integer(tracer, node->first_operand->next);
    if (node->kind == NODE_MIN || node->kind == NODE_MAX)
        return (compare_lines(tracer, a, b) < 0) == (node->kind == NODE_MIN) ? a : b;
    compare_lines(tracer, a, node->kind == NODE_COMPARE ? b : (line_t){0});
    compare_lines(tracer, b, node->kind == NODE_COMPARE ? a : (line_t){0});
    return (line_t){evaluator_compute_integer(tracer->scope, node), 0};
}

/* The functions that return an operand set its `value` to NULL if there is no trace. They may
 * overwrite `out`, and use it for the result. */
static trace_operand_t trace_node(tracer_t *tracer, const node_t *node, trace_operand_t out);

/* Returns a scalar that the trace owns. */
static trace_operand_t allocate_register(tracer_t *tracer)
{
    temporary_t *top = tracer->top, *next = evaluator_get_next_temporary(tracer->scope, top);
    tracer->top = next ? next : top;
    return (trace_operand_t){.value = next ? &top->value : NULL};
}

static trace_operand_t create_integer(tracer_t *tracer, line_t line)
{
    const trace_operand_t integer = allocate_register(tracer);
    if (!integer.value)
        return integer;
    scalar_set_integer(integer.value, line.value);
    if (line.slope == 0)
        return integer;
    trace_counter_t *counter =
        VECTOR_PUSH(&tracer->scope->definitions->arena, tracer->trace->counters);
    if (counter)
        *counter = (trace_counter_t){integer.value, line.slope};
    return counter ? integer : (trace_operand_t){0};
}

/* Appends an instruction for the current cell, and returns `out`. */
static trace_operand_t add_instruction(const tracer_t *tracer, trace_opcode_t opcode,
                                       const node_t *node, trace_operand_t out, trace_operand_t a,
                                       trace_operand_t b)
{
    const scope_t *scope = tracer->scope;
    trace_t *trace = tracer->trace;
    trace_instruction_t *instruction =
        out.value && a.value && b.value && trace->instructions.count < MAX_INSTRUCTION_COUNT
            ? VECTOR_PUSH(&scope->definitions->arena, trace->instructions)
            : NULL;
    if (!instruction)
        return (trace_operand_t){0};
    *instruction = (trace_instruction_t){opcode,
                                         node,
                                         out,
                                         a,
                                         b,
                                         scope->integers[0],
                                         scope->definition->arity == 2 ? scope->integers[1] : 0};
    return out;
}

static trace_operand_t get_cell(const tracer_t *tracer, line_t k, long l)
{
    const column_scan_t *scan = &tracer->scope->definition->scan;
    return (trace_operand_t){&scan->columns.items[(size_t)l & scan->ring_mask].cells[k.value],
                             k.slope * (long)sizeof(scalar_t)};
}

/* Returns the cell that `node` calls, if it precedes the current one and is not evicted. */
static trace_operand_t trace_call(const tracer_t *tracer, const node_t *node)
{
    const scope_t *scope = tracer->scope;
    const column_scan_t *scan = &scope->definition->scan;
    if (node->callee != scope->definition || !node->has_integer_operands)
        return (trace_operand_t){0};
    const node_t *second = node->first_operand->next;
    const line_t k = trace_integer(tracer, node->first_operand),
                 l = second ? trace_integer(tracer, second) : (line_t){0};
    const size_t age = second ? (size_t)(scope->integers[1] - l.value) : 0;
    const line_t end =
        age ? (line_t){scan->height, 0} : (line_t){scope->integers[0], tracer->slopes[0]};
    if (l.value < 0 || l.slope != tracer->trace->l.slope || age > scan->ring_mask ||
        compare_lines(tracer, k, (line_t){-1, 0}) <= 0 || compare_lines(tracer, k, end) >= 0)
        return (trace_operand_t){0};
    return get_cell(tracer, k, l.value);
}

/* Adds the terms at the indices `first` to `last`, whose slope is `slope`, to `window`, or removes
 * them if `opcode` is TRACE_REMOVE. Returns false if there is no trace. */
static bool trace_terms(tracer_t *tracer, const trace_window_t *window, trace_opcode_t opcode,
                        long first, long last, long slope)
{
    const node_t *node = window->node;
    const trace_operand_t sum = {.value = window->sum};
    bool ok = last - first < MAX_UNROLLED_TERMS;
    tracer->slopes[node->payload] = slope;
    for (long index = first; ok && index <= last; index++) {
        tracer->scope->integers[node->payload] = index;
        const trace_operand_t term =
            trace_node(tracer, node->first_operand->next->next, allocate_register(tracer));
        ok = add_instruction(tracer, opcode, node, sum, sum, term).value != NULL;
    }
    tracer->slopes[node->payload] = 0;
    return ok;
}

/* Turns `window` into its state in the previous iteration, which the sum's cache entry must have.
 * Returns false if it does not. */
static bool resume_window(const tracer_t *tracer, trace_window_t *window)
{
    cache_entry_t *entry = evaluator_get_cache_entry(tracer->scope, window->node);
    window->first.value -= window->first.slope;
    window->last.value -= window->last.slope;
    if (!entry || entry->value.kind == SCALAR_NONE || window->key.slope != 0 ||
        entry->generation != tracer->scope->definition->scan.generation ||
        entry->first != window->first.value || entry->last != window->last.value)
        return false;
    window->entry = entry;
    window->sum = &entry->value;
    return true;
}

/* Turns `window` into an empty one. Returns false if its length varies or there is no trace. */
static bool start_window(tracer_t *tracer, trace_window_t *window)
{
    const trace_operand_t zero = create_integer(tracer, (line_t){0});
    window->last.value = window->first.value - 1;
    window->sum =
        add_instruction(tracer, TRACE_COPY, NULL, allocate_register(tracer), zero, zero).value;
    return window->sum && window->first.slope == window->last.slope;
}

/* Returns the window from which `target` is reached by sliding, or NULL if there is no trace. */
static trace_window_t *get_window(tracer_t *tracer, const trace_window_t *target)
{
    trace_t *trace = tracer->trace;
    for (size_t i = 0; i < trace->windows.count; i++) {
        trace_window_t *window = &trace->windows.items[i];
        if (window->node == target->node && window->key.value == target->key.value &&
            window->key.slope == target->key.slope && window->first.slope == target->first.slope &&
            window->last.slope == target->last.slope)
            return window;
    }
    trace_window_t *window = VECTOR_PUSH(&tracer->scope->definitions->arena, trace->windows);
    if (!window)
        return NULL;
    *window = *target;
    const bool ok = trace->k.slope ? resume_window(tracer, window) : start_window(tracer, window);
    return ok ? window : NULL;
}

/* Slides the window of the sum `node` to the indices `low` to `high`, and returns its sum. */
static trace_operand_t trace_window(tracer_t *tracer, const node_t *node, line_t low, line_t high)
{
    tracer->scope->integers[node->payload] = 0;
    const line_t position = trace_form(tracer, &node->cache->position),
                 offset = {node->cache->direction * position.value,
                           node->cache->direction * position.slope};
    const trace_window_t target = {node, .key = trace_form(tracer, &node->cache->key),
                                   .first = {low.value + offset.value, low.slope + offset.slope},
                                   .last = {high.value + offset.value, high.slope + offset.slope}};
    trace_window_t *window = get_window(tracer, &target);
    if (!window)
        return (trace_operand_t){0};
    const long old_low = window->first.value - offset.value,
               old_high = window->last.value - offset.value;
    window->first = target.first;
    window->last = target.last;
    const bool ok =
        trace_terms(tracer, window, TRACE_ACCUMULATE, low.value, old_low - 1, low.slope) &&
        trace_terms(tracer, window, TRACE_ACCUMULATE, old_high + 1, high.value, high.slope) &&
        trace_terms(tracer, window, TRACE_REMOVE, old_low, low.value - 1, low.slope) &&
        trace_terms(tracer, window, TRACE_REMOVE, high.value + 1, old_high, high.slope);
    const trace_operand_t sum = {.value = ok ? window->sum : NULL};
    const long addend = node->addend * ((high.value - low.value) - (old_high - old_low));
    return addend ? add_instruction(tracer, TRACE_ADD, NULL, sum, sum,
                                    create_integer(tracer, (line_t){addend, 0}))
                  : sum;
}

static bool is_valid_index(const tracer_t *tracer, line_t index)
{
    return compare_lines(tracer, index, (line_t){-MAX_SUM_INDEX, 0}) > 0 &&
           compare_lines(tracer, index, (line_t){MAX_SUM_INDEX, 0}) < 0;
}

static trace_operand_t trace_sum(tracer_t *tracer, const node_t *node, trace_operand_t out)
{
    static const node_t product = {.kind = NODE_MULTIPLY};
    const node_t *term = node->first_operand->next->next;
    if (!node->first_operand->is_integer || !node->first_operand->next->is_integer ||
        node->payload != tracer->scope->definition->arity)
        return (trace_operand_t){0};
    const line_t low = trace_integer(tracer, node->first_operand),
                 high = trace_integer(tracer, node->first_operand->next),
                 count = {high.value - low.value + 1, high.slope - low.slope};
    if (!is_valid_index(tracer, low) || !is_valid_index(tracer, high))
        return (trace_operand_t){0};
    if (compare_lines(tracer, count, (line_t){0}) <= 0)
        return create_integer(tracer, (line_t){0});
    if (!node->is_term_constant)
        return node->cache && !node->cache->weight ? trace_window(tracer, node, low, high)
                                                   : (trace_operand_t){0};
    const trace_operand_t term_count = create_integer(tracer, count);
    return add_instruction(tracer, TRACE_OPERATOR, &product, out, term_count,
                           trace_node(tracer, term, out));
}

/* Evaluates `node`, which is the same in all iterations. */
static trace_operand_t trace_invariant(tracer_t *tracer, const node_t *node)
{
    const scalar_t *value = evaluator_compute_node(tracer->scope, node, tracer->top);
    const trace_operand_t copy = value ? allocate_register(tracer) : (trace_operand_t){0};
    if (copy.value)
        scalar_set(copy.value, value);
    return copy;
}

static trace_operand_t trace_operator(tracer_t *tracer, const node_t *node, trace_operand_t out)
{
    const node_t *first = node->first_operand;
    if (node->kind == NODE_IF && first->is_integer) {
        const bool is_true = compare_lines(tracer, trace_integer(tracer, first), (line_t){0});
        return trace_node(tracer, is_true ? first->next : first->next->next, out);
    }
    if (!evaluator_has_fast_path(node->kind))
        return (trace_operand_t){0};
    trace_operand_t a = trace_node(tracer, first, out);
    for (const node_t *operand = first->next; a.value && operand; operand = operand->next) {
        const trace_operand_t b =
            trace_node(tracer, operand, a.value == out.value ? allocate_register(tracer) : out);
        a = add_instruction(tracer, node->kind == NODE_ADD ? TRACE_ADD : TRACE_OPERATOR, node, out,
                            a, b);
    }
    return a;
}

static trace_operand_t trace_node(tracer_t *tracer, const node_t *node, trace_operand_t out)
{
    if (node->is_integer)
        return create_integer(tracer, trace_integer(tracer, node));
    if (tracer->depth == MAX_TRACE_DEPTH || node->variable_mask == UNKNOWN_VARIABLES)
        return (trace_operand_t){0};
    const uint32_t parameter_mask = (1U << tracer->scope->definition->arity) - 1,
                   moving_mask = tracer->trace->k.slope ? 1 : 2;
    if (!(node->variable_mask & (moving_mask | ~parameter_mask)))
        return trace_invariant(tracer, node);
    tracer->depth++;
    const trace_operand_t result = node->kind == NODE_CALL  ? trace_call(tracer, node)
                                   : node->kind == NODE_SUM ? trace_sum(tracer, node, out)
                                                            : trace_operator(tracer, node, out);
    tracer->depth--;
    return result;
}

/* Starts a trace whose block begins at `k` and `l`. */
static tracer_t start_trace(trace_t *trace, scope_t *scope, line_t k, line_t l,
                            long iteration_count, temporary_t *top)
{
    trace->k = k;
    trace->l = l;
    trace->max_k = scope->definition->scan.height - 1;
    trace->iteration = 0;
    trace->iteration_count = iteration_count;
    trace->instructions.count = trace->counters.count = trace->windows.count = 0;
    return (tracer_t){trace, scope, top, .slopes = {k.slope, l.slope}};
}

/* Appends the instructions of the cell at `k` and `l`. Returns false, and ends the trace, if it has
 * none. */
static bool trace_cell(tracer_t *tracer, long k, long l)
{
    scope_t *scope = tracer->scope;
    scope->integers[0] = k;
    scope->integers[1] = l;
    const trace_operand_t cell = get_cell(tracer, (line_t){k, tracer->slopes[0]}, l);
    trace_operand_t value = trace_node(tracer, scope->definition->body, cell);
    if (value.value != cell.value)
        value = add_instruction(tracer, TRACE_COPY, NULL, cell, value, value);
    if (!value.value || context_has_error(scope->definitions->context))
        limit_iterations(tracer, 0);
    return trace_has_iterations(tracer->trace);
}

bool trace_compile_cell(trace_t *trace, scope_t *scope, temporary_t *top)
{
    const column_scan_t *scan = &scope->definition->scan;
    const long k = scan->filled_count, l = scan->column_count - 1;
    tracer_t tracer =
        start_trace(trace, scope, (line_t){k, 1}, (line_t){l, 0}, scan->height - k, top);
    return trace_cell(&tracer, k, l);
}

bool trace_compile_columns(trace_t *trace, scope_t *scope, long last_l, temporary_t *top)
{
    const column_scan_t *scan = &scope->definition->scan;
    const line_t l = {scan->column_count, (long)scan->ring_mask + 1};
    tracer_t tracer =
        start_trace(trace, scope, (line_t){0}, l, (last_l + 1 - l.value) / l.slope, top);
    bool ok = true;
    for (long i = 0; ok && i < l.slope * scan->height; i++)
        ok = trace_cell(&tracer, i % scan->height, l.value + i / scan->height);
    return ok;
}
