/* A bounded list of the items with the highest scores. Its final contents do not depend on the
 * insertion order, so each thread or shard can keep its own list. */
#ifndef BASE_TOP_K_LIST_H
#define BASE_TOP_K_LIST_H

#include "base/error.h"

/* Orders items with equal scores, like a qsort comparator. Returns 0 only for identical items. */
typedef int item_comparator_t(const void *a, const void *b, const void *user_data);

/* Items are sorted by descending score. To initialize, set `item_size`, `compare_items` and
 * `user_data`, and zero the other fields; the capacity is then 0. */
typedef struct {
    size_t item_size;
    item_comparator_t *compare_items;
    const void *user_data;
    size_t capacity; /* Maximum number of items. */
    size_t count;
    char *items;
    mpq_t *scores;
} top_k_list_t;

/* Grows `list` to `capacity` items, which must exceed its current capacity. Returns false if out of
 * memory. */
bool top_k_list_reserve(top_k_list_t *list, size_t capacity, pdist_error *error);
void top_k_list_clear(top_k_list_t *list);

static inline void *top_k_list_get_item(const top_k_list_t *list, size_t index)
{
    return list->items + index * list->item_size;
}

/* Returns the stored copy of `item`, or NULL if there is none. */
void *top_k_list_find_item(const top_k_list_t *list, const void *item);
/* Inserts a copy of `item`, which must not be in `list`. If `list` is full, discards the
 * lower-ranked of `item` and the last item. */
void top_k_list_insert_item(top_k_list_t *list, const void *item, mpq_srcptr score);

/* Returns the minimum score that an item needs to be inserted, or NULL if `list` is not full. */
static inline mpq_srcptr top_k_list_get_min_score(const top_k_list_t *list)
{
    return list->count == list->capacity ? list->scores[list->capacity - 1] : NULL;
}

#endif
