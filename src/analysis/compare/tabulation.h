/* The stages of a comparison that compute its sequence table, means and distances. */
#ifndef ANALYSIS_COMPARE_TABULATION_H
#define ANALYSIS_COMPARE_TABULATION_H

#include "analysis/compare/comparison_task.h"

/* Enumerates the sequences of each rule and builds the joint table if that is within the step and
 * memory limits. Returns false on an error. */
bool tabulation_enumerate_sequences(comparison_task_t *task);
/* Estimates the distance between the first rule that has a start and the first rule that differs
 * from it, or the next rule if none differs. Returns false on an error. */
bool tabulation_estimate_distance(comparison_task_t *task);
/* Computes the means that enumeration did not yield. Returns false on an error. */
bool tabulation_compute_means(comparison_task_t *task);
/* Computes the length statistics and the most probable sequences, if `most_probable_count` is set
 * and the sequences were not enumerated. Returns false on an error. */
bool tabulation_find_top_sequences(comparison_task_t *task);
/* Includes the rules `a` < `b` in the lower bound on the distance, if they represent classes. */
void tabulation_bound_distance(comparison_task_t *task, size_t a, size_t b);

#endif
