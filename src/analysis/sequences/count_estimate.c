/* Stochastic enumeration: descend the prefix tree level by level, retain a uniform sample of each
 * level, and scale by the inverse of the retained fraction. The estimate is unbiased. */
#include "analysis/sequences/count_estimate.h"

#include "engine/measure/earley.h"

enum {
    GRAMMAR_STEP_LIMIT = 400000, /* in symbols; covers a dense program of 12 columns */
    PARSER_STEP_LIMIT = 4000000, /* in Earley items */
    /* An estimate from a small sample is rarely wrong by more than ERROR_FACTOR. Within that factor
     * of the threshold, a large sample decides. */
    SMALL_SAMPLE_SIZE = 64,
    ERROR_FACTOR = 64,
    LARGE_SAMPLE_SIZE = 2048
};

static magnitude_t count_derivations(const nonterminal_t *nonterminal,
                                     const magnitude_t *derivation_counts)
{
    magnitude_t sum = 0, product = 0;
    for (const symbol_t *symbol = nonterminal_get_symbols(nonterminal);
         symbol_get_kind(*symbol) != SYMBOL_END; symbol++) {
        if (symbol_get_kind(*symbol) == SYMBOL_PROBABILITY) {
            sum = magnitude_add(sum, product);
            product = MAGNITUDE_ONE;
        } else if (symbol_get_kind(*symbol) == SYMBOL_NONTERMINAL) {
            product = magnitude_mul(product, derivation_counts[symbol_get_number(*symbol)]);
        }
    }
    return magnitude_add(sum, product);
}

/* Returns the nonterminal with the most derivations. Returns NULL if it has at most `max_count`, or
 * if the grammar has a loop, which the enumeration must report. */
static const nonterminal_t *find_largest_nonterminal(const grammar_t *grammar,
                                                     magnitude_t max_count)
{
    magnitude_t *derivation_counts = arena_alloc_array(
        grammar->base.arena, (grammar->nonterminals.count + 1) * sizeof *derivation_counts);
    const nonterminal_t *largest = NULL;
    for (size_t i = 0; derivation_counts && i < grammar->nonterminals.count; i++) {
        const nonterminal_t *nonterminal = grammar->nonterminals.items[i];
        if (nonterminal->is_loop)
            return NULL;
        derivation_counts[i] = count_derivations(nonterminal, derivation_counts);
        if (derivation_counts[i] > max_count) {
            max_count = derivation_counts[i];
            largest = nonterminal;
        }
    }
    return largest;
}

typedef struct {
    earley_parser_t parser;
    random_state_t random;
    size_t sample_size;
    const earley_column_t **level;  /* a uniform sample of the prefixes of one length */
    earley_extension_t *extensions; /* a uniform sample of their extensions by one pivot */
    uint64_t extension_count;       /* the total number of extensions of `level` */
} stochastic_enumeration_t;

static void sample_extensions(stochastic_enumeration_t *self, const earley_column_t *prefix)
{
    const grammar_t *grammar = self->parser.grammar;
    earley_list_next_pivots(&self->parser, prefix);
    for (size_t i = 0; i < grammar->first_set.count; i++) {
        uint64_t index = self->extension_count++;
        if (index >= self->sample_size)
            index = random_generate_below(&self->random, self->extension_count);
        if (index < self->sample_size)
            self->extensions[index] =
                (earley_extension_t){prefix, grammar->first_set.items[i].pivot};
    }
}

/* Estimates the number of sequences of `call`. Returns early if the estimate exceeds `threshold` or
 * `limits` is reached. */
static magnitude_t estimate_sequence_count(grammar_t *grammar, const nonterminal_t *call,
                                           size_t sample_size, magnitude_t threshold,
                                           resource_limits_t limits)
{
    arena_t *arena = grammar->base.arena;
    stochastic_enumeration_t self = {.sample_size = sample_size,
                                     .level = arena_alloc(arena, sample_size * sizeof *self.level),
                                     .extensions =
                                         arena_alloc(arena, sample_size * sizeof *self.extensions)};
    if (!self.level || !self.extensions ||
        !(self.level[0] = earley_parse_empty_prefix(&self.parser, grammar, (const weight_t *)call)))
        return 0;
    magnitude_t scale = MAGNITUDE_ONE, complete_count = 0;
    for (size_t level_size = 1;;) {
        self.extension_count = 0;
        for (size_t i = 0; i < level_size; i++) {
            complete_count =
                magnitude_add(complete_count, self.level[i]->end_probability ? scale : 0);
            sample_extensions(&self, self.level[i]);
        }
        if (!self.extension_count)
            return complete_count;
        const magnitude_t total_count = magnitude_add(
            complete_count, magnitude_mul(scale, magnitude_bound_ratio(self.extension_count, 1)));
        level_size = self.extension_count < sample_size ? self.extension_count : sample_size;
        scale = magnitude_mul(scale, magnitude_bound_ratio(self.extension_count, level_size));
        for (size_t i = 0; i < level_size; i++)
            if (total_count > threshold ||
                !resource_limits_are_met(&limits, arena->context, self.parser.step_count) ||
                !(self.level[i] = earley_extend_prefix(&self.parser, self.extensions[i].prefix,
                                                       self.extensions[i].pivot)))
                return total_count;
    }
}

static bool has_more_sequences_than(grammar_t *grammar, uint64_t max_count,
                                    resource_limits_t limits)
{
    const magnitude_t threshold = magnitude_bound_ratio(max_count + 1, 1),
                      upper_threshold = magnitude_bound_ratio((max_count + 1) * ERROR_FACTOR, 1);
    const nonterminal_t *largest = find_largest_nonterminal(grammar, threshold);
    const magnitude_t initial_estimate =
        largest
            ? estimate_sequence_count(grammar, largest, SMALL_SAMPLE_SIZE, upper_threshold, limits)
            : 0;
    return initial_estimate > upper_threshold ||
           (initial_estimate > magnitude_bound_ratio(max_count + 1, ERROR_FACTOR) &&
            estimate_sequence_count(grammar, largest, LARGE_SAMPLE_SIZE, threshold, limits) >
                threshold);
}

bool count_estimate_exceeds_limit(workspace_t *workspace, uint32_t max_count,
                                  resource_limits_t limits)
{
    arena_t arena;
    arena_init(&arena, &workspace->context);
    grammar_t grammar;
    grammar_init(&grammar, &arena, false,
                 resource_limits_set_step_limit(limits, GRAMMAR_STEP_LIMIT));
    workspace_run_pass(workspace, &grammar.base, NULL);
    const bool exceeds_limit =
        !context_has_error(&workspace->context) &&
        has_more_sequences_than(&grammar, max_count,
                                resource_limits_set_step_limit(limits, PARSER_STEP_LIMIT));
    arena_clear(&arena);
    return exceeds_limit;
}
