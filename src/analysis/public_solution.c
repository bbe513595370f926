#include "analysis/public_solution.h"

#include "base/numbers/rationals.h"
#include "lp/model/solution.h"

#include <stdlib.h>
#include <string.h>

struct pdist_answer {
    solution_t *solution;
    const char *proof_row;
    pdist_coordinate *coordinates;
    size_t coordinate_count;
    pdist_multiplier *multipliers;
    size_t multiplier_count;
    mpq_t *bounds;        /* one per multiplier */
    buffer_t slack_names; /* consecutive null-terminated names, one per multiplier */
    pdist_decision *decisions;
    size_t state_count;
    mpq_t *state_values;
};

static bool build_coordinates(pdist_answer *answer, pdist_error *error)
{
    const solution_t *solution = answer->solution;
    const quantity_table_t *columns = &solution->reduction->model->columns;
    answer->coordinate_count = solution->status == PDIST_INFEASIBLE ? 0 : columns->list.count;
    answer->coordinates =
        allocate_zeroed(answer->coordinate_count, sizeof(pdist_coordinate), error);
    for (size_t j = 0; answer->coordinates && j < answer->coordinate_count; j++)
        answer->coordinates[j] =
            (pdist_coordinate){columns->list.items[j].name, solution->point[j],
                               solution->status == PDIST_UNBOUNDED ? solution->ray[j] : NULL};
    return answer->coordinates != NULL;
}

/* Collects the names of the slacks with nonzero multipliers. Generates a name for a slack that the
 * reduction removed, since `names` has none. */
static bool build_slack_names(pdist_answer *answer, const name_table_t *names, pdist_error *error)
{
    const reduction_t *reduction = answer->solution->reduction;
    for (pdist_var variable = 1; variable <= reduction->full_dictionary->max_variable; variable++) {
        if (mpq_sgn(answer->solution->multipliers[variable]) == 0)
            continue;
        if (variable <= names_get_count(names))
            buffer_add_text(&answer->slack_names, names_get_name(names, variable));
        else
            slack_write_name(&answer->slack_names, reduction->model, reduction->slacks[variable]);
        buffer_add_char(&answer->slack_names, '\0');
        answer->multiplier_count++;
    }
    return buffer_check_error(&answer->slack_names, error);
}

static bool build_multipliers(pdist_answer *answer, pdist_error *error)
{
    const reduction_t *reduction = answer->solution->reduction;
    answer->bounds = rationals_new(answer->multiplier_count, error);
    answer->multipliers =
        allocate_zeroed(answer->multiplier_count, sizeof(pdist_multiplier), error);
    if (!answer->bounds || !answer->multipliers)
        return false;
    const char *name = buffer_get_text(&answer->slack_names);
    for (pdist_var variable = 1, k = 0; variable <= reduction->full_dictionary->max_variable;
         variable++) {
        if (mpq_sgn(answer->solution->multipliers[variable]) == 0)
            continue;
        slack_get_bound(answer->bounds[k], reduction->model, reduction->slacks[variable]);
        answer->multipliers[k] =
            (pdist_multiplier){name, reduction->slacks[variable].side == BOUND_UPPER,
                               answer->bounds[k], answer->solution->multipliers[variable]};
        name += strlen(name) + 1;
        k++;
    }
    return true;
}

/* Sets the value of each state, which is the price of its supply and therefore the multiplier of
 * its row. */
static void read_state_values(pdist_answer *answer)
{
    const reduction_t *reduction = answer->solution->reduction;
    for (pdist_var variable = 1; variable <= reduction->full_dictionary->max_variable; variable++)
        if (reduction->slacks[variable].is_row)
            (reduction->model->is_minimization ? mpq_set : mpq_neg)(
                answer->state_values[reduction->slacks[variable].index],
                answer->solution->multipliers[variable]);
}

/* Builds the decision of each state. Every state has a supply, so its selected action is the one
 * with a positive flux. */
static bool build_decisions(pdist_answer *answer, const mdp_t *mdp, pdist_error *error)
{
    const solution_t *solution = answer->solution;
    answer->state_count = names_get_count(mdp->state_names);
    answer->state_values = rationals_new(answer->state_count, error);
    answer->decisions = allocate_zeroed(answer->state_count, sizeof(pdist_decision), error);
    if (!answer->state_values || !answer->decisions)
        return false;
    read_state_values(answer);
    for (pdist_var variable = 1; variable <= mdp->actions.count; variable++) {
        const uint32_t state = mdp_get_action(mdp, variable)->state;
        if (mpq_sgn(solution->point[variable - 1]) > 0)
            answer->decisions[state - 1] = (pdist_decision){
                names_get_name(mdp->state_names, state), mdp_get_action_name(mdp, variable),
                variable, solution->point[variable - 1],
                solution->status == PDIST_OPTIMAL ? answer->state_values[state - 1] : NULL};
    }
    return true;
}

pdist_answer *public_solution_new(const pdist_program *program, solution_t *solution,
                                  pdist_error *error)
{
    pdist_answer *answer = solution ? allocate_zeroed(1, sizeof *answer, error) : NULL;
    if (!answer) {
        solution_free(solution);
        return NULL;
    }
    answer->solution = solution;
    if (!build_coordinates(answer, error) || !build_slack_names(answer, program->names, error) ||
        !build_multipliers(answer, error) ||
        (program->mdp && answer->solution->status != PDIST_INFEASIBLE &&
         !build_decisions(answer, program->mdp, error))) {
        public_solution_free(answer);
        return NULL;
    }
    if (answer->solution->status == PDIST_INFEASIBLE)
        answer->proof_row = names_get_name(program->names, answer->solution->certificate_variable);
    return answer;
}

void public_solution_free(pdist_answer *answer)
{
    if (!answer)
        return;
    solution_free(answer->solution);
    free(answer->coordinates);
    free(answer->multipliers);
    rationals_free(answer->bounds, answer->multiplier_count);
    buffer_clear(&answer->slack_names);
    free(answer->decisions);
    rationals_free(answer->state_values, answer->state_count);
    free(answer);
}

pdist_status pdist_answer_status(const pdist_answer *answer)
{
    return answer->solution->status;
}

mpq_srcptr pdist_answer_value(const pdist_answer *answer)
{
    return answer->solution->status == PDIST_OPTIMAL ? answer->solution->value : NULL;
}

const pdist_coordinate *pdist_answer_coordinate(const pdist_answer *answer, size_t index)
{
    return index < answer->coordinate_count ? &answer->coordinates[index] : NULL;
}

const pdist_multiplier *pdist_answer_multiplier(const pdist_answer *answer, size_t index)
{
    return index < answer->multiplier_count ? &answer->multipliers[index] : NULL;
}

const char *pdist_answer_proof_row(const pdist_answer *answer)
{
    return answer->proof_row;
}

const pdist_decision *pdist_answer_decision(const pdist_answer *answer, size_t index)
{
    return index < answer->state_count ? &answer->decisions[index] : NULL;
}
