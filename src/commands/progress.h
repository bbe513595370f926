/* The progress and timeout state of a command, for a monitor thread. These functions are
 * thread-safe. */
#ifndef COMMANDS_PROGRESS_H
#define COMMANDS_PROGRESS_H

#include "commands/invocation.h"

enum {
    PROGRESS_LINE_SIZE = 224
};

/* Extends the grace period after the time limit, for a command that stops by itself and reports
 * partial results. */
void progress_extend_timeout(invocation_t *invocation);
/* Restarts the timeout clock, for a command whose time limit applies to each part. `user_data` is
 * the invocation. */
void progress_restart_clock(void *user_data);
/* Sets the `stage` shown in the progress line. */
void progress_set_stage(invocation_t *invocation, const char *stage);
/* Returns whether the time limit and its grace period have expired. */
bool progress_is_timed_out(const invocation_t *invocation);
void progress_format_line(char line[PROGRESS_LINE_SIZE], invocation_t *invocation);

#endif
