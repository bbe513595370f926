/* Multiplication of polynomials with positive coefficients. The keys are the exponents. */
#ifndef ENGINE_MEASURE_POLYNOMIAL_H
#define ENGINE_MEASURE_POLYNOMIAL_H

#include "engine/measure/series.h"

/* Accumulators index an array by key, which limits the exponent. */
enum {
    MAX_EXPONENT = 1 << 26
};

/* Adds `left` * `right` to `out`, using the algorithm with the lower estimated cost. Counts about
 * one step per product of two small coefficients, or equivalent time. */
void polynomial_multiply(series_measure_t *self, accumulator_t *out, operand_t left,
                         operand_t right);

#endif
