/* Prints warnings and errors to standard error. */
#ifndef CLI_MESSAGES_H
#define CLI_MESSAGES_H

#include "commands/invocation.h"

typedef enum {
    EXIT_OK,
    EXIT_CHECK_FAILED,
    EXIT_INVALID_INPUT,
    EXIT_LIMIT,
    EXIT_INTERNAL_ERROR
} exit_status_t;

void message_print_warning(const char *message);
/* Prints `error` as one line and returns the corresponding exit status. */
exit_status_t message_print_error(const invocation_t *invocation, const pdist_error *error);

#endif
