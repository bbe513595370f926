/* A rule that jumps: switch the first two improvable states, each to a uniform improving action. */
#include <pdist/rule.h>

static pdist_basis two_states(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set left = pdist_improving_columns(run, d, fixed), switches = pdist_empty_set(run);
    for (int k = 0; k < 2 && !pdist_set_is_empty(left); k++) {
        pdist_set actions = pdist_same_state(run, left, pdist_set_next(left, 0));
        switches = pdist_set_with(switches, pdist_choose(run, actions));
        left = pdist_set_minus(left, actions);
    }
    return pdist_call(run, pdist_jump(run, d, switches), fixed);
}

const pdist_rule pdist_plugin = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_JUMPS,
    .name = "two-states",
    .summary = "the first two improvable states at once",
    .body = two_states,
};
