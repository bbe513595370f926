/* The definition and the option handling of the `rules` command. */
#include "commands/command_table.h"

static bool run_rules(invocation_t *invocation)
{
    rules_build_report(&invocation->report);
    return true;
}

const command_t rules_command = {
    .name = "rules",
    .group = GROUP_RULES,
    .operands = "",
    .summary = "List the built-in rules",
    .example = "pdist rules",
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS,
    .run = run_rules,
};
