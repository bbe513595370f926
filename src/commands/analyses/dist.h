/* Texts for the sequences that a table omits. */
#ifndef COMMANDS_ANALYSES_DIST_H
#define COMMANDS_ANALYSES_DIST_H

#include "commands/analyses/task.h"

#define UNPROVED_TOP_MESSAGE "the best sequences found, not proved to be the most probable"

/* Returns the label of the table row that sums the omitted sequences. `omitted_count` is 0 if their
 * number is unknown. */
const char *dist_format_remainder_label(report_item_t *parent, const analysis_task_t *task,
                                        size_t omitted_count, bool is_top_proved);

#endif
