/* Runs independent tasks on multiple threads. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stddef.h>
#include <stdint.h>

/* Returns the number of available cores, which is the default thread count. */
uint32_t parallel_get_core_count(void);
/* Calls `task(user_data, i)` once for each i < `task_count`, starting the calls in order, on at
 * most `thread_count` threads including the calling thread. Uses fewer threads if thread creation
 * fails. */
void parallel_for(size_t task_count, uint32_t thread_count,
                  void (*task)(void *user_data, size_t index), void *user_data);

/* Returns `requested_count`, or the core count if it is 0. */
static inline uint32_t parallel_resolve_thread_count(uint32_t requested_count)
{
    return requested_count ? requested_count : parallel_get_core_count();
}

/* Returns how many of `thread_count` threads each of `task_count` tasks may use, at least 1. */
static inline uint32_t parallel_get_threads_per_task(uint32_t thread_count, size_t task_count)
{
    return task_count && thread_count > task_count ? (uint32_t)(thread_count / task_count) : 1;
}

#endif
