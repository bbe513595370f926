/* The definition and the option handling of the `beta` command. */
#include "commands/beta.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/progress.h"
#include "commands/rule_options.h"
#include "commands/shards.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLAN_OPTIONS                                                                               \
    (OPTION_BIT(RULE) | OPTION_BIT(K) | OPTION_BIT(L) | OPTION_BIT(STRONGLY_ACTIVE) |              \
     OPTION_BIT(EXHAUSTIVE) | OPTION_BIT(TRIES) | OPTION_BIT(SEED))

enum {
    MAX_TRIES = 1000000
};

static void report_cell_progress(void *user_data, uint32_t k, uint32_t l)
{
    char stage[32];
    snprintf(stage, sizeof stage, "cell (%u,%u)", k, l);
    progress_set_stage(user_data, stage);
}

static bool read_settings(beta_settings_t *settings, invocation_t *invocation,
                          const rule_list_t *loaded_rules)
{
    beta_plan_t *plan = &settings->plan;
    settings->common = invocation->common;
    settings->witness_directory = option_get_text(invocation, OPTION_WITNESSES);
    *plan =
        (beta_plan_t){.strongly_active = option_is_set(invocation, OPTION_STRONGLY_ACTIVE),
                      .k = index_range_create(1, 6),
                      .l = index_range_create(1, 3),
                      .is_exhaustive = option_is_set(invocation, OPTION_EXHAUSTIVE),
                      .search_settings.try_count = option_get_integer(invocation, OPTION_TRIES, 4),
                      .reference_expression = option_get_text(invocation, OPTION_AGAINST),
                      .reference_name = report_copy_string(&invocation->report.root,
                                                           OPTION_NAME(invocation, OPTION_AGAINST)),
                      .progress_callback = report_cell_progress,
                      .callback_data = invocation};
    return rule_options_load_rules(&settings->rules, invocation, "msw", loaded_rules) &&
           option_read_range(invocation, OPTION_K, BETA_MAX_ARGUMENT, &plan->k) &&
           option_read_range(invocation, OPTION_L, BETA_MAX_ARGUMENT, &plan->l) &&
           (plan->search_settings.try_count <= MAX_TRIES ||
            USAGE_FAIL(invocation, "invalid %s '%" PRIu64 "': expected an integer from 1 to %d",
                       OPTION_NAME(invocation, OPTION_TRIES), plan->search_settings.try_count,
                       MAX_TRIES));
}

/* Loads the shard files into `settings`. A duplicate shard counts once. */
static bool read_shards(beta_settings_t *settings, invocation_t *invocation)
{
    const bool has_rule = option_is_set(invocation, OPTION_RULES);
    const shard_set_t *shards = shards_load(invocation, &BETA_SHARD_KIND, PLAN_OPTIONS);
    if (!shards || !shards_check_single_rule(&shards->loaded_rules, invocation) ||
        !read_settings(settings, invocation, &shards->loaded_rules) ||
        !shards_check_rules(shards, &settings->rules, invocation))
        return false;
    if (has_rule && strcmp(shards->loaded_rules.labels[0], settings->rules.labels[0]) != 0)
        return USAGE_FAIL(invocation, "the shards are for the rule %s, not %s",
                          settings->rules.labels[0], shards->loaded_rules.labels[0]);
    settings->shard_count = shards->results->shard_count;
    settings->shards =
        invocation_allocate(invocation, settings->shard_count * sizeof *settings->shards);
    for (size_t i = 0; settings->shards && i < shards->count; i++) {
        const shard_result_t *result = &shards->results[i];
        settings->shards[result->index - 1] = (shard_cursor_t){
            invocation->operands[i], result->numbers, result->numbers + result->number_count};
    }
    return settings->shards != NULL;
}

/* Creates the --witnesses directory and checks that it is writable, so that an invalid path fails
 * before the computation. */
static bool create_witness_directory(invocation_t *invocation)
{
    const char *directory = option_get_text(invocation, OPTION_WITNESSES);
    struct stat status;
    if (!directory)
        return true;
    if (stat(directory, &status) == 0 && !S_ISDIR(status.st_mode))
        return USAGE_FAIL(invocation, "invalid %s '%s': not a directory",
                          OPTION_NAME(invocation, OPTION_WITNESSES), directory);
    return ((mkdir(directory, 0777) == 0 || errno == EEXIST) &&
            access(directory, W_OK | X_OK) == 0) ||
           USAGE_FAIL(invocation, "cannot write programs to '%s': %s", directory, strerror(errno));
}

static bool run_shard(beta_settings_t *settings, invocation_t *invocation)
{
    uint64_t index, count;
    return options_reject(invocation,
                          OPTION_BIT(FORMAT) | OPTION_BIT(WITNESSES) | OPTION_BIT(AGAINST),
                          "applies to --merge, not to --shard") &&
           read_settings(settings, invocation, NULL) &&
           shards_check_single_rule(&settings->rules, invocation) &&
           shards_parse_option(invocation, &index, &count) &&
           beta_build_shard_report(&invocation->report, settings, index, count, &invocation->error);
}

static bool run_beta(invocation_t *invocation)
{
    beta_settings_t *settings = invocation_allocate(invocation, sizeof *settings);
    const bool is_merge = option_is_set(invocation, OPTION_MERGE);
    if (!settings)
        return false;
    if (!is_merge && invocation->operand_count)
        return USAGE_FAIL(invocation, "unexpected argument '%s': shard files require --merge",
                          invocation->operands[0]);
    if (!is_merge && option_get_text(invocation, OPTION_SHARD))
        return run_shard(settings, invocation);
    if (!(is_merge ? read_shards(settings, invocation) : read_settings(settings, invocation, NULL)))
        return false;
    progress_extend_timeout(invocation);
    return invocation_check_destination(invocation, REPORT_FORMATS[invocation->format].name) &&
           create_witness_directory(invocation) &&
           beta_build_report(&invocation->report, settings, &invocation->error);
}

static const char *const OPTION_HELP_OVERRIDES[OPTION_ID_COUNT] = {
    [OPTION_RULES] = "a list of rules, one table each (msw)",
    [OPTION_K] = "row counts, such as 1..10, 4,8,16 or 10..50:10 (1..6)",
    [OPTION_L] = "column counts (1..3)",
    [OPTION_AGAINST] = "check beta <= EXPR, in the syntax of 'pdist bounds'",
    [OPTION_TRIES] = "witness search budget; the time is proportional to N (4)",
};

const command_t beta_command = {
    .name = "beta",
    .group = GROUP_BOUNDS,
    .operands = "[SHARD...]",
    .summary = "Prove bounds on the maximum mean over all programs of a size",
    .details = "beta(k,l) is the largest mean number of pivots of a rule over the programs with k "
               "rows and\nl columns. The lower bound is the mean of a witness program.",
    .example = "pdist beta -k 1..3 -l 2..4 --rule kalai --witnesses out",
    .option_help_overrides = OPTION_HELP_OVERRIDES,
    .options = PLAN_OPTIONS | RULE_CONFIG_OPTIONS | OPTION_BIT(RULES) | OPTION_BIT(AGAINST) |
               OPTION_BIT(WITNESSES) | OPTION_BIT(SHARD) | OPTION_BIT(MERGE),
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .max_operand_count = INT32_MAX,
    .writes_programs = true,
    .run = run_beta,
};
