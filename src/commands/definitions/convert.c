/* The definition and the option handling of the `convert` command. */
#include "commands/convert.h"
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"

#include <string.h>

static bool has_writer(file_format_t format)
{
    return FILE_FORMATS[format].write_program != NULL;
}

/* Sets `*target_format` from --to or the extension of -o. --to also accepts LaTeX, which is a
 * report format. */
static bool select_target_format(invocation_t *invocation, file_format_t *target_format)
{
    const char *latex_name = REPORT_FORMATS[FORMAT_LATEX].name,
               *argument = option_get_text(invocation, OPTION_TO);
    const char *names[FILE_FORMAT_COUNT + 2] = {0};
    names[command_list_program_formats(names, invocation->command)] = latex_name;
    if (!option_read_choice(invocation, OPTION_TO, names, &(int){0}) ||
        (invocation->format == FORMAT_LATEX &&
         !options_check_exclusive(invocation, OPTION_BIT(TO), OPTION_FORMAT)))
        return false;
    if (argument ? strcmp(argument, latex_name) == 0 : invocation->format == FORMAT_LATEX) {
        *target_format = FILE_DIC;
        invocation_set_format(invocation, FORMAT_LATEX);
        return invocation_check_destination(invocation, latex_name);
    }
    if (invocation->format == FORMAT_LATEX) /* by the extension of -o, which contradicts --to */
        invocation_set_format(invocation, FORMAT_TEXT);
    *target_format =
        argument ? format_find_by_name(span_wrap_string(argument)) : invocation->destination_format;
    if (*target_format < FILE_FORMAT_COUNT)
        return invocation_check_destination(invocation, FILE_FORMAT_NAMES[*target_format]);
    *target_format = FILE_DIC;
    return invocation_select_program_format(invocation, target_format);
}

static bool run_convert(invocation_t *invocation)
{
    file_format_t target_format;
    const pdist_program *program = select_target_format(invocation, &target_format)
                                       ? input_load_program(invocation, 0, false)
                                       : NULL;
    return program &&
           convert_build_report(&invocation->report, &invocation->common, program, target_format,
                                option_is_set(invocation, OPTION_AS_GIVEN), &invocation->error);
}

const command_t convert_command = {
    .name = "convert",
    .group = GROUP_INPUTS,
    .operands = "FILE",
    .summary = "Write the starting dictionary, orientation or chirotope",
    .example = "pdist convert model.mps -o model.dic",
    .options = INPUT_OPTIONS | OPTION_BIT(TO) | OPTION_BIT(AS_GIVEN),
    .formats = FORMAT_BIT(TEXT) | FORMAT_BIT(LATEX),
    .can_convert_to = has_writer,
    .min_operand_count = 1,
    .max_operand_count = 1,
    .writes_programs = true,
    .run = run_convert,
};
