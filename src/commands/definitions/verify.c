/* The definition and the option handling of the `verify` command. */
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "commands/options/setters.h"

#include <string.h>

/* Returns the value of --alpha, or NULL on failure. */
static mpq_srcptr read_alpha(invocation_t *invocation)
{
    const option_value_t *value = &invocation->values[OPTION_ALPHA];
    if (!option_is_set(invocation, OPTION_ALPHA) &&
        !option_parse_text(invocation, OPTION_ALPHA, "1e-6"))
        return NULL;
    if (value->length == 1 && mpq_sgn(value->rationals[0]) > 0 &&
        mpq_cmp_ui(value->rationals[0], 1, 1) < 0)
        return value->rationals[0];
    option_reject_value(invocation, OPTION_ALPHA);
    return NULL;
}

static bool run_verify(invocation_t *invocation)
{
    const char *log_path = option_get_text(invocation, OPTION_RUNS);
    if (!log_path)
        return USAGE_FAIL(invocation, "verify requires a log of runs, as in %s",
                          OPTION_WITH_VALUE(invocation, OPTION_RUNS, "runs.log"));
    if (strcmp(log_path, "-") == 0 && strcmp(invocation->operands[0], "-") == 0)
        return USAGE_FAIL(invocation, "the program and %s cannot both be standard input",
                          OPTION_NAME(invocation, OPTION_RUNS));
    mpq_srcptr alpha = read_alpha(invocation);
    const analysis_settings_t *settings = alpha && invocation_check_input_path(invocation, log_path)
                                              ? input_load_program_and_rule(invocation, "compare")
                                              : NULL;
    return settings &&
           verify_build_report(&invocation->report, settings, log_path, alpha, &invocation->error);
}

static const char *const OPTION_HELP_OVERRIDES[OPTION_ID_COUNT] = {
    [OPTION_RULE] = SINGLE_RULE_HELP,
};

const command_t verify_command = {
    .name = "verify",
    .group = GROUP_CHECKS,
    .operands = "FILE",
    .summary = "Test logged runs of your own implementation against a rule",
    .details = "The log has one run per line, such as (4,2) (5,1) or [[4,2],[5,1]]. The exit "
               "status is 1 if a\n"
               "run is impossible or the statistical test rejects the log.",
    .example = "pdist verify example1.dic --rule msw --runs runs.log",
    .option_help_overrides = OPTION_HELP_OVERRIDES,
    .options = ANALYSIS_OPTIONS | OPTION_BIT(RULE) | OPTION_BIT(RUNS) | OPTION_BIT(ALPHA),
    .formats = FORMAT_BIT(TEXT) | FORMAT_BIT(JSON) | FORMAT_BIT(TAP),
    .min_operand_count = 1,
    .max_operand_count = 1,
    .run = run_verify,
};
