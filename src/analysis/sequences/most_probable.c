#include "analysis/sequences/most_probable.h"

#include "analysis/sequences/best_first.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

/* Each limit corresponds to a few seconds. They count steps, so that the result is
 * machine-independent. */
enum {
    GRAMMAR_STEP_LIMIT = 100000000, /* in symbols; covers a dense program of 16 columns */
    SEARCH_STEP_LIMIT = 20000000,   /* in Earley items */
    SAMPLING_STEP_LIMIT = 100000000 /* in tableau entries */
};

enum {
    INITIAL_HORIZON = 8
};

/* Returns the maximum number of candidates to evaluate. Sequences that tie with the last row must
 * be evaluated too, and there may be very many. */
static size_t get_max_candidate_count(size_t top_count)
{
    return 2 * top_count + 64;
}

static uint32_t build_sequence(candidate_list_t *list, const grammar_t *grammar,
                               const earley_column_t *column)
{
    uint32_t sequence = 0;
    for (; column->previous; column = column->previous)
        sequence = sequences_prepend(&list->store, grammar_get_step(grammar, column->last_pivot),
                                     sequence);
    return sequence;
}

typedef enum {
    SEARCH_PROVED,
    SEARCH_UNPROVED,
    SEARCH_NEEDS_LARGER_HORIZON
} search_status_t;

/* Returns whether the terminating runs that begin with `prefix` could include a sequence with at
 * least `min_probability`. */
static bool can_prefix_yield_candidate(candidate_list_t *list, uint32_t prefix,
                                       mpq_srcptr min_probability)
{
    if (workspace_classify_runs(list->workspace) != RUNS_CAN_DIVERGE)
        return true;
    mpq_t prefix_probability;
    mpq_init(prefix_probability);
    const bool is_possible =
        candidate_list_compute_prefix_probability(prefix_probability, list, prefix) &&
        mpq_sgn(prefix_probability) > 0 && mpq_cmp(prefix_probability, min_probability) >= 0;
    mpq_clear(prefix_probability);
    return is_possible;
}

/* Adds the sequences that `search` yields to `list`. A sequence of length `horizon` represents all
 * sequences with that prefix, with the sum of their probabilities. */
static search_status_t collect_candidates(candidate_list_t *list, size_t top_count,
                                          best_first_t *search, uint32_t horizon)
{
    mpq_t min_probability;
    mpq_init(min_probability);
    const earley_column_t *column;
    bool is_horizon_too_small = false;
    for (size_t candidate_count = 0;
         !is_horizon_too_small && candidate_count < get_max_candidate_count(top_count) &&
         (column = best_first_get_next(search, min_probability));
         candidate_count++) {
        const uint32_t sequence = build_sequence(list, search->parser.grammar, column);
        if (horizon && column->length == horizon)
            is_horizon_too_small = can_prefix_yield_candidate(list, sequence, min_probability);
        else
            candidate_list_add_sequence(list, sequence);
        if (list->rows.count >= top_count)
            mpq_set(min_probability, list->rows.scores[top_count - 1]);
    }
    const bool is_proved = best_first_is_bounded_by(search, min_probability);
    mpq_clear(min_probability);
    return is_horizon_too_small ? SEARCH_NEEDS_LARGER_HORIZON
           : is_proved          ? SEARCH_PROVED
                                : SEARCH_UNPROVED;
}

typedef struct {
    uint32_t sequence;
    uint32_t occurrence_count;
    size_t length;
} sequence_sample_t;

/* Orders samples by descending occurrence count, then by ascending length: if few sequences repeat,
 * the short ones are the most probable. */
static int compare_samples(const void *left, const void *right)
{
    const sequence_sample_t *a = left, *b = right;
    return a->occurrence_count != b->occurrence_count
               ? compare_u64(b->occurrence_count, a->occurrence_count)
           : a->length != b->length ? compare_u64(a->length, b->length)
                                    : compare_u64(a->sequence, b->sequence);
}

/* Samples one run from `stream` and returns its sequence. The length is SIZE_MAX on failure. A
 * nonterminating run yields a sequence that is evaluated and then discarded. */
static sequence_sample_t sample_sequence(candidate_list_t *list, uint64_t stream)
{
    arena_t arena;
    arena_init(&arena, &list->workspace->context);
    sequence_sample_t sample = {.length = SIZE_MAX};
    sampled_run_t run;
    if (workspace_sample_run(&run, list->workspace, &arena, stream, NULL))
        for (sample.length = 0; sample.length < run.length; sample.length++)
            sample.sequence = sequences_prepend(
                &list->store, run.steps[run.length - 1 - sample.length], sample.sequence);
    arena_clear(&arena);
    return sample;
}

static void collect_sampled_candidates(candidate_list_t *list, size_t top_count, arena_t *arena,
                                       resource_limits_t limits)
{
    const uint64_t tableau_dimension = list->workspace->graph.last_variable / 2 + 16;
    VECTOR(sequence_sample_t) samples = {0};
    VECTOR(uint32_t) sample_indices = {0}; /* maps a sequence to its index plus one */
    uint64_t step_count = 0;
    for (uint64_t stream = 0;
         stream < top_count || resource_limits_are_met(&limits, arena->context, step_count);
         stream++) {
        const sequence_sample_t sample = sample_sequence(list, stream);
        if (context_has_error(arena->context) ||
            !VECTOR_RESERVE(arena, sample_indices, (size_t)sample.sequence + 1) ||
            !VECTOR_RESERVE(arena, samples, samples.count + 1))
            return;
        uint32_t *index = &sample_indices.items[sample.sequence];
        if (!*index) {
            samples.items[samples.count] = sample;
            *index = (uint32_t)++samples.count;
        }
        samples.items[*index - 1].occurrence_count++;
        step_count += (sample.length + 1) * tableau_dimension * tableau_dimension;
    }
    if (samples.count)
        qsort(samples.items, samples.count, sizeof *samples.items, compare_samples);
    for (size_t i = 0; i < samples.count && i < top_count; i++)
        candidate_list_add_sequence(list, samples.items[i].sequence);
}

/* The remaining limits of the searches for one list, and the quality reached. */
typedef struct {
    resource_limits_t grammar_limits;
    resource_limits_t search_limits;
    top_quality_t quality;
} search_state_t;

/* Builds the grammar of the runs up to `horizon` (0 for none) and searches it. With a horizon, all
 * runs of one outcome have the same length, so a sequence splits into the parts of a term in only
 * one way. */
static search_status_t search_grammar(candidate_list_t *list, size_t top_count, uint32_t horizon,
                                      search_state_t *state)
{
    workspace_t *workspace = list->workspace;
    arena_t arena;
    arena_init(&arena, &workspace->context);
    grammar_t grammar;
    grammar_init(&grammar, &arena, horizon || analysis_never_revisits_basis(&workspace->analysis),
                 state->grammar_limits);
    const weight_t *call =
        workspace_run_pass(workspace, &grammar.base, &(run_filter_t){.horizon = horizon});
    search_status_t status = SEARCH_UNPROVED;
    if (call) {
        best_first_t search;
        best_first_init(&search, &grammar, call, state->search_limits);
        status = collect_candidates(list, top_count, &search, horizon);
        state->quality = status == SEARCH_PROVED ? TOP_PROVED : TOP_SEARCHED;
        state->grammar_limits.step_limit -=
            min_u64(state->grammar_limits.step_limit, grammar.symbol_count);
        state->search_limits.step_limit -=
            min_u64(state->search_limits.step_limit, search.parser.step_count);
    }
    arena_clear(&arena);
    return status;
}

/* Searches the grammar of the runs. Runs that can cycle are unrolled up to a horizon, which grows
 * until the truncated runs are too improbable to affect `list`. */
static top_quality_t search_with_growing_horizon(candidate_list_t *list, size_t top_count,
                                                 resource_limits_t limits)
{
    search_state_t state = {resource_limits_set_step_limit(limits, GRAMMAR_STEP_LIMIT),
                            resource_limits_set_step_limit(limits, SEARCH_STEP_LIMIT), TOP_SAMPLED};
    uint32_t horizon =
        workspace_classify_runs(list->workspace) == RUNS_ARE_BOUNDED ? 0 : INITIAL_HORIZON;
    while (search_grammar(list, top_count, horizon, &state) == SEARCH_NEEDS_LARGER_HORIZON)
        horizon += horizon / 2;
    return state.quality;
}

top_quality_t most_probable_find_sequences(candidate_list_t *list, size_t top_count,
                                           resource_limits_t limits)
{
    const top_quality_t quality = search_with_growing_horizon(list, top_count, limits);
    if (quality != TOP_PROVED && list->rows.count < top_count) {
        arena_t arena;
        arena_init(&arena, &list->workspace->context);
        collect_sampled_candidates(list, top_count, &arena,
                                   resource_limits_set_step_limit(limits, SAMPLING_STEP_LIMIT));
        arena_clear(&arena);
    }
    candidate_list_truncate(list, top_count);
    return quality;
}
