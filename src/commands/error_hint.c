#include "commands/error_hint.h"

#include "commands/command_table.h"
#include "commands/options/options.h"

#include <string.h>
#include <sys/resource.h>

typedef enum {
    RESOURCE_TIME = 1,
    RESOURCE_MEMORY = 2,
    RESOURCE_ALL = RESOURCE_TIME | RESOURCE_MEMORY
} resource_mask_t;

typedef struct {
    const char *command; /* NULL matches every command */
    /* The hint is `prefix`, the spelling of the next three fields if any is set, and `suffix`. */
    const char *prefix;
    const char *suggested_command;
    const char *option;
    const char *value;
    const char *suffix;
    option_set_t required_options; /* all must be present */
    option_set_t excluded_options; /* all must be absent */
    /* an additional test of option values; may be NULL */
    bool (*condition)(const invocation_t *invocation);
    resource_mask_t saved_resources;
} hint_t;

static bool has_value(const invocation_t *invocation, option_id_t id, const char *value)
{
    return option_is_set(invocation, id) && strcmp(option_get_text(invocation, id), value) == 0;
}

static bool uses_tree_engine(const invocation_t *invocation)
{
    return has_value(invocation, OPTION_ENGINE, "tree");
}

static bool may_use_multiple_threads(const invocation_t *invocation)
{
    return invocation->common.thread_count != 1;
}

static bool has_no_plot(const invocation_t *invocation)
{
    return invocation->common.view != VIEW_GRAPHIC;
}

static bool outputs_all_sequences(const invocation_t *invocation)
{
    return invocation->common.view & (VIEW_DATA | VIEW_CSV) ||
           option_get_integer(invocation, OPTION_TOP, 1) == 0;
}

static bool has_no_file(const invocation_t *invocation)
{
    return invocation->operand_count == 0;
}

static bool samples_candidates(const invocation_t *invocation)
{
    return !has_value(invocation, OPTION_FAMILY, "uso");
}

#define AVERAGE_OPTIONS (OPTION_BIT(ALL_STARTS) | OPTION_BIT(MODEL))
#define PIVOT_OPTIONS (OPTION_BIT(SEQUENCE) | OPTION_BIT(PREFIX))

static const hint_t HINTS[] = {
    {NULL, .option = "engine", .value = "memo", .saved_resources = RESOURCE_TIME,
     .condition = uses_tree_engine},
    {"compare", .option = "threads", .value = "1", .saved_resources = RESOURCE_MEMORY,
     .condition = may_use_multiple_threads},
    {"compare", .suggested_command = "stats", .option = "only", .value = "mean",
     .suffix = " for each rule", .saved_resources = RESOURCE_ALL},
    {"dist", .option = "most-probable", .value = "N", .saved_resources = RESOURCE_ALL,
     .excluded_options = PIVOT_OPTIONS | OPTION_BIT(MOST_PROBABLE),
     .condition = outputs_all_sequences},
    {"dist", .prefix = "a smaller ", .option = "most-probable", .saved_resources = RESOURCE_TIME,
     .required_options = OPTION_BIT(MOST_PROBABLE)},
    {"dist", .suggested_command = "stats", .saved_resources = RESOURCE_ALL,
     .excluded_options = PIVOT_OPTIONS},
    {"dist", .option = "sequence", .value = "PIVOTS", .saved_resources = RESOURCE_ALL,
     .excluded_options = PIVOT_OPTIONS},
    {"stats", .option = "threads", .value = "1", .saved_resources = RESOURCE_MEMORY,
     .required_options = OPTION_BIT(MODEL), .condition = may_use_multiple_threads},
    {"stats", .option = "only", .value = "moments", .saved_resources = RESOURCE_ALL,
     .excluded_options = OPTION_BIT(ONLY) | AVERAGE_OPTIONS, .condition = has_no_plot},
    {"stats", .option = "only", .value = "mean", .saved_resources = RESOURCE_ALL,
     .excluded_options = OPTION_BIT(ONLY) | AVERAGE_OPTIONS, .condition = has_no_plot},
    {"stats", .suggested_command = "run", .option = "repeat", .value = "N",
     .suffix = " for an estimate", .saved_resources = RESOURCE_ALL,
     .excluded_options = AVERAGE_OPTIONS},
    {"sweep", .option = "sample", .value = "N", .suffix = " for an estimate",
     .saved_resources = RESOURCE_ALL, .excluded_options = OPTION_BIT(SAMPLE) | AVERAGE_OPTIONS},
    {"sweep", .prefix = "a smaller ", .option = "sample", .saved_resources = RESOURCE_TIME,
     .required_options = OPTION_BIT(SAMPLE)},
    {"explain", .prefix = "a small ", .option = "depth", .saved_resources = RESOURCE_ALL,
     .required_options = OPTION_BIT(TREE)},
    {"run", .prefix = "a smaller ", .option = "repeat", .saved_resources = RESOURCE_TIME,
     .required_options = OPTION_BIT(REPEAT)},
    {"check", .option = "threads", .value = "1", .saved_resources = RESOURCE_MEMORY,
     .condition = may_use_multiple_threads},
    {"bounds", .option = "approx", .value = "", .saved_resources = RESOURCE_ALL,
     .excluded_options = OPTION_BIT(APPROX) | OPTION_BIT(DEFINE), .condition = has_no_file},
    {"bounds", .prefix = "a smaller range", .saved_resources = RESOURCE_ALL,
     .condition = has_no_file},
    {"search", .prefix = "fewer ", .option = "tries", .saved_resources = RESOURCE_TIME,
     .excluded_options = OPTION_BIT(MERGE), .condition = samples_candidates},
    {"search", .option = "shard", .saved_resources = RESOURCE_TIME,
     .excluded_options = OPTION_BIT(MERGE) | OPTION_BIT(SHARD)},
    {"search", .prefix = "more shards", .saved_resources = RESOURCE_TIME,
     .required_options = OPTION_BIT(SHARD)},
    {"search", .prefix = "a smaller ", .option = "size", .saved_resources = RESOURCE_MEMORY,
     .excluded_options = OPTION_BIT(MERGE)},
};

enum {
    HINT_COUNT = sizeof HINTS / sizeof *HINTS
};

static bool is_hint_applicable(const hint_t *hint, const invocation_t *invocation,
                               resource_mask_t exhausted_resource)
{
    const option_set_t present_options = options_get_present(invocation);
    return (!hint->command || strcmp(hint->command, invocation->command->name) == 0) &&
           hint->saved_resources & exhausted_resource &&
           (present_options & hint->required_options) == hint->required_options &&
           !(present_options & hint->excluded_options) &&
           (!hint->condition || hint->condition(invocation));
}

static bool has_resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* Returns the hint that raises the limit behind `cause`. */
static hint_t get_limit_hint(const invocation_t *invocation, pdist_cause cause)
{
    if (cause == PDIST_CAUSE_TIME_LIMIT)
        return (hint_t){.prefix = "a higher ", .option = "time-limit"};
    if (cause == PDIST_CAUSE_MEMORY_LIMIT && !invocation->is_memory_limit_from_ulimit)
        return (hint_t){.prefix = "a higher ", .option = "max-memory"};
    return (hint_t){.prefix = has_resource_limit(RLIMIT_AS) ? "a higher 'ulimit -v'"
                              : has_resource_limit(RLIMIT_DATA)
                                  ? "a higher 'ulimit -d'"
                                  : "a machine with more free memory"};
}

static void append_hint(pdist_error *error, const invocation_t *invocation, const char *separator,
                        hint_t hint)
{
    error_append_message(error, "%s%s%s%s", separator, hint.prefix ? hint.prefix : "",
                         hint.suggested_command || hint.option
                             ? SPELL_COMMAND(invocation->report.speller, hint.suggested_command,
                                             hint.option, hint.value)
                             : "",
                         hint.suffix ? hint.suffix : "");
}

void error_hint_append(pdist_error *error, const invocation_t *invocation)
{
    if (error->kind == PDIST_ERROR_INTERNAL)
        error_append_message(error, "; this is a bug in pdist");
    if (error->kind != PDIST_ERROR_LIMIT)
        return;
    const pdist_cause cause = pdist_error_cause(error);
    const resource_mask_t exhausted_resource =
        cause == PDIST_CAUSE_TIME_LIMIT ? RESOURCE_TIME : RESOURCE_MEMORY;
    const hint_t *hints[HINT_COUNT];
    size_t count = 0;
    for (size_t i = 0; invocation->command && i < HINT_COUNT; i++)
        if (is_hint_applicable(&HINTS[i], invocation, exhausted_resource))
            hints[count++] = &HINTS[i];
    append_hint(error, invocation, "; try ", get_limit_hint(invocation, cause));
    for (size_t i = 0; i < count; i++)
        append_hint(error, invocation, i + 1 == count ? ", or " : ", ", *hints[i]);
}
