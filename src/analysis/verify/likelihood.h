/* Likelihood ratios of the continuations that a log has after one prefix. Each function returns an
 * upper bound on the likelihood under the tested rule divided by that under an alternative, so its
 * reciprocal is a lower bound on an e-value. docs/methods.md has the proof. */
#ifndef ANALYSIS_VERIFY_LIKELIHOOD_H
#define ANALYSIS_VERIFY_LIKELIHOOD_H

#include "base/numbers/magnitude.h"

#include <pdist/pdist.h>

/* One continuation of a prefix: a pivot, or the end of the run. */
typedef struct {
    mpq_srcptr probability; /* under the tested rule, conditional on the prefix; positive */
    uint64_t run_count;
} observation_t;

/* Bounds the ratio of `observation` against the positive `alternative_probability`. */
magnitude_t likelihood_bound_fixed_ratio(observation_t observation,
                                         mpq_srcptr alternative_probability);
/* Bounds the ratio against the observed frequencies. It ranks deviations, and is no e-value. */
magnitude_t likelihood_bound_empirical_ratio(const observation_t *observations, size_t count);
/* Bounds the ratio against the Dirichlet mixture whose parameters are `concentration` times the
 * probabilities. The total run count plus `concentration` must be below 2^40. */
magnitude_t likelihood_bound_dirichlet_ratio(const observation_t *observations, size_t count,
                                             uint32_t concentration);

#endif
