/* The lists of the best candidates of a search: candidate IDs, sorted by score. */
#ifndef SEARCH_TOP_LIST_H
#define SEARCH_TOP_LIST_H

#include "base/top_k_list.h"

enum {
    TOP_LIST_CAPACITY = 8,
    TOP_LIST_COUNT = 3 /* one list for the goal and, for cubes, one for each rule's statistic */
};

/* Initializes the `TOP_LIST_COUNT` lists in `top_lists`. They must be zero-initialized, so that
 * they can be cleared after a failure. Returns false if out of memory. */
bool top_list_init_all(top_k_list_t *top_lists, pdist_error *error);
void top_list_clear_all(top_k_list_t *top_lists);
/* Inserts `candidate_id` with `score`, unless `top_list` already contains it. */
void top_list_insert_candidate(top_k_list_t *top_list, uint64_t candidate_id, mpq_srcptr score);

/* Returns the candidate ID at `index` in `top_list`. */
static inline uint64_t top_list_get_candidate_id(const top_k_list_t *top_list, size_t index)
{
    return *(const uint64_t *)top_k_list_get_item(top_list, index);
}

#endif
