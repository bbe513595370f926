#include "commands/rule_options.h"

#include "analysis/analysis.h"
#include "commands/options/options.h"
#include "commands/plugin.h"
#include "report/format.h"

#include <string.h>

enum {
    MAX_LISTED_RULES = 32 /* the maximum that a plot can distinguish */
};

static bool apply_rule_options(rule_list_t *rules, invocation_t *invocation,
                               const rule_scope_t *scope)
{
    const char *inner_name = option_get_text(invocation, OPTION_INNER);
    const pdist_rule *inner =
        inner_name ? rule_resolve_name(span_wrap_string(inner_name), scope, &invocation->error)
                   : NULL;
    const uint64_t sample_size = option_get_integer(invocation, OPTION_SAMPLE_SIZE, 0);
    if (inner_name && !inner)
        return false;
    uint32_t flags = 0;
    for (rule_config_t *config = rules->configs; config < rules->configs + rules->count; config++) {
        flags |= config->rule->flags;
        config->is_dual |= option_is_set(invocation, OPTION_DUAL);
        if (config->rule->flags & PDIST_RULE_TAKES_INNER && !config->inner)
            config->inner = inner;
        if (config->rule->flags & PDIST_RULE_TAKES_SAMPLE_SIZE && !config->sample_size)
            config->sample_size = (uint32_t)sample_size;
    }
    if (inner && !(flags & PDIST_RULE_TAKES_INNER))
        return USAGE_FAIL(invocation,
                          "--inner requires a rule that calls an inner rule, such as cbc");
    if (sample_size && !(flags & PDIST_RULE_TAKES_SAMPLE_SIZE))
        return USAGE_FAIL(invocation,
                          "--sample-size requires a rule that draws samples, such as clarkson");
    return true;
}

static bool parse_rule_list(rule_list_t *rules, invocation_t *invocation, const char *default_rules,
                            const rule_scope_t *scope)
{
    span_t remainder = span_wrap_string(option_is_set(invocation, OPTION_RULES)
                                            ? option_get_text(invocation, OPTION_RULES)
                                            : default_rules);
    rules->count = 0;
    do {
        span_t item = span_get_prefix_until(remainder, ",");
        if (rules->count == MAX_LISTED_RULES)
            return USAGE_FAIL(invocation, "too many rules: --rules accepts at most %d",
                              MAX_LISTED_RULES);
        if (!rule_parse_config(&rules->configs[rules->count++], span_trim_space(item), scope,
                               &invocation->error))
            return false;
        remainder.begin = item.end;
    } while (span_consume_prefix(&remainder, ","));
    if (!apply_rule_options(rules, invocation, scope))
        return false;
    rule_list_build_labels(rules);
    return true;
}

static bool is_duplicate_slot(const rule_list_t *rules, size_t index)
{
    for (size_t earlier_index = 0; earlier_index < index; earlier_index++)
        if (rule_list_get_slot(rules, earlier_index) == rule_list_get_slot(rules, index))
            return true;
    return false;
}

/* Fails if two plugins share a name. Results and files identify a rule only by its name. */
static bool check_plugin_names(const rule_list_t *rules, invocation_t *invocation)
{
    for (size_t index = 0; index < 2 * rules->count; index++) {
        const pdist_rule *rule = rule_list_get_slot(rules, index);
        const char *path = rule ? plugin_get_path(rule) : NULL;
        if (!path || is_duplicate_slot(rules, index))
            continue;
        const pdist_rule *first_plugin = rule_list_find_plugin(rules, span_wrap_string(rule->name));
        if (first_plugin != rule)
            return FAIL(&invocation->error, PDIST_ERROR_RULE,
                        "%s and %s both have the name '%s'; change the .name of one",
                        plugin_get_path(first_plugin), path, rule->name);
    }
    return true;
}

static bool copy_caller_rules(rule_list_t *rules, invocation_t *invocation)
{
    *rules = *invocation->rules;
    if (rules->labels[0])
        return true;
    rule_list_build_labels(rules);
    return check_plugin_names(rules, invocation);
}

bool rule_options_load_rules(rule_list_t *rules, invocation_t *invocation,
                             const char *default_rules, const rule_list_t *loaded_rules)
{
    if (invocation->rules)
        return copy_caller_rules(rules, invocation);
    if (loaded_rules)
        return parse_rule_list(rules, invocation, default_rules,
                               &(rule_scope_t){.known_rules = loaded_rules});
    /* A plugin's name is valid anywhere in the list, so a first pass loads all plugins. */
    rule_list_t first_pass_rules;
    return parse_rule_list(&first_pass_rules, invocation, default_rules,
                           &(rule_scope_t){.files = &invocation->common.files}) &&
           check_plugin_names(&first_pass_rules, invocation) &&
           parse_rule_list(rules, invocation, default_rules,
                           &(rule_scope_t){&first_pass_rules, .files = &invocation->common.files});
}

bool rule_options_apply_shadow(rule_list_t *rules, invocation_t *invocation)
{
    const option_value_t *shadow = &invocation->values[OPTION_SHADOW];
    if (!shadow->text || invocation->rules)
        return true;

    bool is_used = false;
    for (rule_config_t *config = rules->configs; config < rules->configs + rules->count; config++) {
        if (rule_config_accepts_shadow(config)) {
            config->shadow = shadow->rationals;
            config->shadow_size = shadow->length;
            is_used = true;
        }
    }
    return is_used ||
           USAGE_FAIL(invocation,
                      "--shadow requires a rule with a second objective, such as shadow-vertex");
}

bool rule_options_read_ties(pdist_ties *ties, rule_list_t *rules, invocation_t *invocation)
{
    const char *argument = option_get_text(invocation, OPTION_DEGENERATE);
    int index = PDIST_TIES_LEXICOGRAPHIC;
    if (argument && strcmp(argument, "lexicographic") != 0 &&
        !option_read_choice(invocation, OPTION_DEGENERATE, TIES_NAMES, &index))
        return false;
    *ties = (pdist_ties)index;
    for (size_t i = 0; i < rules->count; i++)
        rules->configs[i].forces_lexicographic = argument && *ties == PDIST_TIES_LEXICOGRAPHIC;
    return true;
}
