#include "cli/messages.h"

#include "commands/error_hint.h"

#include <unistd.h>

void message_print_warning(const char *message)
{
    fprintf(stderr, "%spdist: note: %s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "", message);
}

exit_status_t message_print_error(const invocation_t *invocation, const pdist_error *error)
{
    pdist_error hinted_error = *error;
    error_hint_append(&hinted_error, invocation);
    fprintf(stderr, "%s%s\n",
            pdist_error_place(&(pdist_place){0}, error) ? "" : "pdist: ", hinted_error.message);
    return error->kind == PDIST_ERROR_LIMIT      ? EXIT_LIMIT
           : error->kind == PDIST_ERROR_INTERNAL ? EXIT_INTERNAL_ERROR
                                                 : EXIT_INVALID_INPUT;
}
