/* Finds a sequence on which two rules differ, without enumerating sequences. Errors are stored in
 * the context of either workspace. */
#ifndef ANALYSIS_COMPARE_WITNESS_H
#define ANALYSIS_COMPARE_WITNESS_H

#include "analysis/compare/rule_fingerprint.h"

typedef struct {
    pdist_witness public_view;
    pdist_step *steps; /* owns the array `public_view.steps` */
} witness_t;

void witness_init(witness_t *witness, size_t first_rule, size_t second_rule);
void witness_clear(witness_t *witness);
/* Sets the length of `witness` to `length`, preserving the steps that fit. Returns false if
 * allocation fails. */
bool witness_resize(witness_t *witness, size_t length, context_t *context);

/* Searches a few sampled runs for a witness. It is fast, but returns false if none of them is
 * one. */
bool witness_find_by_sampling(witness_t *witness, workspace_t *const workspaces[2]);
/* Finds a witness by extending a prefix along which the fingerprints differ. The fingerprints of
 * the two rules must differ. Returns false on failure. */
bool witness_find_by_descent(witness_t *witness, workspace_t *const workspaces[2],
                             const fingerprint_config_t *fingerprint_config);

#endif
