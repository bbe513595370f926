/* The definition and the option handling of the `search` command. */
#include "commands/search.h"
#include "commands/command_table.h"
#include "commands/options/options.h"
#include "commands/rule_options.h"
#include "commands/shards.h"

#define PLAN_OPTIONS                                                                               \
    (OPTION_BIT(RULES) | OPTION_BIT(GOAL) | OPTION_BIT(FAMILY) | OPTION_BIT(SIZE) |                \
     OPTION_BIT(RANGE) | OPTION_BIT(TRIES) | OPTION_BIT(SEED) | OPTION_BIT(ANY_PROGRAM) |          \
     OPTION_BIT(HOLT_KLEE) | OPTION_BIT(COUNT) | OPTION_BIT(METHOD))

static bool read_enum_options(search_plan_t *plan, invocation_t *invocation)
{
    static const char *const families[] = {"random", "uso", NULL};
    static const char *const methods[] = {"climb", "anneal", NULL};
    int goal = GOAL_DIFFER, use_cubes = 0, use_annealing = 0, unit = PDIST_EVENT_PIVOT;
    const bool ok = option_read_choice(invocation, OPTION_GOAL, SEARCH_GOAL_NAMES, &goal) &&
                    option_read_choice(invocation, OPTION_FAMILY, families, &use_cubes) &&
                    option_read_choice(invocation, OPTION_METHOD, methods, &use_annealing) &&
                    option_read_choice(invocation, OPTION_COUNT, UNIT_NAMES, &unit);
    *plan = (search_plan_t){.counted_event = (pdist_event)unit,
                            .goal = (search_goal_t)goal,
                            .use_cubes = use_cubes,
                            .only_holt_klee = option_is_set(invocation, OPTION_HOLT_KLEE),
                            .accept_any_program = option_is_set(invocation, OPTION_ANY_PROGRAM),
                            .use_annealing = use_annealing,
                            .candidate_count = use_annealing         ? 8
                                               : goal == GOAL_DIFFER ? 1000000
                                                                     : 100000};
    return ok && (goal != GOAL_DIFFER || unit == PDIST_EVENT_PIVOT ||
                  USAGE_FAIL(invocation,
                             "%s compares pivot sequences; %s requires another goal, such as gap",
                             OPTION_WITH_VALUE(invocation, OPTION_GOAL, "differ"),
                             OPTION_WITH_VALUE(invocation, OPTION_COUNT, UNIT_NAMES[unit])));
}

static bool read_settings(search_settings_t *settings, invocation_t *invocation,
                          const rule_list_t *loaded_rules)
{
    search_plan_t *plan = &settings->plan;

    const bool ok =
        read_enum_options(plan, invocation) &&
        rule_options_load_rules(&settings->rules, invocation,
                                search_goal_get_rule_count(plan->goal) == 1 ? "msw" : "msw,kalai",
                                loaded_rules) &&
        option_read_size(invocation, &plan->row_count, &plan->column_count) &&

        (!plan->use_annealing ||
         options_reject(invocation, OPTION_BIT(RANGE) | OPTION_BIT(ANY_PROGRAM),
                        "does not apply to annealing")) &&
        (plan->use_cubes
             ? options_reject(invocation,
                              OPTION_BIT(METHOD) | OPTION_BIT(RANGE) | OPTION_BIT(TRIES) |
                                  OPTION_BIT(ANY_PROGRAM),
                              "applies only to the family random")
             : options_reject(
                   invocation, OPTION_BIT(HOLT_KLEE),
                   "applies only to the family uso; every linear program satisfies the condition"));
    plan->entry_range = (uint32_t)option_get_integer(invocation, OPTION_RANGE, 3);
    plan->candidate_count = option_get_integer(invocation, OPTION_TRIES, plan->candidate_count);
    settings->common = invocation->common;
    settings->has_explicit_method = option_is_set(invocation, OPTION_METHOD);
    settings->format = plan->use_cubes ? FILE_USO : FILE_DIC;
    return ok;
}

static bool read_shards(search_settings_t *settings, invocation_t *invocation)
{
    const shard_set_t *shards = shards_load(invocation, &SEARCH_SHARD_KIND, PLAN_OPTIONS);
    if (!shards || !read_settings(settings, invocation, &shards->loaded_rules))
        return false;
    for (size_t k = 0; k < settings->rules.count; k++)
        settings->rules.configs[k].forces_lexicographic =
            shards->results->version == SHARD_VERSION_LEXICOGRAPHIC;
    settings->shards = shards->results;
    settings->shard_count = shards->count;
    return shards_check_rules(shards, &settings->rules, invocation);
}

static bool run_search(invocation_t *invocation)
{
    search_settings_t *settings = invocation_allocate(invocation, sizeof *settings);
    const bool is_merge = option_is_set(invocation, OPTION_MERGE);
    if (!settings || !options_check_exclusive(invocation, OPTION_BIT(SHARD), OPTION_FORMAT))
        return false;
    if (!is_merge && invocation->operand_count)
        return USAGE_FAIL(invocation, "unexpected argument '%s': shard files require --merge",
                          invocation->operands[0]);
    if (!(is_merge ? read_shards(settings, invocation) : read_settings(settings, invocation, NULL)))
        return false;
    uint64_t index, count;
    if (option_is_set(invocation, OPTION_SHARD))
        return shards_parse_option(invocation, &index, &count) &&
               search_build_shard_report(&invocation->report, settings, index, count,
                                         &invocation->error);
    if (!(invocation->common.view == VIEW_DOCUMENT
              ? invocation_select_program_format(invocation, &settings->format)
              : invocation_check_destination(invocation,
                                             REPORT_FORMATS[invocation->format].name)) ||
        !search_build_report(&invocation->report, settings, &invocation->error))
        return false;
    const report_item_t *found_item = report_find_item(&invocation->report.root, "found");
    invocation->has_empty_result = found_item && !found_item->bool_value;
    return true;
}

const command_t search_command = {
    .name = "search",
    .group = GROUP_RULES,
    .operands = "[SHARD...]",
    .summary = "Find a small program on which two rules differ, or runs are long",
    .example = "pdist search --rules msw,kalai --size 3x3 -o witness.dic",
    .options = PLAN_OPTIONS | RULE_CONFIG_OPTIONS | OPTION_BIT(SHARD) | OPTION_BIT(MERGE),
    .formats = FORMAT_BIT(TEXT) | FORMAT_BIT(JSON),
    .max_operand_count = INT32_MAX,
    .writes_programs = true,
    .run = run_search,
};
