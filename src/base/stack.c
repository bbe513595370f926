#include "base/stack.h"

#include <pthread.h>

enum {
    CALLER_STACK_CAPACITY = 1 << 16, /* Bytes assumed available on the caller's stack. */
    MIN_STACK_CAPACITY = 1 << 10, /* One or two frames, so that few calls can start at the limit. */
    MAX_STACK_CAPACITY = 6 << 20,
    SEGMENT_MARGIN = 1 << 21 /* For GMP temporaries and thread-local storage; rarely accessed. */
};

typedef struct {
    stack_guard_t *guard;
    size_t capacity;
    void (*function)(void *);
    void *argument;
} segment_t;

void stack_guard_init(stack_guard_t *guard)
{
    *guard = (stack_guard_t){(uintptr_t)__builtin_frame_address(0), CALLER_STACK_CAPACITY, 0};
}

static void *run_segment(void *argument)
{
    const segment_t *segment = argument;
    stack_guard_init(segment->guard);
    segment->guard->capacity = segment->capacity;
    segment->function(segment->argument);
    return NULL;
}

/* Returns the capacity of a new segment, scaled so that it uses only a fraction of a small memory
 * limit. */
static size_t compute_segment_capacity(const budget_t *budget)
{
    const size_t capacity =
        (budget->max_bytes / 16 / CALLER_STACK_CAPACITY + 1) * CALLER_STACK_CAPACITY;
    return budget->max_bytes && capacity < MAX_STACK_CAPACITY ? capacity : MAX_STACK_CAPACITY;
}

void stack_extend(stack_guard_t *guard, context_t *context, void (*function)(void *),
                  void *argument)
{
    const size_t capacity = compute_segment_capacity(context->budget);
    const size_t reserved_bytes =
        capacity + capacity / (MAX_STACK_CAPACITY /
                               SEGMENT_MARGIN); /* Includes a proportional part of the margin. */
    if (!context_reserve_bytes(context, reserved_bytes))
        return;
    stack_guard_t saved_guard = *guard;
    segment_t segment = {guard, capacity, function, argument};
    pthread_attr_t attributes;
    pthread_t thread;
    bool is_started = false;
    if (pthread_attr_init(&attributes) == 0) {
        is_started = pthread_attr_setstacksize(&attributes, capacity + SEGMENT_MARGIN) == 0 &&
                     pthread_create(&thread, &attributes, run_segment, &segment) == 0;
        pthread_attr_destroy(&attributes);
    }
    if (is_started)
        pthread_join(thread, NULL);
    else
        context_set_memory_error(context);
    *guard = saved_guard;
    /* A recursion that stays near the limit would create a thread for every call, so the limit is
     * lowered. But each pending frame above the new limit then needs threads too, so this is done
     * only once the segment has cost about one thread per frame. */
    if (guard->capacity > MIN_STACK_CAPACITY &&
        ++guard->extension_count > guard->capacity / MIN_STACK_CAPACITY)
        guard->capacity -= guard->capacity / 16;
    context_release_bytes(context, reserved_bytes);
}
