/* Compares two list rules on all paths up to a horizon. It computes the probabilities only of the
 * paths on which Corollary 3 in docs/list-rule.md allows a difference. */
#ifndef ANALYSIS_COMPARE_PATH_SEARCH_H
#define ANALYSIS_COMPARE_PATH_SEARCH_H

#include "analysis/sequences/path_probability.h"

enum {
    MAX_PATH_LENGTH = 64
};

typedef enum {
    PATHS_AGREE,
    PATHS_DIFFER,
    PATHS_UNDECIDED /* at the step limit, at an unbounded column, or on failure */
} path_comparison_t;

/* A path from the start. Each array is indexed by time. */
typedef struct {
    pdist_step steps[MAX_PATH_LENGTH];       /* as the rule reports them */
    pdist_step graph_steps[MAX_PATH_LENGTH]; /* as in the graph, which differs for a dual rule */
    pdist_set improving[MAX_PATH_LENGTH];    /* the improving columns before the pivot */
    uint32_t vertices[MAX_PATH_LENGTH];      /* the vertex before the pivot */
} search_path_t;

typedef struct {
    workspace_t *workspaces[2];
    uint64_t remaining_steps;
    /* May be set after path_search_init. Paths through a basis with an unbounded column are then
     * ignored, so PATHS_AGREE proves nothing. */
    bool skips_unbounded;
    search_path_t path;
    /* By key of a path end: the number of further pivots within which no path can differ. */
    intern_table_t path_ends;
    VECTOR(uint8_t) agreeing_depths;
    uint64_t compared_prefix_count;
} path_search_t;

/* Initializes `self` in `arena`, for two rules that satisfy are_list_rules. */
void path_search_init(path_search_t *self, workspace_t *first, workspace_t *second, arena_t *arena,
                      uint64_t step_limit);
/* Compares the paths that begin with the prefix of `filter` and end at its horizon, which must be
 * between 1 and MAX_PATH_LENGTH. The rules must agree before that horizon. After PATHS_DIFFER,
 * `self->path.steps` has a path with different probabilities. */
path_comparison_t path_search_compare(path_search_t *self, const run_filter_t *filter);

#endif
