/* Combinatorial simulated annealing, to find an oriented 3-polytope with a large mean. */
#ifndef SEARCH_TRIANGULATIONS_H
#define SEARCH_TRIANGULATIONS_H

#include "base/random.h"
#include "search/evaluator.h"

/* Runs annealing once for a `plan` with 3 columns. Returns the best polytope visited, unlinked,
 * with its start of maximum mean and `plan->row_count` + 3 nonempty facets. The caller must verify
 * the result and release it with `free`. Returns NULL if `context` has an error. */
polytope_t *triangulations_anneal_polytope(const annealing_plan_t *plan, random_state_t *random,
                                           context_t *context);

#endif
