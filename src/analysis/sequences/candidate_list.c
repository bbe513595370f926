#include "analysis/sequences/candidate_list.h"

#include "analysis/mean/mean.h"
#include "analysis/series_pass.h"

static int compare_sequences(const void *a, const void *b, const void *store)
{
    return sequences_compare(store, *(const uint32_t *)a, *(const uint32_t *)b);
}

void candidate_list_init(candidate_list_t *list, workspace_t *workspace)
{
    *list = (candidate_list_t){.workspace = workspace,
                               .rows = {.item_size = sizeof(uint32_t),
                                        .compare_items = compare_sequences,
                                        .user_data = &list->store}};
    sequences_init(&list->store, &workspace->context);
}

void candidate_list_truncate(candidate_list_t *list, size_t max_count)
{
    while (list->rows.count > max_count)
        list->is_evaluated.items[candidate_list_get_sequence(list, --list->rows.count)] = false;
}

void candidate_list_clear(candidate_list_t *list)
{
    top_k_list_clear(&list->rows);
    arena_clear(&list->store.arena);
}

static bool compute_probability(mpq_t probability, candidate_list_t *list, uint32_t sequence,
                                bool is_exact)
{
    const size_t length = sequences_get_steps(NULL, 0, &list->store, sequence);
    if (context_has_error(&list->workspace->context) ||
        !VECTOR_RESERVE(&list->store.arena, list->steps, length))
        return false;
    sequences_get_steps(list->steps.items, length, &list->store, sequence);
    const run_filter_t filter = {
        .prefix = list->steps.items, .length = (uint32_t)length, .is_exact = is_exact};
    return probability_compute_filtered(probability, list->workspace, &filter);
}

void candidate_list_add_sequence(candidate_list_t *list, uint32_t sequence)
{
    if (!VECTOR_RESERVE(&list->store.arena, list->is_evaluated, (size_t)sequence + 1) ||
        list->is_evaluated.items[sequence])
        return;
    list->is_evaluated.items[sequence] = true;
    top_k_list_t *rows = &list->rows;
    mpq_t probability;
    mpq_init(probability);
    if (compute_probability(probability, list, sequence, true) && mpq_sgn(probability) != 0 &&
        (rows->count < rows->capacity ||
         top_k_list_reserve(rows, 2 * rows->capacity + 8, &list->workspace->context.error)))
        top_k_list_insert_item(rows, &sequence, probability);
    mpq_clear(probability);
}

bool candidate_list_compute_prefix_probability(mpq_t probability, candidate_list_t *list,
                                               uint32_t sequence)
{
    return compute_probability(probability, list, sequence, false);
}

bool candidate_list_export_sequences(sequence_list_t *out, candidate_list_t *list)
{
    sequences_init(&out->store, &list->workspace->context);
    series_pass_t pass;
    series_pass_init(&pass, list->workspace, &sequences_algebra, &out->store);
    series_begin_sum(&pass.measure);
    for (size_t i = 0; i < list->rows.count; i++)
        series_add_term(
            &pass.measure,
            sequences_import(&out->store, &list->store, candidate_list_get_sequence(list, i)),
            list->rows.scores[i]);
    sequence_list_set_probabilities(out, series_finish_sum(&pass.measure));
    series_pass_clear(&pass);
    return out->probabilities != NULL;
}
