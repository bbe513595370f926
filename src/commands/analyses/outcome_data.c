/* Adds the start, ties, outcome and status as keys. */
#include "commands/analyses/outcome_internal.h"
#include "commands/analyses/solution.h"

const char *const OUTCOME_NAMES[] = {"finished", "no-start", "infinitely-many", "too-many",
                                     "may-never-end"};

static bool is_unfinished(const pdist_result *result)
{
    return pdist_result_outcome(result) != PDIST_FINISHED;
}

static void add_outcome(report_item_t *parent, const analysis_task_t *task, size_t rule_index)
{
    const pdist_result *result = task->results[rule_index];
    const pdist_outcome outcome = pdist_result_outcome(result);
    const bool is_unknown =
        parent->owner->is_partial && (outcome == PDIST_FINISHED || outcome == PDIST_TOO_MANY);
    report_add_text(parent, "outcome", NULL, is_unknown ? NULL : OUTCOME_NAMES[outcome]);
    if (!outcome_is_nonterminating(result))
        return;
    const pdist_cycle *cycle = pdist_result_cycle(result);
    report_item_t *data = report_add_record(parent, "never_ends");
    report_add_text(data, "rule", NULL, task->labels[rule_index]);
    report_add_rational(data, "probability", NULL, pdist_result_never_ends(result));
    report_keep_value_if(!task->has_multiple_starts,
                         report_add_sequence(data, "lead_in", NULL, task->names, cycle->lead_in,
                                             cycle->lead_in_length));
    report_add_sequence(data, "cycle", NULL, task->names, cycle->steps, cycle->length);
    report_add_variables(data, "basis", NULL, task->names, cycle->basis, cycle->rows);
    if (program_get_oracle_level(task->program) == ORACLE_EDGES)
        report_add_text(data, "vertex", NULL, outcome_format_cycle_position(parent, task, cycle));
}

static void add_start_variables(report_item_t *parent, const analysis_task_t *task,
                                const pdist_start *start)
{
    report_add_variables(parent, "basis", NULL, task->names, start->basis, start->rows);
    report_add_variables(parent, "nonbasis", NULL, task->names, start->nonbasis, start->columns);
}

static void add_settings(const analysis_task_t *task)
{
    const analysis_settings_t *settings = task->settings;
    if (settings->contracted)
        report_add_variables(task->root, "contract", NULL, task->names, settings->contracted,
                             settings->contracted_count);
    const rule_config_t *config = task->configs, *end = config + task->rule_count;
    while (config < end && !config->shadow)
        config++;
    report_item_t *costs = config < end ? report_add_list(task->root, "shadow") : NULL;
    for (size_t k = 0; costs && k < config->shadow_size; k++)
        report_add_rational(costs, NULL, NULL, config->shadow[k]);
}

void outcome_add_data(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    add_settings(task);
    pdist_start reported_start;
    if (outcome_find_reported_start(&reported_start, task)) {
        report_item_t *start = report_add_record(root, "start");
        report_add_bool(start, "first_phase", NULL, reported_start.after_first_phase);
        report_item_t *rules = report_add_list(start, "rules");
        for (size_t k = 0; k < task->rule_count; k++)
            if (outcome_matches_start(&reported_start, task->results[k]))
                report_add_text(rules, NULL, NULL, task->labels[k]);
        add_start_variables(start, task, &reported_start);
    }
    report_add_bool(root, "ties_broken", NULL,
                    outcome_has_matching_rule(task, pdist_result_ties_broken));
    bool are_all_perturbed = true;
    for (size_t k = 0; k < task->rule_count; k++)
        are_all_perturbed &=
            ties_are_perturbed(rule_config_resolve_ties(&task->configs[k], task->settings->ties));
    if (!are_all_perturbed)
        report_add_text(root, "degenerate", NULL,
                        rule_get_ties_name(task->configs, task->rule_count, task->settings->ties));
    result_predicate_t *outcome_predicate =
        outcome_has_matching_rule(task, outcome_has_no_start)        ? outcome_has_no_start
        : outcome_has_matching_rule(task, outcome_is_nonterminating) ? outcome_is_nonterminating
                                                                     : is_unfinished;
    add_outcome(root, task,
                outcome_has_matching_rule(task, outcome_predicate)
                    ? outcome_find_first_rule(task, outcome_predicate)
                    : 0);
    if (!outcome_has_matching_rule(
            task, outcome_has_solution)) /* a solution adds the key "status" itself */
        report_add_text(root, "status", NULL,
                        solution_get_status_name(outcome_get_common_status(task)));
    report_add_bool(root, "start_is_terminal", NULL, outcome_has_terminal_start(task));
}

void outcome_add_rule_data(report_item_t *parent, const analysis_task_t *task, size_t rule_index)
{
    const pdist_result *result = task->results[rule_index];
    const pdist_start *start = pdist_result_start(result);
    add_outcome(parent, task, rule_index);
    report_add_text(parent, "status", NULL, solution_get_status_name(pdist_result_status(result)));
    report_add_bool(parent, "ties_broken", NULL, pdist_result_ties_broken(result));
    report_item_t *data = report_add_item(parent, start ? ITEM_RECORD : ITEM_NONE, "start", NULL);
    if (!start)
        return;
    report_add_bool(data, "first_phase", NULL, start->after_first_phase);
    report_add_bool(data, "terminal", NULL, start->is_terminal);
    add_start_variables(data, task, start);
}

report_item_t *outcome_add_status(const analysis_task_t *task)
{
    return report_add_text(task->root, NULL, "status",
                           solution_get_status_name(outcome_get_common_status(task)));
}

const char *outcome_add_verdict(report_item_t *parent, pdist_verdict verdict, bool is_certain,
                                uint32_t error_bits)
{
    report_keep_value_if(verdict != PDIST_NO_VERDICT,
                         report_add_bool(parent, "equivalent", NULL, verdict != PDIST_DIFFERENT));
    report_add_bool(parent, "certain", NULL, is_certain && verdict != PDIST_NO_VERDICT);
    const char *bound = is_certain ? NULL : format_string(parent, "2^-%u", error_bits);
    report_add_text(parent, "error_bound", NULL, bound);
    return bound;
}
