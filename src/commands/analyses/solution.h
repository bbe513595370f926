/* Adds the solution of a program to a report. */
#ifndef COMMANDS_ANALYSES_SOLUTION_H
#define COMMANDS_ANALYSES_SOLUTION_H

#include "report/report.h"

/* Returns the name of `status`, or NULL for PDIST_UNDECIDED and PDIST_DUAL_INFEASIBLE. */
const char *solution_get_status_name(pdist_status status);

/* Adds the keys "status", "value", "point" and "certificate", and the policy of an MDP. */
void solution_add_data(report_item_t *parent, const pdist_answer *solution);
/* Adds `solution` in human-readable form. The table contains the point and its ray, the policy, or
 * the multipliers that prove infeasibility. */
void solution_add_document(report_item_t *parent, const pdist_answer *solution);

#endif
