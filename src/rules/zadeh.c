#include "rules/history.h"
#include "rules/rules.h"

/* Increments the count of the entering variable and normalizes the counts, since only their
 * differences matter. */
static void increment_entry_count(history_t history, pdist_step step)
{
    history.scores[step.entering]++;
    history_normalize_scores(history, history.variables);
}

static pdist_basis run_zadeh(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return history_run_rule(run, d, fixed, increment_entry_count, TIES_UNIFORM);
}

static pdist_basis run_zadeh_least_label(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return history_run_rule(run, d, fixed, increment_entry_count, TIES_TO_LEAST_LABEL);
}

const pdist_rule rule_zadeh = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_SYMMETRIC | PDIST_RULE_PLAIN_NOTES,
    .name = "zadeh",
    .summary = "an improving column that has entered least often",
    .body = run_zadeh,
};

const pdist_rule rule_zadeh_least = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_PLAIN_NOTES,
    .name = "zadeh:least",
    .summary = "zadeh, with ties broken by least label",
    .body = run_zadeh_least_label,
};
