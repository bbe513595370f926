/* Reports the average of a rule's mean over all starts, or over the instances of a sign model. */
#ifndef COMMANDS_ANALYSES_AVERAGES_H
#define COMMANDS_ANALYSES_AVERAGES_H

#include "commands/analyses/task.h"

/* Computes the average and the maximum of the mean of rule `rule_index` over all starts, and adds
 * them to `row`. Returns false on failure. */
bool averages_add_cells(report_item_t *row, analysis_task_t *task, size_t rule_index);

#endif
