#include "rules/rules.h"
#include "rules/score.h"

/* Returns the action with the largest reduced cost. A single candidate requires no numbers, so the
 * rule also runs on cubes. */
static pdist_var select_best_action(pdist_run *run, pdist_basis d, pdist_set actions)
{
    if (pdist_set_size(actions) > 1)
        actions = score_select_highest(run, d, actions, score_reduced_cost, NULL);
    return pdist_set_next(actions, 0);
}

static pdist_basis run_howard(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set remaining = pdist_improving_columns(run, d, fixed), switches = pdist_empty_set(run);
    while (!pdist_set_is_empty(remaining) && !pdist_is_abandoned(run)) {
        pdist_set actions = pdist_same_state(run, remaining, pdist_set_next(remaining, 0));
        switches = pdist_set_with(switches, select_best_action(run, d, actions));
        remaining = pdist_set_minus(remaining, actions);
    }
    return pdist_call(run, pdist_jump(run, d, switches), fixed);
}

const pdist_rule rule_howard = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_JUMPS,
    .name = "howard",
    .summary = "switch every improvable state to its action of largest gain",
    .body = run_howard,
};
