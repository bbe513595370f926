/* The parameters of an annealing run, and the scoring of oriented polytopes. */
#ifndef SEARCH_EVALUATOR_H
#define SEARCH_EVALUATOR_H

#include "polytope/sphere.h"
#include "search/approximate_means.h"

typedef struct {
    rule_config_t choice; /* the rule; its mean must depend only on the oriented polytope */
    uint32_t row_count;   /* `row_count` and `column_count` are at least 1 */
    uint32_t column_count;
    uint32_t max_improving_count; /* a start with more improving columns is ignored */
    uint64_t step_count;
    /* use `approximate_means_t` instead of the engine; it must support the rule */
    bool is_approximate;
    /* for `anneal_program`: keep the start fixed and use `approximate_few_rows_t`, which must
     * support the rule and `row_count` */
    bool has_few_rows;
    bool has_many_rows; /* for `anneal_program`: add rows one at a time, at higher temperatures */
    /* with `has_many_rows`: search the first rows by replica exchange, which needs more steps */
    bool use_replica_exchange;
} annealing_plan_t;

/* Computes the scores of oriented polytopes. Errors are stored in `context`. */
typedef struct {
    const annealing_plan_t *plan;
    context_t *context;
    double *means;
    mpq_t *exact_means;
    approximate_means_t *approximation;
    polytope_t *polytope_buffer;
} evaluator_t;

/* Initializes `self` for up to `SPHERE_MAX_VERTICES` vertices. Returns false on failure; call
 * `evaluator_clear` in either case. */
bool evaluator_init(evaluator_t *self, const annealing_plan_t *plan, arena_t *arena);
void evaluator_clear(evaluator_t *self);

typedef struct {
    uint32_t start;  /* the admissible start with the largest mean */
    double max_mean; /* the mean from `start` */
    double score;
} orientation_score_t;

/* Returns the score of `sphere` with the orientation `outgoing`. */
orientation_score_t evaluator_score_sphere(evaluator_t *self, const dual_sphere_t *sphere,
                                           const edge_set_t *outgoing);
/* Returns the score of `polytope`, whose neighbours must be set. Unless `plan->is_approximate`, its
 * size must satisfy `sphere_supports_size`. */
orientation_score_t evaluator_score_polytope(evaluator_t *self, const polytope_t *polytope);

#endif
