/* Reports run length statistics: mean, moments and distribution. */
#include "commands/analyses/stats.h"

#include "analysis/queries.h"
#include "analysis/result.h"
#include "commands/analyses/outcome.h"

enum {
    MAX_DISPLAYED_DIGITS = 20
};

void stats_add_rule_and_unit(const analysis_task_t *task)
{
    rule_add_data(task->root, task->configs);
    report_add_text(task->root, NULL, "rule", task->labels[0]);
    report_add_text(task->root, "count", "counted", task->unit_name);
}

void stats_warn_if_zero_mean(const analysis_task_t *task, mpq_srcptr mean)
{
    if (mean && mpq_sgn(mean) == 0)
        rule_warn_nothing_counted(task->root, task->labels[0], task->settings->counted_event);
}

/* Returns true if no probability has a denominator of more than MAX_DISPLAYED_DIGITS digits. */
static bool has_short_fractions(const pdist_stats *stats)
{
    for (size_t i = 0; i < pdist_stats_size(stats); i++)
        if (mpz_sizeinbase(mpq_denref(pdist_stats_probability(stats, i)), 10) >
            MAX_DISPLAYED_DIGITS)
            return false;
    return true;
}

static void write_lengths(report_item_t *table, const void *user_data)
{
    const analysis_task_t *task = user_data;
    const pdist_stats *stats = pdist_result_stats(task->results[0]);
    const report_view_t view = table->owner->view;
    const size_t length_count = pdist_stats_size(stats),
                 displayed_count = task_get_displayed_row_count(task, view, length_count);
    report_number_adder_t *add_number = view == VIEW_DOCUMENT && !has_short_fractions(stats)
                                            ? report_add_rounded
                                            : report_add_rational;
    mpq_t tail_probability;
    mpq_init(tail_probability);
    mpq_set_ui(tail_probability, 1, 1);
    for (size_t i = 0; i < displayed_count && report_needs_rows(table); i++) {
        report_item_t *row = report_add_row(table);
        report_add_count(row, "length", task->unit_name, pdist_stats_length(stats, i));
        add_number(row, "probability", "probability", pdist_stats_probability(stats, i));
        add_number(row, "tail", "this or more", tail_probability);
        mpq_sub(tail_probability, tail_probability, pdist_stats_probability(stats, i));
    }
    if (displayed_count < length_count) {
        report_item_t *row = report_add_row(table);
        report_add_text(row, NULL, "",
                        format_string(row, "%zu more, left out", length_count - displayed_count));
        add_number(row, NULL, "", tail_probability);
        report_add_none(row, NULL, "", NULL);
    }
    mpq_clear(tail_probability);
}

report_item_t *
stats_add_extreme_length(report_item_t *parent, const char *name, const pdist_stats *stats,
                         bool (*get_length)(uint64_t *length, const pdist_stats *stats))
{
    uint64_t length;
    return stats && get_length(&length, stats) ? report_add_count(parent, name, name, length)
                                               : report_add_none(parent, name, NULL, NULL);
}

const char *stats_describe_omission(const analysis_task_t *task, size_t rule_index)
{
    report_item_t *root = task->root;
    const pdist_result *result = task->results[rule_index];
    const bool can_force = task->settings->max_displayed_rows && result->is_step_limit_reached;
    const char *subject =
        task->rule_count > 1 ? format_string(root, " of %s", task->labels[rule_index]) : "";
    if (!pdist_result_stats(result))
        return format_string(
            root, "the variance, min, max and length distribution%s were not computed: %s", subject,
            can_force ? format_string(root,
                                      "they exceed the step limit; use %s for the first three, or "
                                      "%s for all",
                                      REPORT_OPTION(root, "only", "moments"),
                                      REPORT_OPTION(root, "top", "0"))
                      : "they exceed the time or memory limit");
    return format_string(
        root, "the length distribution%s is too large to enumerate; %s other values are exact%s",
        subject, task->rule_count > 1 ? "its" : "the",
        can_force
            ? format_string(root, "; %s removes the step limit", REPORT_OPTION(root, "top", "0"))
            : "");
}

static void add_missing_lengths(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    report_add_none(root, "lengths", NULL, NULL);
    if (pdist_result_outcome(task->results[0]) != PDIST_TOO_MANY)
        return;
    report_add_paragraph_break(root);
    report_set_warning_inline(
        ALL_VIEWS & ~VIEW_GRAPHIC,
        report_add_warning(root, WARNING_OMITTED, "%s", stats_describe_omission(task, 0)));
}

static void add_range(report_item_t *parent, view_set_t views, const pdist_stats *stats)
{
    report_restrict_views(views, stats_add_extreme_length(parent, "min", stats, pdist_stats_min));
    report_restrict_views(views, stats_add_extreme_length(parent, "max", stats, pdist_stats_max));
}

/* Adds the items that do not need the length distribution. */
static void add_moments(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    const pdist_result *result = task->results[0];
    const pdist_stats *stats = pdist_result_stats(result);
    outcome_add_warnings(task);
    if (pdist_result_outcome(result) == PDIST_INFINITELY_MANY)
        report_add_warning(root, WARNING_OMITTED,
                           "%s, so the run length is unbounded and its distribution cannot be "
                           "enumerated; mean and variance are exact",
                           result_describe_infinite_cause(result));
    if (task->view != VIEW_GRAPHIC)
        stats_warn_if_zero_mean(task, pdist_result_mean(result));
    stats_add_rule_and_unit(task);
    report_add_rational(root, "mean", "mean", pdist_result_mean(result));
    report_add_rational(root, "variance", "variance", stats ? pdist_stats_variance(stats) : NULL);
    add_range(root, ALL_VIEWS & ~VIEW_DATA, stats);
    report_restrict_views(VIEW_DOCUMENT, outcome_add_status(task));
}

/* Adds the length distribution, and the keys that follow the outcome of its enumeration. Returns
 * false if the view needs lengths that are missing. */
static bool add_lengths(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    const pdist_stats *stats = pdist_result_stats(task->results[0]);
    outcome_add_data(task);
    add_range(root, VIEW_DATA, stats);
    if (stats && pdist_stats_size(stats))
        report_add_table(root, "lengths",
                         has_short_fractions(stats)
                             ? ""
                             : format_string(root,
                                             "The table is rounded; use %s for exact fractions.",
                                             REPORT_OPTION(root, "format", "json")),
                         write_lengths, task);
    else
        add_missing_lengths(task);
    return stats ? task_add_length_chart(task, &stats)
                 : task->view != VIEW_GRAPHIC || stats_fail_without_lengths(task, 0);
}

pdist_result *stats_compute_result(const analysis_task_t *task, size_t rule_index,
                                   stats_level_t level)
{
    return (level == STATS_MEAN ? pdist_analyse_mean
            : level == STATS_MOMENTS
                ? pdist_analyse_moments
                : analyse_stats_with_limit)(task->analyses[rule_index], task->error);
}

bool stats_complete_lengths(analysis_task_t *task, size_t rule_index)
{
    if (!task->settings->max_displayed_rows)
        return task_complete_result(task, rule_index, pdist_analyse_stats);
    return task->results[rule_index]->is_step_limit_reached ||
           task_complete_result(task, rule_index, analyse_lengths_with_limit);
}

bool stats_fail_without_lengths(const analysis_task_t *task, size_t rule_index)
{
    return FAIL(task->error, PDIST_ERROR_INPUT, "cannot plot: %s",
                stats_describe_omission(task, rule_index));
}

bool stats_build_report(report_t *report, const analysis_settings_t *settings, stats_level_t level,
                        pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    if (!task || !task_set_result(task, stats_compute_result(task, 0, level)))
        return false;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    /* With moments the first items are final, and can precede the slow length distribution. */
    if (!pdist_result_stats(task->results[0])) {
        if (!stats_complete_lengths(task, 0))
            return false;
        add_moments(task);
        return add_lengths(task);
    }
    add_moments(task);
    if (pdist_result_outcome(task->results[0]) == PDIST_TOO_MANY)
        report_flush_items(report);
    return stats_complete_lengths(task, 0) && add_lengths(task);
}

bool stats_report_single_rule(report_t *report, const analysis_task_t *parent_task,
                              size_t rule_index, pdist_error *error)
{
    analysis_task_t *task = report_allocate_array(&report->root, 1, sizeof *task);
    if (!task)
        return report_check_error(report, error);
    *task = *parent_task;
    task->root = &report->root;
    task->error = error;
    task->rule_count = 1;
    task->configs += rule_index;
    task->labels += rule_index;
    task->results[0] = parent_task->results[rule_index];
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    const pdist_stats *stats = pdist_result_stats(task->results[0]);
    add_moments(task);
    if (stats && pdist_stats_size(stats))
        return add_lengths(task);
    outcome_add_data(task);
    add_range(task->root, VIEW_DATA, stats);
    report_add_none(task->root, "lengths", NULL, NULL);
    return true;
}

void stats_add_mean_cell(report_item_t *row, const analysis_task_t *task, size_t rule_index,
                         const char *label)
{
    mpq_srcptr mean = pdist_result_mean(task->results[rule_index]);
    if (mean && mpq_sgn(mean) == 0)
        rule_warn_nothing_counted(task->root, task->labels[rule_index],
                                  task->settings->counted_event);
    report_set_none_reason(task_get_missing_mean_reason(task, rule_index),
                           report_add_rational(row, "mean", label, mean));
}
