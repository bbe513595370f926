#include "commands/command_table.h"

#include <string.h>

#define COMMAND_ADDRESS(name) &name##_command,

const command_t *const COMMANDS[] = {COMMAND_TABLE(COMMAND_ADDRESS) NULL};

const command_t *command_find(const char *name)
{
    const command_t *const *command = COMMANDS;
    while (*command && strcmp(name, (*command)->name) != 0)
        command++;
    return *command;
}

option_set_t command_get_options(const command_t *command)
{
    return command->options | BASIC_OPTIONS | OPTION_BIT(FORMAT) |
           (command->options & OPTION_BIT(RULES) ? OPTION_BIT(RULE) : 0);
}

uint32_t command_get_formats(const command_t *command)
{
    return command->formats | FORMAT_BIT(HTML);
}

int command_list_program_formats(const char **names, const command_t *command)
{
    int count = 0;
    for (int format = 0; command->can_convert_to && format < FILE_FORMAT_COUNT; format++)
        if (command->can_convert_to((file_format_t)format))
            names[count++] = FILE_FORMAT_NAMES[format];
    return count;
}
