#include "analysis/sequences/distribution.h"

#include <stdlib.h>

static bool sort_sequences(pdist_distribution *distribution)
{
    sequence_list_t *sequence_list = &distribution->sequence_list;
    const series_t *series = sequence_list->probabilities;
    distribution->sorted_sequences =
        arena_alloc(&sequence_list->store.arena, series->count * sizeof(ranked_sequence_t));
    if (!distribution->sorted_sequences)
        return false;
    for (uint32_t i = 0; i < series->count; i++) {
        ranked_sequence_t *item = &distribution->sorted_sequences[i];
        *item = (ranked_sequence_t){
            .store = &sequence_list->store, .sequence = series_get_keys(series)[i], .index = i};
        series_get_numerator(item->rank, series, i);
    }
    ranked_sequences_sort(distribution->sorted_sequences, series->count);
    return true;
}

pdist_distribution *distribution_new(context_t *context)
{
    pdist_distribution *distribution = allocate_zeroed(1, sizeof *distribution, &context->error);
    if (distribution)
        distribution->is_certain = true;
    return distribution;
}

pdist_distribution *distribution_finish(pdist_distribution *distribution, size_t max_count)
{
    const series_t *series = distribution->sequence_list.probabilities;
    if (!series || !sort_sequences(distribution)) {
        pdist_distribution_free(distribution);
        return NULL;
    }
    distribution->size = max_count < series->count ? max_count : series->count;
    arena_detach(&distribution->sequence_list.store.arena);
    return distribution;
}

size_t distribution_get_max_length(const pdist_distribution *distribution)
{
    size_t max_length = 0;
    for (size_t i = 0; i < distribution->size; i++) {
        const size_t length = pdist_distribution_steps(NULL, 0, distribution, i);
        max_length = length > max_length ? length : max_length;
    }
    return max_length;
}

void pdist_distribution_free(pdist_distribution *distribution)
{
    if (distribution)
        arena_clear(&distribution->sequence_list.store.arena);
    free(distribution);
}

size_t pdist_distribution_size(const pdist_distribution *distribution)
{
    return distribution->size;
}

void pdist_distribution_left_out(mpq_t probability, const pdist_distribution *distribution)
{
    mpz_t view;
    mpq_set_den(probability,
                series_get_denominator(view, distribution->sequence_list.probabilities));
    mpq_set_num(probability, view);
    for (size_t i = 0; i < distribution->size; i++)
        mpz_sub(mpq_numref(probability), mpq_numref(probability),
                distribution->sorted_sequences[i].rank);
    mpq_canonicalize(probability);
}

bool pdist_distribution_is_certain(const pdist_distribution *distribution)
{
    return distribution->is_certain;
}

void pdist_distribution_probability(mpq_t probability, const pdist_distribution *distribution,
                                    size_t index)
{
    series_get_coefficient(probability, distribution->sequence_list.probabilities,
                           distribution->sorted_sequences[index].index);
}

size_t pdist_distribution_steps(pdist_step *steps, size_t capacity,
                                const pdist_distribution *distribution, size_t index)
{
    return sequences_get_steps(steps, capacity, &distribution->sequence_list.store,
                               distribution->sorted_sequences[index].sequence);
}
