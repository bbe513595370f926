#include "rules/random_order.h"
#include "rules/rules.h"

static pdist_basis run_random_bland(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    /* Clear the tag so that runs ending at one basis share an outcome, unless a later stage needs
     * the order. */
    if (pdist_is_terminal(run, d, fixed))
        return pdist_inner_rule(run) ? d : pdist_remember(run, d, NULL, 0);
    pdist_var e = random_order_select_first(run, &d, pdist_improving_columns(run, d, fixed));
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

const pdist_rule rule_random_bland = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_SYMMETRIC | PDIST_RULE_PLAIN_NOTES,
    .name = "random-bland",
    .summary = "the first improving column in one random order",
    .body = run_random_bland,
};
