/* Rules implemented as Python functions. The engine runs them like any other rule, but their flags
 * have different names in messages and they have no object file. */
#ifndef ENGINE_RULE_SCRIPT_H
#define ENGINE_RULE_SCRIPT_H

#include <pdist/rule.h>

typedef struct {
    pdist_rule rule;  /* Identified by `rule.summary == SCRIPT_SUMMARY`. */
    const char *path; /* Argument for --rule; the rule's name if it has no file. */
    void *user_data;  /* returned by pdist_context */
} script_rule_t;

extern const char SCRIPT_SUMMARY[];

/* Returns `rule` as a script rule, or NULL if `rule` is NULL or not a script. */
static inline const script_rule_t *script_cast_rule(const pdist_rule *rule)
{
    return rule && rule->summary == SCRIPT_SUMMARY ? (const script_rule_t *)rule : NULL;
}

/* Expands to `prefix` followed by the flag PDIST_RULE_`NAME`, in Python syntax if `is_script`. */
#define FORMAT_FLAG_MESSAGE(is_script, prefix, NAME, name)                                         \
    ((is_script) ? prefix "Rule(..., " #name "=True)" : prefix "PDIST_RULE_" #NAME)

#endif
