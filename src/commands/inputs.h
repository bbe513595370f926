/* Loads the programs, families and analysis settings that an invocation names.
 * `invocation->report` owns the results. A function that returns false or NULL has set
 * `invocation->error`. */
#ifndef COMMANDS_INPUTS_H
#define COMMANDS_INPUTS_H

#include "commands/analyses/analyses.h"
#include "commands/family.h"
#include "commands/invocation.h"

#define SINGLE_RULE_HELP "a name from 'pdist rules', or a path such as ./mine.so (msw)"

/* Reads all of `settings` except the program, the contraction set and the shadow objective. */
bool input_read_analysis_settings(analysis_settings_t *settings, invocation_t *invocation,
                                  const char *default_rules);
/* Returns the program of operand `index` and emits its reader warnings, prefixed with the path if
 * `should_prefix_path`. */
pdist_program *input_load_program(invocation_t *invocation, size_t index, bool should_prefix_path);
/* Returns the complete analysis settings for the program of the first operand. */
analysis_settings_t *input_load_program_and_rules(invocation_t *invocation,
                                                  const char *default_rules);
/* Returns the analysis settings for a command that takes one rule, by default MSW. The error for
 * several rules recommends the command `alternative`. */
analysis_settings_t *input_load_program_and_rule(invocation_t *invocation, const char *alternative);
/* Reads the family named by the first operand, and its options, into `config`. */
bool input_read_family(family_config_t *config, invocation_t *invocation);

#endif
