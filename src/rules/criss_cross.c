/* The least-index criss-cross method, in label order and in a random order. */
#include "rules/random_order.h"
#include "rules/rules.h"
#include "rules/signs.h"

typedef pdist_var variable_selector_t(pdist_run *run, pdist_basis *d, pdist_set set);

static pdist_basis run_criss_cross_step(pdist_run *run, pdist_basis d, pdist_set unused,
                                        variable_selector_t *select_first)
{
    pdist_set infeasible = select_rows_by_sign(run, d, PDIST_CONSTANT, -1);
    pdist_set improving = select_columns_by_sign(run, d, PDIST_OBJECTIVE, 1);
    pdist_var k = select_first(run, &d, pdist_set_union(infeasible, improving));
    pdist_status status = PDIST_OPTIMAL;
    if (k != PDIST_NO_VAR) {
        bool is_row = pdist_set_has(infeasible, k);
        pdist_var other = select_first(run, &d,
                                       is_row ? select_columns_by_sign(run, d, k, 1)
                                              : select_rows_by_sign(run, d, k, -1));
        if (other != PDIST_NO_VAR)
            return pdist_call(run, pdist_exchange(run, d, is_row ? k : other, is_row ? other : k),
                              unused);
        status = is_row ? PDIST_INFEASIBLE : PDIST_DUAL_INFEASIBLE;
    }
    return pdist_conclude(pdist_remember(run, d, NULL, 0), status);
}

static pdist_var select_least_label(pdist_run *run, pdist_basis *d, pdist_set set)
{
    (void)run;
    (void)d;
    return pdist_set_next(set, 0);
}

static pdist_basis run_criss_cross(pdist_run *run, pdist_basis d, pdist_set unused)
{
    return run_criss_cross_step(run, d, unused, select_least_label);
}

static pdist_basis run_random_criss_cross(pdist_run *run, pdist_basis d, pdist_set unused)
{
    return run_criss_cross_step(run, d, unused, random_order_select_first);
}

const pdist_rule rule_criss_cross = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_ANY_BASIS,
    .name = "criss-cross",
    .summary = "the least-index criss-cross method",
    .body = run_criss_cross,
};

const pdist_rule rule_random_criss_cross = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_ANY_BASIS | PDIST_RULE_PLAIN_NOTES,
    .name = "random-criss-cross",
    .summary = "criss-cross in one random order",
    .body = run_random_criss_cross,
};
