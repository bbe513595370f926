/* The report items that all variants of the stats command share. */
#ifndef COMMANDS_ANALYSES_STATS_H
#define COMMANDS_ANALYSES_STATS_H

#include "commands/analyses/task.h"

/* Adds the name and settings of the first rule of `task`, and the counted unit. */
void stats_add_rule_and_unit(const analysis_task_t *task);
/* Warns that the first rule of `task` has no counted events, if `mean` is 0. */
void stats_warn_if_zero_mean(const analysis_task_t *task, mpq_srcptr mean);
/* Adds the mean of rule `rule_index` to `row` under `label`, and a warning if it is 0. */
void stats_add_mean_cell(report_item_t *row, const analysis_task_t *task, size_t rule_index,
                         const char *label);
/* Adds and returns the item `name` with the length from `get_length`. It has no value if `stats` is
 * NULL or the length is unknown. */
report_item_t *
stats_add_extreme_length(report_item_t *parent, const char *name, const pdist_stats *stats,
                         bool (*get_length)(uint64_t *length, const pdist_stats *stats));
/* Computes the statistics of rule `rule_index` that `level` selects. Expensive lengths are left to
 * stats_complete_lengths(). Returns NULL and sets `task->error` on failure. */
pdist_result *stats_compute_result(const analysis_task_t *task, size_t rule_index,
                                   stats_level_t level);
/* Retries a missing length distribution of rule `rule_index` with all memory, and without a step
 * limit for --top 0. Returns false on a failure other than a time or memory limit. */
bool stats_complete_lengths(analysis_task_t *task, size_t rule_index);
/* Returns which statistics of rule `rule_index` are missing with the outcome PDIST_TOO_MANY, and
 * the option that forces them. */
const char *stats_describe_omission(const analysis_task_t *task, size_t rule_index);
/* Sets the error for a plot of rule `rule_index`, which has only a mean. Returns false. */
bool stats_fail_without_lengths(const analysis_task_t *task, size_t rule_index);
/* Fills a separate `report` with the statistics that `parent_task` already has for rule
 * `rule_index`, as the stats command reports them. `parent_task` must outlive `report`. */
bool stats_report_single_rule(report_t *report, const analysis_task_t *parent_task,
                              size_t rule_index, pdist_error *error);

#endif
