/* The probability that a run uses each edge at least once. */
#ifndef ANALYSIS_FLOWS_EDGE_PROBABILITY_H
#define ANALYSIS_FLOWS_EDGE_PROBABILITY_H

#include "engine/graph/graph.h"
#include "engine/measure/series.h"

/* Assigns IDs to edges by basis and pivot, so that an edge has the same ID in all subprograms. */
typedef struct {
    graph_t *graph;
    intern_table_t edge_ids;
    VECTOR(factor_t) edges;
} edge_index_t;

/* The series algebra in which key 0 has the probability of the runs, and key e + 1 that of the runs
 * that use edge e. Its user data is an edge_index_t, which allocates from the arena of its
 * graph. */
extern const series_algebra_t edge_probability_algebra;

#endif
