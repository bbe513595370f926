/* The file that -o names: the format that its extension implies, and the protection of inputs from
 * being overwritten. */
#ifndef CLI_DESTINATION_H
#define CLI_DESTINATION_H

#include "commands/invocation.h"

/* Returns the path of -o, or NULL for standard output. */
const char *destination_get_path(const invocation_t *invocation);
/* Sets the formats of `invocation` from --format and the extension of -o. Returns false if --format
 * is invalid or contradicts the extension. */
bool destination_select_format(invocation_t *invocation);
/* Fails if the extension of -o denotes a format other than `format`. */
bool destination_check_extension(invocation_t *invocation, const char *format);
/* Fails if the extension of -o implies a program format other than `format`, since pdist could not
 * read the file back. */
bool destination_check_program_format(invocation_t *invocation, file_format_t format);
/* Fails if -o refers to the same file as `input_path`, under any name; "-" means standard input.
 * `user_data` is the invocation. */
bool destination_check_input(const char *input_path, void *user_data, pdist_error *error);

#endif
