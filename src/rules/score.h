/* Support for rules that rank variables by a rational score. */
#ifndef RULES_SCORE_H
#define RULES_SCORE_H

#include <pdist/rule.h>

typedef void score_function_t(mpq_t score, pdist_run *run, pdist_basis d, pdist_var variable,
                              const void *user_data);

/* Returns the members of `candidates` with the highest `score`. */
pdist_set score_select_highest(pdist_run *run, pdist_basis d, pdist_set candidates,
                               score_function_t *score, const void *user_data);
/* Runs the simplex rule that enters the improving column with the highest `score`, breaking ties by
 * least label. */
pdist_basis score_run_rule(pdist_run *run, pdist_basis d, pdist_set fixed, score_function_t *score);

void score_reduced_cost(mpq_t score, pdist_run *run, pdist_basis d, pdist_var column,
                        const void *unused);
/* Sets `score` to minus the increase of the variable `*column` at which `row` reaches zero. */
void score_negated_ratio(mpq_t score, pdist_run *run, pdist_basis d, pdist_var row,
                         const void *column);

#endif
