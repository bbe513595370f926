/* Bound formulas, and rigorous comparison of values with them. */
#ifndef BOUNDS_RECURRENCES_FORMULA_H
#define BOUNDS_RECURRENCES_FORMULA_H

#include "bounds/recurrences/expression.h"

typedef enum {
    BOUND_SATISFIED,
    BOUND_VIOLATED,
    BOUND_UNDECIDED /* the enclosures overlap at the maximum precision */
} bound_verdict_t;

/* A parsed expression and its source text. */
typedef struct {
    text_source_t source;
    const node_t *root;
    span_t constant_name; /* of the free constant; `begin` is NULL if there is none */
} formula_t;

/* Parses `text`. `aliases` are alternative names for k and l, or NULL. Returns false on failure;
 * formula_clear must be called in either case. */
bool formula_parse(formula_t *formula, definition_table_t *definitions, const char *name,
                   const char *text, const span_t aliases[2]);
void formula_clear(formula_t *formula);

/* Returns a bit mask of the k_kind_t of each built-in recurrence that `formula` calls with the
 * unmodified variable k. */
uint32_t formula_get_k_kinds(const formula_t *formula);

static inline bool formula_has_conflicting_k_kinds(uint32_t k_kinds)
{
    return k_kinds >> K_KIND_ROWS & k_kinds >> K_KIND_STRONGLY_ACTIVE & 1;
}

/* Sets `bound` to `bound_formula` at `cell`, and `verdict` to whether `cell->value` <= `bound`.
 * Returns false if the evaluation fails. */
bool formula_check_bound(bound_verdict_t *verdict, enclosure_t *bound,
                         definition_table_t *definitions, const formula_t *bound_formula,
                         const table_cell_t *cell);

/* Sets `c` to the minimum constant with value + 1 <= exp(c sqrt(k ln(l+1))) in all cells of `table`
 * with k, l >= 1 and value >= 0. Sets `critical_cell` to the cell that determines `c`, or NULL if
 * no cell qualifies. Returns false on failure. */
bool formula_find_min_constant(enclosure_t *c, const table_cell_t **critical_cell,
                               definition_table_t *definitions, const value_table_t *table);

#endif
