/* Converts a report to Python objects and to text. */
#ifndef PYTHON_REPORT_H
#define PYTHON_REPORT_H

#include "values.h"

#include "report/indexed_table.h"
#include "report/render/render.h"

/* Returns a dict of the items that have a key,  plus "tests" and "text" if the
 * report has tests or verbatim text. Fails if `budget` is cancelled. */
PyObject *report_convert_to_dict(const report_t *report, const budget_t *budget);
/* Returns the top-level item `key`, regardless of its views, or None if there is none. */
PyObject *report_convert_value(const report_t *report, const char *key, const budget_t *budget);
/* Returns row `index` of `table` as a list. */
PyObject *report_convert_row(const indexed_table_t *table, size_t index, const budget_t *budget);
/* Returns a list of (message, cause) pairs, one per warning. */
PyObject *report_convert_warnings(const report_t *report);
/* Renders `report` in `format`, with the GIL released. `FORMAT_TEXT` also includes the
 * diagnostics. */
PyObject *report_render_to_string(const report_t *report, output_format_t format,
                                  const char *title);
/* Returns the tuple (warnings, text, HTML). */
PyObject *report_convert_to_summary(const report_t *report);

#endif
