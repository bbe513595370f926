/* Prints the texts of --help. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "commands/command_table.h"

void help_print_overview(FILE *stream);
void help_print_command(FILE *stream, const command_t *command);

#endif
