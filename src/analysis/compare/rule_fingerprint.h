/* Computes the fingerprint of a rule's distribution, and the error bound of equal fingerprints. */
#ifndef ANALYSIS_COMPARE_RULE_FINGERPRINT_H
#define ANALYSIS_COMPARE_RULE_FINGERPRINT_H

#include "analysis/workspace.h"
#include "engine/measure/fingerprint.h"

/* The fingerprint parameters shared by the rules of one comparison. */
typedef struct {
    fingerprint_key_t key;
    bool is_time_indexed; /* pivots are distinguished by time instead of by basis */
} fingerprint_config_t;

/* Initializes `fingerprint_config` for `analyses`, with a key from the seed of the first. */
void fingerprint_config_init(fingerprint_config_t *fingerprint_config,
                             const pdist_analysis *analyses, size_t analysis_count);

typedef struct {
    fingerprint_t fingerprint;
    uint64_t max_denominator;
} rule_fingerprint_t;

/* Computes the fingerprint of the runs that pass `filter`. Returns false on failure, or without an
 * error if there are infinitely many sequences. */
bool rule_fingerprint_compute(rule_fingerprint_t *out, workspace_t *workspace,
                              const fingerprint_config_t *fingerprint_config, run_filter_t filter);
/* Returns k such that different distributions have equal fingerprints `a` and `b` with probability
 * below 2^-k. */
uint32_t rule_fingerprint_get_error_bits(const fingerprint_config_t *fingerprint_config,
                                         const rule_fingerprint_t *a, const rule_fingerprint_t *b);

#endif
