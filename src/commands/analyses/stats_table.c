/* Reports the statistics of several rules, one row per rule. */
#include "analysis/result.h"
#include "commands/analyses/averages.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/stats.h"

static void add_lengths_data(report_item_t *row, const pdist_stats *stats)
{
    const size_t length_count = stats ? pdist_stats_size(stats) : 0;
    report_item_t *lengths =
        report_add_item(row, length_count ? ITEM_LIST : ITEM_NONE, "lengths", NULL);
    for (size_t i = 0; i < length_count; i++) {
        report_item_t *entry = report_add_record(lengths, NULL);
        report_add_count(entry, "length", NULL, pdist_stats_length(stats, i));
        report_add_rational(entry, "probability", NULL, pdist_stats_probability(stats, i));
    }
}

/* Computes the statistics of all rules, with the expensive length distributions last. Returns false
 * on failure. */
static bool compute_results(analysis_task_t *task, stats_level_t level)
{
    for (size_t k = 0; k < task->rule_count; k++)
        if (!(task->results[k] = task->owned_results[k] = stats_compute_result(task, k, level)))
            return false;
    for (size_t k = 0; k < task->rule_count; k++)
        if (!stats_complete_lengths(task, k))
            return false;
    return true;
}

static void add_stats_cells(report_item_t *row, const analysis_task_t *task, size_t rule_index,
                            stats_level_t level)
{
    const pdist_stats *stats = pdist_result_stats(task->results[rule_index]);
    const bool has_moments = level != STATS_MEAN;
    stats_add_mean_cell(row, task, rule_index, "mean");
    report_add_rational(row, "variance", has_moments ? "variance" : NULL,
                        stats ? pdist_stats_variance(stats) : NULL);
    stats_add_extreme_length(row, "min", stats, pdist_stats_min)->label =
        has_moments ? "min" : NULL;
    stats_add_extreme_length(row, "max", stats, pdist_stats_max)->label =
        has_moments ? "max" : NULL;
    add_lengths_data(row, stats);
}

/* Adds the length chart of the rules whose lengths were enumerated; VIEW_GRAPHIC requires this of
 * all rules. A chart of a single rule is omitted, because it would not name the rule. */
static bool add_length_chart(const analysis_task_t *task)
{
    const pdist_stats *stats[MAX_RULES];
    size_t chart_rule_count = 0;
    for (size_t k = 0; k < task->rule_count; k++) {
        const pdist_result *result = task->results[k];
        const pdist_stats *rule_stats = pdist_result_stats(result);
        if (!rule_stats && task->view == VIEW_GRAPHIC &&
            pdist_result_outcome(result) == PDIST_TOO_MANY)
            return stats_fail_without_lengths(task, k);
        stats[k] = rule_stats && (pdist_stats_size(rule_stats) || task->view == VIEW_GRAPHIC)
                       ? rule_stats
                       : NULL;
        if (stats[k])
            chart_rule_count++;
        else if (pdist_result_outcome(result) == PDIST_INFINITELY_MANY)
            report_add_warning(task->root, WARNING_OMITTED,
                               "%s: %s, so the run length is unbounded", task->labels[k],
                               result_describe_infinite_cause(result));
        else if (pdist_result_outcome(result) == PDIST_TOO_MANY)
            report_add_warning(task->root, WARNING_OMITTED, "%s", stats_describe_omission(task, k));
    }
    return chart_rule_count < 2 || task_add_length_chart(task, stats);
}

bool stats_build_multi_rule_report(report_t *report, const analysis_settings_t *settings,
                                   stats_level_t level, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    if (!task)
        return false;
    task->has_multiple_starts = level == STATS_ALL_STARTS;
    if (!task->has_multiple_starts && !compute_results(task, level))
        return false;
    report_add_message(task->root, "Number of %s", task->unit_name);
    report_item_t *table = report_add_table(task->root, "rules", "", NULL, NULL);
    for (size_t k = 0; k < task->rule_count; k++) {
        report_item_t *row = report_add_row(table);
        rule_add_data(row, &task->configs[k]);
        report_add_text(row, NULL, "rule", task->labels[k]);
        report_restrict_views(TABLE_VIEWS, report_add_text(row, NULL, "counted", task->unit_name));
        if (!task->has_multiple_starts)
            add_stats_cells(row, task, k, level);
        else if (!averages_add_cells(row, task, k))
            return false;
        outcome_add_rule_data(row, task, k);
    }
    if (task->view == VIEW_GRAPHIC && !outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    outcome_add_warnings(task);
    report_add_text(task->root, "count", NULL, task->unit_name);
    outcome_add_data(task);
    return add_length_chart(task);
}
