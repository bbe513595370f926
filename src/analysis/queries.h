/* The queries of pdist/result.h, and variants for internal use. */
#ifndef ANALYSIS_QUERIES_H
#define ANALYSIS_QUERIES_H

#include "analysis/result.h"

/* Runs pdist_analyse_distribution(), with the outcome PDIST_TOO_MANY if enumeration exceeds
 * `step_limit`. */
pdist_result *analyse_distribution_with_limit(const pdist_analysis *analysis, uint64_t step_limit,
                                              pdist_error *error);
/* Runs pdist_analyse_stats(), with the outcome PDIST_TOO_MANY if the lengths are far more expensive
 * than the mean. The result then has the moments, or only the mean if the few-rows method
 * computed it. */
pdist_result *analyse_stats_with_limit(const pdist_analysis *analysis, pdist_error *error);
/* Retries the lengths of analyse_stats_with_limit() with the same step limit and all memory. */
pdist_result *analyse_lengths_with_limit(const pdist_analysis *analysis, pdist_error *error);
/* Runs pdist_analyse_run() and reports its steps to `observer`, which may be NULL. */
pdist_result *analyse_observed_run(const pdist_analysis *analysis, const run_observer_t *observer,
                                   pdist_error *error);

#endif
