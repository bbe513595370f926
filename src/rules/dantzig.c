#include "rules/rules.h"
#include "rules/score.h"

static pdist_basis run_dantzig(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return score_run_rule(run, d, fixed, score_reduced_cost);
}

const pdist_rule rule_dantzig = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS,
    .name = "dantzig",
    .summary = "the largest reduced cost, then the least label",
    .body = run_dantzig,
};
