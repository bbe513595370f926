/* A Markov decision process (MDP) and its flux program, both defined in docs/processes.md. */
#ifndef LP_KINDS_MDP_H
#define LP_KINDS_MDP_H

#include "lp/model/model.h"

typedef struct {
    uint32_t next_state;
    mpq_t probability;
} transition_t;

typedef struct {
    uint32_t state;
    mpq_t reward;
    size_t first_transition; /* Index into the MDP's `transitions`. */
    size_t transition_count;
} mdp_action_t;

/* States and actions are numbered from 1. Action v is variable v of the flux program. */
typedef struct {
    bool is_minimization;
    mpq_t discount;
    name_table_t *state_names;
    name_table_t *variable_names; /* Each has the form STATE.ACTION. */
    VECTOR(mdp_action_t) actions;
    VECTOR(transition_t) transitions;
    budget_t unlimited_budget;
    context_t context;
    arena_t arena;
} mdp_t;

/* Creates an empty MDP that maximizes, with discount 1. Returns NULL if out of memory. */
mdp_t *mdp_new(pdist_error *error);
void mdp_free(mdp_t *mdp);

/* Returns false and sets `error` if the flux program would exceed the size limits of a
 * dictionary. */
bool mdp_check_size(uint64_t state_count, uint64_t action_count, pdist_error *error);
/* Returns the state called `name`, adding it if it is new. Returns `PDIST_NO_VAR` on failure. */
uint32_t mdp_add_state(mdp_t *mdp, const char *name, size_t name_length, pdist_error *error);
/* Adds an action to `state`. Returns false if its variable name already exists, a size limit is
 * exceeded or memory is exhausted. */
bool mdp_add_action(mdp_t *mdp, uint32_t state, const char *name, size_t name_length,
                    mpq_srcptr reward, pdist_error *error);
/* Adds a transition to the most recently added action. Returns false on failure. */
bool mdp_add_transition(mdp_t *mdp, uint32_t next_state, mpq_srcptr probability,
                        pdist_error *error);

static inline const mdp_action_t *mdp_get_action(const mdp_t *mdp, pdist_var variable)
{
    return &mdp->actions.items[variable - 1];
}

/* Returns the name of the action `variable` without the "STATE." prefix. */
const char *mdp_get_action_name(const mdp_t *mdp, pdist_var variable);

/* Returns whether `action` terminates the MDP with positive probability. This is true for every
 * action if the discount is below 1. */
bool mdp_can_terminate_immediately(const mdp_t *mdp, const mdp_action_t *action);

/* Builds the flux program, in which column v - 1 is action v and row s - 1 is the balance equation
 * of state s. Its reduction is at the terminating policy `is_nonbasic`. Returns NULL on failure. */
lp_model_t *mdp_build_flux_model(const mdp_t *mdp, const bool *is_nonbasic, pdist_error *error);

#endif
