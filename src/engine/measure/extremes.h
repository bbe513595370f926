/* Measure of the minimum and maximum event count of a run. An inner measure can be summed in the
 * same pass. */
#ifndef ENGINE_MEASURE_EXTREMES_H
#define ENGINE_MEASURE_EXTREMES_H

#include "base/memory/vector.h"
#include "engine/measure/measure.h"

#define EVENT_COUNT_OVERFLOW UINT64_MAX /* saturated event count */

typedef struct {
    uint64_t min_events;
    uint64_t max_events;
    /* A round with events can repeat; `max_events` is EVENT_COUNT_OVERFLOW. */
    bool is_unbounded;
    const weight_t *inner_weight;
} extremes_t;

typedef struct {
    measure_t base;
    measure_t *inner;
    VECTOR(term_t) terms; /* scratch buffer */
    VECTOR(factor_t) factors;
} extremes_measure_t;

/* Initializes the measure. `inner` may be NULL; otherwise it must support `repeat` and must not set
 * `tracks_pivots`. */
void extremes_init(extremes_measure_t *self, arena_t *arena, measure_t *inner);

static inline uint64_t add_saturating(uint64_t a, uint64_t b)
{
    return a < EVENT_COUNT_OVERFLOW - b ? a + b : EVENT_COUNT_OVERFLOW;
}

/* Returns the extremes of `term_sum`, using `get_extremes` to extract them from the weight of each
 * call. */
static inline extremes_t extremes_combine_terms(const term_sum_t *term_sum,
                                                extremes_t get_extremes(const weight_t *call))
{
    extremes_t result = {.min_events = EVENT_COUNT_OVERFLOW};
    for (const term_t *term = term_sum->terms; term < term_sum->terms + term_sum->count; term++) {
        uint64_t min_events = term->event_count, max_events = term->event_count;
        for (uint32_t k = term->first_factor; k < term->first_factor + term->factor_count; k++) {
            const extremes_t call = get_extremes(term_sum->factors[k].call);
            min_events = add_saturating(min_events, call.min_events);
            max_events = add_saturating(max_events, call.max_events);
            result.is_unbounded |= call.is_unbounded;
        }
        result.min_events = min_events < result.min_events ? min_events : result.min_events;
        result.max_events = max_events > result.max_events ? max_events : result.max_events;
    }
    return result;
}

#endif
