/* Writes results to standard output, or atomically to a file. */
#ifndef CLI_REPORT_OUTPUT_H
#define CLI_REPORT_OUTPUT_H

#include "cli/messages.h"

/* Implements `flush_callback` of a report: if the output is text on standard output, writes the
 * current items of `report` and removes them from the document view. `user_data` is the
 * invocation. */
void output_write_partial_report(report_t *report, void *user_data);
/* Renders the report. The time limit ends here, and the output appears only when it is complete.
 * If the command `has_failed`, an existing file is kept. */
bool output_write_report(invocation_t *invocation, bool has_failed);
/* Flushes standard output. Returns false on a write error. */
bool output_flush_stdout(invocation_t *invocation);
bool output_save_file(const char *path, const buffer_t *text, void *user_data, pdist_error *error);
/* Removes a partially written output file. Async-signal-safe. */
void output_discard_pending_file(void);
/* Returns the exit status that the reports written so far imply. */
exit_status_t output_get_exit_status(void);

#endif
