/* Rounds a floating-point program to an integer program on which a run observes the same signs. */
#ifndef SEARCH_ROUNDING_H
#define SEARCH_ROUNDING_H

#include "base/context.h"
#include "lp/dictionary.h"
#include "search/float_program.h"

/* Returns a dictionary with small integer entries and the same reachable orientation as `program`.
 * Facet f becomes variable f + 1 unless `should_drop_labels` is set. A bounded program stays
 * bounded. Signs are compared in floating point, so the caller must verify the result exactly.
 * Returns NULL if `program` is nearly degenerate or `context` has an error. */
dictionary_t *rounding_create_small_dictionary(const float_program_t *program,
                                               bool should_drop_labels, random_state_t *random,
                                               context_t *context);
/* Rounds `program` like `rounding_create_small_dictionary`, but much faster and with larger
 * entries. */
dictionary_t *rounding_create_large_dictionary(const float_program_t *program,
                                               bool should_drop_labels, random_state_t *random,
                                               context_t *context);
/* Returns the dictionary whose entries are exactly those of `program`, or NULL on failure. */
dictionary_t *rounding_create_exact_dictionary(const float_program_t *program,
                                               bool should_drop_labels, pdist_error *error);

#endif
