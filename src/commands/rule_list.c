#include "commands/rule_list.h"

#include "analysis/analysis.h"
#include "commands/plugin.h"
#include "commands/suggestion.h"
#include "io/scan/number.h"
#include "report/format.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

const char *const UNIT_NAMES[] = {"pivots", "calls", "violation-tests", "rounds", NULL};

void rule_list_build_labels(rule_list_t *rules)
{
    for (size_t i = 0; i < rules->count; i++) {
        const rule_config_t *config = &rules->configs[i];
        char argument[MAX_RULE_NAME_LENGTH + 2] = "";
        if (config->inner)
            snprintf(argument, sizeof argument, ":%s", config->inner->name);
        else if (config->sample_size)
            snprintf(argument, sizeof argument, ":%u", config->sample_size);
        snprintf(rules->label_buffers[i], sizeof rules->label_buffers[i], "%s%s%s",
                 config->is_dual ? "dual:" : "", config->rule->name, argument);
        rules->labels[i] = rules->label_buffers[i];
    }
}

const pdist_rule *rule_list_find_plugin(const rule_list_t *rules, span_t name)
{
    for (size_t index = 0; rules && index < 2 * rules->count; index++) {
        const pdist_rule *rule = rule_list_get_slot(rules, index);
        if (rule && span_equals(span_wrap_string(rule->name), name) && !rule_is_built_in(rule))
            return rule;
    }
    return NULL;
}

/* Returns whether `name` is one of the rules that the shard format defines, which the `built-in`
 * line omits. Stored shards depend on this list. */
static bool is_implicit_in_shards(const char *name)
{
    static const char *const names[] = {"msw",
                                        "kalai",
                                        "random-edge",
                                        "bland",
                                        "dantzig",
                                        "steepest-edge",
                                        "greatest-improvement",
                                        "random-bland",
                                        "msw-permutation",
                                        "basis-pivot",
                                        "seidel",
                                        "clarkson",
                                        "clarkson-reweight",
                                        "criss-cross",
                                        "random-criss-cross",
                                        "pcbc",
                                        "cbc",
                                        "big-m-bland"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

const char *rule_list_format_built_in_names(report_item_t *parent, const rule_list_t *rules)
{
    const char *names = "";
    for (size_t index = 0; index < 2 * rules->count; index++) {
        const pdist_rule *rule = rule_list_get_slot(rules, index);
        if (rule && rule_is_built_in(rule) && !is_implicit_in_shards(rule->name))
            names = format_join_strings(parent, names, " ", rule->name);
    }
    return names;
}

static const pdist_rule *find_rule_by_name(span_t text, const rule_scope_t *scope)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s", (int)span_get_size(text), text.begin);
    const pdist_rule *plugin_rule = rule_list_find_plugin(scope->known_rules, text);
    return plugin_rule ? plugin_rule : pdist_rule_find(name);
}

static const pdist_rule *resolve_native_rule(span_t name, const rule_scope_t *scope,
                                             pdist_error *error)
{
    char name_string[PATH_MAX];
    snprintf(name_string, sizeof name_string, "%.*s", (int)span_get_size(name), name.begin);
    if (scope->files && plugin_is_path(name_string))
        return file_access_check_readable(scope->files, name_string, error)
                   ? plugin_load_rule(name_string, error)
                   : NULL;
    const pdist_rule *rule = find_rule_by_name(name, scope);
    if (rule)
        return rule;
    char hint[sizeof(spelling_t) + 32];
    snprintf(hint, sizeof hint, "load a user-defined rule with %s",
             SPELL_OPTION(scope->speller, "rules", "./FILE.so"));
    suggestion_t suggestion = {.input = name_string};
    for (size_t i = 0; pdist_any_rule_at(i); i++)
        suggestion_add_candidate(&suggestion, pdist_any_rule_at(i)->name);
    suggestion_add_candidate(&suggestion, "random-facet");
    suggestion_add_candidate(&suggestion, "bottom-antipodal");
    suggestion_set_error(&suggestion, "rule", "", scope->files ? "see 'pdist rules'" : hint, error);
    return NULL;
}

static bool load_script(rule_config_t *config, span_t name, const file_access_t *files,
                        pdist_error *error)
{
    char text[PATH_MAX], path[PATH_MAX];
    snprintf(text, sizeof text, "%.*s", (int)span_get_size(name), name.begin);
    snprintf(path, sizeof path, "%.*s", (int)strcspn(text, ":"), text);
    if (!files->load_script)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "cannot load the Python rule %s in this executable; install the package "
                    "with 'pip install ./src/python' in the pdist source tree, and pass the same "
                    "arguments to 'python3 -m pdist'",
                    path);
    return file_access_check_readable(files, path, error) &&
           files->load_script(config, text, files->user_data, error);
}

static bool resolve_rule_config(rule_config_t *config, span_t name, const rule_scope_t *scope,
                                pdist_error *error)
{
    *config = (rule_config_t){0};
    if (scope->files && plugin_is_script(span_get_prefix_until(name, ":")))
        return load_script(config, name, scope->files, error);
    return (config->rule = resolve_native_rule(name, scope, error)) != NULL;
}

const pdist_rule *rule_resolve_name(span_t name, const rule_scope_t *scope, pdist_error *error)
{
    rule_config_t config;
    const bool ok = resolve_rule_config(&config, name, scope, error) &&
                    (!(config.is_dual || config.inner || config.sample_size || config.shadow) ||
                     FAIL(error, PDIST_ERROR_INPUT,
                          "invalid inner rule %.*s: it sets dual, inner, sample_size or shadow",
                          SPAN_ARGUMENTS(name)));
    return ok ? config.rule : NULL;
}

/* Returns the part of `text` before the rule's argument. Built-in names may contain colons, so the
 * longest matching name is used. After a script path, a non-numeric token is the rule name. */
static span_t parse_rule_name(span_t text, const rule_scope_t *scope)
{
    span_t shortest_name = span_get_prefix_until(text, ":");
    span_t remainder = {shortest_name.end, text.end};
    if (plugin_is_script(shortest_name) && span_consume_prefix(&remainder, ":") &&
        !is_digit(span_peek_char(remainder)))
        return (span_t){text.begin, span_get_prefix_until(remainder, ":").end};
    for (span_t name = text; name.end > shortest_name.end; name.end--)
        if ((name.end == text.end || *name.end == ':') && find_rule_by_name(name, scope))
            return name;
    return shortest_name;
}

bool rule_parse_config(rule_config_t *config, span_t text, const rule_scope_t *scope,
                       pdist_error *error)
{
    const bool is_dual = span_consume_prefix(&text, "dual:");
    span_t name = parse_rule_name(text, scope);
    if (!resolve_rule_config(config, name, scope, error))
        return false;
    config->is_dual |= is_dual;
    if (name.end == text.end)
        return true;
    text.begin = name.end + 1;
    if (config->rule->flags & PDIST_RULE_TAKES_INNER) {
        config->inner = rule_resolve_name(text, scope, error);
        return config->inner != NULL;
    }
    uint64_t sample_size;
    if (!(config->rule->flags & PDIST_RULE_TAKES_SAMPLE_SIZE) || !count_parse(&sample_size, text) ||
        sample_size == 0 || sample_size > UINT16_MAX)
        return FAIL(error, PDIST_ERROR_INPUT, "invalid argument ':%.*s' for rule %s",
                    SPAN_ARGUMENTS(text), config->rule->name);
    config->sample_size = (uint32_t)sample_size;
    return true;
}

static bool have_mixed_ties(const rule_config_t *configs, size_t count, pdist_ties requested)
{
    for (size_t i = 1; i < count; i++)
        if (rule_config_resolve_ties(&configs[i], requested) !=
            rule_config_resolve_ties(configs, requested))
            return true;
    return false;
}

const char *rule_get_ties_name(const rule_config_t *configs, size_t count, pdist_ties requested)
{
    return have_mixed_ties(configs, count, requested)
               ? "default"
               : TIES_NAMES[rule_config_resolve_ties(configs, requested)];
}

const char *rule_describe_ties(const rule_config_t *configs, size_t count, pdist_ties requested)
{
    if (have_mixed_ties(configs, count, requested))
        return "by the least label for bland, and lexicographically for other rules";
    const pdist_ties ties = rule_config_resolve_ties(configs, requested);
    return ties == PDIST_TIES_LEAST    ? "by the least label"
           : ties == PDIST_TIES_RANDOM ? "at random"
                                       : "lexicographically";
}

void rule_add_data(report_item_t *parent, const rule_config_t *config)
{
    report_add_text(parent, "rule", NULL, config->rule->name);
    if (config->is_dual)
        report_add_bool(parent, "dual", NULL, true);
    if (config->inner)
        report_add_text(parent, "inner", NULL, config->inner->name);
    if (config->sample_size)
        report_add_count(parent, "sample_size", NULL, config->sample_size);
}

void rule_warn_nothing_counted(report_item_t *parent, const char *label, pdist_event counted_event)
{
    if (counted_event > PDIST_EVENT_CALL)
        report_add_warning(parent, WARNING_NOTHING_COUNTED,
                           "%s counts no %s on this program; most rules do not report this unit",
                           label, UNIT_NAMES[counted_event]);
}
