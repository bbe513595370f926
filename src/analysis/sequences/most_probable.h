/* Finds the most probable sequences of a rule without enumerating the others. */
#ifndef ANALYSIS_SEQUENCES_MOST_PROBABLE_H
#define ANALYSIS_SEQUENCES_MOST_PROBABLE_H

#include "analysis/sequences/candidate_list.h"

typedef enum {
    TOP_SAMPLED,  /* too many calls to evaluate; the sequences come from sampled runs */
    TOP_SEARCHED, /* the best sequences found within the step limit */
    TOP_PROVED    /* no other sequence is more probable than the last */
} top_quality_t;

/* Fills the empty `list` with the `top_count` most probable sequences, or with all if there are
 * fewer, and returns the quality of the result. Only the memory and time limits of `limits`
 * apply. */
top_quality_t most_probable_find_sequences(candidate_list_t *list, size_t top_count,
                                           resource_limits_t limits);

#endif
