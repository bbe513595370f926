/* The methods that generate witnesses for a lower bound. Each submits its results to `bound`. */
#ifndef BOUNDS_BETA_CANDIDATES_H
#define BOUNDS_BETA_CANDIDATES_H

#include "bounds/beta/lower_bound.h"
#include "bounds/enumeration/enumeration.h"

/* The running time of a search is proportional to `try_count`. */
typedef struct {
    uint64_t seed;
    uint64_t try_count;
} witness_search_settings_t;

/* Submits a polygon, a simplex and Klee-Minty cubes. */
void candidates_submit_families(lower_bound_t *bound);
/* Submits a realization of the worst Holt-Klee orientation of `enumeration` for which one is found,
 * starting at `first_index` in its list. */
void candidates_submit_realization(lower_bound_t *bound,
                                   const orientation_enumeration_t *enumeration, size_t first_index,
                                   witness_search_settings_t settings);
/* Searches for dictionaries of the cell's size, or of a smaller size if the cell is large. The
 * search is short if `has_enumeration` is set. */
void candidates_search_programs(lower_bound_t *bound, witness_search_settings_t settings,
                                bool has_enumeration);
/* Returns whether the cells `a` and `b`, without an enumeration, would run identical searches. */
bool candidates_is_same_search(const beta_parameters_t *a, const beta_parameters_t *b);
/* Searches for oriented 3-polytopes, if one could improve `bound`. */
void candidates_search_polytopes(lower_bound_t *bound, witness_search_settings_t settings);

#endif
