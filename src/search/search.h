/* Searches for a program on which rules differ or on which runs are long.
 *
 * Each candidate depends only on the seed and its ID. Threads and shards may therefore partition
 * the candidates in any way, and a shard needs to output only the IDs of its best candidates. */
#ifndef SEARCH_SEARCH_H
#define SEARCH_SEARCH_H

#include "analysis/analysis.h"
#include "engine/measure/fingerprint.h"
#include "search/cube_orientations.h"
#include "search/top_list.h"

typedef enum {
    GOAL_DIFFER,
    GOAL_GAP,
    GOAL_FIRST_SLOWER,
    GOAL_SECOND_SLOWER,
    GOAL_MEAN,
    GOAL_MAX
} search_goal_t;

static inline size_t search_goal_get_rule_count(search_goal_t goal)
{
    return goal == GOAL_MEAN || goal == GOAL_MAX ? 1 : 2;
}

enum {
    SEARCH_MAX_DIMENSION = 40
};

typedef struct {
    rule_config_t rules[2];
    size_t rule_count;
    search_goal_t goal;
    bool use_cubes; /* enumerate all cube orientations and starts instead of random programs */
    /* with `use_cubes`: only orientations that satisfy the Holt-Klee condition */
    bool only_holt_klee;
    uint32_t row_count;
    uint32_t column_count;
    uint32_t entry_range;
    bool accept_any_program;
    uint64_t seed;
    pdist_event counted_event;
    bool use_annealing;       /* each candidate is the result of one annealing run */
    uint64_t candidate_count; /* set by `search_init` if `use_cubes` */
    uint32_t thread_count;
} search_plan_t;

/* The state of a search. It must not be moved. Errors are stored in `context`. */
typedef struct {
    search_plan_t plan;
    context_t context;
    arena_t arena;
    orientation_list_t cubes;
    fingerprint_key_t fingerprint_key;
    name_table_t *names;
    top_k_list_t
        top_lists[TOP_LIST_COUNT]; /* candidate IDs by score; the lower ID comes first on a tie */
} search_t;

/* Returns whether annealing supports the goal, rule and size of `plan`; sets `error` if not. */
bool search_can_anneal(const search_plan_t *plan, pdist_error *error);
/* Initializes `search`. Returns false on failure; call `search_clear` in either case. */
bool search_init(search_t *search, const search_plan_t *plan, budget_t *budget);
void search_clear(search_t *search);
/* Evaluates the candidates whose ID modulo `shard_count` is `shard_index`. Returns false on
 * failure. */
bool search_scan_candidates(search_t *search, uint64_t shard_index, uint64_t shard_count);
/* Evaluates the candidate `candidate_id` from a shard's result. Returns false on failure. */
bool search_evaluate_candidate(search_t *search, uint64_t candidate_id);
/* Returns the best candidate after hill climbing and minimization, or NULL on failure.
 * `search->top_lists[0]` must not be empty. */
pdist_program *search_refine_best(search_t *search);

#endif
