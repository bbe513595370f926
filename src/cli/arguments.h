/* Parses the command line into an invocation. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "commands/invocation.h"

/* Sets `invocation->command` to the command `name`. Returns false if there is none. */
bool arguments_find_command(invocation_t *invocation, const char *name);
/* Parses `argv`, whose first element is the command name, into the option values and operands of
 * `invocation`. Returns false on a usage error. */
bool arguments_parse(invocation_t *invocation, int argc, char **argv);
/* Returns false if the operand count is wrong, or if -o would overwrite an operand. */
bool arguments_check_operands(invocation_t *invocation);

#endif
