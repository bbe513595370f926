/* The definition and the option handling of the `gen` command. */
#include "commands/gen.h"
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"

static bool is_dictionary_format(file_format_t format)
{
    return FILE_FORMATS[format].write_program &&
           FILE_FORMATS[format].program_kind == KIND_DICTIONARY;
}

static bool is_family_format(file_format_t format)
{
    return is_dictionary_format(format) || format == FILE_USO || format == FILE_MDP;
}

static bool select_family_format(invocation_t *invocation, const family_t *family,
                                 file_format_t *format)
{
    const char *names[FILE_FORMAT_COUNT + 1] = {0},
                                          *argument = option_get_text(invocation, OPTION_TO);
    *format = family->format;
    if (!argument)
        return invocation_select_program_format(invocation, format);
    command_list_program_formats(names, invocation->command);
    if (!option_read_choice(invocation, OPTION_TO, names, &(int){0}))
        return false;
    *format = format_find_by_name(span_wrap_string(argument));
    if (family->format == FILE_DIC ? !is_dictionary_format(*format) : *format != family->format)
        return USAGE_FAIL(
            invocation, "%s can be written only as %s; %s has other formats", family->name,
            family->format == FILE_DIC ? "dic, ine or lp" : FILE_FORMAT_NAMES[family->format],
            COMMAND_NAME(invocation, "convert"));
    return invocation_check_destination(invocation, argument);
}

static bool run_gen(invocation_t *invocation)
{
    family_config_t config;
    family_size_t size;
    if (!input_read_family(&config, invocation) || !option_read_size(invocation, &size.m, &size.n))
        return false;
    file_format_t format;
    if (!select_family_format(invocation, config.family, &format) ||
        !gen_build_report(&invocation->report, &config, size, invocation->common.seed, format,
                          &invocation->error))
        return false;
    report_restrict_views(0, report_add_text(&invocation->report.root, "file_format", NULL,
                                             FILE_FORMAT_NAMES[format]));
    return true;
}

static const char *const GEN_HELP[OPTION_ID_COUNT] = {
    [OPTION_TO] = "dic, ine or lp for a .dic family (from -o, else dic)",
};

const command_t gen_command = {
    .name = "gen",
    .group = GROUP_INPUTS,
    .operands = "FAMILY",
    .summary = "Generate a program of a built-in family",
    .details = "The families, by file format:\n"
               "  .dic: klee-minty, goldfarb, goldfarb-sit, kuhn-quandt, dual-kuhn-quandt, random\n"
               "  .uso: matousek, morris\n"
               "  .mdp: random-process, melekopoglou-condon\n"
               "The size of random-process is states x actions.",
    .option_help_overrides = GEN_HELP,
    .example = "pdist gen klee-minty --size 8 --from far -o cube.dic",
    .options = OPTION_BIT(SIZE) | FAMILY_OPTIONS | OPTION_BIT(SEED) | OPTION_BIT(TO),
    .formats = FORMAT_BIT(TEXT),
    .can_convert_to = is_family_format,
    .min_operand_count = 1,
    .max_operand_count = 1,
    .has_non_path_operands = true,
    .writes_programs = true,
    .run = run_gen,
};
