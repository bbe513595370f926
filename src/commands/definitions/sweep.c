/* The definition and the option handling of the `sweep` command. */
#include "commands/sweep.h"
#include "base/system.h"
#include "commands/command_table.h"
#include "commands/inputs.h"
#include "commands/options/options.h"
#include "commands/progress.h"

#include <string.h>
#include <unistd.h>

enum {
    MAX_SIZES = 1000
};

typedef struct {
    size_t count;
    family_size_t sizes[MAX_SIZES];
} size_list_t;

static bool add_size(size_list_t *list, invocation_t *invocation, uint64_t m, uint64_t n)
{
    if (list->count == MAX_SIZES)
        return USAGE_FAIL(invocation, "%s has more than %d sizes",
                          OPTION_NAME(invocation, OPTION_SIZE), MAX_SIZES);
    list->sizes[list->count++] = (family_size_t){(uint32_t)m, (uint32_t)n};
    return true;
}

static bool add_square_sizes(size_list_t *list, invocation_t *invocation, progression_t dimensions,
                             const family_t *family)
{
    const bool should_skip_even = family->requires_odd_size && dimensions.step % 2 == 1 &&
                                  dimensions.step <= dimensions.last - dimensions.first;
    for (uint64_t n = dimensions.first; n <= dimensions.last; n += dimensions.step)
        if ((n % 2 == 1 || !should_skip_even) && !add_size(list, invocation, n, n))
            return false;
    return true;
}

static bool add_size_product(size_list_t *list, invocation_t *invocation, progression_t row_counts,
                             progression_t column_counts)
{
    for (uint64_t m = row_counts.first; m <= row_counts.last; m += row_counts.step)
        for (uint64_t n = column_counts.first; n <= column_counts.last; n += column_counts.step)
            if (!add_size(list, invocation, m, n))
                return false;
    return true;
}

/* Expands --size into `list`, preserving the order. A range skips even sizes if `family` requires
 * odd ones. */
static bool read_sizes(size_list_t *list, invocation_t *invocation, const family_t *family)
{
    const option_value_t *value = &invocation->values[OPTION_SIZE];
    if (!value->text)
        return USAGE_FAIL(invocation, "a family requires sizes, such as %s",
                          OPTION_WITH_VALUE(invocation, OPTION_SIZE, "2..8"));
    list->count = 0;
    for (const size_range_t *range = value->sizes; range < value->sizes + value->length; range++)
        if (range->has_columns ? !add_size_product(list, invocation, range->rows, range->columns)
                               : !add_square_sizes(list, invocation, range->rows, family))
            return false;
    return true;
}

static bool read_family(sweep_settings_t *settings, invocation_t *invocation)
{
    if (invocation->operand_count > 1)
        return USAGE_FAIL(invocation,
                          "sweep accepts either one family or files, but '%s' follows %s",
                          invocation->operands[1], invocation->operands[0]);
    size_list_t *list = invocation_allocate(invocation, sizeof *list);
    if (!list || !input_read_family(&settings->family_config, invocation) ||
        !options_reject(invocation, INPUT_OPTIONS, "applies to files, not to a family") ||
        !read_sizes(list, invocation, settings->family_config.family))
        return false;
    settings->sizes = list->sizes;
    settings->line_count = list->count;
    return family_is_random(&settings->family_config) ||
           options_reject(invocation, OPTION_BIT(SEEDS), "requires a random family");
}

static bool read_files(sweep_settings_t *settings, invocation_t *invocation)
{
    settings->line_count = (size_t)invocation->operand_count;
    settings->paths = (const char *const *)invocation->operands;
    pdist_program **programs =
        (pdist_program **)invocation_allocate(invocation, settings->line_count * sizeof *programs);
    settings->programs = programs;
    bool ok = programs &&
              options_reject(invocation, OPTION_BIT(SIZE) | OPTION_BIT(SEEDS) | FAMILY_OPTIONS,
                             "applies to a family, not to files");
    for (size_t i = 0; ok && i < settings->line_count; i++) {
        atomic_store(&invocation->progress.restart_time_ms,
                     budget_get_elapsed_ms(&invocation->budget));
        ok = invocation_check_input_path(invocation, settings->paths[i]) &&
             (programs[i] = input_load_program(invocation, i, true));
    }
    return ok;
}

/* Returns whether the first operand names a family. A single operand without '.' or '/' that is not
 * an existing file is treated as a misspelled family. */
static bool is_family_operand(const invocation_t *invocation)
{
    const char *operand = invocation->operands[0];
    for (size_t k = 0; k < FAMILY_COUNT; k++)
        if (strcmp(operand, FAMILIES[k].name) == 0)
            return true;
    return invocation->operand_count == 1 && strcmp(operand, "-") != 0 && !strpbrk(operand, "./") &&
           access(operand, F_OK) != 0;
}

static bool run_sweep(invocation_t *invocation)
{
    sweep_settings_t *settings = invocation_allocate(invocation, sizeof *settings);
    if (!settings)
        return false;
    *settings =
        (sweep_settings_t){.seed_count = option_get_integer(invocation, OPTION_SEEDS, 1),
                           .sample_run_count = option_get_integer(invocation, OPTION_SAMPLE, 0),
                           .reference_expression = option_get_text(invocation, OPTION_AGAINST),
                           .averages_all_starts = option_is_set(invocation, OPTION_ALL_STARTS),
                           .requires_bound = option_is_set(invocation, OPTION_EXIT_CODE),
                           .is_logarithmic = option_is_set(invocation, OPTION_LOG),
                           .progress_callback = progress_restart_clock,
                           .user_data = invocation};
    progress_extend_timeout(invocation);
    return (invocation->common.view == VIEW_GRAPHIC || invocation->format == FORMAT_HTML ||
            invocation->front_end.reads_all_views ||
            options_reject(invocation, OPTION_BIT(LOG), "requires the format svg or html")) &&
           options_check_exclusive(invocation, OPTION_BIT(ALL_STARTS), OPTION_SAMPLE) &&
           (settings->reference_expression ||
            options_reject(invocation, OPTION_BIT(EXIT_CODE),
                           "requires a formula to check against")) &&
           input_read_analysis_settings(&settings->analysis, invocation, "msw,kalai") &&
           (!invocation->programs && is_family_operand(invocation) ? read_family : read_files)(
               settings, invocation) &&
           sweep_build_report(&invocation->report, settings, &invocation->error);
}

static const char *const OPTION_HELP_OVERRIDES[OPTION_ID_COUNT] = {
    [OPTION_ALL_STARTS] = "average each mean over all starting vertices",
    [OPTION_SIZE] = "a list of sizes and ranges: 2..14, 4,8,16 or 10..100:10x3",
    [OPTION_AGAINST] = "compare the means with a formula in m and n",
    [OPTION_EXIT_CODE] = "exit with 1 if a mean exceeds the formula",
    [OPTION_TIME_LIMIT] = "time limit per rule and program (none)",
};

const command_t sweep_command = {
    .name = "sweep",
    .group = GROUP_RULES,
    .operands = "FAMILY|FILE...",
    .summary = "Tabulate or plot the means of several rules against the size",
    .details = "A family is one of 'pdist gen', with its options. A cell that exceeds a limit is "
               "marked,\nor sampled with --sample, and other cells are unaffected.",
    .example =
        "pdist sweep klee-minty --from far --size 2..12 --rules msw,random-edge -o means.svg",
    .option_help_overrides = OPTION_HELP_OVERRIDES,
    .options = OPTION_BIT(RULES) | RULE_CONFIG_OPTIONS | OPTION_BIT(COUNT) |
               OPTION_BIT(DEGENERATE) | OPTION_BIT(SIZE) | FAMILY_OPTIONS | OPTION_BIT(SEED) |
               OPTION_BIT(SEEDS) | OPTION_BIT(SAMPLE) | OPTION_BIT(AGAINST) | OPTION_BIT(LOG) |
               OPTION_BIT(ALL_STARTS) | OPTION_BIT(EXIT_CODE) | INPUT_OPTIONS,
    .formats = FORMAT_BIT(TEXT) | TABLE_FORMATS | FORMAT_BIT(SVG),
    .min_operand_count = 1,
    .max_operand_count = INT32_MAX,
    .has_non_path_operands = true,
    .tune_heap = system_enable_large_block_release,
    .run = run_sweep,
};
