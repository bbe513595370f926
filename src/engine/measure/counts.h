/* Series algebras for the event count X of a run. They use no `user_data`. */
#ifndef ENGINE_MEASURE_COUNTS_H
#define ENGINE_MEASURE_COUNTS_H

#include "engine/measure/series.h"

/* Uses only key 0, the probability. */
extern const series_algebra_t probability_algebra;
/* Keys 0, 1 and 2 are the probability, E[X] and E[X (X - 1) / 2]. */
extern const series_algebra_t moments_algebra;
/* Sets `mean` to E[X] from a moments_algebra series. Sets an error on `context` unless the
 * probability is exactly 1. */
void counts_get_mean(mpq_t mean, const series_t *moments, context_t *context);
/* Key k is the probability that X = k. Stops with MEASURE_TOO_LARGE if X can exceed 2^26. */
extern const series_algebra_t lengths_algebra;

#endif
