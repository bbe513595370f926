/* The engine nests rule calls to a depth proportional to the run length, and manages the C stack
 * itself. Python's recursion limit would abort such runs. Raising the limit would affect every
 * thread and turn a rule's own unbounded recursion into a crash, so the depth counter is reset
 * instead. */
#ifndef PYTHON_RECURSION_H
#define PYTHON_RECURSION_H

#include "values.h"

/* Calls `function(argument)` with Python's recursion depth reset for this thread. `function` must
 * not leave an exception pending. `depth` is the number of enclosing calls of this function. */
void recursion_call_with_reset_depth(void (*function)(void *), void *argument, size_t depth);

#endif
