/* Reports the probability of one pivot sequence or prefix. */
#include "analysis/analysis.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/walks.h"

/* Returns true if `variable` is basic after the first `index` pivots of `steps`. */
static bool is_basic_at_step(pdist_var variable, const pdist_start *start, const pdist_step *steps,
                             size_t index)
{
    while (index-- > 0)
        if (variable == steps[index].leaving || variable == steps[index].entering)
            return variable == steps[index].entering;
    size_t row = 0;
    while (row < start->rows && start->basis[row] != variable)
        row++;
    return row < start->rows;
}

/* Warns about the first pivot whose leaving variable is nonbasic or whose entering variable is
 * basic. If the rule may return to an earlier basis, only its first pivot is checked. */
static void warn_impossible_pivot(const analysis_task_t *task, const pdist_step *steps,
                                  size_t length)
{
    const pdist_start *start = pdist_result_start(task->results[0]);
    for (size_t i = 0; i < length && (analysis_has_contiguous_runs(task->analyses[0]) || i == 0);
         i++) {
        const bool can_leave = is_basic_at_step(steps[i].leaving, start, steps, i);
        const bool can_enter = !is_basic_at_step(steps[i].entering, start, steps, i);
        if (can_leave && can_enter)
            continue;
        const char *leaving_name = names_get_name(task->names, steps[i].leaving),
                   *entering_name = names_get_name(task->names, steps[i].entering);
        report_add_warning(
            task->root, WARNING_IMPOSSIBLE_PIVOT, "pivot %zu is impossible: %s", i + 1,
            can_leave || can_enter
                ? format_string(task->root, "%s is %s before that pivot",
                                can_leave ? entering_name : leaving_name,
                                can_leave ? "basic" : "nonbasic")
                : format_string(task->root, "a pivot is (leaving,entering); did you mean (%s,%s)?",
                                entering_name, leaving_name));
        return;
    }
}

static bool build_probability_report(report_t *report, const analysis_settings_t *settings,
                                     const pdist_step *steps, size_t length, bool is_prefix,
                                     pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    if (!task || !task_set_result(task, (is_prefix ? pdist_analyse_prefix : pdist_analyse_sequence)(
                                            task->analyses[0], steps, length, error)))
        return false;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    mpq_srcptr probability = pdist_result_probability(task->results[0]);
    outcome_add_warnings(task);
    if (mpq_sgn(probability) == 0)
        warn_impossible_pivot(task, steps, length);
    report_item_t *row = report_add_row(report_add_table(task->root, NULL, "", NULL, NULL));
    report_add_sequence(row, NULL, is_prefix ? "first pivots" : "pivot sequence", task->names,
                        steps, length);
    report_add_rational(row, NULL, "probability", probability);
    rule_add_data(task->root, task->configs);
    report_add_sequence(task->root, is_prefix ? "prefix" : "pivots", NULL, task->names, steps,
                        length);
    report_add_rational(task->root, "probability", NULL, probability);
    outcome_add_data(task);
    walks_add_polytope(task, ARROWS_OF_RULES);
    return true;
}

bool dist_build_sequence_report(report_t *report, const analysis_settings_t *settings,
                                const pdist_step *steps, size_t length, pdist_error *error)
{
    return build_probability_report(report, settings, steps, length, false, error);
}

bool dist_build_prefix_report(report_t *report, const analysis_settings_t *settings,
                              const pdist_step *steps, size_t length, pdist_error *error)
{
    return build_probability_report(report, settings, steps, length, true, error);
}
