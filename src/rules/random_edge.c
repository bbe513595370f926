#include "rules/rules.h"

static pdist_basis run_random_edge(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_var e = pdist_choose(run, pdist_improving_columns(run, d, fixed));
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

const pdist_rule rule_random_edge = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_SYMMETRIC,
    .name = "random-edge",
    .summary = "an improving column, uniformly at random",
    .body = run_random_edge,
};
