/* The table of commands. Each is defined in a file of commands/definitions. */
#ifndef COMMANDS_COMMAND_TABLE_H
#define COMMANDS_COMMAND_TABLE_H

#include "commands/invocation.h"

/* X(name), in the order of --help. The definition is the variable NAME_command. */
/* clang-format off */
#define COMMAND_TABLE(X) \
    X(compare) X(explain) X(dist) X(stats) X(sweep) X(run) X(graph) X(search) X(rules) \
    X(check) X(verify) \
    X(bounds) X(beta) \
    X(gen) X(convert)
/* clang-format on */

/* The sections of --help. */
typedef enum {
    GROUP_RULES,
    GROUP_CHECKS,
    GROUP_BOUNDS,
    GROUP_INPUTS,
    GROUP_COUNT
} command_group_t;

#define FORMAT_BIT(format) (1U << FORMAT_##format)
#define TABLE_FORMATS (FORMAT_BIT(JSON) | FORMAT_BIT(CSV) | FORMAT_BIT(LATEX))

struct command {
    const char *name;
    command_group_t group;
    const char *operands;
    const char *summary;
    const char *details; /* may be NULL */
    const char *example;
    /* indexed by option_id_t; replaces the help in OPTIONS; may be NULL */
    const char *const *option_help_overrides;
    option_set_t options; /* in addition to BASIC_OPTIONS and --format */
    uint32_t formats;     /* in addition to HTML; the lowest bit is the default */
    /* tests a value of --to or --format; may be NULL */
    bool (*can_convert_to)(file_format_t format);
    int min_operand_count;
    int max_operand_count;
    bool has_non_path_operands; /* operands are not necessarily file paths */
    bool writes_programs;       /* the command itself calls invocation_check_destination */
    void (*tune_heap)(void);    /* called only in a dedicated process; may be NULL */
    bool (*run)(invocation_t *invocation); /* fills `invocation->report` */
};

#define DECLARE_COMMAND(name) extern const command_t name##_command;
COMMAND_TABLE(DECLARE_COMMAND)

extern const command_t *const COMMANDS[]; /* NULL-terminated */

/* Returns the command `name`, or NULL. */
const command_t *command_find(const char *name);
option_set_t command_get_options(const command_t *command);
uint32_t command_get_formats(const command_t *command);
/* Stores in `names` the program formats that `command` can write, and returns their count. */
int command_list_program_formats(const char **names, const command_t *command);

#endif
