#include "commands/shards.h"

#include "commands/options/options.h"
#include "commands/options/setters.h"
#include "commands/rule_options.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool shards_parse_option(invocation_t *invocation, uint64_t *index, uint64_t *count)
{
    const char *argument = option_get_text(invocation, OPTION_SHARD);
    invocation->format = FORMAT_TEXT; /* regardless of the extension of -o */
    if (!invocation_check_destination(invocation, "shard"))
        return false;
    return shard_parse_spec(index, count, span_wrap_string(argument)) ||
           USAGE_FAIL(invocation, "invalid --shard '%s': expected I/N with 1 <= I <= N", argument);
}

static bool load_shard(shard_set_t *shards, invocation_t *invocation, const char *path)
{
    shard_result_t *result = &shards->results[shards->count++];
    text_source_t file;
    bool ok = source_load_file(&file, path, &invocation->error) &&
              shard_read(result, shards->kind, &file, &invocation->error);
    if (ok && result == shards->results) {
        buffer_add_bytes(&shards->settings, result->settings.begin,
                         span_get_size(result->settings));
        buffer_add_bytes(&shards->built_in_rules, result->built_in_rules.begin,
                         span_get_size(result->built_in_rules));
    }
    ok = ok && buffer_check_error(&shards->settings, &invocation->error) &&
         buffer_check_error(&shards->built_in_rules, &invocation->error);
    if (ok &&
        (result->shard_count != shards->results->shard_count ||
         !span_equals(result->built_in_rules,
                      span_wrap_string(buffer_get_text(&shards->built_in_rules))) ||
         !span_equals(result->settings, span_wrap_string(buffer_get_text(&shards->settings)))))
        ok = USAGE_FAIL(invocation, "%s belongs to a different %s than %s", path,
                        shards->kind->display_name, invocation->operands[0]);
    source_clear(&file);
    return ok;
}

static bool check_all_shards_present(const shard_set_t *shards, invocation_t *invocation)
{
    uint64_t shard_count = shards->results->shard_count, missing_count = 0;
    bool *is_present = allocate_zeroed(shard_count + 1, sizeof *is_present, &invocation->error);
    if (!is_present)
        return false;
    for (size_t i = 0; i < shards->count; i++)
        is_present[shards->results[i].index] = true;
    char missing_list[800] = "";
    for (uint64_t index = 1; index <= shard_count; index++) {
        size_t size = strlen(missing_list);
        if (!is_present[index] && missing_count++ < 40)
            snprintf(missing_list + size, sizeof missing_list - size, " %" PRIu64 "/%" PRIu64,
                     index, shard_count);
    }
    free(is_present);
    return missing_count == 0 ||
           USAGE_FAIL(invocation, "missing %" PRIu64 " of %" PRIu64 " shards:%s%s", missing_count,
                      shard_count, missing_list, missing_count > 40 ? " ..." : "");
}

static bool apply_shard_settings(shard_set_t *shards, invocation_t *invocation)
{
    char *position;
    for (char *token = strtok_r(shards->settings.text, " ", &position); token;
         token = strtok_r(NULL, " ", &position)) {
        option_id_t id = 0;
        while (id < OPTION_ID_COUNT &&
               !(shards->plan_options >> id & 1 && strncmp(token, "--", 2) == 0 &&
                 strcmp(token + 2, OPTIONS[id].name) == 0))
            id++;
        const char *value = id == OPTION_ID_COUNT  ? NULL
                            : OPTIONS[id].argument ? strtok_r(NULL, " ", &position)
                                                   : "";
        if (!value)
            return USAGE_FAIL(invocation, "%s: invalid setting '%s'", invocation->operands[0],
                              token);
        if (!option_parse_text(invocation, option_resolve_alias(id), value))
            return false;
    }
    invocation->common.seed = option_get_integer(invocation, OPTION_SEED, invocation->common.seed);
    return true;
}

static void clear_shard_set(void *state)
{
    shard_set_t *shards = state;
    for (size_t i = 0; i < shards->count; i++)
        free(shards->results[i].numbers);
    free(shards->results);
    buffer_clear(&shards->settings);
    buffer_clear(&shards->built_in_rules);
}

static bool load_shards(shard_set_t *shards, invocation_t *invocation)
{
    if (invocation->operand_count == 0)
        return USAGE_FAIL(invocation, "--merge requires shard files");
    shards->results = allocate_zeroed((size_t)invocation->operand_count, sizeof *shards->results,
                                      &invocation->error);
    bool ok = shards->results != NULL;
    for (int i = 0; ok && i < invocation->operand_count; i++)
        ok = load_shard(shards, invocation, invocation->operands[i]);
    return ok && check_all_shards_present(shards, invocation) &&
           apply_shard_settings(shards, invocation);
}

shard_set_t *shards_load(invocation_t *invocation, const shard_kind_t *kind,
                         option_set_t plan_options)
{
    shard_set_t *shards = report_attach_resource(&invocation->report, sizeof *shards,
                                                 clear_shard_set, &invocation->error);
    if (!shards)
        return NULL;
    *shards = (shard_set_t){kind, .plan_options = plan_options};
    const bool ok =
        options_reject(
            invocation,
            (plan_options | RULE_CONFIG_OPTIONS | OPTION_BIT(SHARD)) & ~OPTION_BIT(RULES),
            "cannot be combined with --merge, which reads the settings from the shards") &&
        rule_options_load_rules(&shards->loaded_rules, invocation, "msw", NULL) &&
        load_shards(shards, invocation);
    return ok ? shards : NULL;
}

bool shards_check_rules(const shard_set_t *shards, const rule_list_t *rules,
                        invocation_t *invocation)
{
    const option_id_t id = shards->plan_options & OPTION_BIT(RULES) ? OPTION_RULES : OPTION_RULE;
    return strcmp(rule_list_format_built_in_names(&invocation->report.root, rules),
                  buffer_get_text(&shards->built_in_rules)) == 0 ||
           USAGE_FAIL(invocation,
                      "a name in '%s' refers to a different rule than in the shards; use --%s "
                      "./FILE.so to load exactly the rules that the shards loaded",
                      option_get_text(invocation, OPTION_RULES)
                          ? option_get_text(invocation, OPTION_RULES)
                          : "",
                      OPTIONS[id].name);
}

bool shards_check_single_rule(const rule_list_t *rules, invocation_t *invocation)
{
    return rules->count == 1 ||
           USAGE_FAIL(invocation, "shards require exactly one rule, not %zu", rules->count);
}
