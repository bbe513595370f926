/* Exact evaluation of a terminating policy of an MDP. It gives the objective row and the constants
 * of the policy's dictionary from sparse linear systems, without pivots. */
#ifndef LP_KINDS_POLICY_EVALUATION_H
#define LP_KINDS_POLICY_EVALUATION_H

#include "base/set.h"
#include "lp/program.h"

typedef struct {
    const pdist_program *program;
    uint32_t state_count;
    pdist_var *actions; /* By 0-based state: its action in the policy. */
    mpq_t *values;      /* By 0-based state: its expected total reward, or negated total cost. */
} policy_evaluation_t;

/* Evaluates the policy `basis`, which must be a feasible basis of the MDP `program`. Returns false
 * on failure; call `policy_evaluation_clear` in either case. */
bool policy_evaluation_init(policy_evaluation_t *self, const pdist_program *program,
                            pdist_set basis, context_t *context);
/* Frees `self`, which may be zero-initialized. */
void policy_evaluation_clear(policy_evaluation_t *self);

/* Sets `entry` to the objective row's entry in `column`, an action or `PDIST_CONSTANT`. */
void policy_evaluation_compute_objective_entry(mpq_t entry, const policy_evaluation_t *self,
                                               pdist_var column);
/* Sets `fluxes[v - 1]` to the flux of each action v of the policy. Returns false on failure. */
bool policy_evaluation_compute_fluxes(mpq_t *fluxes, const policy_evaluation_t *self,
                                      context_t *context);

#endif
