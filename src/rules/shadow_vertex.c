/* The run follows the optimum of w + t c as t grows from 0, where w is the second objective. An
 * improving column j becomes improving for that sum too at t = -w_j / c_j. */
#include "rules/rules.h"
#include "rules/score.h"

static void score_breakpoint(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                             const void *unused)
{
    (void)unused;
    mpq_t cost;
    mpq_init(cost);
    pdist_shadow_cost(score, run, d, column);
    pdist_entry(cost, run, d, PDIST_OBJECTIVE, column);
    mpq_div(score, score, cost);
    mpq_clear(cost);
}

static pdist_basis run_shadow_vertex(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return score_run_rule(run, d, fixed, score_breakpoint);
}

const pdist_rule rule_shadow_vertex = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_TAKES_SHADOW,
    .name = "shadow-vertex",
    .summary = "the parametric path from the shadow objective to the objective",
    .body = run_shadow_vertex,
};
