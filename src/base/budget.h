/* The time and memory limits of a computation, and its progress counters. */
#ifndef BASE_BUDGET_H
#define BASE_BUDGET_H

#include "base/error.h"

#include <stdatomic.h>

/* Shared by all threads of a computation. Other threads may read the counters to display
 * progress. */
typedef struct pdist_budget {
    size_t max_bytes;    /* 0 means unlimited. */
    uint64_t timeout_ms; /* 0 means unlimited. */
    uint64_t start_time_ms;
    /* Enclosing budget, whose cancellation also applies; or NULL. */
    const struct pdist_budget *parent;
    atomic_bool is_cancelled;
    atomic_size_t reserved_bytes;
    atomic_uint_fast64_t basis_count;
    atomic_uint_fast64_t state_count;
    atomic_uint_fast64_t part_count; /* Total number of work units, or 0 if unknown. */
    atomic_uint_fast64_t completed_part_count;
    /* The number of actions that the determinism check repeated after their first repetition. */
    atomic_size_t extra_action_count;
} budget_t;

void budget_init(budget_t *budget, size_t max_bytes, uint64_t timeout_ms);
/* Sets the total number of work units for progress display, and resets the completed count. */
void budget_set_part_count(budget_t *budget, uint64_t part_count);
uint64_t budget_get_elapsed_ms(const budget_t *budget);
/* Returns false and sets `error` if `budget` or one of its ancestors was cancelled. */
bool budget_check_cancellation(const budget_t *budget, pdist_error *error);
/* Sets `error` to the time limit message, including the basis and state counts so far. */
void budget_report_time_limit(const budget_t *budget, pdist_error *error);
/* Sets `error` to the memory limit message, including the basis and state counts so far. */
void budget_report_memory_limit(const budget_t *budget, pdist_error *error);

#endif
