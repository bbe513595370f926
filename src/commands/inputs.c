#include "commands/inputs.h"

#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/rule_options.h"
#include "report/format.h"

#include <stdlib.h>

bool input_read_analysis_settings(analysis_settings_t *settings, invocation_t *invocation,
                                  const char *default_rules)
{
    static const char *const engines[] = {"memo", "tree", NULL};
    settings->common = invocation->common;
    settings->max_displayed_rows =
        option_get_integer(invocation, OPTION_TOP, DEFAULT_MAX_DISPLAYED_ROWS);
    settings->most_probable_count = option_get_integer(invocation, OPTION_MOST_PROBABLE, 0);
    int engine = 0, unit = 0;
    const bool ok = rule_options_load_rules(&settings->rules, invocation, default_rules, NULL) &&
                    option_read_choice(invocation, OPTION_ENGINE, engines, &engine) &&
                    rule_options_read_ties(&settings->ties, &settings->rules, invocation) &&
                    option_read_choice(invocation, OPTION_COUNT, UNIT_NAMES, &unit) &&

                    options_check_exclusive(invocation, OPTION_BIT(MOST_PROBABLE), OPTION_TOP);
    settings->engine = (pdist_engine)engine;
    settings->counted_event = (pdist_event)unit;
    return ok;
}

static void clear_program(void *program)
{
    pdist_program_free(*(pdist_program **)program);
}

static pdist_program *read_program(invocation_t *invocation, const char *path)
{
    pdist_error *error = &invocation->error;
    pdist_program **program = (pdist_program **)report_attach_resource(
        &invocation->report, sizeof *program, clear_program, error);
    pdist_reader *reader = program ? pdist_reader_new(error) : NULL;
    const bool ok =
        reader &&
        option_read_choice(invocation, OPTION_INPUT_FORMAT, FILE_FORMAT_NAMES, &(int){0}) &&
        pdist_reader_set_format(reader, option_get_text(invocation, OPTION_INPUT_FORMAT), error) &&
        pdist_reader_set_encoding(reader, option_get_text(invocation, OPTION_ENCODING), error) &&
        pdist_reader_set_objective(reader, option_get_text(invocation, OPTION_OBJECTIVE), error) &&
        pdist_reader_set_infinity(reader, option_get_text(invocation, OPTION_INFINITY), error) &&
        pdist_reader_set_start(reader, option_get_text(invocation, OPTION_START), error) &&
        (*program = pdist_reader_read(reader, path, error));
    pdist_reader_free(reader);
    return ok ? *program : NULL;
}

pdist_program *input_load_program(invocation_t *invocation, size_t index, bool should_prefix_path)
{
    const char *path = invocation->operands[index];
    pdist_program *program =
        invocation->programs ? invocation->programs[index] : read_program(invocation, path);
    span_t warnings = span_wrap_string(program ? pdist_program_notes(program) : "");
    for (span_t line; span_read_line(&warnings, &line);)
        invocation_add_warning(invocation, format_string(&invocation->report.root, "%s%s%.*s",
                                                         should_prefix_path ? path : "",
                                                         should_prefix_path ? ": " : "",
                                                         (int)span_get_size(line), line.begin));
    return program;
}

static bool read_contraction(analysis_settings_t *settings, invocation_t *invocation)
{
    if (!option_is_set(invocation, OPTION_CONTRACT))
        return true;
    settings->contracted = option_read_variables(&settings->contracted_count, invocation,
                                                 OPTION_CONTRACT, settings->program);
    return settings->contracted != NULL;
}

/* Fails if an option cannot have an effect on the program or in the output format. */
static bool check_option_effects(const analysis_settings_t *settings, invocation_t *invocation)
{
    const bool truncates_tables =
        invocation->front_end.reads_all_views || invocation->common.view & HUMAN_READABLE_VIEWS;
    return (truncates_tables || !settings->max_displayed_rows ||
            options_reject(invocation, OPTION_BIT(TOP),
                           "applies only to the formats text, latex and html")) &&
           (program_get_oracle_level(settings->program) != ORACLE_EDGES ||
            options_reject(invocation, OPTION_BIT(DEGENERATE),
                           format_string(&invocation->report.root, "does not apply: %s has no ties",
                                         program_get_kind_name(settings->program))));
}

/* Reads OPTION_VIEW into `settings->angles`. Only `graph` draws a polytope outside HTML. For a
 * front end that chooses the format later, the option enables the polytope. */
static bool read_view_angles(analysis_settings_t *settings, invocation_t *invocation)
{
    if (!option_is_set(invocation, OPTION_VIEW))
        return true;
    const option_value_t *value = &invocation->values[OPTION_VIEW];
    const bool is_graph = invocation->command == &graph_command;
    settings->common.supports_polytope |= invocation->front_end.reads_all_views;
    if (!settings->common.supports_polytope ||
        !(is_graph || invocation->common.view & (VIEW_DOCUMENT | VIEW_DATA)))
        return options_reject(invocation, OPTION_BIT(VIEW),
                              is_graph ? "requires the format svg, latex or html"
                                       : "requires the format html");
    if (value->length != 2 || !option_value_is_in_interval(value, 0, -360, 360) ||
        !option_value_is_in_interval(value, 1, -90, 90))
        return option_reject_value(invocation, OPTION_VIEW);
    const uint32_t column_count = program_get_size(settings->program).column_count;
    if (column_count != 3)
        return FAIL(&invocation->error, PDIST_ERROR_INPUT,
                    "%s requires a program with 3 columns, and this one has %u",
                    OPTION_NAME(invocation, OPTION_VIEW), column_count);
    view_angles_t *angles = invocation_allocate(invocation, sizeof *angles);
    if (angles)
        *angles = (view_angles_t){mpq_get_d(value->rationals[0]), mpq_get_d(value->rationals[1])};
    settings->angles = angles;
    return angles != NULL;
}

static void clear_settings(void *settings)
{
    free(((analysis_settings_t *)settings)->contracted);
}

analysis_settings_t *input_load_program_and_rules(invocation_t *invocation,
                                                  const char *default_rules)
{
    analysis_settings_t *settings = report_attach_resource(&invocation->report, sizeof *settings,
                                                           clear_settings, &invocation->error);
    if (!settings || !input_read_analysis_settings(settings, invocation, default_rules) ||
        !rule_options_apply_shadow(&settings->rules, invocation) ||
        !(settings->program = input_load_program(invocation, 0, false)) ||
        !read_contraction(settings, invocation) || !check_option_effects(settings, invocation) ||
        !read_view_angles(settings, invocation))
        return NULL;
    return settings;
}

analysis_settings_t *input_load_program_and_rule(invocation_t *invocation, const char *alternative)
{
    analysis_settings_t *settings = input_load_program_and_rules(invocation, "msw");
    if (!settings || settings->rules.count == 1)
        return settings;
    error_set(&invocation->error, PDIST_ERROR_INPUT,
              "%s accepts one rule, not %zu; use %s for several", invocation->command->name,
              settings->rules.count, COMMAND_NAME(invocation, alternative));
    return NULL;
}

bool input_read_family(family_config_t *config, invocation_t *invocation)
{
    const char *names[FAMILY_COUNT + 1] = {0};
    for (size_t k = 0; k < FAMILY_COUNT; k++)
        names[k] = FAMILIES[k].name;
    int k = 0;
    const uint64_t range = option_get_integer(invocation, OPTION_RANGE, 0);
    const bool ok =
        option_match_choice(invocation, "family", invocation->operands[0], names, &k) &&
        options_reject(invocation,
                       (FAMILIES[k].accepts_start_vertex ? 0 : OPTION_BIT(FROM)) |
                           (FAMILIES[k].accepts_entry_range ? 0 : OPTION_BIT(RANGE)),
                       format_string(&invocation->report.root, "does not apply to the family %s",
                                     FAMILIES[k].name));
    *config =
        (family_config_t){&FAMILIES[k], option_get_text(invocation, OPTION_FROM), (uint32_t)range};
    return ok;
}
