/* The definition and the option handling of the `bounds` command. */
#include "commands/bounds.h"
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "report/format.h"

#include <string.h>
#include <unistd.h>

#define TABLE_OPTIONS                                                                              \
    (OPTION_BIT(RECURRENCE) | OPTION_BIT(K) | OPTION_BIT(L) | OPTION_BIT(CLOSED_FORM) |            \
     OPTION_BIT(APPROX) | OPTION_BIT(DEFINE) | OPTION_BIT(AGAINST))
#define PROGRAM_OPTIONS                                                                            \
    (INPUT_OPTIONS | OPTION_BIT(CONTRACT) | OPTION_BIT(DEGENERATE) | OPTION_BIT(ENGINE))

/* Loads --define into `text`. The value is inline text if it contains '=', or if it resembles a
 * formula and no such file exists; otherwise it is a path. */
static bool read_definitions(invocation_t *invocation, text_source_t *text)
{
    const char *argument = option_get_text(invocation, OPTION_DEFINE);
    return strchr(argument, '=') || (strpbrk(argument, "(*+") && access(argument, F_OK) != 0)
               ? option_decode_text(invocation, OPTION_DEFINE, text)
               : invocation_check_input_path(invocation, argument) &&
                     source_load_with_encoding(text, argument,
                                               option_get_text(invocation, OPTION_ENCODING),
                                               invocation->report.speller, &invocation->error);
}

static bool check_recurrence_names(invocation_t *invocation)
{
    const char *names[RECURRENCE_COUNT + 1] = {0};
    for (size_t i = 0; i < RECURRENCE_COUNT; i++)
        names[i] = RECURRENCES[i].name;
    const char *remaining_names = option_get_text(invocation, OPTION_DEFINE)
                                      ? NULL
                                      : option_get_text(invocation, OPTION_RECURRENCE);
    while (remaining_names) {
        const span_t name = span_get_prefix_until(span_wrap_string(remaining_names), ",");
        const char *name_string =
            format_string(&invocation->report.root, "%.*s", SPAN_ARGUMENTS(span_trim_space(name)));
        if (!option_match_choice(invocation, OPTION_NAME(invocation, OPTION_RECURRENCE),
                                 name_string, names, &(int){0}))
            return false;
        remaining_names = *name.end ? name.end + 1 : NULL;
    }
    return true;
}

static bool run_tabulation(invocation_t *invocation)
{
    text_source_t definitions = {0};
    tabulation_request_t request = {
        .recurrence_names = option_get_text(invocation, OPTION_RECURRENCE),
        .definitions = option_get_text(invocation, OPTION_DEFINE) ? &definitions : NULL,
        .k = index_range_create(1, 5),
        .l = index_range_create(1, 5),
        .is_approximate = option_is_set(invocation, OPTION_APPROX),
        .checks_closed_form = option_is_set(invocation, OPTION_CLOSED_FORM),
        .speller = invocation->report.speller,
        .reference_bound = option_get_text(invocation, OPTION_AGAINST),
    };
    const bool ok =
        check_recurrence_names(invocation) &&
        option_read_range(invocation, OPTION_K, RECURRENCE_MAX_ARGUMENT, &request.k) &&
        option_read_range(invocation, OPTION_L, RECURRENCE_MAX_ARGUMENT, &request.l) &&
        (!request.definitions || read_definitions(invocation, &definitions)) &&
        bounds_build_report(&invocation->report, &invocation->common, request, &invocation->error);
    source_clear(&definitions);
    return ok;
}

static bool run_bounds(invocation_t *invocation)
{
    if (invocation->operand_count == 0)
        return options_reject(invocation, PROGRAM_OPTIONS & ~OPTION_BIT(ENCODING),
                              "requires a program") &&
               run_tabulation(invocation);
    if (invocation->common.view == VIEW_GRAPHIC)
        return USAGE_FAIL(
            invocation, "the format svg plots a recurrence, and cannot be combined with a program");
    if (!options_reject(invocation, TABLE_OPTIONS, "cannot be combined with a program"))
        return false;
    const analysis_settings_t *settings = input_load_program_and_rules(invocation, "msw,kalai");
    return settings && chains_build_report(&invocation->report, settings, &invocation->error);
}

const command_t bounds_command = {
    .name = "bounds",
    .group = GROUP_BOUNDS,
    .operands = "[FILE]",
    .summary = "Tabulate the bounding recurrences, or check one program against them",
    .details =
        "A definition may use numbers, + - * / ^, comparisons, and, or, not, if C then A else B,\n"
        "min, max, binomial, factorial, floor, ceil, sum(j = A..B, TERM), itself, other "
        "definitions,\n"
        "and the built-in recurrences, with _ for -. These are msw, kalai, msw-sharp, "
        "kalai-sharp,\n"
        "kalai-rows-sharp, msw-worst, kalai-worst and seidel. With --approx its value may be\n"
        "irrational, from exp, ln and sqrt. --against exits with 1 unless the bound holds; if the "
        "bound\n"
        "has one free constant, as in c*k*l, it finds the smallest value of that constant.",
    .example = "pdist bounds -k 1..10 -l 1..10 --against \"exp(2*sqrt(k*ln(l+1)))\"",
    .options = TABLE_OPTIONS | PROGRAM_OPTIONS,
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .max_operand_count = 1,
    .run = run_bounds,
};
