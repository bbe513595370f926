/* Simulated annealing over floating-point entries, to find a bounded program with a large mean.
 *
 * Each step perturbs the dictionary of a random vertex, because a change that is small at one basis
 * may be large at another. The score is based on the maximum mean over all starts. */
#ifndef SEARCH_ANNEAL_H
#define SEARCH_ANNEAL_H

#include "base/random.h"
#include "search/evaluator.h"

enum {
    ANNEALING_STEP_COUNT = 100000 /* steps in a full annealing run */
};

/* Runs annealing once and returns the best program visited, at its start of maximum mean. It is
 * rounded as by `rounding_create_small_dictionary`. It is not rounded if `plan` has few rows, or
 * has many rows and rounding fails. The size in `plan` must satisfy `sphere_supports_size`, except
 * that few rows allow more columns. Returns NULL if rounding fails for another plan, or if
 * `context` has an error. */
dictionary_t *anneal_program(const annealing_plan_t *plan, random_state_t *random,
                             context_t *context);

#endif
