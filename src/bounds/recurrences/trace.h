/* A trace is the straight-line form of a definition in a block of cells, which a scan repeats. The
 * block is either one cell that moves along a column, or all columns of the ring buffer. While it
 * is repeated, every condition keeps its truth value and every integer is affine in the iteration,
 * so only the operations on scalars remain. They are those of the syntax tree, in the same order.
 */
#ifndef BOUNDS_RECURRENCES_TRACE_H
#define BOUNDS_RECURRENCES_TRACE_H

#include "bounds/recurrences/evaluator.h"

/* An integer in the first iteration, and its increment per iteration. */
typedef struct {
    long value;
    long slope;
} line_t;

/* The scalar at `stride` * iteration bytes after `value`. It is a cell if `stride` is not 0. */
typedef struct {
    scalar_t *value;
    long stride;
} trace_operand_t;

typedef enum {
    TRACE_COPY,       /* `out` = `a` */
    TRACE_ADD,        /* `out` = `a` + `b` */
    TRACE_OPERATOR,   /* `out` = the operator of `node` applied to `a` and `b` */
    TRACE_ACCUMULATE, /* adds `b` to the window `a` */
    TRACE_REMOVE      /* removes `b` from the window `a` */
} trace_opcode_t;

typedef struct {
    trace_opcode_t opcode;
    const node_t *node;
    trace_operand_t out;
    trace_operand_t a;
    trace_operand_t b;
    long k; /* of the cell that is computed, in the first iteration */
    long l;
} trace_instruction_t;

/* An integer operand, which is incremented by `slope` after each iteration. */
typedef struct {
    scalar_t *value;
    long slope;
} trace_counter_t;

/* The sum of the terms of `node` at the positions `first` to `last`. */
typedef struct {
    const node_t *node;
    cache_entry_t *entry; /* contains `sum`; NULL if no iteration uses the sum of an earlier one */
    scalar_t *sum;
    line_t key;
    line_t first;
    line_t last;
} trace_window_t;

/* Must be zero-initialized. The vectors are in the arena of the definition table. */
typedef struct trace {
    line_t k; /* the first cell of the block */
    line_t l;
    long max_k; /* of a column */
    long iteration;
    long iteration_count;
    VECTOR(trace_instruction_t) instructions;
    VECTOR(trace_counter_t) counters;
    VECTOR(trace_window_t) windows;
} trace_t;

/* trace_compiler.c. The trace owns the temporaries from `top` on while it is in use. Both functions
 * return false if the block has no trace. */

/* Compiles the scan cell `scope`, for as many cells of its column as possible. */
bool trace_compile_cell(trace_t *trace, scope_t *scope, temporary_t *top);
/* Compiles the next columns of the scan in `scope`, one for each column of its ring buffer, which
 * must all be allocated. The iterations end at or before `last_l`. Overwrites the variables of
 * `scope`. */
bool trace_compile_columns(trace_t *trace, scope_t *scope, long last_l, temporary_t *top);

/* trace.c */

/* Runs the next iterations, up to a bounded amount of work. If an operation has no fast path, it
 * ends the trace and sets k and l in `scope` to that cell, which the syntax tree must evaluate.
 * Otherwise it sets them to the first cell of the next iteration. Returns an estimate of the limbs
 * in the last cells of these iterations, which is an upper bound if their sizes are monotone. */
size_t trace_run_iterations(trace_t *trace, scope_t *scope);

static inline bool trace_has_iterations(const trace_t *trace)
{
    return trace->iteration < trace->iteration_count;
}

#endif
