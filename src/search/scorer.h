/* Generates the candidates of a search and scores them by its goal. */
#ifndef SEARCH_SCORER_H
#define SEARCH_SCORER_H

#include "search/search.h"

/* The per-thread state for scoring candidates. */
typedef struct {
    const search_t *search;
    context_t context;
    pdist_program program;
    mpq_t statistics[2]; /* for each rule: the mean, or the maximum run length for `GOAL_MAX` */
    mpq_t score;
} scorer_t;

void scorer_init(scorer_t *scorer, const search_t *search);
void scorer_clear(scorer_t *scorer);
/* Generates candidate `candidate_id` in `scorer->program`. Returns false on failure or if annealing
 * produces no program. */
bool scorer_load_candidate(scorer_t *scorer, uint64_t candidate_id);
/* Loads an arbitrary program of the planned kind and size, without annealing. */
bool scorer_load_placeholder(scorer_t *scorer);
/* Scores the loaded program. Returns false on failure, or if the program is excluded, does not
 * satisfy the goal or scores below `min_score`, which may be NULL. */
bool scorer_evaluate_candidate(scorer_t *scorer, mpq_srcptr min_score);

#endif
