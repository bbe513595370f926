/* Approximates the mean of MSW or Kalai's rule on a floating-point program with two or three rows,
 * in time polynomial in the number of columns. The value only guides a search. */
#ifndef SEARCH_APPROXIMATE_FEW_ROWS_H
#define SEARCH_APPROXIMATE_FEW_ROWS_H

#include "base/memory/arena.h"
#include "engine/rule/run.h"
#include "search/float_polytope.h"

enum {
    APPROXIMATE_FEW_ROWS_MAX_ROWS = 3
};

/* Returns whether `choice` is msw or kalai on the primal program. */
bool approximate_few_rows_supports_rule(const rule_config_t *choice);

typedef struct approximate_few_rows approximate_few_rows_t;

/* Creates the cache of integrals for a supported rule. Returns NULL if allocation fails. */
approximate_few_rows_t *approximate_few_rows_new(const rule_config_t *choice, arena_t *arena);
/* Returns the mean from vertex 0 of `polytope`, which `float_polytope_compute_reachable` has set
 * from a program with 2 to `APPROXIMATE_FEW_ROWS_MAX_ROWS` rows. */
double approximate_few_rows_compute_mean(approximate_few_rows_t *self,
                                         const float_polytope_t *polytope);

#endif
