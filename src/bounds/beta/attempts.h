/* Runs attempts to generate witnesses in parallel. Each attempt has its own random stream, and
 * results are submitted in index order, so they do not depend on the thread count. */
#ifndef BOUNDS_BETA_ATTEMPTS_H
#define BOUNDS_BETA_ATTEMPTS_H

#include "base/random.h"
#include "bounds/beta/lower_bound.h"

/* The result of an attempt. At most one field is non-NULL. */
typedef struct {
    dictionary_t *dictionary;
    polytope_t *polytope;
} candidate_t;

typedef struct attempt_plan {
    candidate_t (*generate)(const struct attempt_plan *self, size_t index, random_state_t *random,
                            context_t *context);
    const void *user_data;
    witness_method_t method;
    uint64_t seed;
    uint64_t step_count;
    bool stop_at_first_success; /* submit only the dictionary with the lowest attempt index */
} attempt_plan_t;

/* Runs `attempt_count` attempts of `plan` and submits their results to `bound`. Errors are stored
 * in `bound->context`. */
void attempts_run_and_submit(lower_bound_t *bound, const attempt_plan_t *plan,
                             size_t attempt_count);

#endif
