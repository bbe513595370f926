#include "base/budget.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

static uint64_t get_monotonic_time_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

void budget_init(budget_t *budget, size_t max_bytes, uint64_t timeout_ms)
{
    budget->max_bytes = max_bytes;
    budget->timeout_ms = timeout_ms;
    budget->start_time_ms = get_monotonic_time_ms();
    budget->parent = NULL;
    atomic_init(&budget->is_cancelled, false);
    atomic_init(&budget->reserved_bytes, 0);
    atomic_init(&budget->basis_count, 0);
    atomic_init(&budget->extra_action_count, 0);
    atomic_init(&budget->state_count, 0);
    atomic_init(&budget->part_count, 0);
    atomic_init(&budget->completed_part_count, 0);
}

void budget_set_part_count(budget_t *budget, uint64_t part_count)
{
    atomic_store(&budget->completed_part_count, 0);
    atomic_store(&budget->part_count, part_count);
}

pdist_budget *pdist_budget_new(size_t max_bytes, uint64_t timeout_ms, pdist_error *error)
{
    budget_t *budget = allocate_zeroed(1, sizeof *budget, error);
    if (budget)
        budget_init(budget, max_bytes, timeout_ms);
    return budget;
}

void pdist_budget_free(pdist_budget *budget)
{
    free(budget);
}

void pdist_budget_cancel(pdist_budget *budget)
{
    atomic_store(&budget->is_cancelled, true);
}

bool budget_check_cancellation(const budget_t *budget, pdist_error *error)
{
    while (budget && !atomic_load(&budget->is_cancelled))
        budget = budget->parent;
    if (!budget)
        return true;
    error_set(error, PDIST_ERROR_LIMIT, "the analysis was cancelled");
    error_set_cause(error, PDIST_CAUSE_CANCELLED);
    return false;
}

uint64_t budget_get_elapsed_ms(const budget_t *budget)
{
    return get_monotonic_time_ms() - budget->start_time_ms;
}

static void append_progress(const budget_t *budget, pdist_error *error)
{
    uint64_t basis_count = atomic_load(&budget->basis_count);
    uint64_t state_count = atomic_load(&budget->state_count);
    if (basis_count || state_count)
        error_append_message(error, " after %" PRIu64 " bases and %" PRIu64 " states", basis_count,
                             state_count);
}

void budget_report_time_limit(const budget_t *budget, pdist_error *error)
{
    uint64_t timeout_ms = budget->timeout_ms;
    error_set(error, PDIST_ERROR_LIMIT, "time limit of %" PRIu64 " %s reached",
              timeout_ms % 1000 ? timeout_ms : timeout_ms / 1000, timeout_ms % 1000 ? "ms" : "s");
    error_set_cause(error, PDIST_CAUSE_TIME_LIMIT);
    append_progress(budget, error);
}

void budget_report_memory_limit(const budget_t *budget, pdist_error *error)
{
    bool use_mebibytes = budget->max_bytes >> 26 > 0 || budget->max_bytes % (1 << 20) == 0;
    error_set(error, PDIST_ERROR_LIMIT, "memory limit of %zu %s reached",
              use_mebibytes ? budget->max_bytes >> 20 : budget->max_bytes,
              use_mebibytes ? "MiB" : "bytes");
    error_set_cause(error, PDIST_CAUSE_MEMORY_LIMIT);
    append_progress(budget, error);
}
