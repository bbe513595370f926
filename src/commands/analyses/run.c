/* Reports seeded runs: a single run with its solution, or a sample of runs. */
#include "commands/analyses/outcome.h"
#include "commands/analyses/solution.h"
#include "commands/analyses/trace.h"
#include "commands/analyses/walks.h"

#include <math.h>

/* Adds the final basis or sink of `run`, for a program without numeric entries, which has no
 * solution to report. */
static void add_final_basis(const analysis_task_t *task, const pdist_seeded_run *run,
                            view_set_t views)
{
    report_item_t *root = task->root;
    if (run->basis)
        report_restrict_views(views, report_add_variables(root, "basis", "basis", task->names,
                                                          run->basis, run->rows));
    else
        report_restrict_views(
            views, report_add_text(root, "sink", "sink",
                                   format_basis(root, task->program, NULL, 0, run->sink)));
}

static void add_run_data(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    const pdist_seeded_run *run = pdist_result_run(task->results[0]);
    const pdist_answer *solution = pdist_result_answer(task->results[0]);
    if (solution)
        solution_add_data(root, solution);
    else
        report_add_none(root, "value", NULL, NULL);
    if (!solution && run && !run->is_endless)
        add_final_basis(task, run, VIEW_DATA);
    report_add_sequence(root, "pivots", NULL, task->names, run ? run->steps : NULL,
                        run ? run->length : 0);
    rule_add_data(root, task->configs);
    report_add_count(root, "seed", NULL, task->settings->common.seed);
    report_add_text(root, "count", NULL, task->unit_name);
    report_add_count(root, "events", NULL, run ? run->events : 0);
    outcome_add_data(task);
}

static void add_run_document(const analysis_task_t *task)
{
    report_item_t *root = task->root;
    const pdist_seeded_run *run = pdist_result_run(task->results[0]);
    const pdist_answer *solution = pdist_result_answer(task->results[0]);
    report_add_text(root, NULL, "rule", task->labels[0]);
    report_add_count(root, NULL, "seed", task->settings->common.seed);
    if (run) {
        report_add_count(root, NULL, task->unit_name, run->events);
        report_add_sequence(root, NULL, "sequence", task->names, run->steps, run->length);
    } else {
        report_add_message(root, "the rule did not start: it has no feasible basis");
    }
    if (solution) {
        report_restrict_views(
            TABLE_VIEWS,
            report_add_warning(root, WARNING_STATUS, "the status is %s",
                               solution_get_status_name(pdist_answer_status(solution))));
        solution_add_document(root, solution);
        return;
    }
    outcome_add_status(task);
    if (run)
        add_final_basis(task, run, VIEW_DOCUMENT);
}

static void add_trace(const analysis_task_t *task, const report_item_t *trace)
{
    if (trace)
        report_add_outline(task->root, NULL, NULL)->first_child = trace->first_child;
}

/* Adds the report of a single run. `trace` may be NULL. Returns false if the view cannot represent
 * the run. */
static bool add_run(const analysis_task_t *task, const report_item_t *trace)
{
    const pdist_result *result = task->results[0];
    if (pdist_result_cycle(result) && task->view != VIEW_DATA) {
        add_trace(task, trace);
        outcome_begin_nontermination_report(task, 0);
        report_add_count(task->root, NULL, "seed", task->settings->common.seed);
        outcome_end_nontermination_report(task);
        return true;
    }
    if (task->view & (trace ? VIEW_CSV : TABLE_VIEWS) && !pdist_result_answer(result))
        return FAIL(task->error, PDIST_ERROR_INPUT,
                    "cannot write a table for a run on %s; use --format text or json",
                    program_get_kind_name(task->program));
    if (pdist_result_run(result) && pdist_result_run(result)->events == 0)
        rule_warn_nothing_counted(task->root, task->labels[0], task->settings->counted_event);
    outcome_add_warnings(task);
    add_trace(task, trace);
    add_run_document(task);
    walks_add_polytope(task, ARROWS_OF_RUN);
    add_run_data(task);
    return true;
}

bool run_build_report(report_t *report, const analysis_settings_t *settings, bool with_trace,
                      pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    /* The trace is built before the warnings but displayed after them, so it is stored in a hidden
     * record. */
    report_item_t *trace =
        with_trace ? report_add_outline(report_add_record(&report->root, NULL), NULL, NULL) : NULL;
    return task &&
           task_set_result(task, trace ? trace_record_run(trace, task->analyses[0], error)
                                       : pdist_analyse_run(task->analyses[0], error)) &&
           add_run(task, trace);
}

bool run_build_replay_report(report_t *report, const analysis_settings_t *settings,
                             const pdist_step *steps, size_t length, pdist_error *error)
{
    const analysis_task_t *task = dist_build_sequence_report(report, settings, steps, length, error)
                                      ? task_create(report, settings, error)
                                      : NULL;
    const report_item_t *probability = report_find_item(&report->root, "probability");
    const bool may_revisit = settings->rules.configs->rule->flags & PDIST_RULE_REVISITS;
    if (may_revisit)
        report_add_warning(&report->root, WARNING_OMITTED,
                           "no dictionaries are shown, because a pivot sequence does not record "
                           "where the rule returns to an earlier basis");
    return task && report_check_error(report, error) &&
           (!probability || may_revisit ||
            trace_replay_sequence(report_add_outline(task->root, NULL, NULL), task->analyses[0],
                                  steps, length, mpq_sgn(probability->number) > 0, error));
}

static void add_estimate(const analysis_task_t *task, const pdist_estimate *estimate)
{
    report_item_t *root = task->root;
    const double standard_error = sqrt(mpq_get_d(estimate->squared_error));
    const char *mean = format_string(root, "%.6g", mpq_get_d(estimate->mean));
    const bool may_be_infinite = pdist_result_mean_may_be_infinite(task->results[0]);
    if (estimate->most == 0)
        rule_warn_nothing_counted(root, task->labels[0], task->settings->counted_event);
    outcome_add_warnings(task);
    if (may_be_infinite) {
        report_set_warning_inline(
            ALL_VIEWS,
            report_add_warning(root, WARNING_NONTERMINATING, "%s; use %s for the exact value",
                               INFINITE_MEAN_WARNING, REPORT_COMMAND(root, "stats", NULL, NULL)));
        report_add_paragraph_break(root);
    }
    add_run_data(task);
    report_add_bool(root, "sampled", NULL, true);
    report_add_bool(root, "mean_may_be_infinite", NULL, may_be_infinite);
    report_add_text(root, NULL, "rule", task->labels[0]);
    report_add_text(root, NULL, "counted", task->unit_name);
    report_add_count(root, "runs", "runs", estimate->runs);
    report_add_count(root, NULL, "seed", task->settings->common.seed);
    report_add_numeral(root, "sample_mean", NULL, mean);
    report_add_text(root, NULL, "mean (sampled, not exact)", mean);
    report_add_numeral(root, "standard_error", NULL,
                       estimate->runs > 1 ? format_string(root, "%.6g", standard_error) : NULL);
    report_add_text(root, NULL, "standard error",
                    estimate->runs > 1 ? format_string(root, "%.3g", standard_error) : "unknown");
    report_add_count(root, "sample_min", "least in the sample", estimate->least);
    report_add_count(root, "sample_max", "most in the sample", estimate->most);
    outcome_add_status(task);
}

bool run_build_sample_report(report_t *report, const analysis_settings_t *settings,
                             uint64_t run_count, pdist_error *error)
{
    analysis_task_t *task = task_create(report, settings, error);
    if (!task || !task_set_result(task, pdist_analyse_sample(task->analyses[0], run_count, error)))
        return false;
    if (!outcome_has_statistics(task))
        return outcome_report_missing_statistics(task);
    const pdist_estimate *estimate = pdist_result_estimate(task->results[0]);
    if (!estimate->endless) {
        add_estimate(task, estimate);
        return true;
    }
    outcome_begin_nontermination_report(task, 0);
    report_add_count(task->root, "runs", "runs", estimate->runs);
    report_add_count(task->root, "seed", "seed", settings->common.seed);
    report_add_count(task->root, "sample_never_ending", "runs in the sample that never end",
                     estimate->endless);
    outcome_end_nontermination_report(task);
    return true;
}
