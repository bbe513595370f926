/* The reference formula of a sweep, and its comparison with the exact means. */
#ifndef BOUNDS_SWEEP_REFERENCE_H
#define BOUNDS_SWEEP_REFERENCE_H

#include "base/context.h"
#include "bounds/sweep/grid.h"

/* What the formula is for the exact means of one rule. */
typedef enum {
    SWEEP_VERDICT_EQUAL,
    SWEEP_VERDICT_UPPER_BOUND,
    SWEEP_VERDICT_LOWER_BOUND,
    SWEEP_VERDICT_NEITHER,
    SWEEP_VERDICT_UNDECIDED
} sweep_verdict_t;

/* The relation of one rule's exact means to the formula. */
typedef struct {
    /* the first line with each sweep_relation_t, or `line_count` if there is none */
    size_t first_lines[SWEEP_RELATION_COUNT];
    size_t compared_count; /* the lines with an exact mean */
    sweep_verdict_t verdict;
} sweep_comparison_t;

/* Sets each line's `reference_bound` to `expression`, a function of m and n in the syntax of `pdist
 * bounds`, and the `relation` of each cell that has an exact mean. `name` is the file name in error
 * locations. Returns false on failure. */
bool sweep_reference_evaluate_bound(sweep_grid_t *grid, const char *name, const char *expression,
                                    context_t *context);
sweep_comparison_t sweep_reference_summarize_rule(const sweep_grid_t *grid, size_t rule_index);

#endif
