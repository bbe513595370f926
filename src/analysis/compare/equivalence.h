/* The stages of a comparison that decide which rules are equivalent, and find the witnesses. */
#ifndef ANALYSIS_COMPARE_EQUIVALENCE_H
#define ANALYSIS_COMPARE_EQUIVALENCE_H

#include "analysis/compare/comparison_task.h"

/* Sets the verdict and the equivalence classes, with a prefix or a complete sequence as witness for
 * each pair of classes. Returns false on an error. */
bool equivalence_compute_verdict(comparison_task_t *task);
/* Adds a complete sequence as witness for each pair of classes that has only a prefix. Returns
 * false on an error. */
bool equivalence_find_complete_witnesses(comparison_task_t *task);

#endif
