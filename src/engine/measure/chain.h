/* Measure that records the Markov chain of a rule that counts one event and then calls itself. The
 * length distribution follows by pushing probability forward one event at a time, which needs no
 * polynomial per state.
 *
 * A weight is a node of the chain: an outcome of a call. The measure stops with MEASURE_UNSUPPORTED
 * on any other kind of rule, and if the probabilities have no common one-word denominator. */
#ifndef ENGINE_MEASURE_CHAIN_H
#define ENGINE_MEASURE_CHAIN_H

#include "engine/measure/series.h"

typedef struct {
    uint64_t numerator; /* over the denominator of the source node */
    uint32_t target;
} chain_edge_t;

typedef struct {
    uint64_t denominator;
    size_t first_edge;
    uint32_t edge_count;
    uint32_t slot; /* index in the last level that contained the node */
} chain_node_t;

typedef struct {
    measure_t base;
    series_measure_t *series;
    uint64_t extra_steps_per_edge;
    uint64_t denominator; /* a multiple of each node's denominator */
    VECTOR(chain_node_t) nodes;
    VECTOR(chain_edge_t) edges;
} chain_measure_t;

/* Initializes the measure in `arena`; there is no clear function. `series` provides the limits and
 * receives the distribution. Each edge increases its step limit by `extra_steps_per_edge`. */
void chain_init(chain_measure_t *self, arena_t *arena, series_measure_t *series,
                uint64_t extra_steps_per_edge);
/* Returns the length distribution of the runs whose weight is `root`, as a series of
 * lengths_algebra. Returns NULL on failure, or if `self->series` stops. */
const series_t *chain_compute_lengths(chain_measure_t *self, const weight_t *root);

#endif
