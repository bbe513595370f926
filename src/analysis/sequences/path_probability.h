/* Computes the exact probability of a pivot sequence: with the list rule where it applies, and with
 * the engine otherwise. */
#ifndef ANALYSIS_SEQUENCES_PATH_PROBABILITY_H
#define ANALYSIS_SEQUENCES_PATH_PROBABILITY_H

#include "analysis/sequences/list_rule.h"
#include "analysis/workspace.h"

typedef struct {
    const pdist_step *steps;
    uint32_t length;
} pivot_prefix_t;

/* Sets `probability` to the probability that a run begins with `pivots`, and subtracts the steps
 * used from `*remaining_steps`. Returns false on failure or if that reaches 0. */
bool path_probability_compute_prefix(mpq_t probability, workspace_t *workspace,
                                     pivot_prefix_t pivots, uint64_t *remaining_steps);
/* Sets `probability` to the probability that a run consists of exactly `pivots`, and subtracts the
 * steps used from `*remaining_steps`. Returns false on failure or if that reaches 0. */
bool path_probability_compute_sequence(mpq_t probability, workspace_t *workspace,
                                       pivot_prefix_t pivots, uint64_t *remaining_steps);

/* Records in `path` the signs along `pivots`, a nonempty prefix of a run of a list rule. Returns
 * false on failure, or if a basis before the last pivot has an unbounded column. */
bool path_probability_trace_prefix(sign_path_t *path, workspace_t *workspace, pivot_prefix_t pivots,
                                   arena_t *arena);

/* Returns whether `analysis` runs MSW or Kalai's rule with lexicographic ties and cannot cycle. The
 * rule is then equivalent to the list rule until it encounters an unbounded column. */
bool is_list_rule(const pdist_analysis *analysis);
/* Returns whether `a` and `b` are both list rules and have the same start. */
bool are_list_rules(const pdist_analysis *a, const pdist_analysis *b);

/* Returns the pivot along `edge` as the rule reports it: a dual rule swaps the leaving and entering
 * variables. */
static inline pdist_step edge_get_step(const workspace_t *workspace, const graph_edge_t *edge)
{
    return workspace->analysis.rule_config.is_dual ? (pdist_step){edge->entering, edge->leaving}
                                                   : (pdist_step){edge->leaving, edge->entering};
}

static inline uint32_t vertex_get_edge_count(const graph_t *graph, uint32_t vertex)
{
    const graph_vertex_t *vertex_data = graph_get_vertex(graph, vertex);
    return set_get_size(graph_make_set(graph, vertex_data->improving)) -
           set_get_size(graph_make_set(graph, vertex_data->unbounded));
}

/* Returns the edge of `vertex` whose reported pivot is `step`, or NULL if there is none. */
graph_edge_t *vertex_find_edge(const workspace_t *workspace, uint32_t vertex, pdist_step step);

#endif
