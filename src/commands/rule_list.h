/* The rules of one command, and the parser for rule specifications: [dual:]NAME[:INNER or
 * :SAMPLE-SIZE]. */
#ifndef COMMANDS_RULE_LIST_H
#define COMMANDS_RULE_LIST_H

#include "commands/command.h"
#include "engine/rule/run.h"
#include "io/scan/text.h"

enum {
    MAX_RULES = CHART_MAX_RULES
};

/* Must not be moved after rule_list_build_labels, because `labels` points into `label_buffers`. */
typedef struct {
    size_t count;
    rule_config_t configs[MAX_RULES];
    const char *labels[MAX_RULES]; /* such as "msw" or "dual:cbc:bland" */
    char label_buffers[MAX_RULES][96];
} rule_list_t;

void rule_list_build_labels(rule_list_t *rules);

/* Returns the rule of configuration `index` / 2 if `index` is even, otherwise its inner rule, which
 * may be NULL. */
static inline const pdist_rule *rule_list_get_slot(const rule_list_t *rules, size_t index)
{
    const rule_config_t *config = &rules->configs[index / 2];
    return index % 2 ? config->inner : config->rule;
}

/* Returns the first rule named `name` that is not built in, or NULL. `rules` may be NULL. */
const pdist_rule *rule_list_find_plugin(const rule_list_t *rules, span_t name);

/* Returns the space-separated names of the built-in rules in `rules` for the `built-in` line of a
 * shard, which distinguishes them from plug-ins that had those names when it was written. */
const char *rule_list_format_built_in_names(report_item_t *parent, const rule_list_t *rules);

/* The sources from which rule names are resolved. */
typedef struct {
    const rule_list_t *known_rules; /* the loaded plug-ins; may be NULL */
    const file_access_t *files;     /* NULL disables loading from files */
    speller_t *speller;             /* for errors; may be NULL */
} rule_scope_t;

/* Returns the rule `name`. Returns NULL if it is unknown, fails to load, or is a script that sets
 * options, which an inner rule cannot have. */
const pdist_rule *rule_resolve_name(span_t name, const rule_scope_t *scope, pdist_error *error);
/* Parses the rule specification `text` into `config`. Returns false if it is invalid. */
bool rule_parse_config(rule_config_t *config, span_t text, const rule_scope_t *scope,
                       pdist_error *error);

/* Returns the TIES_NAMES entry of the method that all `count` choices use under the setting
 * `requested`, or "default" if their defaults differ. */
const char *rule_get_ties_name(const rule_config_t *configs, size_t count, pdist_ties requested);
/* Returns the words after "ties were broken" for the same arguments. */
const char *rule_describe_ties(const rule_config_t *configs, size_t count, pdist_ties requested);

/* Adds the key "rule" and, if set, "dual", "inner" and "sample_size". */
void rule_add_data(report_item_t *parent, const rule_config_t *config);
/* Warns that rule `label` has a count of 0, if `counted_event` is an event that few rules emit. */
void rule_warn_nothing_counted(report_item_t *parent, const char *label, pdist_event counted_event);

#endif
