/* Support for rules that maintain a score per variable and enter an improving column with the
 * lowest score. */
#ifndef RULES_HISTORY_H
#define RULES_HISTORY_H

#include <pdist/rule.h>

/* All scores start at 0. They are the tag of the basis, so equivalent histories should have equal
 * scores: the engine then evaluates them as one state. */
typedef struct {
    uint32_t *scores;    /* indexed by variable */
    pdist_set variables; /* variables that can enter */
    pdist_set columns;   /* nonbasic subset of `variables` */
} history_t;

/* Updates `history` after the pivot `step`. */
typedef void history_update_t(history_t history, pdist_step step);

typedef enum {
    TIES_UNIFORM,
    TIES_TO_LEAST_LABEL
} history_ties_t;

pdist_basis history_run_rule(pdist_run *run, pdist_basis d, pdist_set fixed,
                             history_update_t *update, history_ties_t ties);

/* Subtracts the minimum score of `candidates` from each of their scores. */
void history_normalize_scores(history_t history, pdist_set candidates);
/* Gives `variable` the highest score among `candidates`, preserving the order and ties of the
 * others. Dense ranks from 0 remain dense. */
void history_promote_variable(history_t history, pdist_set candidates, pdist_var variable);

#endif
