/* The thread that displays progress and enforces the time and memory limits. */
#ifndef CLI_MONITOR_H
#define CLI_MONITOR_H

#include "commands/invocation.h"

/* Starts a thread that displays progress. If code that does not poll exceeds a limit, the thread
 * calls `cleanup_callback` and exits the process. */
void monitor_start(invocation_t *invocation, void (*cleanup_callback)(void));
/* Erases the progress line until its next update. */
void monitor_erase_progress(void);
/* Disables the progress line and the time limit. The memory limit remains in effect. */
void monitor_begin_writing(void);
void monitor_stop(void);

#endif
