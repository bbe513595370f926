/* The definition and the option handling of the `explain` command. */
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"

enum {
    DEFAULT_DISPLAYED_CALLS = 6 /* per rule, unless --top is present */
};

static bool run_tree(invocation_t *invocation, const analysis_settings_t *settings)
{
    if (settings->rules.count > 1)
        return USAGE_FAIL(invocation, "%s requires exactly one rule, as in %s",
                          OPTION_WITH_VALUE(invocation, OPTION_TREE, ""),
                          OPTION_WITH_VALUE(invocation, OPTION_RULE, "msw"));
    const uint32_t depth = (uint32_t)option_get_integer(invocation, OPTION_DEPTH, 0);
    return calls_build_tree_report(
        &invocation->report, settings,
        option_is_set(invocation, OPTION_DEPTH) && !depth ? UINT32_MAX : depth, &invocation->error);
}

static bool run_explain(invocation_t *invocation)
{
    const bool is_tree = option_is_set(invocation, OPTION_TREE);
    if (!is_tree && invocation->common.view == VIEW_GRAPHIC)
        return USAGE_FAIL(invocation, "DOT output requires %s; %s draws where rules diverge",
                          OPTION_WITH_VALUE(invocation, OPTION_TREE, ""),
                          COMMAND_NAME(invocation, "graph"));
    const bool ok =
        options_check_exclusive(invocation, OPTION_BIT(TOP) | OPTION_BIT(SEED) | OPTION_BIT(ENGINE),
                                OPTION_TREE) &&
        options_check_dependency(invocation, OPTION_BIT(DEPTH), OPTION_TREE);
    analysis_settings_t *settings =
        ok ? input_load_program_and_rules(invocation, is_tree ? "msw" : "msw,kalai") : NULL;
    if (!settings)
        return false;
    if (is_tree)
        return run_tree(invocation, settings);
    if (settings->rules.count < 2)
        return USAGE_FAIL(
            invocation,
            "explain requires at least two rules, as in %s, or %s for one rule's call tree",
            OPTION_WITH_VALUE(invocation, OPTION_RULES, "msw,kalai"),
            OPTION_WITH_VALUE(invocation, OPTION_TREE, ""));
    settings->max_displayed_rows =
        option_get_integer(invocation, OPTION_TOP, DEFAULT_DISPLAYED_CALLS);
    return explain_build_report(&invocation->report, settings, &invocation->error);
}

static const char *const EXPLAIN_HELP[OPTION_ID_COUNT] = {
    [OPTION_TOP] = "maximum count of deciding calls shown per rule; 0 for all (6)",
};

const command_t explain_command = {
    .name = "explain",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "Show where rules diverge and why, or the tree of one rule's calls",
    .details = "It prints a shortest prefix of pivots after which the rules diverge, and "
               "the calls\nthat can be pending there.",
    .option_help_overrides = EXPLAIN_HELP,
    .example = "pdist explain example1.dic --rules msw,kalai",
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULES) | OPTION_BIT(TREE) | OPTION_BIT(DEPTH) |
               OPTION_BIT(ENGINE) | OPTION_BIT(TOP) | OPTION_BIT(SEED),
    .formats = FORMAT_BIT(TEXT) | FORMAT_BIT(DOT) | FORMAT_BIT(JSON),
    .min_operand_count = 1,
    .max_operand_count = 1,
    .run = run_explain,
};
