/* The definition and the option handling of the `compare` command. */
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "commands/progress.h"

static bool run_compare(invocation_t *invocation)
{
    static const char *const choices[] = {"verdict", NULL};
    const bool ok = option_read_choice(invocation, OPTION_ONLY, choices, &(int){0}) &&
                    options_check_exclusive(
                        invocation, OPTION_BIT(TOP) | OPTION_BIT(MOST_PROBABLE) | OPTION_BIT(VIEW),
                        OPTION_ONLY) &&
                    (invocation->common.view != VIEW_GRAPHIC ||
                     options_reject(invocation, OPTION_BIT(ONLY) | OPTION_BIT(MOST_PROBABLE),
                                    "cannot be combined with a plot"));
    const analysis_settings_t *settings =
        ok ? input_load_program_and_rules(invocation, "msw,kalai") : NULL;
    if (!settings)
        return false;
    if (settings->rules.count < 2)
        return USAGE_FAIL(invocation, "compare requires at least two rules, as in %s",
                          OPTION_WITH_VALUE(invocation, OPTION_RULES, "msw,kalai"));
    const pdist_compare_options options = {
        .verdict_only = option_is_set(invocation, OPTION_ONLY),
        .most_probable_count = settings->most_probable_count,
        .sample_count = (uint32_t)option_get_integer(invocation, OPTION_SAMPLE, 0)};
    progress_extend_timeout(invocation);
    return compare_build_report(&invocation->report, settings, options,
                                option_is_set(invocation, OPTION_EXIT_CODE), &invocation->error);
}

static const char *const COMPARE_HELP[OPTION_ID_COUNT] = {
    [OPTION_ONLY] = "verdict: compute only the verdict, usually from a short witness",
    [OPTION_SAMPLE] = "estimate the total variation distance from N runs (sampled, not exact)",
};

const command_t compare_command = {
    .name = "compare",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "Compare the distributions of rules, and decide whether they are equal",
    .option_help_overrides = COMPARE_HELP,
    .example = "pdist compare example1.dic --rules msw,kalai",
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULES) | OPTION_BIT(EXIT_CODE) | OPTION_BIT(ENGINE) |
               OPTION_BIT(TOP) | OPTION_BIT(MOST_PROBABLE) | OPTION_BIT(SEED) | OPTION_BIT(ONLY) |
               OPTION_BIT(SAMPLE) | OPTION_BIT(VIEW),
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .min_operand_count = 1,
    .max_operand_count = 1,
    .run = run_compare,
};
