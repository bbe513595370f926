/* Bland's rule, registered under the name that the macro `NAME` defines. */
#include <pdist/rule.h>

#ifndef NAME
#define NAME "named"
#endif

static pdist_basis run_bland(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var entering = pdist_set_next(improving, 0);
    return pdist_call(run, pdist_pivot(run, d, entering), fixed);
}

const pdist_rule pdist_plugin = {.version = PDIST_RULE_VERSION, .name = NAME, .body = run_bland};
