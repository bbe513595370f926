/* The calls of a rule, each with the tree of its choices. Calls with equal arguments are merged.
 * They are numbered in breadth-first order, and the root call has depth 1. */
#ifndef ANALYSIS_EXPLAIN_CALL_TREE_H
#define ANALYSIS_EXPLAIN_CALL_TREE_H

#include "analysis/explain/description.h"
#include "analysis/result.h"

typedef enum {
    TREE_CHOICE,  /* a branch of a random choice */
    TREE_OUTCOME, /* a branch on the outcome of the preceding call, if it has several */
    TREE_PIVOT,
    TREE_CALL,
    TREE_RETURN,
    TREE_TAIL_RETURN, /* returns the result of the preceding call, which has several outcomes */
    TREE_REPEAT
} tree_step_kind_t;

typedef struct {
    tree_step_kind_t kind;
    uint32_t level;            /* the number of branches on the path to this step within its call */
    uint32_t index;            /* the index of a branch among its siblings, or of the callee */
    bool is_first_use;         /* the first use of the callee, which is at its minimum depth */
    pdist_var chosen_variable; /* PDIST_NO_VAR if the choice is not among variables */
    pdist_step pivot;
    basis_description_t basis; /* the returned basis */
    mpq_t probability;         /* for a branch, conditional on the steps that lead to it */
} tree_step_t;

static inline bool tree_step_is_branch(const tree_step_t *step)
{
    return step->kind == TREE_CHOICE || step->kind == TREE_OUTCOME;
}

typedef struct {
    call_description_t call;
    basis_description_t basis;
    uint32_t depth;
    size_t first_step; /* index into `steps`; a call's steps are in depth-first order */
    size_t step_count; /* 0 if the call is not expanded */
} tree_call_t;

/* It must not be moved. */
typedef struct {
    budget_t local_budget;
    context_t context;
    arena_t arena;
    pdist_result *result; /* the start, the status and the ties */
    VECTOR(tree_call_t) calls;
    VECTOR(tree_step_t) steps;
    size_t expanded_count; /* the first `expanded_count` calls are expanded */
    uint32_t depth;        /* the depth of the last expanded call */
} call_tree_t;

/* Limits on expansion. A level is expanded completely or not at all, and the first level always
 * is. */
typedef struct {
    uint32_t max_depth;
    size_t max_calls;
} tree_limits_t;

/* Builds the call tree of `analysis` within `limits`. Returns false and sets `error` on failure.
 * Call call_tree_clear() in either case. */
bool call_tree_compute(call_tree_t *tree, const pdist_analysis *analysis, tree_limits_t limits,
                       pdist_error *error);
void call_tree_clear(call_tree_t *tree);

#endif
