#include "rules/history.h"
#include "rules/rules.h"

/* Only nonbasic variables have ranks. The leaving variable inherits the rank of the entering one
 * and is then promoted. */
static void update_leaving_rank(history_t history, pdist_step step)
{
    history.scores[step.leaving] = history.scores[step.entering];
    history.scores[step.entering] = 0;
    history_promote_variable(history, history.columns, step.leaving);
}

static pdist_basis run_least_recently_basic(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return history_run_rule(run, d, fixed, update_leaving_rank, TIES_UNIFORM);
}

static pdist_basis run_least_recently_basic_least_label(pdist_run *run, pdist_basis d,
                                                        pdist_set fixed)
{
    return history_run_rule(run, d, fixed, update_leaving_rank, TIES_TO_LEAST_LABEL);
}

const pdist_rule rule_least_recently_basic = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_SYMMETRIC | PDIST_RULE_PLAIN_NOTES,
    .name = "least-recently-basic",
    .summary = "an improving column that has been nonbasic longest",
    .body = run_least_recently_basic,
};

const pdist_rule rule_least_recently_basic_least = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_PLAIN_NOTES,
    .name = "least-recently-basic:least",
    .summary = "least-recently-basic, with ties broken by least label",
    .body = run_least_recently_basic_least_label,
};
