#include "recursion.h"

#if PY_VERSION_HEX >= 0x030C0000

/* A new thread state has zeroed recursion counters. Creating one takes microseconds, so
 * `CALLS_PER_STATE` nested calls share it. */
void recursion_call_with_reset_depth(void (*function)(void *), void *argument, size_t depth)
{
    enum {
        CALLS_PER_STATE = 16
    };
    const bool needs_new_state = depth % CALLS_PER_STATE == CALLS_PER_STATE - 1;
    PyThreadState *new_state = needs_new_state ? PyThreadState_New(PyInterpreterState_Get()) : NULL;
    PyThreadState *previous_state = new_state ? PyThreadState_Swap(new_state) : NULL;
    function(argument);
    if (new_state) {
        PyThreadState_Clear(new_state);
        PyThreadState_Swap(previous_state);
        PyThreadState_Delete(new_state);
    }
}

#else

/* Python before 3.12 allows one state per thread, so its counter is modified in place. */
static int get_recursion_depth(const PyThreadState *state)
{
#if PY_VERSION_HEX >= 0x030B0000
    return state->recursion_limit - state->recursion_remaining;
#else
    return state->recursion_depth;
#endif
}

static void add_depth(PyThreadState *state, int amount)
{
#if PY_VERSION_HEX >= 0x030B0000
    state->recursion_remaining -= amount;
#else
    state->recursion_depth += amount;
#endif
}

void recursion_call_with_reset_depth(void (*function)(void *), void *argument,
                                     size_t Py_UNUSED(depth))
{
    PyThreadState *state = PyThreadState_Get();
    const int saved_depth = get_recursion_depth(state);
    add_depth(state, -saved_depth);
    function(argument);
    add_depth(state, saved_depth);
}

#endif
