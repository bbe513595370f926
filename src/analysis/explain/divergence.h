/* Finds a shortest prefix of pivots after which some rules continue with different
 * probabilities. */
#ifndef ANALYSIS_EXPLAIN_DIVERGENCE_H
#define ANALYSIS_EXPLAIN_DIVERGENCE_H

#include "analysis/analysis_group.h"
#include "analysis/compare/agreement.h"

typedef struct {
    /* PDIST_NO_VERDICT if there are infinitely many sequences and the rules agree on the first
     * `length` pivots. */
    pdist_verdict verdict;
    pdist_step *steps; /* freed by the caller; NULL unless `verdict` is PDIST_DIFFERENT */
    uint32_t length;
    /* Whether it is proved that the rules do not diverge earlier. Otherwise this depends on
     * fingerprints, with an error probability below 2^-error_bits. */
    bool is_certain;
    uint32_t error_bits;
    agreement_proof_t proof; /* the corollary that proves PDIST_EQUAL, unless enumeration did */
} divergence_t;

/* Finds where the rules of `group` diverge; `workspaces` has one element per analysis. Among the
 * shortest prefixes it selects the most probable continuation at each pivot. Sequences are
 * enumerated within `enumeration_step_limit`, and fingerprinted beyond it. Returns false on
 * failure, with the error in the context of one workspace. */
bool divergence_find(divergence_t *out, const analysis_group_t *group, workspace_t *workspaces,
                     uint64_t enumeration_step_limit);

#endif
