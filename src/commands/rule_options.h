/* Loads the rules that the options of an invocation name. A function that returns false has set
 * `invocation->error`. */
#ifndef COMMANDS_RULE_OPTIONS_H
#define COMMANDS_RULE_OPTIONS_H

#include "commands/invocation.h"

/* Loads `rules` from --rule or --rules, or else from `default_rules`, and applies --dual, --inner
 * and --sample-size. If `loaded_rules` is not NULL, no file is loaded, and names may refer to its
 * rules. */
bool rule_options_load_rules(rule_list_t *rules, invocation_t *invocation,
                             const char *default_rules, const rule_list_t *loaded_rules);
/* Reads --degenerate into `*ties`, and sets `forces_lexicographic` in each of `rules`. */
bool rule_options_read_ties(pdist_ties *ties, rule_list_t *rules, invocation_t *invocation);
/* Applies --shadow to those of `rules` that accept it. Fails if none does. */
bool rule_options_apply_shadow(rule_list_t *rules, invocation_t *invocation);

#endif
