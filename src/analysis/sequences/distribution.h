/* The distribution P(D,R), or its most probable sequences, in sorted order. */
#ifndef ANALYSIS_SEQUENCES_DISTRIBUTION_H
#define ANALYSIS_SEQUENCES_DISTRIBUTION_H

#include "analysis/sequences/sequence_list.h"

struct pdist_distribution {
    sequence_list_t sequence_list;
    ranked_sequence_t *sorted_sequences;
    size_t size; /* the number of `sorted_sequences` that the API exposes */
    bool is_certain;
};

/* Creates a distribution with an empty `sequence_list`, which the caller fills. Returns NULL on
 * failure. */
pdist_distribution *distribution_new(context_t *context);
/* Sorts the sequences and exposes at most `max_count` of them. Returns `distribution`, or frees it
 * and returns NULL if it has no list or on failure. */
pdist_distribution *distribution_finish(pdist_distribution *distribution, size_t max_count);
/* Returns the maximum number of pivots in a sequence of `distribution`. */
size_t distribution_get_max_length(const pdist_distribution *distribution);

#endif
