/* A pivot rule: toss a coin between the first and the last improving column. */
#include <pdist/rule.h>

static pdist_basis coin(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var first = pdist_set_next(improving, 0), last = first;
    PDIST_FOR_EACH (column, improving)
        last = column;
    pdist_set ends = pdist_set_with(pdist_set_with(pdist_empty_set(run), first), last);
    return pdist_call(run, pdist_pivot(run, d, pdist_choose(run, ends)), fixed);
}

const pdist_rule pdist_plugin = {
    .version = PDIST_RULE_VERSION,
    .name = "coin",
    .summary = "the first or the last improving column",
    .body = coin,
};
