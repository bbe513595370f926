#include "commands/program_file.h"

#include "io/lp/lp.h"
#include "io/scan/notation.h"
#include "io/scan/number.h"
#include "report/format.h"

enum {
    RENAMINGS_PER_LINE = 6
};

static void write_comment(buffer_t *out, file_format_t format, const char *text)
{
    span_t remainder = span_wrap_string(text);
    for (span_t line; span_read_line(&remainder, &line);)
        buffer_printf(out, "%c %.*s\n", FILE_FORMATS[format].comment_char, (int)span_get_size(line),
                      line.begin);
}

/* Returns the number of `variable` in the file: k for row k in .ine, and for xk in .lp. */
static uint32_t get_file_variable_number(file_format_t format, const dictionary_t *dictionary,
                                         pdist_var variable)
{
    return format == FILE_INE ? dictionary_find_position(dictionary, variable) : variable;
}

bool program_file_has_renamed_variables(file_format_t format, const pdist_program *program)
{
    if (!program->names ||
        (format != FILE_INE && (format != FILE_LP || lp_can_preserve_names(program->names))))
        return false;
    for (pdist_var variable = 1; variable <= program->dictionary->max_variable; variable++) {
        uint64_t number;
        if (!count_parse(&number, span_wrap_string(names_get_name(program->names, variable))) ||
            number != get_file_variable_number(format, program->dictionary, variable))
            return true;
    }
    return false;
}

void program_file_add_renaming(buffer_t *comment, uint32_t entry_number, file_format_t format,
                               uint32_t variable_number, const char *old_name)
{
    buffer_printf(comment,
                  "%s%c%s%u=", entry_number == 1 ? "Renamed variables (new=original):" : "",
                  entry_number % RENAMINGS_PER_LINE == 1 ? '\n' : ' ', format == FILE_LP ? "x" : "",
                  variable_number);
    name_write(comment, old_name);
}

void program_file_write(buffer_t *out, file_format_t format, const char *comment,
                        const pdist_program *program)
{
    write_comment(out, format, comment);
    if (!program)
        return;
    buffer_t old_names = {0};
    const pdist_var renamed_count =
        program_file_has_renamed_variables(format, program) ? program->dictionary->max_variable : 0;
    for (pdist_var variable = 1; variable <= renamed_count; variable++)
        program_file_add_renaming(&old_names, variable, format,
                                  get_file_variable_number(format, program->dictionary, variable),
                                  names_get_name(program->names, variable));
    write_comment(out, format, buffer_get_text(&old_names));
    out->has_failed |= old_names.has_failed;
    buffer_clear(&old_names);
    FILE_FORMATS[format].write_program(out, program);
}

void program_file_add_document(report_item_t *parent, file_format_t format, const char *comment,
                               const pdist_program *program)
{
    buffer_t text = {0};
    program_file_write(&text, format, comment, program);
    report_add_verbatim(parent, &text);
}

void program_file_add_data(report_item_t *parent, file_format_t format,
                           const pdist_program *program)
{
    program_file_write(format_begin_string(parent), format, "", program);
    report_add_text(parent, "program", NULL, program ? format_end_string(parent) : NULL);
}
