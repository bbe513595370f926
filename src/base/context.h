/* The per-thread execution context, which enforces a budget and stores the first error. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include "base/budget.h"

/* The execution context of one thread. `error` is sticky, so inner loops can continue with
 * placeholder values and check it later. */
typedef struct {
    budget_t *budget;
    size_t reserved_bytes; /* This context's part of `budget->reserved_bytes`. */
    uint64_t elapsed_ms;   /* At the last clock read; updated only if there is a timeout. */
    uint32_t step_count;   /* Steps since the last clock read. */
    /* This count and `state_count` are not yet added to the budget's counters. */
    uint32_t basis_count;
    uint32_t state_count;
    pdist_error error;
} context_t;

void context_init(context_t *context, budget_t *budget);

static inline bool context_has_error(const context_t *context)
{
    return context->error.kind != PDIST_OK;
}

/* Sets `context->error` unless it is already set. */
#define CONTEXT_FAIL(context, kind, ...)                                                           \
    (context_has_error(context) ? (void)0 : error_set(&(context)->error, kind, __VA_ARGS__))
COLD_FUNCTION void context_set_memory_error(context_t *context);
/* Clears the error, so that the computation can be retried with another method. */
void context_clear_error(context_t *context);
/* Returns true if `context` has no error. Otherwise copies it to `error` and returns false. */
bool context_finish(const context_t *context, pdist_error *error);

/* Counts `byte_count` against the budget. Returns false and sets the error if that exceeds the
 * memory limit. */
bool context_reserve_bytes(context_t *context, size_t byte_count);
void context_release_bytes(context_t *context, size_t byte_count);
/* Publishes the progress counters and checks for timeout and cancellation. Returns false if
 * `context` then has an error. */
bool context_check_deadline(context_t *context);

/* Adds `step_count` steps and periodically calls `context_check_deadline`. Returns false if
 * `context` has an error. */
static inline bool context_poll(context_t *context, size_t step_count)
{
    enum {
        STEPS_PER_CLOCK_READ = 1 << 13
    };
    if (context->step_count + step_count >= STEPS_PER_CLOCK_READ)
        return context_check_deadline(context);
    context->step_count += (uint32_t)step_count;
    return !context_has_error(context);
}

/* Calls `context_poll` between GMP operations on numbers of `limb_count` limbs. Returns true if
 * `context` is NULL. */
static inline bool context_poll_limbs(context_t *context, size_t limb_count)
{
    return !context || context_poll(context, limb_count);
}

#endif
