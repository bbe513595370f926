/* The definition and the option handling of the `run` command. */
#include "base/system.h"
#include "commands/command_table.h"
#include "commands/definitions/sequence_option.h"
#include "commands/inputs.h"
#include "commands/options/options.h"

static bool run_seeded_command(invocation_t *invocation)
{
    const bool ok =
        options_check_exclusive(invocation, OPTION_BIT(TRACE) | OPTION_BIT(VIEW), OPTION_REPEAT) &&
        options_check_exclusive(
            invocation, OPTION_BIT(REPEAT) | OPTION_BIT(COUNT) | OPTION_BIT(SEED), OPTION_SEQUENCE);
    const analysis_settings_t *settings =
        ok ? input_load_program_and_rule(invocation, "stats") : NULL;
    if (!settings)
        return false;
    const bool with_trace = option_is_set(invocation, OPTION_TRACE);
    if (option_is_set(invocation, OPTION_SEQUENCE))
        return sequence_option_build_report(invocation, settings, OPTION_SEQUENCE,
                                            with_trace ? run_build_replay_report
                                                       : dist_build_sequence_report);
    const uint64_t run_count = option_get_integer(invocation, OPTION_REPEAT, 0);
    return run_count
               ? run_build_sample_report(&invocation->report, settings, run_count,
                                         &invocation->error)
               : run_build_report(&invocation->report, settings, with_trace, &invocation->error);
}

static const char *const RUN_HELP[OPTION_ID_COUNT] = {
    [OPTION_RULE] = SINGLE_RULE_HELP,
    [OPTION_SEQUENCE] = "replay these pivots, with their probability: \"(4,2) (5,1)\"",
};

const command_t run_command = {
    .name = "run",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "Solve a program with one seeded run of a rule, or sample many runs",
    .example = "pdist run example1.dic --seed 7 --trace",
    .option_help_overrides = RUN_HELP,
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULE) | OPTION_BIT(SEED) | OPTION_BIT(SEQUENCE) |
               OPTION_BIT(TRACE) | OPTION_BIT(REPEAT) | OPTION_BIT(COUNT) | OPTION_BIT(VIEW),
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS,
    .min_operand_count = 1,
    .max_operand_count = 1,
    .tune_heap = system_preallocate_huge_page_heap,
    .run = run_seeded_command,
};
