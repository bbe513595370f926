/* Evaluates a definition bottom-up: for l = 0, 1, ..., the column of all k below a height. Only the
 * last columns are kept. The scan is speculative: a cell whose evaluation fails, for example since
 * it needs a later cell, has no value, and that is not an error. */
#include "bounds/recurrences/trace.h"

#include <stdlib.h>

enum {
    MAX_REWIND_COUNT = 16, /* after this many restarts for an evicted column, all are kept */
    MIN_TRACE_ITERATIONS = 8,
    MAX_BLOCK_CELLS = 256, /* in a trace of whole columns */
    MAX_RING_MASK = (1 << 22) - 1
};

void column_scan_reset(column_scan_t *scan, context_t *context)
{
    for (size_t i = 0; i < scan->columns.count; i++) {
        column_t *column = &scan->columns.items[i];
        for (long k = 0; column->cells && k < scan->height; k++)
            scalar_clear(&column->cells[k]);
        free(column->cells);
        context_release_bytes(context, column->reserved_bytes);
        *column = (column_t){0};
    }
    scan->columns.count = 0;
    scan->height = scan->column_count = scan->filled_count = scan->missed_distance = 0;
    scan->generation++;
}

static void restart_scan(column_scan_t *scan, long height, long distance, context_t *context)
{
    column_scan_reset(scan, context);
    scan->height = height;
    while (scan->ring_mask < (size_t)distance)
        scan->ring_mask = 2 * scan->ring_mask + 1;
}

/* Ensures that the cells of `column` and `limb_count` limbs are counted against the budget. */
static inline bool reserve_column_bytes(const column_scan_t *scan, column_t *column,
                                        size_t limb_count, context_t *context)
{
    const size_t byte_count =
        (size_t)scan->height * sizeof(scalar_t) + limb_count * sizeof(mp_limb_t);
    if (byte_count <= column->reserved_bytes)
        return true;
    const size_t increment = byte_count - column->reserved_bytes + byte_count / 16;
    if (!context_reserve_bytes(context, increment))
        return false;
    column->reserved_bytes += increment;
    return true;
}

/* Starts the next column of `scan`, and returns it. Returns NULL if out of memory. */
static column_t *begin_column(column_scan_t *scan, definition_table_t *definitions)
{
    const size_t index = (size_t)scan->column_count & scan->ring_mask;
    if (index == scan->columns.count) {
        column_t *column = VECTOR_PUSH(&definitions->arena, scan->columns);
        const size_t height = (size_t)scan->height;
        if (!column || !reserve_column_bytes(scan, column, 0, definitions->context) ||
            !(column->cells =
                  allocate_zeroed(height, sizeof(scalar_t), &definitions->context->error)))
            return NULL;
        for (size_t k = 0; k < height; k++)
            scalar_init(&column->cells[k]);
    }
    scan->column_count++;
    scan->filled_count = 0;
    return &scan->columns.items[index];
}

/* Evaluates the next cell of `column`, which is the last one, from the syntax tree. Returns false
 * if the scan cannot continue. */
static bool evaluate_next_cell(const column_t *column, scope_t *scope, temporary_t *top)
{
    const definition_t *definition = scope->definition;
    const long k = scope->integers[0] = definition->scan.filled_count;
    scope->integers[1] = definition->scan.column_count - 1;
    scope->arithmetic->denominator.remaining_step_count = (size_t)(definition->scan.height - 1 - k);
    scalar_t *cell = &column->cells[k];
    const node_t call = {NODE_CALL, 0, definition->body->source, .text = definition->name};
    scalar_t *value = evaluator_compute_body(scope, &call, top);
    if (value)
        evaluator_store_value(cell, value, top);
    else
        cell->kind = SCALAR_NONE;
    return !definition->scan.missed_distance && !scope->definitions->interrupted;
}

static scope_t create_scope(definition_table_t *definitions, definition_t *definition)
{
    return (scope_t){definitions, &definitions->arithmetic, definition, true,
                     true,        .integers = {0}};
}

/* Evaluates the next column. Returns false on failure, or if a cell needs an evicted column. */
static bool fill_column(definition_table_t *definitions, definition_t *definition, temporary_t *top)
{
    column_scan_t *scan = &definition->scan;
    scope_t scope = create_scope(definitions, definition);
    column_t *column = begin_column(scan, definitions);
    trace_t *trace = scan->trace;
    trace->iteration_count = 0;
    size_t limb_count = 0;
    long next_trace_k = 1, trace_delay = 1; /* the delay doubles with each attempt */
    while (column && scan->filled_count < scan->height) {
        const long k = scan->filled_count;
        const size_t old_limb_count = limb_count;
        if (!trace_has_iterations(trace) && k >= next_trace_k &&
            scan->height - k >= MIN_TRACE_ITERATIONS) {
            trace_compile_cell(trace, &scope, top);
            next_trace_k = k + trace_delay;
            trace_delay *= 2;
        }
        if (trace_has_iterations(trace)) {
            limb_count += trace_run_iterations(trace, &scope);
            scan->filled_count = scope.integers[0];
        } else if (evaluate_next_cell(column, &scope, top)) {
            limb_count += scalar_count_limbs(&column->cells[scan->filled_count++]);
        } else {
            return false;
        }
        if (!context_poll(definitions->context,
                          (size_t)(scan->filled_count - k) + (limb_count - old_limb_count) / 8) ||
            !reserve_column_bytes(scan, column, limb_count, definitions->context))
            return false;
    }
    return column != NULL;
}

/* Counts the limbs of all columns against the budget, and polls the context for `column_count`
 * columns of that size. Returns false on failure. */
static bool account_columns(const column_scan_t *scan, long column_count, context_t *context)
{
    size_t limb_count = 0;
    for (size_t i = 0; i < scan->columns.count; i++) {
        column_t *column = &scan->columns.items[i];
        limb_count = 0;
        for (long k = 0; k < scan->height; k++)
            limb_count += scalar_count_limbs(&column->cells[k]);
        if (!reserve_column_bytes(scan, column, limb_count, context))
            return false;
    }
    return context_poll(context, (size_t)column_count * ((size_t)scan->height + limb_count / 8));
}

/* Returns whether the columns up to `last_l` are many and short enough for a trace. */
static bool should_trace_columns(const column_scan_t *scan, long last_l)
{
    const long ring_size = (long)scan->ring_mask + 1;
    return scan->column_count >= ring_size && ring_size * scan->height <= MAX_BLOCK_CELLS &&
           last_l - scan->column_count >= ring_size * MIN_TRACE_ITERATIONS;
}

/* Evaluates as many columns before `last_l` as one trace covers. If the trace fails, the column
 * that it has partly overwritten is the next one. Returns false on failure. */
static bool trace_columns(definition_table_t *definitions, definition_t *definition, long last_l,
                          temporary_t *top)
{
    column_scan_t *scan = &definition->scan;
    scope_t scope = create_scope(definitions, definition);
    trace_compile_columns(scan->trace, &scope, last_l - 1, top);
    while (trace_has_iterations(scan->trace)) {
        const long old_column_count = scan->column_count;
        trace_run_iterations(scan->trace, &scope);
        scan->column_count = scope.integers[1];
        if (!account_columns(scan, scan->column_count - old_column_count, definitions->context))
            return false;
        denominator_policy_review_column(&definitions->arithmetic, definition);
    }
    return !context_has_error(definitions->context);
}

/* Evaluates the columns up to `last_l`. Returns false on failure, or if a cell needs an evicted
 * column. */
static bool fill_columns(definition_table_t *definitions, definition_t *definition, long last_l,
                         temporary_t *top)
{
    column_scan_t *scan = &definition->scan;
    long next_trace_l = 0, trace_delay = 1; /* the delay doubles with each attempt */
    while (scan->column_count <= last_l) {
        if (scan->column_count >= next_trace_l && should_trace_columns(scan, last_l)) {
            next_trace_l = scan->column_count + trace_delay;
            trace_delay *= 2;
            if (!trace_columns(definitions, definition, last_l, top))
                return false;
        }
        if (!fill_column(definitions, definition, top))
            return false;
        denominator_policy_review_column(&definitions->arithmetic, definition);
    }
    return true;
}

scalar_t *column_scan_reach_cell(definition_table_t *definitions, definition_t *definition, long k,
                                 long l, temporary_t *top)
{
    column_scan_t *scan = &definition->scan;
    context_t *context = definitions->context;
    if (!scan->trace && !(scan->trace = arena_alloc_array(&definitions->arena, sizeof(trace_t))))
        return NULL;
    if (k >= scan->height) {
        const long min_height =
            scan->height ? scan->height + scan->height / 2 : definition->extent[0] + 1;
        restart_scan(scan, k < min_height ? min_height : k + 1, 1, context);
        denominator_policy_announce_divisors(definitions, definition,
                                             l > definition->extent[1] ? l : definition->extent[1]);
    } else if (scan->column_count - 1 - l > (long)scan->ring_mask) {
        restart_scan(scan, scan->height,
                     ++scan->rewind_count < MAX_REWIND_COUNT ? 1 : MAX_RING_MASK, context);
    }
    common_denominator_t *denominator = &definitions->arithmetic.denominator;
    const bool could_grow = denominator->can_grow;
    denominator->can_grow = !definition->is_chain && !scan->is_denominator_frozen;
    scan->is_active = true;
    definitions->scan_depth++;
    while (!fill_columns(definitions, definition, l, top)) {
        if (!scan->missed_distance || definitions->interrupted || context_has_error(context)) {
            column_scan_reset(scan, context);
            break;
        }
        restart_scan(scan, scan->height, scan->missed_distance, context);
    }
    definitions->scan_depth--;
    scan->is_active = false;
    denominator->can_grow = could_grow;
    return column_scan_find_cell(definition, k, l);
}
