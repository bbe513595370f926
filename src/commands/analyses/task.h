/* The state of one command on one program: an analysis and a result per rule. */
#ifndef COMMANDS_ANALYSES_TASK_H
#define COMMANDS_ANALYSES_TASK_H

#include "commands/analyses/analyses.h"
#include "report/format.h"

/* Owned by the report. */
typedef struct {
    const analysis_settings_t *settings;
    report_item_t *root; /* root item of the report */
    pdist_error *error;
    /* Copied from `settings`. */
    report_view_t view;
    const pdist_program *program;
    const name_table_t *names;
    size_t rule_count;
    const rule_config_t *configs;
    const char *const *labels;
    const char *unit_name;

    const pdist_analysis *analyses[MAX_RULES];
    /* set by the command before it adds report items */
    const pdist_result *results[MAX_RULES];
    pdist_result *owned_results[MAX_RULES]; /* freed with the task */
    bool has_multiple_starts; /* the statistics cover all starts, not only the given one */
    const pdist_comparison *comparison; /* owner of `results`, or NULL */
} analysis_task_t;

/* Creates a task owned by `report`, with one analysis per rule. Returns NULL on failure. */
analysis_task_t *task_create(report_t *report, const analysis_settings_t *settings,
                             pdist_error *error);
/* Returns the task that a command created for `report`, or NULL. */
const analysis_task_t *task_find_in_report(const report_t *report);
/* Stores `result` as the result of the only rule and takes ownership of it. Returns false if
 * `result` is NULL. */
bool task_set_result(analysis_task_t *task, pdist_result *result);
/* If the outcome of rule `rule_index` is PDIST_TOO_MANY, enumerates with `analyse`, which has
 * higher limits, and replaces the result if that finishes. At a time or memory limit it keeps the
 * result. Returns false on any other failure. */
bool task_complete_result(analysis_task_t *task, size_t rule_index,
                          pdist_result *(*analyse)(const pdist_analysis *analysis,
                                                   pdist_error *error));
/* Returns how many of `row_count` table rows are displayed in `view`. */
size_t task_get_displayed_row_count(const analysis_task_t *task, report_view_t view,
                                    size_t row_count);

static inline bool task_has_start(const analysis_task_t *task, size_t rule_index)
{
    return pdist_result_outcome(task->results[rule_index]) != PDIST_NO_START;
}

/* Returns the text displayed instead of a NULL mean. */
static inline const char *task_get_missing_mean_reason(const analysis_task_t *task,
                                                       size_t rule_index)
{
    return task_has_start(task, rule_index) ? "may never end" : "no start";
}

/* Adds a bar chart of the run lengths of each rule whose entry in `stats` is not NULL. If some
 * lengths were not enumerated, omits the chart, or fails for VIEW_GRAPHIC. */
bool task_add_length_chart(const analysis_task_t *task, const pdist_stats *const *stats);

#endif
