#include "cli/arguments.h"

#include "cli/destination.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/options/setters.h"
#include "commands/suggestion.h"
#include "report/format.h"

#include <getopt.h>
#include <string.h>

enum {
    FIRST_LONG_OPTION_CODE = 256 /* greater than every short option character */
};

/* Returns whether the command accepts option `id`. A single-rule command accepts --rules without
 * listing it in its help. */
static bool accepts_option(const invocation_t *invocation, int id)
{
    return command_get_options(invocation->command) >> (id == OPTION_RULES ? OPTION_RULE : id) & 1;
}

/* Suggestions for unknown options that edit distance would not find. */
static const struct {
    const char *name;
    option_id_t intended_option;
} SYNONYMS[] = {
    {"sample", OPTION_REPEAT}, {"repeat", OPTION_SAMPLE},     {"to", OPTION_FORMAT},
    {"from", OPTION_START},    {"start", OPTION_FROM},        {"timeout", OPTION_TIME_LIMIT},
    {"j", OPTION_THREADS},     {"memory", OPTION_MAX_MEMORY}, {"n", OPTION_SIZE},
    {"seeds", OPTION_SEED},    {"rule", OPTION_RECURRENCE},   {"rules", OPTION_RECURRENCE},
};

static bool report_inapplicable_option(invocation_t *invocation, int id)
{
    const char *command_names = "";
    for (const command_t *const *command = COMMANDS; *command; command++)
        if (command_get_options(*command) >> id & 1)
            command_names = format_join_strings(&invocation->report.root, command_names, ", ",
                                                (*command)->name);
    return USAGE_FAIL(invocation, "%s has no option %s; it applies to %s",
                      invocation->command->name, OPTION_NAME(invocation, id), command_names);
}

static bool report_unknown_option(invocation_t *invocation, const char *argument)
{
    char name[64];
    argument += strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
    const char *dashes = strlen(name) == 1 ? "-" : "--";
    for (size_t i = 0; i < sizeof SYNONYMS / sizeof *SYNONYMS; i++)
        if (strcmp(name, SYNONYMS[i].name) == 0 &&
            accepts_option(invocation, (int)SYNONYMS[i].intended_option))
            return USAGE_FAIL(invocation, "unknown option '%s%s'; did you mean '--%s'?", dashes,
                              name, OPTIONS[SYNONYMS[i].intended_option].name);
    for (int format = 0; format < FORMAT_COUNT; format++)
        if (command_get_formats(invocation->command) >> format & 1 &&
            strcmp(name, REPORT_FORMATS[format].name) == 0)
            return USAGE_FAIL(invocation, "unknown option '--%s'; did you mean '--format %s'?",
                              name, name);
    suggestion_t suggestion = {.input = name};
    for (int id = 0; id < OPTION_ID_COUNT; id++) {
        const bool is_name_match = strcmp(name, OPTIONS[id].name) == 0;
        if (is_name_match && !accepts_option(invocation, id))
            return report_inapplicable_option(invocation, id);
        if (is_name_match && !OPTIONS[id].argument)
            return USAGE_FAIL(invocation, "--%s does not accept a value", name);
        if (accepts_option(invocation, id))
            suggestion_add_candidate(&suggestion, OPTIONS[id].name);
    }
    char fallback_hint[64];
    snprintf(fallback_hint, sizeof fallback_hint, "see 'pdist %s --help'",
             invocation->command->name);
    return suggestion_set_error(&suggestion, "option", dashes, fallback_hint, &invocation->error);
}

static int get_option_id(int code)
{
    int id = code - FIRST_LONG_OPTION_CODE;
    for (int i = 0; id < 0 && i < OPTION_ID_COUNT; i++)
        if (OPTIONS[i].letter == code)
            id = i;
    return id;
}

/* Returns whether `argument` abbreviates the long option `id`. Abbreviations are rejected, since a
 * new option could make them ambiguous. */
static bool is_abbreviated(const char *argument, int id)
{
    return strncmp(argument, "--", 2) == 0 &&
           strcspn(argument + 2, "=") != strlen(OPTIONS[id].name);
}

/* Sets option `id` from `text`. A repeated --rule extends the list of rules. */
static bool store_option_value(invocation_t *invocation, option_id_t id, const char *text)
{
    const char *previous_text = OPTIONS[id].argument ? option_get_text(invocation, id) : NULL;
    if (previous_text && id != OPTION_RULES)
        return USAGE_FAIL(invocation, "duplicate option %s", OPTION_NAME(invocation, id));
    if (previous_text)
        text = format_string(&invocation->report.root, "%s,%s", previous_text, text);
    return report_check_error(&invocation->report, &invocation->error) &&
           option_parse_text(invocation, id, text);
}

bool arguments_parse(invocation_t *invocation, int argc, char **argv)
{
    struct option long_options[OPTION_ID_COUNT + 1] = {{0}};
    char short_options[2 * OPTION_ID_COUNT + 2] = ":";
    for (int id = 0, count = 0; id < OPTION_ID_COUNT; id++) {
        if (!accepts_option(invocation, id))
            continue;
        long_options[count++] = (struct option){OPTIONS[id].name, !!OPTIONS[id].argument, NULL,
                                                FIRST_LONG_OPTION_CODE + id};
        if (OPTIONS[id].letter)
            snprintf(short_options + strlen(short_options), 3, "%c%s", OPTIONS[id].letter,
                     OPTIONS[id].argument ? ":" : "");
    }
    for (int code; (code = getopt_long(argc, argv, short_options, long_options, NULL)) != -1;) {
        if (code == '?' && optopt > 0 && optopt < FIRST_LONG_OPTION_CODE)
            return report_unknown_option(invocation, (const char[]){(char)optopt, '\0'});
        if (code == '?')
            return report_unknown_option(invocation, argv[optind - 1]);
        if (code == ':')
            return USAGE_FAIL(invocation, "%s requires a value", argv[optind - 1]);
        int id = get_option_id(code);
        const char *argument = argv[optind - (optarg == argv[optind - 1] ? 2 : 1)];
        if (code >= FIRST_LONG_OPTION_CODE && is_abbreviated(argument, id))
            return report_unknown_option(invocation, argument);
        if (!store_option_value(invocation, option_resolve_alias((option_id_t)id),
                                OPTIONS[id].argument ? optarg : ""))
            return false;
    }
    invocation->operands = argv + optind;
    invocation->operand_count = argc - optind;
    return true;
}

bool arguments_find_command(invocation_t *invocation, const char *name)
{
    if ((invocation->command = command_find(name)))
        return true;
    suggestion_t suggestion = {.input = name};
    for (const command_t *const *command = COMMANDS; *command; command++)
        suggestion_add_candidate(&suggestion, (*command)->name);
    suggestion_add_candidate(&suggestion, "--help");
    suggestion_add_candidate(&suggestion, "--version");
    suggestion_set_error(&suggestion, "command", "", "see 'pdist --help'", &invocation->error);
    return false;
}

bool arguments_check_operands(invocation_t *invocation)
{
    const command_t *command = invocation->command;
    if (invocation->operand_count < command->min_operand_count)
        return USAGE_FAIL(invocation, "%s requires %s; for example: %s", command->name,
                          command->operands, command->example);
    if (invocation->operand_count > command->max_operand_count &&
        option_is_set(invocation, OPTION_RULES) &&
        pdist_rule_find(invocation->operands[command->max_operand_count]))
        return USAGE_FAIL(invocation,
                          "unexpected argument '%s'; separate rules by commas, without spaces",
                          invocation->operands[command->max_operand_count]);
    if (invocation->operand_count > command->max_operand_count)
        return USAGE_FAIL(invocation, "unexpected argument '%s'; see 'pdist %s --help'",
                          invocation->operands[command->max_operand_count], command->name);
    for (int i = 0; !command->has_non_path_operands && i < invocation->operand_count; i++)
        if (!destination_check_input(invocation->operands[i], invocation, &invocation->error))
            return false;
    return true;
}
