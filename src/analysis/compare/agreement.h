/* Proofs that MSW and Kalai's rule agree, by the corollaries in docs/list-rule.md. */
#ifndef ANALYSIS_COMPARE_AGREEMENT_H
#define ANALYSIS_COMPARE_AGREEMENT_H

#include "analysis/workspace.h"

typedef enum {
    AGREEMENT_UNPROVED,
    AGREEMENT_BY_IDLE_VARIABLES, /* Corollary 1 */
    AGREEMENT_ON_CUBE            /* Corollary 2 */
} agreement_proof_t;

/* Returns whether the two-row theorem of docs/few-rows.md applies to `workspace`: at most two rows,
 * an optimum and lexicographic ties. The theorem implies the condition of Corollary 1. */
bool agreement_check_two_rows(workspace_t *workspace);
/* Tries to prove that MSW and Kalai's rule agree from the start of `workspace`, whose rule is one
 * of them. It can take as long as computing a mean, but stops at the first pivot that violates the
 * condition. */
agreement_proof_t agreement_prove(workspace_t *workspace);

#endif
