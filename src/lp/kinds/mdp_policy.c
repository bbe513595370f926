#include "lp/kinds/mdp_policy.h"

#include "base/span.h"

#include <stdlib.h>

typedef struct {
    pdist_var action;
    bool can_terminate;
} policy_entry_t;

static bool collect_policy(policy_entry_t *policy, const mdp_t *mdp, const bool *is_nonbasic,
                           pdist_error *error)
{
    for (pdist_var v = 1; v <= mdp->actions.count; v++) {
        policy_entry_t *entry = &policy[mdp_get_action(mdp, v)->state];
        if (!is_nonbasic[v] && entry->action)
            return FAIL(error, PDIST_ERROR_INPUT,
                        "the starting policy has two actions for one state: %.*s and %.*s",
                        STRING_ARGUMENTS(names_get_name(mdp->variable_names, entry->action)),
                        STRING_ARGUMENTS(names_get_name(mdp->variable_names, v)));
        if (!is_nonbasic[v])
            entry->action = v;
    }
    for (uint32_t state = 1; state <= names_get_count(mdp->state_names); state++)
        if (!policy[state].action)
            return FAIL(error, PDIST_ERROR_INPUT,
                        "the starting policy has no action for state %.*s",
                        STRING_ARGUMENTS(names_get_name(mdp->state_names, state)));
    return true;
}

static bool has_terminating_successor(const mdp_t *mdp, const policy_entry_t *policy,
                                      pdist_var variable)
{
    const mdp_action_t *action = mdp_get_action(mdp, variable);
    for (size_t k = action->first_transition;
         k < action->first_transition + action->transition_count; k++) {
        const transition_t *transition = &mdp->transitions.items[k];
        if (policy[transition->next_state].can_terminate && mpq_sgn(transition->probability) > 0)
            return true;
    }
    return false;
}

static void propagate_termination(policy_entry_t *policy, const mdp_t *mdp)
{
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t state = 1; state <= names_get_count(mdp->state_names); state++)
            if (!policy[state].can_terminate &&
                has_terminating_successor(mdp, policy, policy[state].action))
                has_changed = policy[state].can_terminate = true;
    }
}

static void mark_terminating_states(policy_entry_t *policy, const mdp_t *mdp)
{
    for (uint32_t state = 1; state <= names_get_count(mdp->state_names); state++)
        policy[state].can_terminate =
            mdp_can_terminate_immediately(mdp, mdp_get_action(mdp, policy[state].action));
    propagate_termination(policy, mdp);
}

/* Returns the first state from which the MDP cannot terminate, or 0. If there is none, the MDP
 * terminates with probability 1. */
static uint32_t find_nonterminating_state(const policy_entry_t *policy, const mdp_t *mdp)
{
    for (uint32_t state = 1; state <= names_get_count(mdp->state_names); state++)
        if (!policy[state].can_terminate)
            return state;
    return 0;
}

static bool check_termination(policy_entry_t *policy, const mdp_t *mdp, pdist_error *error)
{
    mark_terminating_states(policy, mdp);
    const uint32_t state = find_nonterminating_state(policy, mdp);
    return !state || FAIL(error, PDIST_ERROR_INPUT,
                          "the starting policy does not terminate from state %.*s, where its "
                          "action is %.*s; start with other actions, or set a discount below 1",
                          STRING_ARGUMENTS(names_get_name(mdp->state_names, state)),
                          STRING_ARGUMENTS(mdp_get_action_name(mdp, policy[state].action)));
}

static bool make_policy_terminating(bool *was_changed, bool *is_nonbasic, policy_entry_t *policy,
                                    const mdp_t *mdp, pdist_error *error)
{
    mark_terminating_states(policy, mdp);
    for (bool has_switched = true; has_switched;) {
        has_switched = false;
        for (pdist_var v = 1; v <= mdp->actions.count; v++) {
            const mdp_action_t *action = mdp_get_action(mdp, v);
            policy_entry_t *entry = &policy[action->state];
            if (entry->can_terminate || !(has_terminating_successor(mdp, policy, v) ||
                                          mdp_can_terminate_immediately(mdp, action)))
                continue;
            is_nonbasic[entry->action] = true;
            is_nonbasic[v] = false;
            *entry = (policy_entry_t){v, true};
            propagate_termination(policy, mdp);
            *was_changed = has_switched = true;
        }
    }
    const uint32_t state = find_nonterminating_state(policy, mdp);
    return !state || FAIL(error, PDIST_ERROR_INPUT,
                          "no policy terminates from state %.*s; add a line 'discount D' with D "
                          "below 1, or a terminating action",
                          STRING_ARGUMENTS(names_get_name(mdp->state_names, state)));
}

bool mdp_run_phase_one(bool *was_changed, bool *is_nonbasic, const mdp_t *mdp, pdist_error *error)
{
    policy_entry_t *policy =
        allocate_zeroed((size_t)names_get_count(mdp->state_names) + 1, sizeof *policy, error);
    *was_changed = false;
    bool ok = policy && collect_policy(policy, mdp, is_nonbasic, error) &&
              make_policy_terminating(was_changed, is_nonbasic, policy, mdp, error);
    free(policy);
    return ok;
}

bool mdp_check_policy(const mdp_t *mdp, const bool *is_nonbasic, pdist_error *error)
{
    policy_entry_t *policy =
        allocate_zeroed((size_t)names_get_count(mdp->state_names) + 1, sizeof *policy, error);
    bool ok = policy && collect_policy(policy, mdp, is_nonbasic, error) &&
              check_termination(policy, mdp, error);
    free(policy);
    return ok;
}
