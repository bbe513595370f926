#include "lp/kinds/mdp.h"

#include "base/span.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

mdp_t *mdp_new(pdist_error *error)
{
    mdp_t *mdp = allocate_zeroed(1, sizeof *mdp, error);
    if (!mdp)
        return NULL;
    mpq_init(mdp->discount);
    mpq_set_ui(mdp->discount, 1, 1);
    budget_init(&mdp->unlimited_budget, 0, 0);
    context_init(&mdp->context, &mdp->unlimited_budget);
    arena_init(&mdp->arena, &mdp->context);
    mdp->state_names = names_new(error);
    mdp->variable_names = mdp->state_names ? names_new(error) : NULL;
    if (mdp->variable_names)
        return mdp;
    mdp_free(mdp);
    return NULL;
}

void mdp_free(mdp_t *mdp)
{
    if (!mdp)
        return;
    for (size_t k = 0; k < mdp->actions.count; k++)
        mpq_clear(mdp->actions.items[k].reward);
    for (size_t k = 0; k < mdp->transitions.count; k++)
        mpq_clear(mdp->transitions.items[k].probability);
    mpq_clear(mdp->discount);
    names_free(mdp->state_names);
    names_free(mdp->variable_names);
    arena_clear(&mdp->arena);
    free(mdp);
}

bool mdp_check_size(uint64_t state_count, uint64_t action_count, pdist_error *error)
{
    return dictionary_check_size(state_count, action_count, error) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "MDP with at least %" PRIu64 " states and %" PRIu64
                " actions exceeds the limit of %d for states plus actions, or about %d for states "
                "times actions",
                state_count, action_count, DICTIONARY_MAX_VARIABLES, DICTIONARY_MAX_ENTRIES);
}

/* Each state needs an action, so the state count is a lower bound on the action count. */
uint32_t mdp_add_state(mdp_t *mdp, const char *name, size_t name_length, pdist_error *error)
{
    uint32_t state = names_find_or_add(mdp->state_names, name, name_length, error);
    return state != PDIST_NO_VAR && mdp_check_size(state, state, error) ? state : PDIST_NO_VAR;
}

static bool add_variable(mdp_t *mdp, uint32_t state, const char *name, size_t name_length,
                         pdist_error *error)
{
    buffer_t qualified_name = {0};
    buffer_printf(&qualified_name, "%s.", names_get_name(mdp->state_names, state));
    buffer_add_bytes(&qualified_name, name, name_length);
    pdist_var variable = buffer_check_error(&qualified_name, error)
                             ? names_find_or_add(mdp->variable_names, qualified_name.text,
                                                 qualified_name.size, error)
                             : PDIST_NO_VAR;
    bool ok = variable != PDIST_NO_VAR && (variable > mdp->actions.count ||
                                           FAIL(error, PDIST_ERROR_INPUT, "duplicate action '%.*s'",
                                                STRING_ARGUMENTS(qualified_name.text)));
    buffer_clear(&qualified_name);
    return ok;
}

bool mdp_add_action(mdp_t *mdp, uint32_t state, const char *name, size_t name_length,
                    mpq_srcptr reward, pdist_error *error)
{
    if (!mdp_check_size(names_get_count(mdp->state_names), mdp->actions.count + 1, error) ||
        !add_variable(mdp, state, name, name_length, error))
        return false;
    mdp_action_t *action = VECTOR_PUSH(&mdp->arena, mdp->actions);
    if (action) {
        *action = (mdp_action_t){.state = state, .first_transition = mdp->transitions.count};
        mpq_init(action->reward);
        mpq_set(action->reward, reward);
    }
    return context_finish(&mdp->context, error);
}

bool mdp_add_transition(mdp_t *mdp, uint32_t next_state, mpq_srcptr probability, pdist_error *error)
{
    if (mdp->transitions.count == DICTIONARY_MAX_ENTRIES)
        return FAIL(error, PDIST_ERROR_INPUT, "transition count exceeds the limit of %d",
                    DICTIONARY_MAX_ENTRIES);
    transition_t *transition = VECTOR_PUSH(&mdp->arena, mdp->transitions);
    if (transition) {
        transition->next_state = next_state;
        mpq_init(transition->probability);
        mpq_set(transition->probability, probability);
        mdp->actions.items[mdp->actions.count - 1].transition_count++;
    }
    return context_finish(&mdp->context, error);
}

const char *mdp_get_action_name(const mdp_t *mdp, pdist_var variable)
{
    const char *state_name = names_get_name(mdp->state_names, mdp_get_action(mdp, variable)->state);
    return names_get_name(mdp->variable_names, variable) + strlen(state_name) + 1;
}

static bool add_balance_row(lp_model_t *model, const char *state_name, mpq_srcptr supply,
                            pdist_error *error)
{
    uint32_t row = model_find_or_add_row(model, state_name, strlen(state_name), error);
    for (bound_side_t side = BOUND_LOWER; row != NO_QUANTITY && side <= BOUND_UPPER; side++)
        quantity_set_bound(&model->rows.list.items[row], side, supply);
    return row != NO_QUANTITY;
}

static bool add_flux_column(lp_model_t *model, const mdp_t *mdp, pdist_var variable, mpq_t entry,
                            pdist_error *error)
{
    const mdp_action_t *action = mdp_get_action(mdp, variable);
    const char *name = names_get_name(mdp->variable_names, variable);
    uint32_t column = model_find_or_add_column(model, name, strlen(name), error);
    mpq_set_ui(entry, 1, 1);
    bool ok =
        column != NO_QUANTITY && model_add_entry(model, action->state - 1, column, entry, error);
    if (ok)
        mpq_set(model->columns.list.items[column].cost, action->reward);
    for (size_t k = action->first_transition;
         ok && k < action->first_transition + action->transition_count; k++) {
        const transition_t *transition = &mdp->transitions.items[k];
        mpq_mul(entry, mdp->discount, transition->probability);
        mpq_neg(entry, entry);
        ok = model_add_entry(model, transition->next_state - 1, column, entry, error);
    }
    return ok;
}

lp_model_t *mdp_build_flux_model(const mdp_t *mdp, const bool *is_nonbasic, pdist_error *error)
{
    lp_model_t *model = model_new(error);
    if (!model)
        return NULL;
    model->has_objective = true;
    model->is_minimization = mdp->is_minimization;
    mpq_t scratch;
    mpq_init(scratch);
    mpq_set_ui(scratch, 1, 1);
    bool ok = true;
    for (uint32_t state = 1; ok && state <= names_get_count(mdp->state_names); state++)
        ok = add_balance_row(model, names_get_name(mdp->state_names, state), scratch, error);
    for (pdist_var v = 1; ok && v <= mdp->actions.count; v++)
        if ((ok = add_flux_column(model, mdp, v, scratch, error)))
            model->columns.list.items[v - 1].prefers_basis = !is_nonbasic[v];
    mpq_clear(scratch);
    if (ok)
        return model;
    model_free(model);
    return NULL;
}

bool mdp_can_terminate_immediately(const mdp_t *mdp, const mdp_action_t *action)
{
    mpq_t sum;
    mpq_init(sum);
    for (size_t k = action->first_transition;
         k < action->first_transition + action->transition_count; k++)
        mpq_add(sum, sum, mdp->transitions.items[k].probability);
    mpq_mul(sum, sum, mdp->discount);
    bool can_terminate = mpq_cmp_ui(sum, 1, 1) < 0;
    mpq_clear(sum);
    return can_terminate;
}
