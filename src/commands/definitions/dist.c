/* The definition and the option handling of the `dist` command. */
#include "commands/analyses/stats.h"
#include "commands/command_table.h"
#include "commands/definitions/sequence_option.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "commands/progress.h"
#include "commands/result_fields.h"

#define PIVOT_OPTIONS (OPTION_BIT(SEQUENCE) | OPTION_BIT(PREFIX))

/* Turns the failure to enumerate the sequences into a partial report with the rule's outcome. */
static void add_partial_outcome(invocation_t *invocation)
{
    report_t *report = &invocation->report;
    const analysis_task_t *task = task_find_in_report(report);
    pdist_error error;
    report->is_partial =
        task && task->results[0] && pdist_result_outcome(task->results[0]) != PDIST_FINISHED &&
        stats_report_single_rule(report, task, 0, &error) && result_fields_add(report, &error);
}

static bool run_dist(invocation_t *invocation)
{
    const bool ok = options_check_exclusive(invocation, OPTION_BIT(SEQUENCE), OPTION_PREFIX) &&
                    options_check_exclusive(invocation, PIVOT_OPTIONS, OPTION_MOST_PROBABLE) &&
                    options_check_exclusive(invocation, PIVOT_OPTIONS, OPTION_TOP) &&
                    (invocation->common.view != VIEW_GRAPHIC ||
                     options_reject(invocation, PIVOT_OPTIONS | OPTION_BIT(MOST_PROBABLE),
                                    "cannot be combined with a plot"));
    const analysis_settings_t *settings =
        ok ? input_load_program_and_rule(invocation, "compare") : NULL;
    if (!settings)
        return false;
    if (option_is_set(invocation, OPTION_PREFIX))
        return sequence_option_build_report(invocation, settings, OPTION_PREFIX,
                                            dist_build_prefix_report);
    if (option_is_set(invocation, OPTION_SEQUENCE))
        return sequence_option_build_report(invocation, settings, OPTION_SEQUENCE,
                                            dist_build_sequence_report);
    progress_extend_timeout(invocation);
    if (dist_build_report(&invocation->report, settings, &invocation->error))
        return true;
    if (invocation->needs_result_fields)
        add_partial_outcome(invocation);
    return false;
}

static const char *const DIST_HELP[OPTION_ID_COUNT] = {[OPTION_RULE] = SINGLE_RULE_HELP};

const command_t dist_command = {
    .name = "dist",
    .group = GROUP_RULES,
    .operands = "FILE",
    .summary = "List the pivot sequences of a rule with their exact probabilities",
    .example = "pdist dist example1.dic --rule kalai --format json",
    .option_help_overrides = DIST_HELP,
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULE) | OPTION_BIT(SEQUENCE) | OPTION_BIT(PREFIX) |
               OPTION_BIT(MOST_PROBABLE) | OPTION_BIT(ENGINE) | OPTION_BIT(TOP) | OPTION_BIT(VIEW),
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .min_operand_count = 1,
    .max_operand_count = 1,
    .run = run_dist,
};
