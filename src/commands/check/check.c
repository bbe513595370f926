#include "commands/check/check.h"

#include "base/parallel.h"
#include "commands/check/blocks.h"
#include "commands/check/cases.h"
#include "commands/check/recompute.h"
#include "commands/plugin.h"
#include "io/formats.h"
#include "io/load.h"
#include "io/scan/archive.h"

#include <stdlib.h>

typedef struct {
    size_t change_count;
    buffer_t warnings; /* from the input reader, one per line */
    buffer_t details;
    buffer_t updated_text;
    context_t context;
} case_result_t;

typedef struct {
    const check_settings_t *settings;
    uint32_t thread_count;
    case_list_t case_list;
    case_result_t *results;
    atomic_bool *is_referenced; /* per rule in `settings->rules`: true if a block refers to it */
} check_context_t;

/* A rule that is given without choices matches any parameter. A user rule also matches as a dual or
 * an inner rule, since those blocks need it loaded. */
static bool matches_block_rule(const rule_config_t *block_config,
                               const rule_config_t *requested_config)
{
    if (!requested_config->is_dual && !requested_config->inner && !requested_config->sample_size)
        return rule_is_built_in(requested_config->rule)
                   ? requested_config->rule == block_config->rule && !block_config->is_dual
                   : requested_config->rule == block_config->rule ||
                         requested_config->rule == block_config->inner;
    return requested_config->rule == block_config->rule &&
           requested_config->is_dual == block_config->is_dual &&
           requested_config->inner == block_config->inner &&
           requested_config->sample_size == block_config->sample_size;
}

static bool parse_known_rule(rule_config_t *config, span_t text, const void *user_data,
                             pdist_error *error)
{
    const check_context_t *self = user_data;
    const rule_list_t *rules = &self->settings->rules;
    if (!rule_parse_config(
            config, text,
            &(rule_scope_t){.known_rules = rules, .speller = self->settings->common.speller},
            error))
        return false;
    for (size_t k = 0; k < rules->count; k++)
        if (matches_block_rule(config, &rules->configs[k]))
            self->is_referenced[k] = true;
    return true;
}

/* Loads or creates `snapshot`, and adds the blocks that --update requires. The caller must call
 * snapshot_clear even on failure. */
static bool read_snapshot(snapshot_t *snapshot, const check_context_t *self,
                          const check_case_t *test_case, context_t *context)
{
    const check_settings_t *settings = self->settings;
    const rule_list_t *rules = &settings->rules;
    if (!(test_case->is_new ? snapshot_init_empty : snapshot_load_file)(snapshot, context,
                                                                        test_case->snapshot_path) ||
        (settings->should_update &&
         !snapshot_upgrade(snapshot, &(rule_parser_t){parse_known_rule, self})))
        return false;
    return !settings->should_update || !(test_case->is_new || settings->should_add_rules) ||
           snapshot_add_blocks(snapshot, rules->labels, rules->configs, rules->count,
                               settings->ties ? TIES_NAMES[settings->ties] : NULL,
                               settings->contract);
}

static bool check_blocks_not_empty(const snapshot_t *snapshot, const check_settings_t *settings)
{
    pdist_error *error = &snapshot->context->error;
    for (size_t b = 0; !settings->should_update && b < snapshot->blocks.count; b++)
        if (block_is_empty(&snapshot->blocks.items[b]))
            return SOURCE_FAIL(&snapshot->text, snapshot->blocks.items[b].header.begin, error,
                               "empty 'rule' block; %s records its values",
                               SPELL_OPTION(settings->common.speller, "update", ""));
    return snapshot->blocks.count > 0 ||
           SOURCE_FAIL(&snapshot->text, source_get_span(&snapshot->text).end, error,
                       "missing 'rule' block");
}

static bool supports_infinity(const check_case_t *test_case)
{
    return test_case->input_path &&
           format_has_infinity(path_get_format_extension(test_case->input_path));
}

/* Sets `infinity` to the effective value. --infinity overrides the snapshot's 'infinity' line, and
 * --update stores it in `snapshot`. */
static bool resolve_infinity(buffer_t *infinity, case_result_t *result, snapshot_t *snapshot,
                             const check_settings_t *settings, const check_case_t *test_case)
{
    const char *option_value = settings->infinity;
    if (!option_value || !supports_infinity(test_case) ||
        (snapshot->infinity.begin &&
         span_equals(snapshot->infinity, span_trim_space(span_wrap_string(option_value))))) {
        buffer_add_bytes(infinity, snapshot->infinity.begin, span_get_size(snapshot->infinity));
        return true;
    }
    buffer_add_text(infinity, option_value);
    if (!settings->should_update && snapshot->infinity.begin)
        buffer_printf(&result->warnings, "%s overrides 'infinity %.*s' of the .dist file\n",
                      SPELL_OPTION(settings->common.speller, "infinity", NULL),
                      SPAN_ARGUMENTS(snapshot->infinity));
    if (!settings->should_update)
        return true;
    buffer_printf(&result->details, "infinity: now %s\n", option_value);
    result->change_count++;
    return snapshot_set_infinity(snapshot, option_value);
}

static pdist_program *read_input(case_result_t *result, snapshot_t *snapshot,
                                 const check_settings_t *settings, const check_case_t *test_case)
{
    pdist_error *error = &result->context.error;
    buffer_t infinity = {0};
    pdist_reader *reader = pdist_reader_new(error);
    if (reader)
        reader->speller = settings->common.speller;
    bool ok = reader && pdist_reader_set_encoding(reader, settings->encoding, error) &&
              resolve_infinity(&infinity, result, snapshot, settings, test_case) &&
              buffer_check_error(&infinity, error) &&
              (!infinity.size || pdist_reader_set_infinity(reader, infinity.text, error));
    pdist_program *program = ok ? pdist_reader_read(reader, test_case->input_path, error) : NULL;
    pdist_reader_free(reader);
    buffer_clear(&infinity);
    return program;
}

static void check_case_paths(const check_case_t *test_case, const check_settings_t *settings,
                             context_t *context)
{
    if (test_case->is_new && !settings->should_update)
        CONTEXT_FAIL(context, PDIST_ERROR_INPUT, "%s does not exist; %s records it",
                     test_case->snapshot_path,
                     SPELL_OPTION(settings->common.speller, "update", ""));
    if (!test_case->input_path)
        CONTEXT_FAIL(context, PDIST_ERROR_INPUT,
                     "%s has no program file with the same stem in its directory",
                     test_case->snapshot_path);
    if (test_case->only_conflicting_file_given)
        CONTEXT_FAIL(context, PDIST_ERROR_INPUT,
                     "%s refers to %s, which has the same stem as %s; rename one of the two",
                     test_case->snapshot_path, test_case->input_path, test_case->conflicting_path);
}

static void run_case(void *user_data, size_t index)
{
    const check_context_t *self = user_data;
    const check_settings_t *settings = self->settings;
    const check_case_t *test_case = &self->case_list.cases.items[index];
    case_result_t *result = &self->results[index];
    context_t *context = &result->context;
    context_init(context, settings->common.budget);
    check_case_paths(test_case, settings, context);
    snapshot_t snapshot = {0};
    pdist_program *program = NULL;
    if (!context_has_error(context) && read_snapshot(&snapshot, self, test_case, context) &&
        check_blocks_not_empty(&snapshot, settings))
        program = read_input(result, &snapshot, settings, test_case);
    if (program)
        buffer_add_text(&result->warnings, pdist_program_notes(program));
    const pdist_analysis base_analysis = {.program = program,
                                          .shared_budget = context->budget,
                                          .thread_count = parallel_get_threads_per_task(
                                              self->thread_count, self->case_list.cases.count)};
    if (program && snapshot_recompute_values(&snapshot, &base_analysis,
                                             &(rule_parser_t){parse_known_rule, self})) {
        result->change_count += snapshot_describe_changes(
            &result->details, &snapshot,
            settings->max_differences ? settings->max_differences : SIZE_MAX,
            settings->common.speller);
        if (settings->should_update && result->change_count)
            snapshot_write_updated(&result->updated_text, &snapshot);
        if (result->updated_text.size && path_is_gzip(test_case->snapshot_path))
            gzip_compress(&result->updated_text, &context->error);
        buffer_check_error(&result->details, &context->error);
        buffer_check_error(&result->warnings, &context->error);
    }
    pdist_program_free(program);
    snapshot_clear(&snapshot);
}

/* Saves an updated snapshot, reports `result` and frees its buffers. Returns true if the case
 * passed. */
static bool finish_case(report_item_t *root, const check_settings_t *settings,
                        const check_case_t *test_case, case_result_t *result)
{
    const file_access_t *files = &settings->common.files;
    if (settings->should_update && result->change_count && !context_has_error(&result->context))
        files->save_file(test_case->snapshot_path, &result->updated_text, files->user_data,
                         &result->context.error);
    const test_outcome_t outcome = context_has_error(&result->context) ? TEST_ERROR
                                   : !result->change_count             ? TEST_PASSED
                                   : !settings->should_update          ? TEST_FAILED
                                   : test_case->is_new                 ? TEST_RECORDED
                                                                       : TEST_UPDATED;
    report_add_test(root, test_case->snapshot_path, outcome,
                    outcome == TEST_ERROR || test_case->is_new ? ""
                                                               : buffer_get_text(&result->details));
    if (test_case->conflicting_path && !test_case->only_conflicting_file_given)
        report_add_warning(
            root, WARNING_INPUT, "%s refers to %s; %s has the same stem and is not checked",
            test_case->snapshot_path, test_case->input_path, test_case->conflicting_path);
    span_t remainder = span_wrap_string(buffer_get_text(&result->warnings));
    for (span_t line; span_read_line(&remainder, &line);)
        report_add_warning(root, WARNING_INPUT, "%s: %.*s", test_case->input_path,
                           (int)span_get_size(line), line.begin);
    if (outcome == TEST_ERROR && result->context.error.kind != PDIST_ERROR_LIMIT)
        report_add_error(root, &result->context.error);
    buffer_clear(&result->warnings);
    buffer_clear(&result->details);
    buffer_clear(&result->updated_text);
    return outcome < TEST_FAILED;
}

/* Adds a failed test for each rule of --rules that no block names, and returns their count. */
static size_t report_unchecked_rules(report_item_t *root, const check_context_t *self)
{
    const rule_list_t *rules = &self->settings->rules;
    size_t case_count = 0;
    for (size_t k = 0; self->settings->should_add_rules && k < rules->count; k++) {
        if (self->is_referenced[k])
            continue;
        report_add_test(root, rules->labels[k], TEST_FAILED, "");
        report_add_warning(root, WARNING_OMITTED,
                           "no block names %s, so it was not checked; %s records it",
                           rules->labels[k], REPORT_OPTION(root, "update", ""));
        case_count++;
    }
    return case_count;
}

static bool check_cases(report_t *report, check_context_t *self, pdist_error *error)
{
    const check_settings_t *settings = self->settings;
    const check_case_t *cases = self->case_list.cases.items;
    const size_t case_count = self->case_list.cases.count;
    if (case_count == 0)
        return FAIL(error, PDIST_ERROR_INPUT, "no .dist file found; %s with %s creates them",
                    SPELL_OPTION(settings->common.speller, "update", ""),
                    SPELL_OPTION(settings->common.speller, "rules", "msw,kalai"));
    bool uses_infinity = false;
    for (const check_case_t *test_case = cases; test_case < cases + case_count; test_case++) {
        if (!file_access_check_readable(&settings->common.files, test_case->snapshot_path, error) ||
            (test_case->input_path &&
             !file_access_check_readable(&settings->common.files, test_case->input_path, error)))
            return false;
        uses_infinity |= supports_infinity(test_case);
    }
    if (settings->infinity && !uses_infinity)
        report_add_warning(&report->root, WARNING_INPUT, "%s has no effect: no input is .lp or MPS",
                           SPELL_OPTION(settings->common.speller, "infinity", NULL));
    self->results = allocate_zeroed(case_count, sizeof *self->results, error);
    if (!self->results)
        return false;
    parallel_for(case_count, self->thread_count, run_case, self);
    size_t passed_count = 0;
    for (size_t i = 0; i < case_count; i++)
        passed_count += finish_case(&report->root, settings, &cases[i], &self->results[i]);
    const size_t failed = passed_count < case_count ? case_count - passed_count
                                                    : report_unchecked_rules(&report->root, self);
    report_add_message(&report->root, "%zu passed, %zu failed", passed_count, failed);
    report->status = failed ? REPORT_CHECK_FAILED : REPORT_DONE;
    /* The first limit that a case reached is the error of the command. */
    for (size_t i = 0; i < case_count && !report->is_partial; i++)
        if (self->results[i].context.error.kind == PDIST_ERROR_LIMIT)
            report->is_partial = !context_finish(&self->results[i].context, error);
    free(self->results);
    return !report->is_partial;
}

bool check_build_report(report_t *report, const check_settings_t *settings, pdist_error *error)
{
    atomic_bool is_referenced[MAX_RULES] = {0};
    check_context_t self = {settings, .is_referenced = is_referenced,
                            .thread_count =
                                parallel_resolve_thread_count(settings->common.thread_count)};
    context_t context;
    context_init(&context, settings->common.budget);
    /* validates `encoding` and `infinity` before any case runs */
    pdist_reader *reader = pdist_reader_new(&context.error);
    if (reader && pdist_reader_set_encoding(reader, settings->encoding, &context.error))
        pdist_reader_set_infinity(reader, settings->infinity, &context.error);
    pdist_reader_free(reader);
    cases_init(&self.case_list, &context);
    for (size_t i = 0; i < settings->path_count && !context_has_error(&context); i++)
        cases_add_path(&self.case_list, settings->paths[i],
                       settings->should_update && settings->should_add_rules);
    const bool ok = context_finish(&context, error) && check_cases(report, &self, error);
    arena_clear(&self.case_list.arena);
    return ok;
}
