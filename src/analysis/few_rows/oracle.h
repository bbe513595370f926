/* The exact signs at one basis, as the few-rows method reads them. Its terms are those of a simplex
 * rule. For `basis-pivot` and `seidel` they are dual: the "basic" variables are the tight
 * constraints, which are the columns of the dictionary, and an "improving" variable is a violated
 * row. */
#ifndef ANALYSIS_FEW_ROWS_ORACLE_H
#define ANALYSIS_FEW_ROWS_ORACLE_H

#include "analysis/workspace.h"

typedef struct {
    pdist_var entering;
    pdist_var
        leaving;  /* equals `entering` if no pivot leaves the fixed columns of `seidel` tight */
    bool is_tied; /* whether the ratio test was tied */
    bool enters_at_upper; /* whether `entering` becomes tight at the upper bound of the box */
} oracle_edge_t;

/* One thread's oracle. It must not be moved. A basis is given by its `key`: the bitset of its basic
 * variables, followed for `basis-pivot` and `seidel` by that of the variables at their upper
 * bounds, and for `seidel` by that of the fixed columns. */
typedef struct {
    pdist_run run; /* for the dual rules; first, so that a procedure finds the oracle */
    workspace_t workspace;
    size_t width; /* of a bitset, in words */
    pdist_var *variables;
    oracle_edge_t *edges;
    size_t edge_count;
    uint64_t *corner_key; /* the output of find_best_corner */
    pdist_set fixed;      /* the fixed columns of the current key */
    bool is_seidel;
    bool is_generic; /* whether the last basis satisfies the preconditions */
} oracle_t;

/* Call oracle_clear even if it returns false. Failures are recorded in the workspace's context. */
bool oracle_init(oracle_t *oracle, const pdist_analysis *analysis);
/* Returns false and sets `error` if the context has an error. */
bool oracle_clear(oracle_t *oracle, pdist_error *error);
/* Sets the zeroed `key` to the basis at which the rule starts. */
void oracle_get_start(uint64_t *key, oracle_t *oracle);
/* Replaces `key` by the basis after the pivot `edge`. */
void oracle_apply_edge(uint64_t *key, const oracle_t *oracle, const oracle_edge_t *edge);
/* For `seidel`: replaces `key`, the start of a call, by the start of the inner call that fixes
 * `row`, at its upper bound if `is_at_upper`. Returns false on failure, and if `row` is constant in
 * the call. */
bool oracle_fix_row(uint64_t *key, oracle_t *oracle, pdist_var row, bool is_at_upper);
/* Sets `oracle->edges` to the improving edges of the basis `key`, in no fixed order. `neighbor_key`
 * is a basis close to it. Returns false on failure, and if a reduced cost is zero or an improving
 * column is unbounded. */
bool oracle_list_edges(oracle_t *oracle, const uint64_t *key, const uint64_t *neighbor_key);
/* Returns the nonbasic variables of the dictionary of `key`, as a set of `bases`. */
pdist_set oracle_get_nonbasis(oracle_t *oracle, const graph_t *graph, const uint64_t *key);

#endif
