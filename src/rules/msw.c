/* Algorithm MSW of Finschi, Fukuda and Luethi, section 3. */
#include "rules/rules.h"

static pdist_basis run_msw(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_set open = pdist_open_columns(run, d, fixed);
    if (pdist_set_is_empty(open))
        return d;
    pdist_var e = pdist_choose(run, open);
    d = pdist_call(run, d, pdist_set_with(fixed, e));
    if (pdist_is_terminal(run, d, fixed))
        return d;
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

const pdist_rule rule_msw = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_IDLE_COLUMNS | PDIST_RULE_SYMMETRIC | PDIST_RULE_REENTRANT,
    .name = "msw",
    .summary = "Matousek, Sharir and Welzl's rule; also called random-facet",
    .body = run_msw,
};
