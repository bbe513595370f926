#include "rules/history.h"
#include "rules/rules.h"

static void update_entering_rank(history_t history, pdist_step step)
{
    history_promote_variable(history, history.variables, step.entering);
}

static pdist_basis run_least_recently_entered(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return history_run_rule(run, d, fixed, update_entering_rank, TIES_UNIFORM);
}

static pdist_basis run_least_recently_entered_least_label(pdist_run *run, pdist_basis d,
                                                          pdist_set fixed)
{
    return history_run_rule(run, d, fixed, update_entering_rank, TIES_TO_LEAST_LABEL);
}

const pdist_rule rule_least_recently_entered = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_SYMMETRIC | PDIST_RULE_PLAIN_NOTES,
    .name = "least-recently-entered",
    .summary = "an improving column that entered least recently",
    .body = run_least_recently_entered,
};

const pdist_rule rule_least_recently_entered_least = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_PLAIN_NOTES,
    .name = "least-recently-entered:least",
    .summary = "least-recently-entered, with ties broken by least label",
    .body = run_least_recently_entered_least_label,
};
