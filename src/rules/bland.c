/* An analysis of this rule breaks ties by the least leaving label by default. */
#include "rules/rules.h"

static pdist_basis run_bland(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_var e = pdist_set_next(pdist_improving_columns(run, d, fixed), 0);
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

const pdist_rule rule_bland = {
    .version = PDIST_RULE_VERSION,
    .name = "bland",
    .summary = "the improving column with the least label",
    .body = run_bland,
};
