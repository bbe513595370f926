/* Finds the closest match to a misspelled name, for "did you mean" messages. */
#ifndef COMMANDS_SUGGESTION_H
#define COMMANDS_SUGGESTION_H

#include "base/error.h"

typedef struct {
    const char *input;
    const char *best_candidate;
    size_t best_distance;
} suggestion_t;

/* Stores `candidate` if it is similar to `suggestion->input` and closer than the best candidate so
 * far. */
void suggestion_add_candidate(suggestion_t *suggestion, const char *candidate);
/* Sets `error` to "unknown KIND 'INPUT'", followed by the best candidate or, if there is none,
 * `fallback_hint`. Returns false. */
bool suggestion_set_error(const suggestion_t *suggestion, const char *kind, const char *prefix,
                          const char *fallback_hint, pdist_error *error);

#endif
