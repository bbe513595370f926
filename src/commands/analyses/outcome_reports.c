/* Builds the reports of a rule that has no start or may not terminate. */
#include "commands/analyses/outcome_internal.h"
#include "commands/analyses/solution.h"

static bool has_no_statistics(const pdist_result *result)
{
    const pdist_distribution *distribution = pdist_result_distribution(result);
    return outcome_has_no_start(result) ||
           (pdist_result_cycle(result) && !pdist_result_estimate(result) &&
            !(distribution && pdist_distribution_size(distribution)));
}

bool outcome_report_no_start(const analysis_task_t *task, size_t rule_index)
{
    report_item_t *root = task->root;
    const char *reason = outcome_get_no_start_reason(task, rule_index),
               *dual_prefix = task->configs[rule_index].is_dual ? "dual " : "";
    const pdist_answer *solution = pdist_result_answer(task->results[rule_index]);
    if (task->view == VIEW_GRAPHIC)
        return FAIL(task->error, PDIST_ERROR_INFEASIBLE, "cannot draw a graphic for %s: %s%s",
                    task->labels[rule_index], reason,
                    solution ? format_string(root, "; %s gives the certificate",
                                             REPORT_COMMAND(root, "run", NULL, NULL))
                             : "");
    if (!solution && task->view & TABLE_VIEWS)
        return FAIL(task->error, PDIST_ERROR_INFEASIBLE, "cannot write a table for %s: %s",
                    task->labels[rule_index], reason);
    report_restrict_views(TABLE_VIEWS | VIEW_WARNINGS,
                          report_add_warning(root, WARNING_NO_START,
                                             "no %ssimplex rule can start: %s", dual_prefix,
                                             reason));
    report_add_message(root, "No %ssimplex rule can start: %s.", dual_prefix, reason);
    report_add_paragraph_break(root);
    if (solution) {
        solution_add_document(root, solution);
        solution_add_data(root, solution);
    } else {
        report_add_text(root, NULL, "status",
                        solution_get_status_name(pdist_result_status(task->results[rule_index])));
    }
    rule_add_data(root, &task->configs[rule_index]);
    outcome_add_data(task);
    return true;
}

/* Draws the lead-in and the cycle as a path. */
static void draw_cycle(report_item_t *diagram, const analysis_task_t *task,
                       const pdist_cycle *cycle)
{
    const size_t lead_in_length = cycle->lead_in_length,
                 total_length = lead_in_length + cycle->length;
    for (size_t k = 0; k < total_length; k++) {
        const node_id_t node = {'n', k},
                        next = {'n', k + 1 < total_length ? k + 1 : lead_in_length};
        const pdist_step *step =
            k < lead_in_length ? &cycle->lead_in[k] : &cycle->steps[k - lead_in_length];
        report_add_diagram_element(
            diagram,
            (diagram_element_t){node, .style = k == lead_in_length ? STYLE_DEFAULT : STYLE_CIRCLE,
                                .is_start = k == 0},
            k == lead_in_length ? outcome_format_cycle_position(diagram, task, cycle) : "");
        report_add_diagram_element(
            diagram,
            (diagram_element_t){node, next,
                                .style = k < lead_in_length ? STYLE_DEFAULT : STYLE_BOLD},
            format_sequence(diagram, task->names, step, 1));
    }
}

void outcome_begin_nontermination_report(const analysis_task_t *task, size_t rule_index)
{
    report_item_t *root = task->root;
    const pdist_cycle *cycle = pdist_result_cycle(task->results[rule_index]);
    outcome_add_warnings_in_views(task, task->rule_count > 1 ? NON_DATA_VIEWS : VIEW_WARNINGS);
    const char *caption =
        format_string(root, "%s\n%s\n", outcome_describe_nontermination(task, rule_index),
                      outcome_describe_cycle(task, rule_index));
    draw_cycle(report_add_diagram(root, caption, NULL, NULL), task, cycle);
    rule_add_data(root, &task->configs[rule_index]);
    report_add_text(root, NULL, "rule", task->labels[rule_index]);
    report_add_none(root, "mean", NULL, NULL);
    report_add_text(root, NULL, "outcome", "may never end");
    report_set_none_reason(task->view == VIEW_LATEX
                               ? "not computed"
                               : format_string(root, "not computed; use %s",
                                               REPORT_COMMAND(root, "stats", NULL, NULL)),
                           report_add_rational(root, NULL, "probability of never ending",
                                               pdist_result_never_ends(task->results[rule_index])));
    if (!task->has_multiple_starts)
        report_add_sequence(root, NULL, "pivots before the cycle", task->names, cycle->lead_in,
                            cycle->lead_in_length);
    report_add_text(root, NULL, outcome_get_position_kind(task),
                    outcome_format_cycle_position(root, task, cycle));
    report_add_sequence(root, NULL, "cycle", task->names, cycle->steps, cycle->length);
}

void outcome_end_nontermination_report(const analysis_task_t *task)
{
    outcome_add_status(task);
    outcome_add_data(task);
}

bool outcome_has_statistics(const analysis_task_t *task)
{
    return !outcome_has_matching_rule(task, has_no_statistics);
}

bool outcome_report_missing_statistics(const analysis_task_t *task)
{
    const size_t rule_index = outcome_find_first_rule(task, has_no_statistics);
    if (outcome_has_no_start(task->results[rule_index]))
        return outcome_report_no_start(task, rule_index);
    outcome_begin_nontermination_report(task, rule_index);
    outcome_end_nontermination_report(task);
    return true;
}
