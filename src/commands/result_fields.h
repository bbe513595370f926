/* The complete per-rule results of an analysis, as report items for a front end that builds
 * objects from them. No output format shows these items. */
#ifndef COMMANDS_RESULT_FIELDS_H
#define COMMANDS_RESULT_FIELDS_H

#include "report/report.h"

/* Extends the `report` of compare, dist, run, or stats for one rule, by these keys:
 * - "results": a record per rule. After compare, its "report" is the report of that rule alone.
 * - "comparison": the verdict, after compare.
 * - "sequence_rows": an indexed table, if there are sequences. A row has the pivots, and then the
 *   probability under each rule.
 * Returns false and sets `error` on failure. */
bool result_fields_add(report_t *report, pdist_error *error);

#endif
