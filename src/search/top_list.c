#include "search/top_list.h"

#include "base/numbers/bits.h"

static int compare_candidate_ids(const void *a, const void *b, const void *unused)
{
    (void)unused;
    return compare_u64(*(const uint64_t *)a, *(const uint64_t *)b);
}

bool top_list_init_all(top_k_list_t *top_lists, pdist_error *error)
{
    for (size_t list_index = 0; list_index < TOP_LIST_COUNT; list_index++) {
        top_lists[list_index] =
            (top_k_list_t){.item_size = sizeof(uint64_t), .compare_items = compare_candidate_ids};
        if (!top_k_list_reserve(&top_lists[list_index], TOP_LIST_CAPACITY, error))
            return false;
    }
    return true;
}

void top_list_clear_all(top_k_list_t *top_lists)
{
    for (size_t list_index = 0; list_index < TOP_LIST_COUNT; list_index++)
        top_k_list_clear(&top_lists[list_index]);
}

void top_list_insert_candidate(top_k_list_t *top_list, uint64_t candidate_id, mpq_srcptr score)
{
    if (!top_k_list_find_item(top_list, &candidate_id))
        top_k_list_insert_item(top_list, &candidate_id, score);
}
