/* A rule with the defect that the macro `FAULT` selects. */
#include <pdist/rule.h>

enum {
    ILLEGAL_PIVOT,
    OLD_VERSION,
    INFINITE_LOOP
};

#ifndef FAULT
#define FAULT ILLEGAL_PIVOT
#endif

static pdist_basis run_faulty_rule(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    (void)fixed;
    for (volatile int fault = FAULT; fault == INFINITE_LOOP;)
        continue;
    return pdist_pivot(run, d, 1);
}

const pdist_rule pdist_plugin = {FAULT == OLD_VERSION ? 0 : PDIST_RULE_VERSION, 0, "faulty", "",
                                 run_faulty_rule};
