#include "commands/suggestion.h"

#include "base/numbers/bits.h"
#include "base/span.h"

#include <string.h>

enum {
    MAX_NAME_LENGTH = 32
};

/* Returns the minimum number of insertions, deletions, substitutions and adjacent transpositions
 * that turn `a` into `b`. A change of case costs nothing. Returns MAX_NAME_LENGTH if either string
 * is longer than that. */
static size_t compute_edit_distance(const char *a, const char *b)
{
    size_t a_length = strlen(a), b_length = strlen(b),
           cost[MAX_NAME_LENGTH + 1][MAX_NAME_LENGTH + 1];
    if (a_length > MAX_NAME_LENGTH || b_length > MAX_NAME_LENGTH)
        return MAX_NAME_LENGTH;
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0)
                cost[i][j] = min_u64(min_u64(cost[i - 1][j], cost[i][j - 1]) + 1,
                                     cost[i - 1][j - 1] + ((a[i - 1] | ' ') != (b[j - 1] | ' ')));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = min_u64(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void suggestion_add_candidate(suggestion_t *suggestion, const char *candidate)
{
    size_t input_length = strlen(suggestion->input);
    bool is_prefix = input_length >= 3 && strncmp(suggestion->input, candidate, input_length) == 0;
    size_t distance = compute_edit_distance(suggestion->input, candidate);
    if ((is_prefix || distance <= (input_length + 1) / 3) &&
        (!suggestion->best_candidate || distance < suggestion->best_distance)) {
        suggestion->best_candidate = candidate;
        suggestion->best_distance = distance;
    }
}

bool suggestion_set_error(const suggestion_t *suggestion, const char *kind, const char *prefix,
                          const char *fallback_hint, pdist_error *error)
{
    if (suggestion->best_candidate)
        return FAIL(error, PDIST_ERROR_INPUT, "unknown %s '%s%.*s'; did you mean '%s%s'?", kind,
                    prefix, TRUNCATED_ARGUMENTS(suggestion->input, 64), prefix,
                    suggestion->best_candidate);
    return FAIL(error, PDIST_ERROR_INPUT, "unknown %s '%s%.*s'; %s", kind, prefix,
                TRUNCATED_ARGUMENTS(suggestion->input, 64), fallback_hint);
}
