/* A trie of logged runs. Its size depends only on the distinct runs. */
#ifndef ANALYSIS_VERIFY_RUN_TRIE_H
#define ANALYSIS_VERIFY_RUN_TRIE_H

#include "analysis/explain/next_pivots.h"

/* A prefix of at least one run. Node 0 is the empty prefix, and a parent precedes its children. */
typedef struct {
    uint32_t parent;
    pdist_step step;       /* the last pivot, or NO_STEP for the end of a run */
    uint32_t length;       /* the number of steps from node 0 */
    uint32_t first_child;  /* 0 if there is none */
    uint32_t next_sibling; /* 0 if there is none */
    uint64_t run_count;
    uint64_t first_line; /* of the first run with this prefix */
} trie_node_t;

typedef struct {
    intern_table_t edges; /* maps (parent, step) to the child's index minus 1 */
    VECTOR(trie_node_t) nodes;
} run_trie_t;

/* Initializes an empty `trie` in `arena`; there is no clear function. Returns false on failure. */
bool run_trie_init(run_trie_t *trie, arena_t *arena);
/* Adds `run`, which was read from `line`. Returns false on failure. */
bool run_trie_add_run(run_trie_t *trie, pivot_prefix_t run, uint64_t line);
/* Returns the number of runs that continue the prefix `node` with `step`, and sets `*child` to
 * their node if there are any. */
uint64_t run_trie_count_continuations(uint32_t *child, const run_trie_t *trie, uint32_t node,
                                      pdist_step step);
/* Writes the steps of `node` to `steps`, which must have capacity for its length. */
pivot_prefix_t run_trie_get_prefix(pdist_step *steps, const run_trie_t *trie, uint32_t node);

#endif
