/* Executes a trace. */
#include "bounds/recurrences/trace.h"

#include "base/numbers/bits.h"

enum {
    /* between two checks of the limits */
    MAX_RUN_ITERATIONS = 256,
    MAX_RUN_COST = 1 << 15 /* instructions plus limbs */
};

static inline scalar_t *get_operand(trace_operand_t operand, long iteration)
{
    return (scalar_t *)((char *)operand.value + operand.stride * iteration);
}

static inline bool run_instruction(const trace_t *trace, const trace_instruction_t *instruction,
                                   long iteration, arithmetic_t *arithmetic)
{
    scalar_t *out = get_operand(instruction->out, iteration),
             *a = get_operand(instruction->a, iteration),
             *b = get_operand(instruction->b, iteration);
    if (instruction->opcode == TRACE_ADD)
        return scalar_try_add(arithmetic, out, a, b, false);
    if (a->kind == SCALAR_NONE || b->kind == SCALAR_NONE)
        return false;
    switch (instruction->opcode) {
    case TRACE_COPY:
        scalar_set(out, a);
        return true;
    case TRACE_OPERATOR:
        arithmetic->denominator.remaining_step_count =
            (unsigned long)(trace->max_k - instruction->k - trace->k.slope * iteration);
        return evaluator_try_fast_path(out, arithmetic, instruction->node, a, b);
    default:
        return scalar_try_accumulate(arithmetic, a, b, instruction->opcode == TRACE_REMOVE);
    }
}

/* Updates the cache entries of the windows after `iteration_count` iterations, or empties them if
 * the next iteration `has_failed` halfway. */
static void store_windows(const trace_t *trace, long iteration_count, bool has_failed)
{
    for (size_t i = 0; i < trace->windows.count; i++) {
        const trace_window_t *window = &trace->windows.items[i];
        if (!window->entry)
            continue;
        window->entry->first += window->first.slope * iteration_count;
        window->entry->last += window->last.slope * iteration_count;
        if (has_failed)
            window->entry->value.kind = SCALAR_NONE;
    }
}

/* Returns the limb count of the last cell of `iteration`. */
static size_t count_limbs(const trace_t *trace, long iteration)
{
    return scalar_count_limbs(
        get_operand(trace->instructions.items[trace->instructions.count - 1].out, iteration));
}

/* Returns the iteration at which the next run ends. */
static long get_run_end(const trace_t *trace)
{
    if (trace->iteration == 0)
        return 1;
    const size_t cost = trace->instructions.count + count_limbs(trace, trace->iteration - 1);
    return trace->iteration + (long)min_u64(min_u64(MAX_RUN_ITERATIONS, 1 + MAX_RUN_COST / cost),
                                            (uint64_t)(trace->iteration_count - trace->iteration));
}

/* Runs the iterations from `*iteration` to before `end_iteration`, and advances `*iteration`.
 * Returns the instruction that has no fast path, or NULL if there is none. */
static const trace_instruction_t *run_instructions(const trace_t *trace, arithmetic_t *arithmetic,
                                                   long *iteration, long end_iteration)
{
    const trace_instruction_t *const begin = trace->instructions.items,
                                     *const end = begin + trace->instructions.count;
    const size_t counter_count = trace->counters.count;
    for (long i = *iteration; i < end_iteration; i++) {
        for (const trace_instruction_t *instruction = begin; instruction < end; instruction++) {
            if (!run_instruction(trace, instruction, i, arithmetic)) {
                *iteration = i;
                return instruction;
            }
        }
        for (size_t j = 0; j < counter_count; j++)
            trace->counters.items[j].value->numerator += trace->counters.items[j].slope;
    }
    *iteration = end_iteration;
    return NULL;
}

size_t trace_run_iterations(trace_t *trace, scope_t *scope)
{
    const long first_iteration = trace->iteration;
    long iteration = first_iteration;
    const trace_instruction_t *failed =
        run_instructions(trace, scope->arithmetic, &iteration, get_run_end(trace));
    store_windows(trace, iteration - first_iteration, failed != NULL);
    scope->integers[0] = (failed ? failed->k : trace->k.value) + trace->k.slope * iteration;
    scope->integers[1] = (failed ? failed->l : trace->l.value) + trace->l.slope * iteration;
    trace->iteration = failed ? trace->iteration_count : iteration;
    if (iteration == first_iteration)
        return 0;
    return (size_t)(iteration - first_iteration) *
           max_u64(count_limbs(trace, first_iteration), count_limbs(trace, iteration - 1));
}
