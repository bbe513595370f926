#include "rules/rules.h"
#include "rules/score.h"

static void score_objective_gain(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                                 const void *unused)
{
    (void)unused;
    mpq_t cost;
    mpq_init(cost);
    pdist_entry(cost, run, d, PDIST_OBJECTIVE, column);
    pdist_step_length(score, run, d, column);
    mpq_mul(score, score, cost);
    mpq_clear(cost);
}

static pdist_basis run_greatest_improvement(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return score_run_rule(run, d, fixed, score_objective_gain);
}

const pdist_rule rule_greatest_improvement = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS,
    .name = "greatest-improvement",
    .summary = "the largest objective increase, then the least label",
    .body = run_greatest_improvement,
};
