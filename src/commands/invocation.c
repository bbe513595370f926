#include "commands/invocation.h"

#include "base/system.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/result_fields.h"

#include <string.h>

void invocation_init(invocation_t *invocation, const front_end_t *front_end)
{
    *invocation = (invocation_t){.front_end = *front_end,
                                 .destination_format = FILE_FORMAT_COUNT,
                                 .progress.lock = PTHREAD_MUTEX_INITIALIZER};
    report_init(&invocation->report);
    invocation->report.speller = front_end->speller;
}

void invocation_set_format(invocation_t *invocation, output_format_t format)
{
    invocation->format = format;
    invocation->common.view = REPORT_FORMATS[format].view;
    invocation->common.supports_polytope = REPORT_FORMATS[format].supports_polytope;
}

/* Returns whether a rule may be a Python script. Python runs one thread at a time, so additional
 * threads would only block each other. */
static bool may_run_script(const invocation_t *invocation)
{
    static const option_id_t rule_options[] = {OPTION_RULES, OPTION_INNER};
    bool has_script = false;
    for (size_t i = 0; i < sizeof rule_options / sizeof *rule_options; i++)
        has_script |= option_is_set(invocation, rule_options[i]) &&
                      strstr(option_get_text(invocation, rule_options[i]), ".py");
    for (size_t k = 0; invocation->rules && k < invocation->rules->count; k++)
        has_script |= rule_config_get_script(&invocation->rules->configs[k]) != NULL;
    return has_script;
}

static uint64_t get_memory_limit(invocation_t *invocation)
{
    return option_is_set(invocation, OPTION_MAX_MEMORY)
               ? invocation->values[OPTION_MAX_MEMORY].integer
               : system_get_available_memory(&invocation->is_memory_limit_from_ulimit) / 4 * 3;
}

void invocation_prepare(invocation_t *invocation)
{
    const front_end_t *front_end = &invocation->front_end;
    common_settings_t *common = &invocation->common;
    common->speller = front_end->speller;
    common->budget = &invocation->budget;
    common->seed = option_get_integer(invocation, OPTION_SEED, 1);
    common->thread_count = may_run_script(invocation)
                               ? 1
                               : (uint32_t)option_get_integer(invocation, OPTION_THREADS, 0);
    common->files = (file_access_t){front_end->check_readable, front_end->save_file, invocation,
                                    front_end->load_script};
    budget_init(&invocation->budget, get_memory_limit(invocation),
                option_get_integer(invocation, OPTION_TIME_LIMIT, 0));
}

bool invocation_run(invocation_t *invocation)
{
    return invocation->command->run(invocation) &&
           (!invocation->needs_result_fields ||
            result_fields_add(&invocation->report, &invocation->error)) &&
           report_check_error(&invocation->report, &invocation->error);
}

void *invocation_allocate(invocation_t *invocation, size_t size)
{
    void *memory = report_allocate_array(&invocation->report.root, 1, size);
    return report_check_error(&invocation->report, &invocation->error) ? memory : NULL;
}

void invocation_add_warning(invocation_t *invocation, const char *message)
{
    if (invocation->front_end.emit_warning)
        invocation->front_end.emit_warning(message);
    report_add_warning(&invocation->report.root, WARNING_INPUT, "%s", message)->is_already_emitted =
        invocation->front_end.emit_warning != NULL;
}

bool invocation_check_input_path(invocation_t *invocation, const char *path)
{
    return file_access_check_readable(&invocation->common.files, path, &invocation->error);
}

bool invocation_check_destination(invocation_t *invocation, const char *format)
{
    return !invocation->front_end.check_destination ||
           invocation->front_end.check_destination(invocation, format);
}

bool invocation_select_program_format(invocation_t *invocation, file_format_t *format)
{
    const file_format_t implied_format = invocation->destination_format;
    if (*format == FILE_DIC && implied_format < FILE_FORMAT_COUNT &&
        FILE_FORMATS[implied_format].program_kind == KIND_DICTIONARY)
        *format = implied_format;

    return !invocation->front_end.check_program_destination ||
           invocation->front_end.check_program_destination(invocation, *format);
}
