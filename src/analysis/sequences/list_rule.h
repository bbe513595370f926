/* Computes the probability of a pivot sequence under MSW or Kalai's rule from the signs along its
 * path alone. docs/list-rule.md has the proofs. */
#ifndef ANALYSIS_SEQUENCES_LIST_RULE_H
#define ANALYSIS_SEQUENCES_LIST_RULE_H

#include "base/memory/arena.h"

/* The signs of the reduced costs along a path. In a pivot, the leaving variable inherits the column
 * index of the entering one. */
typedef struct {
    bool is_kalai;
    uint32_t column_count;
    uint32_t length;
    /* indexed by time: the entering column, which is improving then */
    const uint32_t *entering;
    /* indexed by time, then column; no column is improving after the last pivot */
    const bool *improving;
} sign_path_t;

/* Sets `probability` to the probability of `full_path`, and subtracts the steps used from
 * `*remaining_steps`. Returns false if that reaches 0 or the context of `arena` has an error. */
bool list_rule_compute_probability(mpq_t probability, const sign_path_t *full_path, arena_t *arena,
                                   uint64_t *remaining_steps);

/* Implements list_rule_compute_probability() by tracking the list as blocks of uniformly ordered
 * columns. */
bool list_rule_compute_by_blocks(mpq_t probability, const sign_path_t *path, arena_t *arena,
                                 uint64_t *remaining_steps);
/* Implements list_rule_compute_probability() by splitting the list at its last column. `path` must
 * have at most 64 columns. */
bool list_rule_compute_by_splitting(mpq_t probability, const sign_path_t *path, arena_t *arena,
                                    uint64_t *remaining_steps);

/* Receives the bit mask of the open columns of a call, and the probability that a run follows the
 * path with this deciding call. */
typedef void deciding_call_visitor_t(uint64_t open_columns, mpq_srcptr probability,
                                     void *user_data);
/* Calls `visitor` once for each possible innermost call that contains the last two pivots of
 * `path`, which must have at least 2 pivots and at most 64 columns. Returns false if
 * `*remaining_steps` reaches 0 or the context of `arena` has an error. */
bool list_rule_visit_deciding_calls(const sign_path_t *path, deciding_call_visitor_t *visitor,
                                    void *user_data, arena_t *arena, uint64_t *remaining_steps);

#endif
