/* Reports the starts, status, ties and cycles of the rules of a task. */
#ifndef COMMANDS_ANALYSES_OUTCOME_H
#define COMMANDS_ANALYSES_OUTCOME_H

#include "commands/analyses/task.h"

/* Indexed by pdist_outcome. */
extern const char *const OUTCOME_NAMES[];

/* Returns the index of the first rule without a feasible start, or `task->rule_count` if there is
 * none. */
size_t outcome_find_rule_without_start(const analysis_task_t *task);

/* Adds the warnings about starts, ties, status and nontermination that precede the statistics. */
void outcome_add_warnings(const analysis_task_t *task);
/* Adds the start, ties, outcome and status as keys, with the settings that the statistics depend
 * on. */
void outcome_add_data(const analysis_task_t *task);
/* Adds the outcome, status, ties and start of rule `rule_index` as keys. */
void outcome_add_rule_data(report_item_t *parent, const analysis_task_t *task, size_t rule_index);
/* Adds and returns the labelled item "status". It has no value if the rules have different
 * statuses. */
report_item_t *outcome_add_status(const analysis_task_t *task);
/* Adds the keys "equivalent", "certain" and "error_bound". Returns the formatted error bound, or
 * NULL if `is_certain`. */
const char *outcome_add_verdict(report_item_t *parent, pdist_verdict verdict, bool is_certain,
                                uint32_t error_bits);

/* The following functions build the complete report for a task without statistics. */

/* Reports that rule `rule_index` has no feasible start, with the certificate. Returns false if the
 * view cannot represent this. */
bool outcome_report_no_start(const analysis_task_t *task, size_t rule_index);
/* Begins the report of a nonterminating rule, with one of its cycles. The caller may add items
 * before calling outcome_end_nontermination_report. */
void outcome_begin_nontermination_report(const analysis_task_t *task, size_t rule_index);
void outcome_end_nontermination_report(const analysis_task_t *task);
/* Returns true if every rule has a start and every nonterminating rule has sequences or a sample
 * estimate. */
bool outcome_has_statistics(const analysis_task_t *task);
/* Reports the missing start or the nontermination of the first rule without statistics. Returns
 * false if the view cannot represent this. */
bool outcome_report_missing_statistics(const analysis_task_t *task);

/* Warning texts shared with the sweep command. */
#define SIGN_PHASE_ONE_WARNING                                                                     \
    "the first phase of a chirotope is the criss-cross method, so the start may differ from "      \
    "that of a linear program with these signs"
#define INFINITE_MEAN_WARNING                                                                      \
    "the mean may be infinite, since runs may cycle and a sample can miss nonterminating runs"

#endif
