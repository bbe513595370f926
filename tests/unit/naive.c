/* A reference implementation that shares only the rational pivot with the engines. */
#include "support.h"

typedef struct {
    bool is_kalai;
    const uint32_t *order;
    const dictionary_t *start;
} naive_rule_t;

static bool is_open_column(const dictionary_t *dictionary, uint32_t j, uint64_t fixed)
{
    return !(fixed >> dictionary->nonbasis[j] & 1);
}

uint32_t naive_find_leaving_row(const dictionary_t *dictionary, uint32_t j)
{
    uint32_t best_row = 0;
    mpq_t ratio, max_ratio;
    mpq_inits(ratio, max_ratio, NULL);
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        if (mpq_sgn(dictionary_get_entry(dictionary, i, j)) >= 0)
            continue;
        mpq_div(ratio, dictionary_get_entry(dictionary, i, 0),
                dictionary_get_entry(dictionary, i, j));
        if (!best_row || mpq_cmp(ratio, max_ratio) > 0) {
            mpq_set(max_ratio, ratio);
            best_row = i;
        }
    }
    mpq_clears(ratio, max_ratio, NULL);
    return best_row;
}

/* Returns the bit mask of the improving open variables, or 0 if `dictionary` is terminal. */
static uint64_t get_improving_mask(const dictionary_t *dictionary, uint64_t fixed)
{
    uint64_t mask = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        if (!is_open_column(dictionary, j, fixed) ||
            mpq_sgn(dictionary_get_entry(dictionary, 0, j)) <= 0)
            continue;
        if (!naive_find_leaving_row(dictionary, j))
            return 0;
        mask |= UINT64_C(1) << dictionary->nonbasis[j];
    }
    return mask;
}

static void add_sequence(naive_distribution_t *distribution, const naive_sequence_t *sequence,
                         mpq_srcptr probability)
{
    size_t i = 0;
    while (i < distribution->count && (distribution->items[i].length != sequence->length ||
                                       memcmp(distribution->items[i].steps, sequence->steps,
                                              sequence->length * sizeof *sequence->steps) != 0))
        i++;
    if (i == distribution->count) {
        naive_sequence_t *items =
            realloc(distribution->items, ++distribution->count * sizeof *items);
        REQUIRE(items);
        distribution->items = items;
        items[i] = *sequence;
        mpq_init(items[i].probability);
    }
    mpq_add(distribution->items[i].probability, distribution->items[i].probability, probability);
}

static dictionary_t *replay_sequence(const naive_rule_t *rule, const naive_sequence_t *sequence)
{
    dictionary_t *dictionary = dictionary_copy(rule->start, &last_error);
    REQUIRE(dictionary);
    for (size_t k = 0; k < sequence->length; k++)
        dictionary_pivot(dictionary, dictionary_find_row(dictionary, sequence->steps[k].leaving),
                         dictionary_find_column(dictionary, sequence->steps[k].entering));
    return dictionary;
}

static void append_pivot(naive_sequence_t *sequence, const dictionary_t *dictionary, pdist_var e)
{
    REQUIRE_UINT(sequence->length, <, COUNT_OF(sequence->steps));
    sequence->steps[sequence->length++] = (pdist_step){
        dictionary
            ->basis[naive_find_leaving_row(dictionary, dictionary_find_column(dictionary, e))],
        e};
}

static uint64_t get_candidate_mask(const naive_rule_t *rule, const dictionary_t *dictionary,
                                   uint64_t fixed)
{
    uint64_t open_mask = 0, improving_mask = get_improving_mask(dictionary, fixed);
    pdist_var first_in_order = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        if (!is_open_column(dictionary, j, fixed))
            continue;
        open_mask |= UINT64_C(1) << dictionary->nonbasis[j];
        if (rule->order &&
            (!first_in_order || rule->order[dictionary->nonbasis[j]] < rule->order[first_in_order]))
            first_in_order = dictionary->nonbasis[j];
    }
    if (!rule->is_kalai)
        return first_in_order ? UINT64_C(1) << first_in_order : open_mask;
    return !improving_mask                             ? 0
           : __builtin_popcountll(improving_mask) == 1 ? open_mask & ~improving_mask
                                                       : open_mask;
}

/* Adds to `distribution` every continuation of `prefix` by a call with the set `fixed`. */
static void enumerate_runs(naive_distribution_t *distribution, const naive_rule_t *rule,
                           naive_sequence_t prefix, mpq_srcptr probability, uint64_t fixed)
{
    dictionary_t *dictionary = replay_sequence(rule, &prefix);
    uint64_t choices = get_candidate_mask(rule, dictionary, fixed),
             improving_mask = get_improving_mask(dictionary, fixed);
    if (!choices && improving_mask) /* Kalai's rule with one open column */
        append_pivot(&prefix, dictionary, (pdist_var)__builtin_ctzll(improving_mask));
    if (!choices)
        add_sequence(distribution, &prefix, probability);
    dictionary_free(dictionary);
    mpq_t branch_probability;
    mpq_init(branch_probability);
    for (uint64_t remaining = choices; remaining; remaining &= remaining - 1) {
        pdist_var e = (pdist_var)__builtin_ctzll(remaining);
        mpq_set_ui(branch_probability, 1, (unsigned long)__builtin_popcountll(choices));
        mpq_mul(branch_probability, branch_probability, probability);
        naive_distribution_t inner = {0};
        enumerate_runs(&inner, rule, prefix, branch_probability, fixed | UINT64_C(1) << e);
        for (size_t i = 0; i < inner.count; i++) {
            naive_sequence_t next = inner.items[i];
            dictionary = replay_sequence(rule, &next);
            bool should_continue = rule->is_kalai || get_improving_mask(dictionary, fixed);
            if (should_continue && !rule->is_kalai)
                append_pivot(&next, dictionary, e);
            dictionary_free(dictionary);
            if (should_continue)
                enumerate_runs(distribution, rule, next, inner.items[i].probability, fixed);
            else
                add_sequence(distribution, &next, inner.items[i].probability);
        }
        naive_distribution_free(&inner);
    }
    mpq_clear(branch_probability);
}

/* An epsilon of 2^-64 is small enough for the degenerate test programs. */
dictionary_t *naive_create_perturbed(const dictionary_t *dictionary)
{
    dictionary_t *perturbed = dictionary_copy(dictionary, &last_error);
    REQUIRE(perturbed);
    mpq_t epsilon;
    mpq_init(epsilon);
    mpq_set_ui(epsilon, 1, 1);
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        mpq_div_2exp(epsilon, epsilon, 64);
        mpq_add(dictionary_get_entry(perturbed, i, 0), dictionary_get_entry(perturbed, i, 0),
                epsilon);
    }
    mpq_clear(epsilon);
    return perturbed;
}

naive_distribution_t naive_compute_distribution(const dictionary_t *dictionary, bool is_kalai,
                                                uint64_t contracted, const uint32_t *order)
{
    dictionary_t *perturbed = naive_create_perturbed(dictionary);
    mpq_t one;
    mpq_init(one);
    mpq_set_ui(one, 1, 1);
    naive_distribution_t distribution = {0};
    enumerate_runs(&distribution, &(naive_rule_t){is_kalai, order, perturbed},
                   (naive_sequence_t){.length = 0}, one, contracted);
    mpq_clear(one);
    dictionary_free(perturbed);
    return distribution;
}

void naive_distribution_free(naive_distribution_t *distribution)
{
    for (size_t i = 0; i < distribution->count; i++)
        mpq_clear(distribution->items[i].probability);
    free(distribution->items);
}
