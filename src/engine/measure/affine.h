/* Measure of probability or moments for runs that can re-enter a pending call. A weight is an
 * affine form c + c1 x1 + c2 x2 + ..., where each x is an unknown and each c a series. Stops with
 * MEASURE_UNSUPPORTED if two unknowns would be multiplied. */
#ifndef ENGINE_MEASURE_AFFINE_H
#define ENGINE_MEASURE_AFFINE_H

#include "engine/measure/series.h"

typedef struct {
    measure_t base;
    series_measure_t *coefficients;
    const weight_t *zero; /* constant series 0 and 1 */
    const weight_t *one;
    VECTOR(term_t) terms; /* scratch buffer */
    VECTOR(factor_t) factors;
} affine_measure_t;

/* Initializes the measure in the arena of `coefficients`, which must use probability_algebra or
 * moments_algebra. */
void affine_init(affine_measure_t *self, series_measure_t *coefficients);
/* Returns the constant of `weight`, or NULL if `weight` is NULL. The weight of a complete pass has
 * no unknowns. */
const series_t *affine_get_constant(const weight_t *weight);

#endif
