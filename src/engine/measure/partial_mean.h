/* The weights of the mean measure for calls with several outcomes. A weight is the probability of a
 * set of runs and their partial mean, which is the sum of probability times event count. Both are
 * integers over one denominator, and are summed in machine words unless these overflow. */
#ifndef ENGINE_MEASURE_PARTIAL_MEAN_H
#define ENGINE_MEASURE_PARTIAL_MEAN_H

#include "engine/measure/measure.h"

/* A decoded weight. `probability` and `mean` are numerators over `denominator`. */
typedef struct {
    mpz_t denominator;
    mpz_t probability;
    mpz_t mean;
} partial_mean_t;

/* Scratch space for the sums that overflow machine words. */
typedef struct {
    partial_mean_t total;
    partial_mean_t product;
    partial_mean_t factor;
    mpz_t divisor;
} partial_mean_scratch_t;

void partial_mean_init_scratch(partial_mean_scratch_t *scratch);
void partial_mean_clear_scratch(partial_mean_scratch_t *scratch);
/* Implements `sum` for `measure`, whose weights must all come from this function. */
const weight_t *partial_mean_sum_terms(measure_t *measure, partial_mean_scratch_t *scratch,
                                       const term_sum_t *term_sum);
size_t partial_mean_get_size(const weight_t *weight);
/* Decodes `weight` into `value`, whose integers must be initialized. */
void partial_mean_read_weight(partial_mean_t *value, const weight_t *weight);
/* Decodes `weight` into `mean`. Sets an error on `context` unless its probability is 1. */
void partial_mean_get_value(mpq_t mean, const weight_t *weight, context_t *context);

#endif
