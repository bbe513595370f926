/* The tag is the label at which the search for the next entering column starts. */
#include "rules/rules.h"

static pdist_basis run_cunningham(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return pdist_remember(run, d, NULL, 0);
    pdist_var start_label = 0;
    pdist_recall(run, d, &start_label, sizeof start_label);
    const pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var e = pdist_set_next(improving, start_label);
    if (e == PDIST_NO_VAR)
        e = pdist_set_next(improving, 0);
    start_label = e + 1;
    return pdist_call(
        run, pdist_remember(run, pdist_pivot(run, d, e), &start_label, sizeof start_label), fixed);
}

const pdist_rule rule_cunningham = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_PLAIN_NOTES,
    .name = "cunningham",
    .summary = "the next improving column in the cyclic order of labels",
    .body = run_cunningham,
};
