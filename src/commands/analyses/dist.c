#include "commands/analyses/dist.h"

#include "analysis/queries.h"
#include "analysis/result.h"
#include "analysis/sequences/distribution.h"
#include "analysis/sequences/sequence_list.h"
#include "commands/analyses/outcome.h"
#include "commands/analyses/walks.h"

const char *dist_format_remainder_label(report_item_t *parent, const analysis_task_t *task,
                                        size_t omitted_count, bool is_top_proved)
{
    if (!omitted_count)
        return is_top_proved ? "all others" : "all others (not proved less probable)";
    return format_string(
        parent, "%zu more, left out%s", omitted_count,
        task->settings->most_probable_count || parent->owner->view == VIEW_LATEX
            ? ""
            : format_string(parent, " (%s shows all)", REPORT_OPTION(parent, "top", "0")));
}

static void write_sequences(report_item_t *table, const void *user_data)
{
    const analysis_task_t *task = user_data;
    const pdist_distribution *distribution = pdist_result_distribution(task->results[0]);
    const size_t sequence_count = pdist_distribution_size(distribution),
                 displayed_count =
                     task_get_displayed_row_count(task, table->owner->view, sequence_count);
    mpq_t probability, remaining_probability;
    mpq_inits(probability, remaining_probability, NULL);
    pdist_distribution_left_out(remaining_probability, distribution);
    const bool is_complete = mpq_sgn(remaining_probability) == 0,
               is_truncated = displayed_count < sequence_count || !is_complete;
    mpq_set_ui(remaining_probability, 1, 1);
    const size_t max_length = distribution_get_max_length(distribution);
    for (size_t i = 0; i < displayed_count && report_needs_rows(table); i++) {
        report_item_t *row = report_add_row(table);
        pdist_step *steps = report_allocate_array(row, max_length, sizeof *steps);
        report_add_sequence(row, "pivots", "pivot sequence", task->names, steps,
                            steps ? pdist_distribution_steps(steps, max_length, distribution, i)
                                  : 0);
        pdist_distribution_probability(probability, distribution, i);
        report_add_rational(row, "probability", "probability", probability);
        if (is_truncated)
            mpq_sub(remaining_probability, remaining_probability, probability);
    }
    if (is_truncated) {
        report_item_t *row = report_restrict_views(HUMAN_READABLE_VIEWS, report_add_row(table));
        report_add_text(row, NULL, "pivot sequence",
                        dist_format_remainder_label(
                            row, task, is_complete ? sequence_count - displayed_count : 0,
                            pdist_distribution_is_certain(distribution)));
        report_add_rational(row, NULL, "probability", remaining_probability);
    }
    mpq_clears(probability, remaining_probability, NULL);
}

static void add_distribution(const analysis_task_t *task, const pdist_distribution *distribution)
{
    report_item_t *root = task->root;
    const pdist_result *result = task->results[0];
    const bool is_certain = pdist_distribution_is_certain(distribution);
    const bool is_incomplete = pdist_result_outcome(result) == PDIST_TOO_MANY;
    outcome_add_warnings(task);
    if (is_incomplete)
        report_restrict_views(
            ALL_VIEWS & ~HUMAN_READABLE_VIEWS,
            report_add_warning(root, WARNING_OMITTED,
                               "too many pivot sequences to enumerate within the time and memory "
                               "limits; the table has only %zu of them",
                               pdist_distribution_size(distribution)));
    if (!is_certain)
        report_restrict_views(
            VIEW_CSV | VIEW_WARNINGS,
            report_add_warning(root, WARNING_NOT_PROVED, "these are " UNPROVED_TOP_MESSAGE));
    report_add_table(root, NULL, "", write_sequences, task);
    if (!is_certain)
        report_add_message(root,
                           "These are " UNPROVED_TOP_MESSAGE ".\nTheir probabilities are exact.");
    report_add_paragraph_break(root);
    rule_add_data(root, task->configs);
    report_set_none_reason(
        pdist_result_cycle(result) ? "infinite"
                                   : format_string(root, "not computed; use %s",
                                                   REPORT_COMMAND(root, "stats", "only", "mean")),
        report_add_rational(root, "mean",
                            format_string(root, "mean number of pivots of %s", task->labels[0]),
                            pdist_result_mean(result)));
    outcome_add_status(task);
    outcome_add_data(task);
    if (task->settings->most_probable_count || is_incomplete) {
        mpq_t omitted_probability;
        mpq_init(omitted_probability);
        pdist_distribution_left_out(omitted_probability, distribution);
        report_add_rational(root, "left_out", NULL, omitted_probability);
        report_add_bool(root, "certain", NULL, is_certain);
        mpq_clear(omitted_probability);
    }
    report_add_table(root, "sequences", NULL, write_sequences, task); /* last key of VIEW_DATA */
}

static bool report_enumeration_error(const analysis_task_t *task)
{
    result_set_no_list_error(task->results[0], task->error);
    if (pdist_result_outcome(task->results[0]) ==
        PDIST_TOO_MANY) /* the hint for limit errors is added later */
        error_append_message(
            task->error,
            " within the memory limit, according to a sampled estimate of their count");
    else
        error_append_message(task->error, ": use %s or %s",
                             REPORT_COMMAND(task->root, "stats", NULL, NULL),
                             REPORT_OPTION(task->root, "most-probable", "N"));
    return false;
}

/* Enumerates the sequences within a step limit. Beyond it, returns the most probable ones with the
 * outcome PDIST_TOO_MANY. Returns NULL on failure. */
static pdist_result *compute_initial_distribution(const analysis_task_t *task)
{
    pdist_result *result = analyse_distribution_with_limit(
        task->analyses[0], DEFAULT_ENUMERATION_STEP_LIMIT, task->error);
    if (!result || pdist_result_outcome(result) != PDIST_TOO_MANY)
        return result;
    pdist_result_free(result);
    result = pdist_analyse_most_probable(task->analyses[0], task->settings->max_displayed_rows,
                                         task->error);
    if (result && result->outcome == PDIST_FINISHED)
        result->outcome = PDIST_TOO_MANY;
    return result;
}

/* Sets the result of `task`. A chart shows no sequences, so VIEW_GRAPHIC needs only the lengths.
 * Returns false on failure. */
static bool compute_distribution(analysis_task_t *task)
{
    const pdist_analysis *analysis = task->analyses[0];
    if (task->view == VIEW_GRAPHIC)
        return task_set_result(task, pdist_analyse_stats(analysis, task->error));
    if (task->settings->most_probable_count)
        return task_set_result(
            task, pdist_analyse_most_probable(analysis, task->settings->most_probable_count,
                                              task->error));
    /* A script could mistake a truncated table for the whole distribution. */
    if (!task->settings->max_displayed_rows || !(task->view & HUMAN_READABLE_VIEWS))
        return task_set_result(task, pdist_analyse_distribution(analysis, task->error));
    return task_set_result(task, compute_initial_distribution(task)) &&
           task_complete_result(task, 0, pdist_analyse_distribution);
}

bool dist_build_report(report_t *report, const analysis_settings_t *settings, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    if (!task || !compute_distribution(task))
        return false;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    const pdist_stats *stats = pdist_result_stats(task->results[0]);
    const pdist_distribution *distribution = pdist_result_distribution(task->results[0]);
    if (task->view == VIEW_GRAPHIC && stats && pdist_stats_size(stats)) {
        outcome_add_warnings(task);
        return task_add_length_chart(task, &stats);
    }
    if (!distribution)
        return report_enumeration_error(task);
    add_distribution(task, distribution);
    walks_add_polytope(task, ARROWS_OF_RULES);
    /* Python can render this report as a graphic too. */
    if (stats && pdist_stats_size(stats) && task_add_length_chart(task, &stats))
        report_restrict_views(VIEW_GRAPHIC, task->root->last_child);
    return true;
}
