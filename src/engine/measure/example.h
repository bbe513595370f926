/* Measure whose weight is one example run, without its probability. It suffices to determine which
 * runs exist. */
#ifndef ENGINE_MEASURE_EXAMPLE_H
#define ENGINE_MEASURE_EXAMPLE_H

#include "base/memory/vector.h"
#include "engine/measure/measure.h"

typedef struct {
    measure_t base;
    uint64_t remaining_terms; /* When exhausted, the measure stops with MEASURE_TOO_LARGE. */
    bool is_linear;           /* true while no term has two unknowns */
} example_measure_t;

typedef VECTOR(pdist_step) step_list_t;
typedef VECTOR(factor_t) pivot_factor_list_t;

/* Initializes the measure. If `records_pivots` is false, it allocates nothing and every example is
 * empty. */
void example_init(example_measure_t *self, arena_t *arena, bool records_pivots,
                  uint64_t term_limit);
/* Appends the pivots of the example `weight` to `steps`, in the measure's arena. Returns false on
 * failure. */
bool example_append_steps(step_list_t *steps, const example_measure_t *self,
                          const weight_t *weight);
/* Appends the pivots of the example `weight` with their vertices to `pivots`, in the measure's
 * arena. Returns false on failure. */
bool example_append_pivots(pivot_factor_list_t *pivots, const example_measure_t *self,
                           const weight_t *weight);

#endif
