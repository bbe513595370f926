/* Parses the value of --start. `speller` spells that option in error locations, and may be NULL. */
#ifndef IO_START_TEXT_H
#define IO_START_TEXT_H

#include "base/spelling.h"
#include "lp/program.h"

/* Sets the start of `program` from `text`: variable names, optionally preceded by "basis:" or
 * "nonbasis:". Returns false on failure. */
bool start_text_apply_to_program(pdist_program *program, const char *text, speller_t *speller,
                                 pdist_error *error);
/* Sets `nonbasic[v]` for each action v outside the starting policy `text`. A state that `text`
 * omits uses its first action. `text` may be NULL. The policy is not validated. Returns false if
 * `text` is malformed. */
bool start_text_parse_policy(bool *nonbasic, const mdp_t *mdp, const char *text, speller_t *speller,
                             pdist_error *error);

#endif
