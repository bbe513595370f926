#include "analysis/compare/verdict.h"

#include "analysis/result.h"

#include <stdlib.h>

pdist_comparison *verdict_new(size_t rule_count, pdist_error *error)
{
    pdist_comparison *comparison = allocate_zeroed(1, sizeof *comparison, error);
    if (!comparison)
        return NULL;
    comparison->is_certain = comparison->top_is_proved = true;
    mpq_init(comparison->total_variation);
    comparison->results = allocate_zeroed(rule_count, sizeof *comparison->results, error);
    comparison->classes = allocate_zeroed(rule_count, sizeof *comparison->classes, error);
    comparison->witnesses.items =
        allocate_zeroed(rule_count * (rule_count - 1) / 2, sizeof(witness_t), error);
    comparison->prefix_witnesses.items =
        allocate_zeroed(rule_count * (rule_count - 1) / 2, sizeof(witness_t), error);
    while (comparison->results && comparison->rule_count < rule_count &&
           (comparison->results[comparison->rule_count] = result_new(error)))
        comparison->rule_count++;
    if (comparison->rule_count == rule_count && comparison->classes &&
        comparison->witnesses.items && comparison->prefix_witnesses.items)
        return comparison;
    pdist_comparison_free(comparison);
    return NULL;
}

const pdist_witness *witness_list_find(const witness_list_t *list, size_t a, size_t b)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].public_view.rules[0] == a && list->items[i].public_view.rules[1] == b)
            return &list->items[i].public_view;
    return NULL;
}

static void clear_witnesses(witness_list_t *list)
{
    for (size_t i = 0; i < list->count; i++)
        witness_clear(&list->items[i]);
    free(list->items);
}

void pdist_comparison_free(pdist_comparison *comparison)
{
    if (!comparison)
        return;
    joint_table_clear(&comparison->table);
    clear_witnesses(&comparison->witnesses);
    clear_witnesses(&comparison->prefix_witnesses);
    for (size_t i = 0; i < comparison->rule_count; i++)
        pdist_result_free(comparison->results[i]);
    mpq_clear(comparison->total_variation);
    free(comparison->results);
    free(comparison->classes);
    free(comparison);
}

pdist_verdict pdist_comparison_verdict(const pdist_comparison *comparison)
{
    return comparison->verdict;
}

const pdist_result *pdist_comparison_result(const pdist_comparison *comparison, size_t rule_index)
{
    return comparison->results[rule_index];
}

size_t pdist_comparison_class(const pdist_comparison *comparison, size_t rule_index)
{
    return comparison->classes[rule_index];
}

static const pdist_witness *get_witness(const witness_list_t *list, size_t index)
{
    return index < list->count ? &list->items[index].public_view : NULL;
}

const pdist_witness *pdist_comparison_witness_at(const pdist_comparison *comparison, size_t index)
{
    return get_witness(&comparison->witnesses, index);
}

const pdist_witness *pdist_comparison_prefix_witness_at(const pdist_comparison *comparison,
                                                        size_t index)
{
    return get_witness(&comparison->prefix_witnesses, index);
}

const pdist_sampled_distance *pdist_comparison_sampled_distance(const pdist_comparison *comparison)
{
    return comparison->sampled_distance.run_count ? &comparison->sampled_distance : NULL;
}

bool pdist_comparison_is_certain(const pdist_comparison *comparison, uint32_t *error_bits)
{
    *error_bits = comparison->error_bits;
    return comparison->is_certain;
}

mpq_srcptr pdist_comparison_total_variation(const pdist_comparison *comparison)
{
    return comparison->is_enumerated ? comparison->total_variation : NULL;
}

mpq_srcptr pdist_comparison_least_distance(const pdist_comparison *comparison)
{
    return comparison->total_variation;
}

bool pdist_comparison_top_is_proved(const pdist_comparison *comparison)
{
    return comparison->top_is_proved;
}

size_t pdist_comparison_size(const pdist_comparison *comparison)
{
    return comparison->table.row_count;
}

void pdist_comparison_probability(mpq_t probability, const pdist_comparison *comparison, size_t row,
                                  size_t rule_index)
{
    joint_table_get_probability(probability, &comparison->table, row, rule_index);
}

size_t pdist_comparison_steps(pdist_step *steps, size_t capacity,
                              const pdist_comparison *comparison, size_t row)
{
    return joint_table_get_steps(steps, capacity, &comparison->table, row);
}

/* The total variation distance is the maximum difference between the probabilities that two rules
 * assign to a set of sequences. Each bound_distance_by_ function derives a lower bound from the
 * sets that its data describes. */
static void update_lower_bound(mpq_t bound, mpq_srcptr difference)
{
    if (mpq_cmp(difference, bound) > 0)
        mpq_set(bound, difference);
}

static void bound_distance_by_table(mpq_t bound, const joint_table_t *table, size_t a, size_t b)
{
    mpq_t excess;
    mpq_init(excess);
    joint_table_compute_excess(excess, table, a, b);
    update_lower_bound(bound, excess);
    joint_table_compute_excess(excess, table, b, a);
    update_lower_bound(bound, excess);
    mpq_clear(excess);
}

static void bound_distance_by_lengths(mpq_t bound, const pdist_stats *a, const pdist_stats *b)
{
    mpq_t excess, difference;
    mpq_inits(excess, difference, NULL);
    for (size_t i = 0, k = 0; i < pdist_stats_size(a); i++) {
        while (k < pdist_stats_size(b) && pdist_stats_length(b, k) < pdist_stats_length(a, i))
            k++;
        mpq_set(difference, pdist_stats_probability(a, i));
        if (k < pdist_stats_size(b) && pdist_stats_length(b, k) == pdist_stats_length(a, i))
            mpq_sub(difference, difference, pdist_stats_probability(b, k));
        if (mpq_sgn(difference) > 0)
            mpq_add(excess, excess, difference);
    }
    update_lower_bound(bound, excess);
    mpq_clears(excess, difference, NULL);
}

static void bound_distance_by_witness(mpq_t bound, const pdist_witness *witness)
{
    mpq_t difference;
    mpq_init(difference);
    mpq_sub(difference, witness->probabilities[0], witness->probabilities[1]);
    mpq_abs(difference, difference);
    update_lower_bound(bound, difference);
    mpq_clear(difference);
}

void verdict_bound_distance(pdist_comparison *comparison, size_t a, size_t b)
{
    const pdist_witness *witness = witness_list_find(&comparison->witnesses, a, b);
    if (witness || (witness = witness_list_find(&comparison->prefix_witnesses, a, b)))
        bound_distance_by_witness(comparison->total_variation, witness);
    if (comparison->table.row_count)
        bound_distance_by_table(comparison->total_variation, &comparison->table, a, b);
    if (comparison->results[a]->stats && comparison->results[b]->stats)
        bound_distance_by_lengths(comparison->total_variation, comparison->results[a]->stats,
                                  comparison->results[b]->stats);
}
