/* Selected sequences of a rule with their exact probabilities, sorted like a distribution. */
#ifndef ANALYSIS_SEQUENCES_CANDIDATE_LIST_H
#define ANALYSIS_SEQUENCES_CANDIDATE_LIST_H

#include "analysis/sequences/sequence_list.h"
#include "base/top_k_list.h"

/* It must not be moved. Errors are stored in the context of `workspace`. */
typedef struct {
    workspace_t *workspace;
    sequence_store_t store;
    top_k_list_t rows;         /* sequences scored by probability; grows to contain all */
    VECTOR(bool) is_evaluated; /* indexed by sequence */
    VECTOR(pdist_step) steps;  /* scratch buffer */
} candidate_list_t;

void candidate_list_init(candidate_list_t *list, workspace_t *workspace);
void candidate_list_clear(candidate_list_t *list);

static inline uint32_t candidate_list_get_sequence(const candidate_list_t *list, size_t row)
{
    return *(const uint32_t *)top_k_list_get_item(&list->rows, row);
}

/* Adds `sequence` of `list->store` to `list`, unless it is already present or has probability 0. A
 * filtered pass computes its probability. */
void candidate_list_add_sequence(candidate_list_t *list, uint32_t sequence);
/* Sets `probability` to the probability that a run begins with `sequence` and terminates. Returns
 * false on failure. */
bool candidate_list_compute_prefix_probability(mpq_t probability, candidate_list_t *list,
                                               uint32_t sequence);
/* Removes all rows of `list` except the first `max_count`. */
void candidate_list_truncate(candidate_list_t *list, size_t max_count);
/* Copies `list` to `out`, in the representation of sequence_list_enumerate(). Returns false on
 * failure. */
bool candidate_list_export_sequences(sequence_list_t *out, candidate_list_t *list);

#endif
