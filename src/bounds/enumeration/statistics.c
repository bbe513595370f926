#include "bounds/enumeration/statistics.h"

#include <string.h>

/* Capacities of the list of Holt-Klee orientations, which refutation and the witness search process
 * in order. */
enum {
    SMALL_LIST_CAPACITY = 8,
    LARGE_LIST_CAPACITY = 256
};

oriented_start_t oriented_start_create(uint32_t sphere_index, const dual_sphere_t *sphere,
                                       const edge_set_t *outgoing, uint32_t start)
{
    oriented_start_t entry = {.sphere_index = sphere_index, .start = start};
    memcpy(entry.outgoing, outgoing, sphere->vertex_count * sizeof *outgoing);
    sphere_extract_reachable(entry.reachable_outgoing, sphere, outgoing, start);
    return entry;
}

static int compare_reachable_subgraphs(const void *left, const void *right, const void *unused)
{
    (void)unused;
    const oriented_start_t *a = left, *b = right;
    if (a->sphere_index != b->sphere_index)
        return compare_u64(a->sphere_index, b->sphere_index);
    return a->start != b->start
               ? compare_u64(a->start, b->start)
               : memcmp(a->reachable_outgoing, b->reachable_outgoing, sizeof a->reachable_outgoing);
}

bool statistics_init(enumeration_statistics_t *statistics, uint32_t dimension, pdist_error *error)
{
    const top_k_list_t empty = {.item_size = sizeof(oriented_start_t),
                                .compare_items = compare_reachable_subgraphs};
    *statistics = (enumeration_statistics_t){.worst = {empty, empty}};
    return top_k_list_reserve(&statistics->worst[ORIENTATIONS_ALL], 1, error) &&
           top_k_list_reserve(&statistics->worst[ORIENTATIONS_HOLT_KLEE],
                              dimension <= MAX_ALWAYS_REALIZABLE_DIMENSION ? SMALL_LIST_CAPACITY
                                                                           : LARGE_LIST_CAPACITY,
                              error);
}

void statistics_clear(enumeration_statistics_t *statistics)
{
    for (size_t orientation_class = 0; orientation_class < ORIENTATION_CLASS_COUNT;
         orientation_class++)
        top_k_list_clear(&statistics->worst[orientation_class]);
}

void statistics_merge(enumeration_statistics_t *total, const enumeration_statistics_t *partial)
{
    total->orientation_count += partial->orientation_count;
    for (orientation_class_t orientation_class = ORIENTATIONS_ALL;
         orientation_class < ORIENTATION_CLASS_COUNT; orientation_class++) {
        const top_k_list_t *source_list = &partial->worst[orientation_class];
        for (size_t i = 0; i < source_list->count; i++)
            statistics_insert_entry(total, orientation_class, top_k_list_get_item(source_list, i),
                                    source_list->scores[i]);
    }
}

/* Returns whether `existing` is non-NULL and represents `entry`. Among orientations with the same
 * reachable subgraph, the lexicographically smallest is the representative. */
static bool is_representative_of(const oriented_start_t *existing, const oriented_start_t *entry)
{
    return existing && memcmp(existing->outgoing, entry->outgoing, sizeof entry->outgoing) <= 0;
}

bool statistics_has_entry(const enumeration_statistics_t *statistics,
                          orientation_class_t orientation_class, const oriented_start_t *entry)
{
    return is_representative_of(top_k_list_find_item(&statistics->worst[orientation_class], entry),
                                entry);
}

void statistics_insert_entry(enumeration_statistics_t *statistics,
                             orientation_class_t orientation_class, const oriented_start_t *entry,
                             mpq_srcptr mean)
{
    oriented_start_t *existing = top_k_list_find_item(&statistics->worst[orientation_class], entry);
    if (!existing)
        top_k_list_insert_item(&statistics->worst[orientation_class], entry, mean);
    else if (!is_representative_of(existing, entry))
        *existing = *entry;
}
