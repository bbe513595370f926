/* Hints appended to error messages. */
#ifndef COMMANDS_ERROR_HINT_H
#define COMMANDS_ERROR_HINT_H

#include "commands/invocation.h"

/* Appends a hint to the message of `error`: for a limit error, "; try ..." with the suggestions
 * that apply to its cause and the options of `invocation`. Does not allocate memory. */
void error_hint_append(pdist_error *error, const invocation_t *invocation);

#endif
