#include "base/top_k_list.h"

#include "base/numbers/rationals.h"

#include <stdlib.h>
#include <string.h>

bool top_k_list_reserve(top_k_list_t *list, size_t capacity, pdist_error *error)
{
    char *items = realloc(list->items, capacity * list->item_size);
    if (!items)
        return FAIL_MEMORY(error);
    list->items = items;
    mpq_t *scores = realloc(list->scores, capacity * sizeof *scores);
    if (!scores)
        return FAIL_MEMORY(error);
    for (list->scores = scores; list->capacity < capacity; list->capacity++)
        mpq_init(scores[list->capacity]);
    return true;
}

void top_k_list_clear(top_k_list_t *list)
{
    free(list->items);
    rationals_free(list->scores, list->capacity);
}

void *top_k_list_find_item(const top_k_list_t *list, const void *item)
{
    for (size_t index = 0; index < list->count; index++)
        if (list->compare_items(item, top_k_list_get_item(list, index), list->user_data) == 0)
            return top_k_list_get_item(list, index);
    return NULL;
}

static bool is_ranked_before(const top_k_list_t *list, size_t index, const void *item,
                             mpq_srcptr score)
{
    const int order = mpq_cmp(score, list->scores[index]);
    return order ? order > 0
                 : list->compare_items(item, top_k_list_get_item(list, index), list->user_data) < 0;
}

void top_k_list_insert_item(top_k_list_t *list, const void *item, mpq_srcptr score)
{
    if (list->count < list->capacity)
        list->count++;
    else if (!is_ranked_before(list, list->capacity - 1, item, score))
        return;
    size_t index = list->count - 1;
    for (; index > 0 && is_ranked_before(list, index - 1, item, score); index--) {
        memcpy(top_k_list_get_item(list, index), top_k_list_get_item(list, index - 1),
               list->item_size);
        mpq_swap(list->scores[index], list->scores[index - 1]);
    }
    memcpy(top_k_list_get_item(list, index), item, list->item_size);
    mpq_set(list->scores[index], score);
}
