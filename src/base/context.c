#include "base/context.h"

void context_init(context_t *context, budget_t *budget)
{
    context->budget = budget;
    context->reserved_bytes = context->elapsed_ms = 0;
    context->step_count = context->basis_count = context->state_count = 0;
    context_clear_error(context);
}

void context_clear_error(context_t *context)
{
    context->error.kind = PDIST_OK;
    context->error.message[0] = '\0';
}

void context_set_memory_error(context_t *context)
{
    if (!context_has_error(context))
        error_set_out_of_memory(&context->error);
}

bool context_finish(const context_t *context, pdist_error *error)
{
    if (context_has_error(context))
        *error = context->error;
    return !context_has_error(context);
}

static void publish_progress(context_t *context)
{
    atomic_fetch_add(&context->budget->basis_count, context->basis_count);
    atomic_fetch_add(&context->budget->state_count, context->state_count);
    context->step_count = context->basis_count = context->state_count = 0;
}

bool context_reserve_bytes(context_t *context, size_t byte_count)
{
    budget_t *budget = context->budget;
    context->reserved_bytes += byte_count;
    size_t total_bytes = atomic_fetch_add(&budget->reserved_bytes, byte_count) + byte_count;
    if (!budget->max_bytes || total_bytes <= budget->max_bytes)
        return true;
    context_release_bytes(context, byte_count);
    publish_progress(context);
    if (!context_has_error(context))
        budget_report_memory_limit(budget, &context->error);
    return false;
}

void context_release_bytes(context_t *context, size_t byte_count)
{
    context->reserved_bytes -= byte_count;
    atomic_fetch_sub(&context->budget->reserved_bytes, byte_count);
}

bool context_check_deadline(context_t *context)
{
    const budget_t *budget = context->budget;
    publish_progress(context);
    if (budget->timeout_ms)
        context->elapsed_ms = budget_get_elapsed_ms(budget);
    if (!context_has_error(context) && budget->timeout_ms &&
        context->elapsed_ms >= budget->timeout_ms)
        budget_report_time_limit(budget, &context->error);
    return !context_has_error(context) && budget_check_cancellation(budget, &context->error);
}
