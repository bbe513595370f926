/* Runs an analysis of the pivot sequence that an option gives. */
#ifndef COMMANDS_DEFINITIONS_SEQUENCE_OPTION_H
#define COMMANDS_DEFINITIONS_SEQUENCE_OPTION_H

#include "commands/analyses/analyses.h"
#include "commands/invocation.h"

typedef bool sequence_reporter_t(report_t *report, const analysis_settings_t *settings,
                                 const pdist_step *steps, size_t length, pdist_error *error);

/* Calls `build_report` with the pivots of option `id`. Returns false if they are invalid or the
 * call fails. */
bool sequence_option_build_report(invocation_t *invocation, const analysis_settings_t *settings,
                                  option_id_t id, sequence_reporter_t *build_report);

#endif
