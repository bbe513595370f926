/* Bland's rule on P(M) of Adler, Karp and Shamir, section 12: the objective is z - M x_0 for a
 * symbolic M, where x_0 is the artificial variable. */
#include "rules/rules.h"
#include "rules/score.h"
#include "rules/signs.h"

enum {
    X0 = 0
};

/* Returns the sign of the coefficient of `column`, which may be PDIST_CONSTANT, in x_0. */
static int get_x0_sign(pdist_run *run, pdist_basis d, pdist_var column)
{
    return pdist_set_has(pdist_rows(run, d), X0) ? pdist_entry_sign(run, d, X0, column)
                                                 : column == X0;
}

static pdist_var find_first_improving(pdist_run *run, pdist_basis d)
{
    pdist_set columns = pdist_open_columns(run, d, pdist_empty_set(run));
    PDIST_FOR_EACH (j, columns) {
        int m_coefficient_sign = -get_x0_sign(run, d, j);
        if ((m_coefficient_sign ? m_coefficient_sign
                                : pdist_entry_sign(run, d, PDIST_OBJECTIVE, j)) > 0)
            return j;
    }
    return PDIST_NO_VAR;
}

static void score_infeasibility(mpq_t score, pdist_run *run, pdist_basis d, pdist_var row,
                                const void *unused)
{
    (void)unused;
    pdist_entry(score, run, d, row, PDIST_CONSTANT);
    mpq_neg(score, score);
}

static pdist_basis run_big_m_bland(pdist_run *run, pdist_basis d, pdist_set unused)
{
    pdist_set leaving = select_rows_by_sign(run, d, PDIST_CONSTANT, -1);
    pdist_var entering = X0;
    if (!pdist_set_is_empty(leaving)) { /* only at the start basis */
        leaving = score_select_highest(run, d, leaving, score_infeasibility, NULL);
    } else {
        bool needs_x0 = get_x0_sign(run, d, PDIST_CONSTANT) > 0;
        entering = find_first_improving(run, d);
        if (entering == PDIST_NO_VAR)
            return pdist_conclude(d, needs_x0 ? PDIST_INFEASIBLE : PDIST_OPTIMAL);
        leaving = score_select_highest(run, d, select_rows_by_sign(run, d, entering, -1),
                                       score_negated_ratio, &entering);
        if (pdist_set_is_empty(leaving))
            return pdist_conclude(d, needs_x0 ? PDIST_DUAL_INFEASIBLE : PDIST_UNBOUNDED);
    }
    return pdist_call(run, pdist_exchange(run, d, pdist_set_next(leaving, 0), entering), unused);
}

const pdist_rule rule_big_m_bland = {
    .version = PDIST_RULE_VERSION,
    .flags = PDIST_RULE_NEEDS_NUMBERS | PDIST_RULE_ANY_BASIS | PDIST_RULE_ARTIFICIAL,
    .name = "big-m-bland",
    .summary = "Bland's rule after a Big M start, with a symbolic M",
    .body = run_big_m_bland,
};
