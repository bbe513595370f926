/* Stores option values in an invocation. The front ends call these functions. Each returns false or
 * NULL, and sets `invocation->error`, if the value is invalid or memory is exhausted. */
#ifndef COMMANDS_OPTIONS_SETTERS_H
#define COMMANDS_OPTIONS_SETTERS_H

#include "commands/invocation.h"

/* Sets option `id` from its text form, as it occurs on a command line or in a shard file. `text`
 * must outlive the report, and is "" for a flag. */
bool option_parse_text(invocation_t *invocation, option_id_t id, const char *text);

/* For a typed value, first set `invocation->values[id].text` to the string that errors quote. */

/* Sets an option of type VALUE_INTEGER, VALUE_BYTES or VALUE_MILLISECONDS. `number` is in seconds
 * for the last. */
bool option_set_number(invocation_t *invocation, option_id_t id, mpq_srcptr number);
/* Returns `length` rationals, initialized to 0, that `invocation->report` owns. */
mpq_t *option_allocate_rationals(invocation_t *invocation, size_t length);

#endif
