/* Measure of the mean event count and, optionally, its spread.
 *
 * If each call has one outcome, a mean is an integer over the denominator of an epoch, and a
 * variance an integer over the square of one. Most calls stay in the small epochs, where these
 * values occupy a few bytes and are summed in machine words. */
#ifndef ENGINE_MEASURE_MEAN_H
#define ENGINE_MEASURE_MEAN_H

#include "engine/measure/epochs.h"
#include "engine/measure/extremes.h"
#include "engine/measure/partial_mean.h"

/* The first two modes stop with MEASURE_UNSUPPORTED if a call has several outcomes. */
typedef enum {
    MEAN_ONLY,
    MEAN_WITH_SPREAD,
    MEAN_PER_OUTCOME /* uses the weights of partial_mean.h */
} mean_mode_t;

typedef struct {
    mpq_ptr variance;
    extremes_t *range;
} spread_t;

typedef struct {
    measure_t base;
    mean_mode_t mode;
    uint64_t remaining_sums; /* When exhausted, the measure stops with MEASURE_TOO_LARGE. */
    epoch_chain_t epochs;
    mpz_t total;
    mpz_t partial;
    mpz_t operand;
    partial_mean_scratch_t scratch; /* initialized only for MEAN_PER_OUTCOME */
} mean_measure_t;

bool mean_init(mean_measure_t *self, arena_t *arena, mean_mode_t mode);
void mean_clear(mean_measure_t *self);
/* Decodes `weight` into `mean` and `spread`. `spread` must be NULL unless the mode is
 * MEAN_WITH_SPREAD. */
void mean_get_value(mpq_t mean, const spread_t *spread, const mean_measure_t *self,
                    const weight_t *weight);

#endif
