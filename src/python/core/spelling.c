#include "spelling.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* Replacements for the regular spelling. NULL matches anything, and the first match applies. */
static const struct {
    const char *option;
    const char *value;
    const char *text;
} REPLACEMENTS[] = {
    {"only", "mean", "pdist.mean"},
    {"only", "moments", "pdist.moments"},
    {"repeat", "N", "pdist.sample"},
    {"sequence", "PIVOTS", "pdist.probability"},
    {"rule", "msw", "\"msw\""},
    {"rules", "msw,kalai", "\"msw\", \"kalai\""},
    {"rules", NULL, "a rule argument"},
    {"format", "json", "vars(result)"},
    {"shard", NULL, "'python -m pdist' with --shard"},
};

spelling_t python_get_keyword(const char *option)
{
    static const char *const renamed_options[][2] = {
        {"from", "from_"}, {"input-format", "format"}, {"repeat", "runs"}};
    spelling_t keyword;
    for (size_t i = 0; i < sizeof renamed_options / sizeof *renamed_options; i++)
        if (strcmp(option, renamed_options[i][0]) == 0)
            option = renamed_options[i][1];
    snprintf(keyword.text, sizeof keyword.text, "%s", option);
    for (char *dash = keyword.text; (dash = strchr(dash, '-'));)
        *dash = '_';
    return keyword;
}

static const char *find_replacement(const char *option, const char *value)
{
    for (size_t i = 0; i < sizeof REPLACEMENTS / sizeof *REPLACEMENTS; i++)
        if (strcmp(option, REPLACEMENTS[i].option) == 0 &&
            (!REPLACEMENTS[i].value || (value && strcmp(value, REPLACEMENTS[i].value) == 0)))
            return REPLACEMENTS[i].text;
    return NULL;
}

/* Returns whether `value` is a number, a placeholder such as N, or already quoted. */
static bool is_literal(const char *value)
{
    return *value == '"' || (!value[strspn(value, "0123456789.e")] && !strstr(value, "..")) ||
           !value[strspn(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
}

static spelling_t spell_argument(const char *option, const char *value)
{
    spelling_t argument = python_get_keyword(option);
    const size_t size = strlen(argument.text);
    if (value)
        snprintf(argument.text + size, sizeof argument.text - size,
                 is_literal(value) ? "=%s" : "=\"%s\"", *value ? value : "True");
    return argument;
}

spelling_t python_spell_option(const char *command, const char *option, const char *value)
{
    spelling_t spelling;
    const char *replacement = option ? find_replacement(option, value) : NULL,
               *function = command && strcmp(command, "dist") == 0 ? "distribution" : command;
    if (replacement)
        snprintf(spelling.text, sizeof spelling.text, "%s", replacement);
    else if (!option)
        snprintf(spelling.text, sizeof spelling.text, "pdist.%s", function);
    else if (!command)
        spelling = spell_argument(option, value);
    else
        snprintf(spelling.text, sizeof spelling.text, "pdist.%s(..., %.80s)", function,
                 spell_argument(option, value).text);
    return spelling;
}
