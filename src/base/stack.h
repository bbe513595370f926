/* Support for recursion whose depth is limited only by memory. When a stack segment is exhausted,
 * the recursion continues on the stack of a new thread while the current thread waits. */
#ifndef BASE_STACK_H
#define BASE_STACK_H

#include "base/context.h"

typedef struct {
    uintptr_t base;
    size_t capacity;
    size_t extension_count; /* Calls of `stack_extend` from the current segment. */
} stack_guard_t;

/* Initializes `guard` at the current stack frame. Call it in the function that starts the
 * recursion. */
void stack_guard_init(stack_guard_t *guard);

/* Returns whether the current segment's capacity is exceeded, so that `stack_extend` is needed. */
static inline bool stack_is_low(const stack_guard_t *guard)
{
    uintptr_t frame_address = (uintptr_t)__builtin_frame_address(0);
    return (frame_address < guard->base ? guard->base - frame_address
                                        : frame_address - guard->base) > guard->capacity;
}

/* Calls `function(argument)` on a new stack segment, or sets the error of `context`. Reduces
 * `guard->capacity` if the current segment is extended frequently. */
void stack_extend(stack_guard_t *guard, context_t *context, void (*function)(void *),
                  void *argument);

#endif
