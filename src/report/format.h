/* String formatting for the messages and cells of a report. Each returned string has the lifetime
 * of the item `parent`, and is empty if out of memory. */
#ifndef REPORT_FORMAT_H
#define REPORT_FORMAT_H

#include "base/numbers/decimal.h"
#include "lp/program.h"
#include "report/report.h"

enum {
    DISPLAY_DIGITS = 6 /* significant digits of a human-readable rounded value */
};

/* Resets and returns the report's shared buffer. No other function that uses this buffer may be
 * called before format_end_string. */
buffer_t *format_begin_string(report_item_t *parent);
/* Returns a copy of the contents of the buffer from format_begin_string. */
const char *format_end_string(report_item_t *parent);

const char *format_string(report_item_t *parent, const char *format, ...) PRINTF_LIKE(2);
/* Returns `list` followed by `separator` and `element`. Omits `separator` if `list` is empty. */
const char *format_join_strings(report_item_t *parent, const char *list, const char *separator,
                                const char *element);

/* Formats `value` exactly, such as "10/3", regardless of its length. */
const char *format_exact_rational(report_item_t *parent, mpq_srcptr value);
const char *format_decimal(report_item_t *parent, mpq_srcptr value, uint32_t digit_count);
/* Formats `value` with `digit_count` significant digits. Returns NULL if `value` is NULL. */
const char *format_rounded_decimal(report_item_t *parent, mpq_srcptr value, uint32_t digit_count,
                                   rounding_mode_t direction);
/* Formats `value` for a message, such as "10/3". A value too long for a line is rounded and marked
 * as rounded. */
const char *format_fraction(report_item_t *parent, mpq_srcptr value);
/* Formats `value` with its decimal: "10/3 (about 3.33333)", "13/4 (= 3.25)" or "3". A value too
 * long for a line is rounded and marked as rounded. */
const char *format_rational(report_item_t *parent, mpq_srcptr value);
const char *format_sequence(report_item_t *parent, const name_table_t *names,
                            const pdist_step *steps, size_t length);
/* Formats `variables` as space-separated names, such as "1 3". */
const char *format_variables(report_item_t *parent, const name_table_t *names,
                             const pdist_var *variables, size_t count);
/* Formats `basis` as "{1 3}". If `program` provides only edges, formats the vertex `vertex_number`
 * in the syntax of its file instead. */
const char *format_basis(report_item_t *parent, const pdist_program *program,
                         const pdist_var *basis, size_t count, uint32_t vertex_number);

/* Appends the value item `value` to `out` as plain text. */
void format_append_value(buffer_t *out, const report_item_t *value);
/* Appends `value` exactly, followed by its decimal in parentheses unless it is an integer. */
void format_append_rational(buffer_t *out, mpq_srcptr value);
/* Appends a decimal approximation if `value` is too long for a line. Otherwise appends nothing and
 * returns false. */
bool format_append_approximation(buffer_t *out, mpq_srcptr value);
/* Returns whether CSV, LaTeX and JSON add a rounded value for `value`. False for integers. */
bool is_long_fraction(mpq_srcptr value);

#endif
