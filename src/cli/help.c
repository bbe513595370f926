#include "cli/help.h"

#include <string.h>

/* The scripts in src/packaging parse the command names from this output. */
void help_print_overview(FILE *stream)
{
    static const char *const titles[GROUP_COUNT] = {[GROUP_RULES] = "Compare and explain rules",
                                                    [GROUP_CHECKS] =
                                                        "Store results as regression checks",
                                                    [GROUP_BOUNDS] = "Bound the maximum mean",
                                                    [GROUP_INPUTS] = "Generate and convert inputs"};
    fputs("Usage: pdist COMMAND [ARGUMENT...] [OPTION...]\n\n"
          "Exact analysis of randomized simplex pivot rules.\n",
          stream);
    for (command_group_t group = 0; group < GROUP_COUNT; group++) {
        fprintf(stream, "\n%s:\n", titles[group]);
        for (const command_t *const *command = COMMANDS; *command; command++)
            if ((*command)->group == group)
                fprintf(stream, "  %-9s%s\n", (*command)->name, (*command)->summary);
    }
    fputs(
        "\nExample:\n  pdist gen klee-minty -o cube.dic && pdist compare cube.dic "
        "--rules msw,random-edge\n\n"
        "'pdist COMMAND --help' lists a command's options; 'pdist --version' prints the version.\n"
        "Exit status: 0 success, 1 check failed, 2 invalid usage or input, 3 limit reached.\n",
        stream);
}

static void print_formats(FILE *stream, const command_t *command)
{
    const uint32_t formats = command_get_formats(command);
    for (int format = 0; format < FORMAT_COUNT; format++)
        if (formats >> format & 1)
            fprintf(stream, "%s%s", formats & ((1U << format) - 1) ? ", " : "",
                    REPORT_FORMATS[format].name);
    const char *names[FILE_FORMAT_COUNT];
    for (int i = 0, count = command_list_program_formats(names, command); i < count; i++)
        fprintf(stream, ", %s", names[i]);
    fprintf(stream, " (%s)", REPORT_FORMATS[__builtin_ctz(formats)].name);
}

static void print_option(FILE *stream, const command_t *command, const option_info_t *option)
{
    int width = fprintf(stream, "  ");
    if (option->letter)
        width += fprintf(stream, "-%c%s", option->letter, strlen(option->name) > 1 ? ", " : "");
    if (strlen(option->name) > 1)
        width += fprintf(stream, "--%s", option->name);
    if (option->argument)
        width += fprintf(stream, " %s", option->argument);
    fprintf(stream, "%*s", width < 26 ? 28 - width : 2, "");
    if (command->option_help_overrides && command->option_help_overrides[option - OPTIONS])
        fputs(command->option_help_overrides[option - OPTIONS], stream);
    else if (option->help)
        fputs(option->help, stream);
    else
        print_formats(stream, command);
    fputc('\n', stream);
}

void help_print_command(FILE *stream, const command_t *command)
{
    fprintf(stream, "Usage: pdist %s %s%s[OPTION...]\n\n%s.\n", command->name, command->operands,
            *command->operands ? " " : "", command->summary);
    if (command->details)
        fprintf(stream, "\n%s\n", command->details);
    fputs("\nOptions (defaults in parentheses):\n", stream);
    for (int id = 0; id < OPTION_ID_COUNT; id++)
        if (command_get_options(command) >> id & 1)
            print_option(stream, command, &OPTIONS[id]);
    fprintf(stream, "\nExample:\n  %s\n", command->example);
}
