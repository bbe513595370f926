#include "lp/kinds/policy_evaluation.h"

#include "base/numbers/linear_system.h"
#include "base/numbers/rationals.h"

#include <stdlib.h>

/* Sets `reward` to the coefficient of `action` in the maximized objective, or to its constant if
 * `action` is `PDIST_CONSTANT`. It is read from the model, since an option may replace it. */
static void get_reward(mpq_t reward, const policy_evaluation_t *self, pdist_var action)
{
    const lp_model_t *model = self->program->reduction->model;
    (model->is_minimization ? mpq_neg : mpq_set)(
        reward,
        action == PDIST_CONSTANT ? model->constant : model->columns.list.items[action - 1].cost);
}

/* Initializes and factors `system` with the discounted transition matrix of the policy, or its
 * transpose. Returns false on failure; call `linear_system_clear` in either case. */
static bool factor_transitions(linear_system_t *system, const policy_evaluation_t *self,
                               bool is_transposed, context_t *context)
{
    const mdp_t *mdp = self->program->mdp;
    bool ok = linear_system_init(system, context, self->state_count);
    mpq_t entry;
    mpq_init(entry);
    for (uint32_t state = 0; ok && state < self->state_count; state++) {
        const mdp_action_t *action = mdp_get_action(mdp, self->actions[state]);
        for (size_t k = 0; ok && k < action->transition_count; k++) {
            const transition_t *transition = &mdp->transitions.items[action->first_transition + k];
            const uint32_t next_state = transition->next_state - 1;
            mpq_mul(entry, mdp->discount, transition->probability);
            ok = linear_system_add_entry(system, is_transposed ? next_state : state,
                                         is_transposed ? state : next_state, entry);
        }
    }
    mpq_clear(entry);
    return ok && linear_system_factor(system);
}

/* The solver requires a nonnegative right-hand side, so gains and losses are solved separately. */
static bool compute_values(policy_evaluation_t *self, context_t *context)
{
    mpq_t *losses = rationals_new(self->state_count, &context->error);
    if (!losses)
        return false;
    for (uint32_t state = 0; state < self->state_count; state++) {
        get_reward(self->values[state], self, self->actions[state]);
        if (mpq_sgn(self->values[state]) < 0) {
            mpq_neg(losses[state], self->values[state]);
            mpq_set_ui(self->values[state], 0, 1);
        }
    }
    linear_system_t system;
    const bool ok = factor_transitions(&system, self, false, context) &&
                    linear_system_solve(&system, self->values) &&
                    linear_system_solve(&system, losses);
    for (uint32_t state = 0; ok && state < self->state_count; state++)
        mpq_sub(self->values[state], self->values[state], losses[state]);
    linear_system_clear(&system);
    rationals_free(losses, self->state_count);
    return ok;
}

bool policy_evaluation_init(policy_evaluation_t *self, const pdist_program *program,
                            pdist_set basis, context_t *context)
{
    *self = (policy_evaluation_t){.program = program,
                                  .state_count = names_get_count(program->mdp->state_names)};
    self->actions = allocate_zeroed(self->state_count, sizeof *self->actions, &context->error);
    self->values = self->actions ? rationals_new(self->state_count, &context->error) : NULL;
    if (!self->values)
        return false;
    PDIST_FOR_EACH (action, basis)
        self->actions[mdp_get_action(program->mdp, action)->state - 1] = action;
    return compute_values(self, context);
}

void policy_evaluation_clear(policy_evaluation_t *self)
{
    if (self->values)
        rationals_free(self->values, self->state_count);
    free(self->actions);
    *self = (policy_evaluation_t){0};
}

/* Adds to `sum` the discounted value of the successors of `action`, minus that of its state. */
static void add_value_change(mpq_t sum, const policy_evaluation_t *self, const mdp_action_t *action)
{
    const mdp_t *mdp = self->program->mdp;
    mpq_t term;
    mpq_init(term);
    for (size_t k = 0; k < action->transition_count; k++) {
        const transition_t *transition = &mdp->transitions.items[action->first_transition + k];
        mpq_mul(term, mdp->discount, transition->probability);
        mpq_mul(term, term, self->values[transition->next_state - 1]);
        mpq_add(sum, sum, term);
    }
    mpq_sub(sum, sum, self->values[action->state - 1]);
    mpq_clear(term);
}

/* Every state has supply 1, so the objective value is the sum of the state values. */
void policy_evaluation_compute_objective_entry(mpq_t entry, const policy_evaluation_t *self,
                                               pdist_var column)
{
    get_reward(entry, self, column);
    if (column != PDIST_CONSTANT)
        add_value_change(entry, self, mdp_get_action(self->program->mdp, column));
    else
        for (uint32_t state = 0; state < self->state_count; state++)
            mpq_add(entry, entry, self->values[state]);
}

bool policy_evaluation_compute_fluxes(mpq_t *fluxes, const policy_evaluation_t *self,
                                      context_t *context)
{
    mpq_t *visits = rationals_new(self->state_count, &context->error);
    if (!visits)
        return false;
    for (uint32_t state = 0; state < self->state_count; state++)
        mpq_set_ui(visits[state], 1, 1);
    linear_system_t system;
    const bool ok =
        factor_transitions(&system, self, true, context) && linear_system_solve(&system, visits);
    for (uint32_t state = 0; ok && state < self->state_count; state++)
        mpq_swap(fluxes[self->actions[state] - 1], visits[state]);
    linear_system_clear(&system);
    rationals_free(visits, self->state_count);
    return ok;
}
