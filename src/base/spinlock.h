/* A one-byte spinlock for critical sections too short to justify blocking. Zero means unlocked. */
#ifndef BASE_SPINLOCK_H
#define BASE_SPINLOCK_H

#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef atomic_bool spinlock_t;

static inline void spinlock_acquire(spinlock_t *lock)
{
    enum {
        /* A few microseconds; after that the lock owner is probably descheduled. */
        MAX_SPIN_COUNT = 20000
    };
    while (atomic_exchange_explicit(lock, true, memory_order_acquire))
        for (unsigned spin_count = 0; atomic_load_explicit(lock, memory_order_relaxed);
             spin_count++)
            if (spin_count >= MAX_SPIN_COUNT)
                sched_yield();
}

static inline void spinlock_release(spinlock_t *lock)
{
    atomic_store_explicit(lock, false, memory_order_release);
}

#endif
