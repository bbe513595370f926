#include "rules/random_order.h"
#include "rules/rules.h"

static pdist_basis run_msw_permutation(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    /* Return early: MSW would recurse to R = N without a pivot and sample the order needlessly. */
    if (pdist_set_is_empty(pdist_improving_columns(run, d, fixed)))
        return d;
    pdist_var e = random_order_select_first(run, &d, pdist_open_columns(run, d, fixed));
    d = pdist_call(run, d, pdist_set_with(fixed, e));
    if (pdist_is_terminal(run, d, fixed))
        return d;
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

const pdist_rule rule_msw_permutation = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_IDLE_COLUMNS | PDIST_RULE_SYMMETRIC | PDIST_RULE_PLAIN_NOTES,
    .name = "msw-permutation",
    .summary = "MSW, fixing the first open column in one random order",
    .body = run_msw_permutation,
};
