/* An unordered list of pivot sequences with their probabilities. */
#ifndef ANALYSIS_SEQUENCES_SEQUENCE_LIST_H
#define ANALYSIS_SEQUENCES_SEQUENCE_LIST_H

#include "analysis/mean/stats.h"
#include "engine/measure/sequences.h"

/* Allows a few hundred thousand sequences, or about one second. */
#define DEFAULT_ENUMERATION_STEP_LIMIT UINT64_C(20000000)

/* Release it by calling arena_clear() on `store.arena`. */
typedef struct {
    sequence_store_t store;
    const series_t *probabilities; /* NULL if there is no list */
} sequence_list_t;

/* Enumerates all sequences into `list` within `limits`. Returns the final state of the measure,
 * which is the reason for a missing list unless the context has an error. */
measure_state_t sequence_list_enumerate(sequence_list_t *list, workspace_t *workspace,
                                        resource_limits_t limits);
/* Stores a copy of `probabilities` in `list`. Releases `list` if `probabilities` is NULL or
 * allocation fails. */
void sequence_list_set_probabilities(sequence_list_t *list, const series_t *probabilities);
/* Computes the length statistics of `list`, which must contain all sequences. Returns NULL on
 * failure. */
pdist_stats *sequence_list_compute_stats(const sequence_list_t *list, workspace_t *workspace);

/* A sequence with its sort key. */
typedef struct {
    mpz_t rank; /* a read-only view; do not clear it */
    const sequence_store_t *store;
    uint32_t sequence;
    uint32_t index; /* defined by the caller */
} ranked_sequence_t;

/* Sorts `items` by descending `rank`, then by sequences_compare(). */
void ranked_sequences_sort(ranked_sequence_t *items, size_t count);

#endif
