/* Validates a starting policy of an MDP, or changes it to a terminating one. */
#ifndef LP_KINDS_MDP_POLICY_H
#define LP_KINDS_MDP_POLICY_H

#include "lp/kinds/mdp.h"

/* Returns false and sets `error` unless the basic variables in `is_nonbasic` are one action per
 * state and form a terminating policy. Such policies are the feasible bases of the flux program. */
bool mdp_check_policy(const mdp_t *mdp, const bool *is_nonbasic, pdist_error *error);
/* Changes the policy in `is_nonbasic` to a terminating one and sets `*was_changed`. Repeatedly
 * scans the actions and selects each that makes a nonterminating state terminating. Returns false
 * and sets `error` if no terminating policy exists. */
bool mdp_run_phase_one(bool *was_changed, bool *is_nonbasic, const mdp_t *mdp, pdist_error *error);

#endif
