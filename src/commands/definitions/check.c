/* The definition and the option handling of the `check` command. */
#include "commands/check/check.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/rule_options.h"
#include "io/scan/notation.h"
#include "report/format.h"

/* Returns --contract in the notation of a .dist file, or NULL if it is not set. */
static const char *format_contraction(invocation_t *invocation)
{
    const option_value_t *value = &invocation->values[OPTION_CONTRACT];
    if (!value->names)
        return value->text;
    buffer_t *text = format_begin_string(&invocation->report.root);
    for (size_t i = 0; i < value->length; i++) {
        buffer_add_text(text, i ? "," : "");
        name_write(text, value->names[i]);
    }
    return format_end_string(&invocation->report.root);
}

static bool run_check(invocation_t *invocation)
{
    check_settings_t settings = {
        .common = invocation->common,
        .paths = (const char *const *)invocation->operands,
        .path_count = (size_t)invocation->operand_count,
        .encoding = option_get_text(invocation, OPTION_ENCODING),
        .infinity = option_get_text(invocation, OPTION_INFINITY),
        .max_differences = option_get_integer(invocation, OPTION_TOP, DEFAULT_MAX_DISPLAYED_ROWS),
        .should_update = option_is_set(invocation, OPTION_UPDATE),
        .should_add_rules = option_is_set(invocation, OPTION_RULES),
        .contract = format_contraction(invocation)};
    const bool ok =
        rule_options_load_rules(&settings.rules, invocation, "msw,kalai", NULL) &&
        rule_options_read_ties(&settings.ties, &settings.rules, invocation) &&

        options_check_dependency(invocation,
                                 OPTION_BIT(CONTRACT) | OPTION_BIT(DEGENERATE) | OPTION_BIT(SHADOW),
                                 OPTION_UPDATE) &&
        rule_options_apply_shadow(&settings.rules, invocation);
    return ok && check_build_report(&invocation->report, &settings, &invocation->error);
}

static const char *const OPTION_HELP_OVERRIDES[OPTION_ID_COUNT] = {
    [OPTION_RULES] = "rules to record with --update (msw,kalai), or rule files to load",
    [OPTION_TOP] = "maximum count of differences listed per failure; 0 for all (30)",
};

const command_t check_command = {
    .name = "check",
    .group = GROUP_CHECKS,
    .operands = "PATH...",
    .summary = "Recompute the .dist files under the paths and compare exactly",
    .details =
        "With --update, --rules, --degenerate, --shadow and --contract name the blocks to "
        "add, also\n"
        "for inputs that have no .dist file yet. Without it, --rules loads user-defined rules, "
        "and the\n"
        "check fails if no block names one of the listed rules.",
    .example = "pdist check --update model.dic --rules msw,kalai",
    .option_help_overrides = OPTION_HELP_OVERRIDES,
    .options = OPTION_BIT(UPDATE) | OPTION_BIT(ENCODING) | OPTION_BIT(INFINITY) |
               OPTION_BIT(RULES) | OPTION_BIT(CONTRACT) | OPTION_BIT(DEGENERATE) |
               OPTION_BIT(SHADOW) | OPTION_BIT(TOP),
    .formats = FORMAT_BIT(TEXT) | FORMAT_BIT(TAP),
    .min_operand_count = 1,
    .max_operand_count = INT32_MAX,
    .run = run_check,
};
