#include "rules/score.h"

pdist_set score_select_highest(pdist_run *run, pdist_basis d, pdist_set candidates,
                               score_function_t *score, const void *user_data)
{
    pdist_set best = pdist_empty_set(run);
    mpq_t value, max_score;
    mpq_inits(value, max_score, NULL);
    PDIST_FOR_EACH (variable, candidates) {
        score(value, run, d, variable, user_data);
        int order = pdist_set_is_empty(best) ? 1 : mpq_cmp(value, max_score);
        if (order >= 0)
            best = pdist_set_with(order > 0 ? pdist_empty_set(run) : best, variable);
        if (order > 0)
            mpq_swap(value, max_score);
    }
    mpq_clears(value, max_score, NULL);
    return best;
}

pdist_basis score_run_rule(pdist_run *run, pdist_basis d, pdist_set fixed, score_function_t *score)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    pdist_set best =
        score_select_highest(run, d, pdist_improving_columns(run, d, fixed), score, NULL);
    return pdist_call(run, pdist_pivot(run, d, pdist_set_next(best, 0)), fixed);
}

void score_reduced_cost(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                        const void *unused)
{
    (void)unused;
    pdist_entry(score, run, d, PDIST_OBJECTIVE, column);
}

void score_negated_ratio(mpq_t score, pdist_run *run, pdist_basis d, pdist_var row,
                         const void *column)
{
    mpq_t slope;
    mpq_init(slope);
    pdist_entry(score, run, d, row, PDIST_CONSTANT);
    pdist_entry(slope, run, d, row, *(const pdist_var *)column);
    mpq_div(score, score, slope);
    mpq_clear(slope);
}
