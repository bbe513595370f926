/* Caches the executions of a rule on one sphere as decision trees.
 *
 * A state is a call: a procedure, a vertex and a set. Its decision tree describes the behaviour of
 * the procedure. The tree branches at each random choice and at each query that depends on the
 * orientation: the outgoing edges of a vertex, or the vertex that a call returns. It contains only
 * the recorded branches, which are valid for every orientation. */
#ifndef BOUNDS_ENUMERATION_DECISION_TREE_H
#define BOUNDS_ENUMERATION_DECISION_TREE_H

#include "polytope/oriented_program.h"

enum {
    PROBABILITY_BITS = 28,
    DECISION_MAX_CHOICES = 64 /* per replay */
};

typedef enum {
    DECISION_UNRECORDED,
    DECISION_CHOICE,    /* `operand` is the branch count */
    DECISION_EDGES,     /* `operand` is a vertex; one branch per set of outgoing edges */
    DECISION_CALL,      /* `operand` is a state; one branch per vertex that it may return */
    DECISION_TAIL_CALL, /* `operand` is a state whose result is returned without inspection */
    DECISION_RETURN     /* `operand` is the returned vertex */
} decision_kind_t;

typedef struct decision_node {
    uint8_t kind;
    uint8_t pivot_count; /* pivots since the parent node */
    uint16_t operand;
    /* for a branch of a choice; in units of 2^-`PROBABILITY_BITS`, rounded up */
    uint32_t probability;
    struct decision_node *branches;
} decision_node_t;

/* The end vertex and mean of a state in the current orientation; 0 if not yet computed. */
typedef uint64_t state_result_t;

enum {
    RESULT_END_BITS = 8 /* the low bits store the end vertex + 1, and the high bits the mean */
};

static inline uint32_t state_result_get_end_vertex(state_result_t result)
{
    return (uint32_t)(result & ((1 << RESULT_END_BITS) - 1)) - 1;
}

typedef struct {
    pdist_procedure *procedure;
    uint64_t fixed;
} state_key_t;

typedef struct {
    oriented_program_t *oriented;
    arena_t *arena;
    uint32_t stride; /* the states of vertex v start at index v * `stride` */
    uint32_t state_counts[VERTEX_SET_SIZE];
    state_key_t *keys; /* `keys`, `trees` and `results` are indexed by state */
    decision_node_t *trees;
    state_result_t *results;
} decision_forest_t;

/* Initializes `forest` with one state per vertex, the rule's top-level call. Returns false if
 * allocation fails. */
bool decision_forest_init(decision_forest_t *forest, oriented_program_t *oriented, arena_t *arena);

typedef enum {
    RECORDING_OK,
    RECORDING_NEEDS_RESULT, /* retry once the result of `required_state` is known */
    /* The rule uses tags, repeats rounds or has too many states, or the context has an error. */
    RECORDING_UNSUPPORTED
} recording_status_t;

/* The branch indices to follow at the first `count` choices, in reverse order. */
typedef struct {
    uint32_t count;
    uint16_t branches[DECISION_MAX_CHOICES];
} choice_path_t;

/* Replays `state` along `path` in the orientation `outgoing`, and adds the new nodes to its tree.
 * Sets `*required_state` if it returns `RECORDING_NEEDS_RESULT`. */
recording_status_t decision_forest_record_state(uint32_t *required_state, decision_forest_t *forest,
                                                uint32_t state, const edge_set_t *outgoing,
                                                choice_path_t path);

#endif
