#include "base/resource_limits.h"

/* The memory quota is divided by 4 because a table that doubles between two limit checks uses up to
 * three times as much memory. */
resource_limits_t resource_limits_split(const context_t *context, uint64_t step_limit,
                                        size_t used_bytes, size_t task_count)
{
    const budget_t *budget = context->budget;
    resource_limits_t limits = NO_RESOURCE_LIMITS;
    limits.step_limit = step_limit;
    if (budget->max_bytes) {
        size_t free_bytes = budget->max_bytes > used_bytes ? budget->max_bytes - used_bytes : 0;
        limits.max_context_bytes = context->reserved_bytes + free_bytes / task_count / 4;
    }
    if (budget->timeout_ms) {
        uint64_t elapsed_ms = budget_get_elapsed_ms(budget);
        limits.max_elapsed_ms =
            elapsed_ms +
            (budget->timeout_ms > elapsed_ms ? budget->timeout_ms - elapsed_ms : 0) / 3;
    }
    return limits;
}

resource_limits_t resource_limits_compute(const context_t *context, uint64_t step_limit)
{
    return resource_limits_split(context, step_limit, context->reserved_bytes, 1);
}
