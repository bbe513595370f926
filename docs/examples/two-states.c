/* Jumps by switching the first two improvable states, each to a uniform improving action. */
#include <pdist/rule.h>

static pdist_basis run_two_states(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set remaining = pdist_improving_columns(run, d, fixed), switches = pdist_empty_set(run);
    for (int k = 0; k < 2 && !pdist_set_is_empty(remaining); k++) {
        pdist_set actions = pdist_same_state(run, remaining, pdist_set_next(remaining, 0));
        switches = pdist_set_with(switches, pdist_choose(run, actions));
        remaining = pdist_set_minus(remaining, actions);
    }
    return pdist_call(run, pdist_jump(run, d, switches), fixed);
}

const pdist_rule pdist_plugin = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_JUMPS,
    .name = "two-states",
    .summary = "the first two improvable states at once",
    .body = run_two_states,
};
