/* Records a run as an outline, with one entry per call, choice, dictionary, pivot and return. */
#ifndef COMMANDS_ANALYSES_TRACE_H
#define COMMANDS_ANALYSES_TRACE_H

#include "analysis/analysis.h"
#include "report/report.h"

/* Performs pdist_analyse_run and appends the trace to `outline`. Returns NULL on failure. */
pdist_result *trace_record_run(report_item_t *outline, const pdist_analysis *analysis,
                               pdist_error *error);
/* Appends the dictionaries and pivots of `steps` to `outline`, from the rule's start. Unless
 * `is_possible`, validates each pivot, and stops before the first invalid one with the reason.
 * Returns false on failure. */
bool trace_replay_sequence(report_item_t *outline, const pdist_analysis *analysis,
                           const pdist_step *steps, size_t length, bool is_possible,
                           pdist_error *error);

#endif
