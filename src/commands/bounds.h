/* The bounds command for tables of recurrences. It follows the contract in commands/command.h. */
#ifndef COMMANDS_BOUNDS_H
#define COMMANDS_BOUNDS_H

#include "bounds/recurrences/tabulation.h"
#include "commands/command.h"

/* Tabulates the recurrences of `request`. Sets the status REPORT_CHECK_FAILED if the reference
 * bound is violated or undecided. */
bool bounds_build_report(report_t *report, const common_settings_t *common,
                         tabulation_request_t request, pdist_error *error);

#endif
