/* Algorithm Kalai of Finschi, Fukuda and Luethi, section 3. */
#include "rules/rules.h"

static pdist_basis run_kalai(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set open = pdist_open_columns(run, d, fixed);
    if (pdist_set_size(open) == 1)
        return pdist_pivot(run, d, pdist_set_next(open, 0));
    pdist_var last_improving = pdist_nearly_optimal(run, d, fixed);
    if (last_improving != PDIST_NO_VAR)
        open = pdist_set_without(open, last_improving);
    pdist_var e = pdist_choose(run, open);
    d = pdist_call(run, d, pdist_set_with(fixed, e));
    return pdist_call(run, d, fixed);
}

const pdist_rule rule_kalai = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_IDLE_COLUMNS | PDIST_RULE_SYMMETRIC | PDIST_RULE_REENTRANT,
    .name = "kalai",
    .summary = "Kalai's Algorithm I",
    .body = run_kalai,
};
