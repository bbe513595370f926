/* Queries on the results of a task. */
#include "commands/analyses/outcome_internal.h"

#include <string.h>

bool outcome_has_no_start(const pdist_result *result)
{
    return pdist_result_outcome(result) == PDIST_NO_START;
}

bool outcome_is_nonterminating(const pdist_result *result)
{
    return pdist_result_outcome(result) == PDIST_MAY_NEVER_END;
}

bool outcome_has_solution(const pdist_result *result)
{
    return pdist_result_answer(result) != NULL;
}

bool outcome_has_phase_one_start(const pdist_result *result)
{
    return pdist_result_start(result) && pdist_result_start(result)->after_first_phase;
}

bool outcome_is_start_terminal(const pdist_result *result)
{
    return pdist_result_start(result) && pdist_result_start(result)->is_terminal;
}

size_t outcome_find_first_rule(const analysis_task_t *task, result_predicate_t *predicate)
{
    size_t rule_index = 0;
    while (rule_index < task->rule_count && !predicate(task->results[rule_index]))
        rule_index++;
    return rule_index;
}

bool outcome_has_matching_rule(const analysis_task_t *task, result_predicate_t *predicate)
{
    return outcome_find_first_rule(task, predicate) < task->rule_count;
}

size_t outcome_find_rule_without_start(const analysis_task_t *task)
{
    return outcome_find_first_rule(task, outcome_has_no_start);
}

const char *outcome_get_no_start_reason(const analysis_task_t *task, size_t rule_index)
{
    return task->configs[rule_index].is_dual ? "the dual program is infeasible"
                                             : "the program is infeasible";
}

pdist_status outcome_get_common_status(const analysis_task_t *task)
{
    const pdist_status status = pdist_result_status(task->results[0]);
    for (size_t k = 1; k < task->rule_count; k++)
        if (pdist_result_status(task->results[k]) != status)
            return PDIST_UNDECIDED;
    return status;
}

bool outcome_find_reported_start(pdist_start *reported_start, const analysis_task_t *task)
{
    if (outcome_has_matching_rule(task, outcome_has_phase_one_start)) {
        *reported_start = *pdist_result_start(
            task->results[outcome_find_first_rule(task, outcome_has_phase_one_start)]);
        return true;
    }
    if (program_has_explicit_start(task->program) ||
        outcome_has_matching_rule(task, outcome_has_no_start))
        return false;
    const dictionary_t *input_dictionary = program_get_dictionary(task->program);
    *reported_start = (pdist_start){input_dictionary->basis + 1,
                                    input_dictionary->m,
                                    input_dictionary->nonbasis + 1,
                                    input_dictionary->n,
                                    false,
                                    false};
    return true;
}

bool outcome_matches_start(const pdist_start *reported_start, const pdist_result *result)
{
    return !reported_start->after_first_phase ||
           (outcome_has_phase_one_start(result) &&
            memcmp(reported_start->basis, pdist_result_start(result)->basis,
                   reported_start->rows * sizeof(pdist_var)) == 0);
}

bool outcome_has_terminal_start(const analysis_task_t *task)
{
    return !task->has_multiple_starts && outcome_has_matching_rule(task, outcome_is_start_terminal);
}

const char *outcome_get_position_kind(const analysis_task_t *task)
{
    return program_get_oracle_level(task->program) == ORACLE_EDGES ? "vertex" : "basis";
}

const char *outcome_format_cycle_position(report_item_t *parent, const analysis_task_t *task,
                                          const pdist_cycle *cycle)
{
    return format_basis(parent, task->program, cycle->basis, cycle->rows, cycle->vertex);
}
