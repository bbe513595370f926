/* The definition and the option handling of the `stats` command. */
#include "commands/analyses/mean_shards.h"
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "commands/progress.h"
#include "commands/shards.h"
#include "report/format.h"

#define AVERAGE_OPTIONS (OPTION_BIT(ALL_STARTS) | OPTION_BIT(MODEL))

static bool check_options(invocation_t *invocation, stats_level_t level)
{
    const char *moments_conflict =
        format_string(&invocation->report.root, "cannot be combined with %s",
                      OPTION_WITH_VALUE(invocation, OPTION_ONLY, "moments"));
    return (level != STATS_MOMENTS ||
            options_reject(invocation, AVERAGE_OPTIONS, moments_conflict)) &&
           options_check_exclusive(invocation, AVERAGE_OPTIONS, OPTION_SHADOW) &&
           options_check_dependency(invocation, OPTION_BIT(LIST), OPTION_ALL_STARTS) &&
           options_check_exclusive(invocation, OPTION_BIT(ALL_STARTS) | OPTION_BIT(CONTRACT),
                                   OPTION_MODEL) &&
           (option_is_set(invocation, OPTION_LIST) ||
            options_check_exclusive(invocation, OPTION_BIT(ONLY) | AVERAGE_OPTIONS, OPTION_TOP)) &&
           (invocation->common.view != VIEW_GRAPHIC ||
            options_reject(invocation, OPTION_BIT(ONLY) | AVERAGE_OPTIONS,
                           "cannot be combined with a plot"));
}

static bool run_shard(invocation_t *invocation, stats_level_t level)
{
    if (level != STATS_MEAN)
        return USAGE_FAIL(invocation, "--shard requires --only mean");
    uint64_t index, count;
    if (!options_reject(invocation, OPTION_BIT(FORMAT), "applies to --merge, not to --shard") ||
        !options_reject(invocation, AVERAGE_OPTIONS | OPTION_BIT(ENGINE),
                        "cannot be combined with --shard") ||
        !shards_parse_option(invocation, &index, &count))
        return false;
    const analysis_settings_t *settings = input_load_program_and_rules(invocation, "msw");
    return settings && shards_check_single_rule(&settings->rules, invocation) &&
           mean_shards_build_shard_report(invocation, settings, index, count);
}

static bool run_merge(invocation_t *invocation, stats_level_t level)
{
    if (level == STATS_MOMENTS || invocation->common.view == VIEW_GRAPHIC)
        return USAGE_FAIL(invocation, "--merge computes only a mean: no moments and no plot");
    return options_reject(invocation,
                          invocation->command->options & ~(OPTION_BIT(MERGE) | OPTION_BIT(ONLY)),
                          "cannot be combined with --merge, which reads the settings from the "
                          "shards") &&
           mean_shards_build_merged_report(invocation);
}

static bool run_stats(invocation_t *invocation)
{
    static const char *const choices[] = {[STATS_MEAN] = "mean", [STATS_MOMENTS] = "moments", NULL};
    int level = STATS_LENGTHS, model = MODEL_RSI;
    if (!option_read_choice(invocation, OPTION_ONLY, choices, &level) ||
        !check_options(invocation, (stats_level_t)level))
        return false;
    if (option_is_set(invocation, OPTION_MERGE))
        return run_merge(invocation, (stats_level_t)level);
    if (invocation->operand_count > 1)
        return USAGE_FAIL(invocation, "unexpected argument '%s': several files require --merge",
                          invocation->operands[1]);
    if (option_is_set(invocation, OPTION_SHARD))
        return run_shard(invocation, (stats_level_t)level);
    const analysis_settings_t *settings = input_load_program_and_rules(invocation, "msw");
    if (!settings || !option_read_choice(invocation, OPTION_MODEL, SIGN_MODEL_NAMES, &model))
        return false;
    if (level == STATS_LENGTHS && !option_is_set(invocation, OPTION_ALL_STARTS) &&
        !option_is_set(invocation, OPTION_MODEL))
        progress_extend_timeout(invocation);
    if (settings->rules.count > 1)
        return options_reject(invocation,
                              OPTION_BIT(LIST) | OPTION_BIT(MODEL) |
                                  (settings->max_displayed_rows ? OPTION_BIT(TOP) : 0),
                              "requires exactly one rule") &&
               stats_build_multi_rule_report(&invocation->report, settings,
                                             option_is_set(invocation, OPTION_ALL_STARTS)
                                                 ? STATS_ALL_STARTS
                                                 : (stats_level_t)level,
                                             &invocation->error);
    if (option_is_set(invocation, OPTION_ALL_STARTS))
        return stats_build_starts_report(&invocation->report, settings,
                                         option_is_set(invocation, OPTION_LIST),
                                         &invocation->error);
    if (option_is_set(invocation, OPTION_MODEL))
        return stats_build_signs_report(&invocation->report, settings, (sign_model_t)model,
                                        &invocation->error);
    return stats_build_report(&invocation->report, settings, (stats_level_t)level,
                              &invocation->error);
}

static const char *const STATS_HELP[OPTION_ID_COUNT] = {
    [OPTION_RULES] = "a list of rules, one row each (msw)",
};

const command_t stats_command = {
    .name = "stats",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "Compute the exact mean, variance and distribution of the number of pivots",
    .example = "pdist stats example1.dic --rule kalai",
    .option_help_overrides = STATS_HELP,
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULES) | OPTION_BIT(ONLY) | OPTION_BIT(COUNT) |
               OPTION_BIT(ALL_STARTS) | OPTION_BIT(LIST) | OPTION_BIT(MODEL) | OPTION_BIT(ENGINE) |
               OPTION_BIT(TOP) | OPTION_BIT(SHARD) | OPTION_BIT(MERGE),
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .min_operand_count = 1,
    .max_operand_count = INT32_MAX,
    .run = run_stats,
};
