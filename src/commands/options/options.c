#include "commands/options/options.h"

#include "commands/suggestion.h"
#include "io/scan/notation.h"
#include "report/format.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

option_set_t options_get_present(const invocation_t *invocation)
{
    option_set_t present_options = 0;
    for (option_id_t id = 0; id < OPTION_ID_COUNT; id++)
        present_options |= (option_set_t)option_is_set(invocation, id) << id;
    return present_options;
}

bool option_match_choice(invocation_t *invocation, const char *kind, const char *argument,
                         const char *const *choices, int *index)
{
    suggestion_t suggestion = {.input = argument};
    char choices_message[256] = "expected";
    for (int i = 0; choices[i]; i++) {
        if (strcmp(argument, choices[i]) == 0) {
            *index = i;
            return true;
        }
        suggestion_add_candidate(&suggestion, choices[i]);
        size_t size = strlen(choices_message);
        snprintf(choices_message + size, sizeof choices_message - size, "%s %s",
                 i == 0           ? ""
                 : choices[i + 1] ? ","
                                  : " or",
                 choices[i]);
    }
    return suggestion_set_error(&suggestion, kind, "", choices_message, &invocation->error);
}

bool option_read_choice(invocation_t *invocation, option_id_t id, const char *const *choices,
                        int *index)
{
    return !option_is_set(invocation, id) ||
           option_match_choice(invocation, OPTION_NAME(invocation, id),
                               option_get_text(invocation, id), choices, index);
}

bool option_read_range(invocation_t *invocation, option_id_t id, uint32_t max_value,
                       index_range_t *range)
{
    const option_value_t *value = &invocation->values[id];
    if (!value->text)
        return true;
    bool *is_member = invocation_allocate(invocation, ((size_t)max_value + 1) * sizeof *is_member);
    if (!is_member)
        return false;
    size_t count = 0;
    for (const size_range_t *item = value->sizes; item < value->sizes + value->length; item++) {
        if (item->has_columns)
            return option_reject_value(invocation, id);
        if (item->rows.last > max_value)
            return USAGE_FAIL(invocation, "invalid %s '%s': expected integers up to %u",
                              OPTION_NAME(invocation, id), value->text, max_value);
        for (uint64_t i = item->rows.first; i <= item->rows.last; i += item->rows.step) {
            count += !is_member[i];
            is_member[i] = true;
        }
    }
    uint32_t *members = invocation_allocate(invocation, count * sizeof *members);
    if (!members)
        return false;
    for (uint32_t i = 0, index = 0; i <= max_value; i++)
        if (is_member[i])
            members[index++] = i;
    *range = (index_range_t){members[0], members[count - 1], count, members};
    return true;
}

bool option_read_size(invocation_t *invocation, uint32_t *row_count, uint32_t *column_count)
{
    const option_value_t *value = &invocation->values[OPTION_SIZE];
    *row_count = *column_count = 3;
    if (!value->text)
        return true;
    const progression_t rows = value->sizes->rows,
                        columns = value->sizes->has_columns ? value->sizes->columns : rows;
    *row_count = rows.first;
    *column_count = columns.first;
    return (value->length == 1 && rows.first == rows.last && columns.first == columns.last) ||
           option_reject_value(invocation, OPTION_SIZE);
}

static bool find_variable(pdist_var *variable, invocation_t *invocation,
                          const pdist_program *program, const char *name)
{
    *variable = pdist_program_find(program, name);
    if (*variable != PDIST_NO_VAR)
        return true;
    error_set(&invocation->error, PDIST_ERROR_INPUT, "unknown variable %s", name);
    error_set_cause(&invocation->error, PDIST_CAUSE_UNKNOWN_NAME);
    return false;
}

pdist_var *option_read_variables(size_t *count, invocation_t *invocation, option_id_t id,
                                 const pdist_program *program)
{
    const option_value_t *value = &invocation->values[id];
    pdist_var *variables = NULL;
    if (!value->names) {
        text_source_t source;
        if (option_decode_text(invocation, id, &source))
            variables = variables_read(count, &source, source_get_span(&source), program->names,
                                       &invocation->error);
        source_clear(&source);
        return variables;
    }
    *count = value->length;
    variables = allocate_zeroed(*count, sizeof *variables, &invocation->error);
    for (size_t i = 0; variables && i < *count; i++) {
        if (!find_variable(&variables[i], invocation, program, value->names[i])) {
            free(variables);
            return NULL;
        }
    }
    return variables;
}

pdist_step *option_read_pivots(size_t *length, invocation_t *invocation, option_id_t id,
                               const pdist_program *program)
{
    const option_value_t *value = &invocation->values[id];
    pdist_step *steps = NULL;
    if (!value->names) {
        text_source_t source;
        if (option_decode_text(invocation, id, &source))
            steps = sequence_read(length, &source, source_get_span(&source), program->names,
                                  &invocation->error);
        source_clear(&source);
        return steps;
    }
    *length = value->length / 2;
    steps = allocate_zeroed(*length, sizeof *steps, &invocation->error);
    for (size_t i = 0; steps && i < *length; i++) {
        if (!find_variable(&steps[i].leaving, invocation, program, value->names[2 * i]) ||
            !find_variable(&steps[i].entering, invocation, program, value->names[2 * i + 1])) {
            free(steps);
            return NULL;
        }
    }
    return steps;
}

bool option_decode_text(invocation_t *invocation, option_id_t id, text_source_t *source)
{
    const char *text = option_get_text(invocation, id);
    return source_decode_bytes(
        source, report_copy_string(&invocation->report.root, OPTION_NAME(invocation, id)), text,
        strlen(text), &invocation->error);
}

bool option_reject_value(invocation_t *invocation, option_id_t id)
{
    const char *expected =
        OPTIONS[id].expected
            ? OPTIONS[id].expected
            : format_string(&invocation->report.root, "an integer from %" PRIu64 " to %" PRIu64,
                            OPTIONS[id].min_value, OPTIONS[id].max_value);
    return USAGE_FAIL(invocation, "invalid %s '%.*s': expected %s", OPTION_NAME(invocation, id),
                      TRUNCATED_ARGUMENTS(option_get_text(invocation, id), 200), expected);
}

bool options_reject(invocation_t *invocation, option_set_t options, const char *reason)
{
    for (option_id_t id = 0; id < OPTION_ID_COUNT; id++)
        if (options >> id & 1 && option_is_set(invocation, id))
            return USAGE_FAIL(invocation, "%s %s", OPTION_NAME(invocation, id), reason);
    return true;
}

bool options_check_exclusive(invocation_t *invocation, option_set_t options, option_id_t id)
{
    return !option_is_set(invocation, id) ||
           options_reject(invocation, options,
                          format_string(&invocation->report.root, "cannot be combined with %s",
                                        OPTION_NAME(invocation, id)));
}

bool options_check_dependency(invocation_t *invocation, option_set_t options, option_id_t id)
{
    return option_is_set(invocation, id) ||
           options_reject(invocation, options,
                          format_string(&invocation->report.root, "requires %s",
                                        OPTION_WITH_VALUE(invocation, id, "")));
}
