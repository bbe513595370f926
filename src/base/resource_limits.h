/* Resource limits for an optional computation. Exceeding them is not an error. */
#ifndef BASE_RESOURCE_LIMITS_H
#define BASE_RESOURCE_LIMITS_H

#include "base/context.h"

typedef struct {
    uint64_t step_limit;      /* In steps as counted by the computation. */
    size_t max_context_bytes; /* Limit on `context->reserved_bytes`. */
    uint64_t max_elapsed_ms;  /* Measured from the start of the budget. */
} resource_limits_t;

#define NO_RESOURCE_LIMITS ((resource_limits_t){UINT64_MAX, SIZE_MAX, UINT64_MAX})

/* Returns the limits for one of `task_count` optional computations, given that `used_bytes` of the
 * budget are in use. Part of the budget's remaining memory and time is kept for later work. */
resource_limits_t resource_limits_split(const context_t *context, uint64_t step_limit,
                                        size_t used_bytes, size_t task_count);
/* Returns the limits for an optional computation that runs alone. */
resource_limits_t resource_limits_compute(const context_t *context, uint64_t step_limit);

/* Returns a copy of `limits` with the given `step_limit`. */
static inline resource_limits_t resource_limits_set_step_limit(resource_limits_t limits,
                                                               uint64_t step_limit)
{
    limits.step_limit = step_limit;
    return limits;
}

/* Returns whether `step_count` and the memory and elapsed time of `context` are within `limits`. */
static inline bool resource_limits_are_met(const resource_limits_t *limits,
                                           const context_t *context, uint64_t step_count)
{
    return step_count <= limits->step_limit &&
           context->reserved_bytes <= limits->max_context_bytes &&
           context->elapsed_ms <= limits->max_elapsed_ms;
}

#endif
