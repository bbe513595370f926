#include "analysis/sequences/sequence_list.h"

#include "analysis/sequences/count_estimate.h"
#include "analysis/series_pass.h"
#include "engine/measure/counts.h"

#include <stdlib.h>
#include <string.h>

/* A sequence costs about 20 steps and 250 bytes. These constants are below the cost of any list, so
 * a feasible enumeration is rejected only if the estimate is far too high. */
enum {
    MIN_STEPS_PER_SEQUENCE = 2,
    MIN_BYTES_PER_SEQUENCE = 128
};

/* Returns whether the program is so small that enumeration takes no longer than estimating the
 * sequence count. */
static bool is_small_program(const workspace_t *workspace)
{
    enum {
        MAX_VARIABLES = 8
    };
    return workspace->graph.last_variable <= MAX_VARIABLES &&
           analysis_never_revisits_basis(&workspace->analysis);
}

static bool has_too_many_sequences(workspace_t *workspace, resource_limits_t limits)
{
    const size_t max_bytes = workspace->context.budget->max_bytes;
    uint64_t max_count = limits.step_limit / MIN_STEPS_PER_SEQUENCE;
    if (max_bytes && max_bytes / MIN_BYTES_PER_SEQUENCE < max_count)
        max_count = max_bytes / MIN_BYTES_PER_SEQUENCE;
    if (max_count > UINT32_MAX)
        max_count = UINT32_MAX; /* the capacity of a sequence store */
    const resource_limits_t default_limits = resource_limits_compute(&workspace->context, 0);
    return count_estimate_exceeds_limit(
        workspace, (uint32_t)max_count,
        default_limits.max_context_bytes < limits.max_context_bytes ? default_limits : limits);
}

void sequence_list_set_probabilities(sequence_list_t *list, const series_t *probabilities)
{
    series_t *copy =
        probabilities ? arena_alloc(&list->store.arena, series_get_size(probabilities)) : NULL;
    list->probabilities = copy ? memcpy(copy, probabilities, series_get_size(probabilities)) : NULL;
    if (!copy)
        arena_clear(&list->store.arena);
}

measure_state_t sequence_list_enumerate(sequence_list_t *list, workspace_t *workspace,
                                        resource_limits_t limits)
{
    sequences_init(&list->store, &workspace->context);
    list->probabilities = NULL;
    if (!is_small_program(workspace) && has_too_many_sequences(workspace, limits))
        return MEASURE_TOO_LARGE;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &sequences_algebra, &list->store);
    pass.measure.limits = limits;
    const series_t *probabilities = series_pass_run(&pass, workspace, NULL);
    sequence_list_set_probabilities(
        list, probabilities && series_assert_total(probabilities, &workspace->context)
                  ? probabilities
                  : NULL);
    return series_pass_clear(&pass);
}

pdist_stats *sequence_list_compute_stats(const sequence_list_t *list, workspace_t *workspace)
{
    const sequence_store_t *store = &list->store;
    uint32_t *lengths =
        allocate_zeroed(store->cells.count, sizeof *lengths, &workspace->context.error);
    if (!lengths)
        return NULL;
    for (size_t k = 1; k < store->cells.count; k++) /* a tail has a lower index than its sequence */
        lengths[k] = lengths[store->cells.items[k].tail] + 1;
    series_pass_t pass;
    series_pass_init(&pass, workspace, &lengths_algebra, NULL);
    const series_t *length_series = series_remap_keys(&pass.measure, list->probabilities, lengths);
    pdist_stats *stats =
        length_series ? stats_create_from_lengths(length_series, &workspace->context) : NULL;
    series_pass_clear(&pass);
    free(lengths);
    return stats;
}

static int compare_ranked(const void *left, const void *right)
{
    const ranked_sequence_t *a = left, *b = right;
    int order = mpz_cmp(b->rank, a->rank);
    return order ? order : sequences_compare(a->store, a->sequence, b->sequence);
}

void ranked_sequences_sort(ranked_sequence_t *items, size_t count)
{
    qsort(items, count, sizeof *items, compare_ranked);
}
