#include "commands/progress.h"

#include "base/numbers/bits.h"
#include "base/system.h"

#include <inttypes.h>

enum {
    GRACE_PERIOD_MS = 300, /* lets the library's deadline check trigger first */
    MIN_STOP_MILLISECONDS = 500,
    EXTRA_TIMEOUT_MS = 5000
};

void progress_extend_timeout(invocation_t *invocation)
{
    /* The time to release memory grows with the time for which the command ran. */
    const uint64_t timeout = max_u64(invocation->budget.timeout_ms / 2, MIN_STOP_MILLISECONDS);
    atomic_store(&invocation->progress.extra_timeout_ms, min_u64(timeout, EXTRA_TIMEOUT_MS));
}

void progress_restart_clock(void *user_data)
{
    invocation_t *invocation = user_data;
    atomic_store(&invocation->progress.extra_timeout_ms,
                 EXTRA_TIMEOUT_MS); /* a timeout loses all parts */
    atomic_store(&invocation->progress.restart_time_ms, budget_get_elapsed_ms(&invocation->budget));
}

void progress_set_stage(invocation_t *invocation, const char *stage)
{
    pthread_mutex_lock(&invocation->progress.lock);
    snprintf(invocation->progress.stage, sizeof invocation->progress.stage, ", %s", stage);
    pthread_mutex_unlock(&invocation->progress.lock);
}

bool progress_is_timed_out(const invocation_t *invocation)
{
    const uint64_t timeout_ms = invocation->budget.timeout_ms;
    return timeout_ms && budget_get_elapsed_ms(&invocation->budget) >
                             atomic_load(&invocation->progress.restart_time_ms) + timeout_ms +
                                 GRACE_PERIOD_MS +
                                 atomic_load(&invocation->progress.extra_timeout_ms);
}

void progress_format_line(char line[PROGRESS_LINE_SIZE], invocation_t *invocation)
{
    const budget_t *budget = &invocation->budget;
    char counts[80] = "";
    pthread_mutex_lock(&invocation->progress.lock);
    if (atomic_load(&budget->part_count))
        snprintf(counts, sizeof counts, ", %" PRIuFAST64 " of %" PRIuFAST64 " parts",
                 atomic_load(&budget->completed_part_count), atomic_load(&budget->part_count));
    else if (!*invocation->progress.stage && atomic_load(&budget->state_count))
        snprintf(counts, sizeof counts, ", %" PRIuFAST64 " bases, %" PRIuFAST64 " states",
                 atomic_load(&budget->basis_count), atomic_load(&budget->state_count));
    snprintf(line, PROGRESS_LINE_SIZE, "pdist: %" PRIu64 " s, %" PRIu64 " MiB%s%s",
             budget_get_elapsed_ms(budget) / 1000, system_get_resident_memory() >> 20,
             invocation->progress.stage, counts);
    pthread_mutex_unlock(&invocation->progress.lock);
}
