/* Loads and validates rules from shared objects and scripts. */
#ifndef COMMANDS_PLUGIN_H
#define COMMANDS_PLUGIN_H

#include "io/scan/text.h"

#include <pdist/rule.h>

enum {
    MAX_RULE_NAME_LENGTH = 40
};

static inline bool rule_is_built_in(const pdist_rule *rule)
{
    return pdist_rule_find(rule->name) == rule;
}

/* Returns true if `text` is a file path rather than a rule name. */
bool plugin_is_path(const char *text);
bool plugin_is_script(span_t path);
/* Returns false if `rule` is NULL or invalid, or if its name is built in or cannot be stored in a
 * label, a .dist file or a shard. `path` is used in the error message. */
bool plugin_validate_rule(const pdist_rule *rule, const char *path, pdist_error *error);
/* Loads and checks the rule that the file at `path` holds now. It stays valid until the process
 * ends. */
const pdist_rule *plugin_load_rule(const char *path, pdist_error *error);
/* Returns the path that `rule` was loaded from, or NULL if it is built in. */
const char *plugin_get_path(const pdist_rule *rule);

#endif
