/* The bases that several rules reach, and each rule's probability of using each edge between
 * them. */
#ifndef ANALYSIS_FLOWS_FLOWS_H
#define ANALYSIS_FLOWS_FLOWS_H

#include "analysis/analysis_group.h"
#include "analysis/result.h"

typedef struct {
    const pdist_var *basis; /* in ascending order */
    size_t basis_size;
    uint32_t start_mask; /* bit (k mod 32) is set if rule k starts at this node */
    /* the values of the input dictionary's columns; requires FLOWS_WITH_POINTS */
    mpq_t *column_values;
    mpq_t objective_value; /* in the user's objective sense; requires ORACLE_NUMBERS */
    uint32_t input_index;  /* the vertex in the input; requires ORACLE_EDGES */
} flow_node_t;

typedef struct {
    uint32_t from_node;
    uint32_t to_node;
    pdist_step step;
    mpq_t *probabilities; /* indexed by rule */
} flow_edge_t;

typedef enum {
    FLOWS_WITH_POINTS = 1 << 0, /* the program must have numbers */
    FLOWS_WITH_UNUSED = 1 << 1  /* include all feasible bases and the edges between them */
} flow_option_t;

/* It must not be moved. */
typedef struct {
    analysis_group_t group;
    context_t context;
    arena_t arena;
    size_t rule_count;
    uint32_t column_count;  /* the length of each node's `column_values` */
    pdist_result **results; /* indexed by rule; a rule without a start uses no edge */
    intern_table_t node_ids;
    intern_table_t edge_ids;
    VECTOR(flow_node_t) nodes; /* sorted by basis */
    /* sorted by endpoints, so the order is independent of the engine */
    VECTOR(flow_edge_t) edges;
} flow_graph_t;

/* Builds the flow graph of `analyses`. `options` is a bit mask of flow_option_t. Returns false and
 * sets `error` on failure. Call flows_clear() in either case. */
bool flows_compute(flow_graph_t *flows, const pdist_analysis *const *analyses,
                   size_t analysis_count, uint32_t options, pdist_error *error);
void flows_clear(flow_graph_t *flows);
bool flow_edge_has_different_probabilities(const flow_graph_t *flows, const flow_edge_t *edge);
bool flow_edge_is_used(const flow_graph_t *flows, const flow_edge_t *edge);

/* Retains only the edges that some rule uses with probability at least `threshold`, their
 * endpoints, and the start nodes. Returns false and sets `error` on failure. */
bool flows_drop_rare_edges(flow_graph_t *flows, mpq_srcptr threshold, pdist_error *error);

#endif
