/* The functions that the implementation files of outcome.h share. */
#ifndef COMMANDS_ANALYSES_OUTCOME_INTERNAL_H
#define COMMANDS_ANALYSES_OUTCOME_INTERNAL_H

#include "commands/analyses/outcome.h"

enum {
    NON_DATA_VIEWS = ALL_VIEWS & ~VIEW_DATA /* VIEW_DATA has keys instead of these warnings */
};

typedef bool result_predicate_t(const pdist_result *result);

result_predicate_t outcome_has_no_start, outcome_is_nonterminating, outcome_has_solution,
    outcome_has_phase_one_start, outcome_is_start_terminal;

/* Returns the index of the first rule whose result satisfies `predicate`, or `task->rule_count`. */
size_t outcome_find_first_rule(const analysis_task_t *task, result_predicate_t *predicate);
/* Returns whether the result of some rule satisfies `predicate`. */
bool outcome_has_matching_rule(const analysis_task_t *task, result_predicate_t *predicate);
/* Returns the status shared by all results, or PDIST_UNDECIDED if they differ. */
pdist_status outcome_get_common_status(const analysis_task_t *task);
/* Returns whether `task` has one start per rule, and one of them is terminal. */
bool outcome_has_terminal_start(const analysis_task_t *task);

/* Sets `reported_start` and returns true if the start must be reported, i.e. if it is not a
 * dictionary given explicitly in the input. */
bool outcome_find_reported_start(pdist_start *reported_start, const analysis_task_t *task);
/* Returns whether the rule of `result` starts from `reported_start`. */
bool outcome_matches_start(const pdist_start *reported_start, const pdist_result *result);

/* Returns the clause that explains why rule `rule_index` has no start. */
const char *outcome_get_no_start_reason(const analysis_task_t *task, size_t rule_index);
/* Returns "vertex" if the program has only edges, and otherwise "basis". */
const char *outcome_get_position_kind(const analysis_task_t *task);
/* Formats the vertex or basis at which `cycle` begins, with the lifetime of `parent`. */
const char *outcome_format_cycle_position(report_item_t *parent, const analysis_task_t *task,
                                          const pdist_cycle *cycle);
/* Returns the clause that rule `rule_index` may not terminate, with the probability if it is known.
 */
const char *outcome_describe_nontermination(const analysis_task_t *task, size_t rule_index);
/* Returns a clause with the lead-in and the cycle of the nonterminating rule `rule_index`. */
const char *outcome_describe_cycle(const analysis_task_t *task, size_t rule_index);
/* Implements outcome_add_warnings(), with the nontermination warnings only in `cycle_views`. */
void outcome_add_warnings_in_views(const analysis_task_t *task, view_set_t cycle_views);

#endif
