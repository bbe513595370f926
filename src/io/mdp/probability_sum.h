/* Sums the probabilities of one action, and classifies a sum that differs from 1 by rounding error.
 * The .mdp reader and the Python array readers share it. See docs/processes.md. */
#ifndef IO_MDP_PROBABILITY_SUM_H
#define IO_MDP_PROBABILITY_SUM_H

#include "io/scan/text.h"

/* A float is a decimal with six or more decimal places; a short decimal has two to five. */
typedef struct {
    mpq_t total;
    uint64_t float_error;    /* the sum of the floats' units in the last place, in 10^-12 */
    uint64_t short_error;    /* the sum of the short decimals' units in the last place, in 10^-12 */
    uint64_t min_short_unit; /* the least unit in the last place of a short decimal, or 0 */
    uint64_t one_place_count; /* nonzero decimals such as 0.2, which may be 0.20 without its zero */
    bool has_float;
} probability_sum_t;

typedef enum {
    SUM_EXACT,     /* at most 1; the remainder is the termination probability */
    SUM_NORMALIZE, /* 1 up to floating-point error: divide each probability by the total */
    SUM_AMBIGUOUS, /* within the rounding error of its short decimals of 1 */
    SUM_TOO_LARGE  /* above 1 by more than any rounding error */
} probability_sum_kind_t;

void probability_sum_init(probability_sum_t *sum);
void probability_sum_reset(probability_sum_t *sum);
void probability_sum_clear(probability_sum_t *sum);
/* Adds `value`, which was parsed from `text`. Returns whether `text` is a short decimal. */
bool probability_sum_add(probability_sum_t *sum, mpq_srcptr value, span_t text);
/* Returns how the probabilities in `sum` must be interpreted. */
probability_sum_kind_t probability_sum_classify(const probability_sum_t *sum);

#endif
