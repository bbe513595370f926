/* Measure that records the runs of a rule as a grammar. Each weight is a nonterminal whose
 * alternatives are terms; a term is a probability and a string of pivots and earlier nonterminals.
 * The nonterminal of the first call generates every run, and a pivot sequence may have many
 * derivations. All probabilities are upper bounds. */
#ifndef ENGINE_MEASURE_GRAMMAR_H
#define ENGINE_MEASURE_GRAMMAR_H

#include "base/intern.h"
#include "base/numbers/magnitude.h"
#include "base/resource_limits.h"
#include "engine/measure/measure.h"

/* A symbol_kind_t in the top two bits and a number in the others. The terms of a nonterminal are
 * stored as one symbol string. */
typedef uint32_t symbol_t;

typedef enum {
    SYMBOL_NONTERMINAL,
    SYMBOL_PIVOT,
    SYMBOL_PROBABILITY, /* starts a term and ends the previous one */
    SYMBOL_END
} symbol_kind_t;

enum {
    SYMBOL_BITS = 30
};

static inline symbol_t make_symbol(symbol_kind_t kind, uint64_t number)
{
    return (symbol_t)kind << SYMBOL_BITS | (symbol_t)number;
}

static inline symbol_kind_t symbol_get_kind(symbol_t symbol)
{
    return (symbol_kind_t)(symbol >> SYMBOL_BITS);
}

static inline uint32_t symbol_get_number(symbol_t symbol)
{
    return symbol & ((UINT32_C(1) << SYMBOL_BITS) - 1);
}

static inline bool symbol_is_term_end(symbol_t symbol)
{
    return symbol_get_kind(symbol) >= SYMBOL_PROBABILITY;
}

magnitude_t symbol_get_probability(symbol_t symbol);

/* A FIRST set entry: a pivot with which a nonterminal can start, and an upper bound on the
 * probability of any single sequence that starts with it. */
typedef struct {
    symbol_t pivot;
    magnitude_t bound;
} first_pivot_t;

typedef struct {
    /* Greater than the numbers of the nonterminals in its terms, except itself in a loop. */
    uint32_t number;
    uint32_t first_count : 31;
    /* Set if it represents any number of rounds. Its only term is a nonempty round followed by the
     * loop itself. */
    uint32_t is_loop : 1;
    magnitude_t empty_probability; /* probability of generating no pivot */
    magnitude_t bound;             /* upper bound for any single sequence */
    first_pivot_t first_set[];     /* followed in memory by the symbols */
} nonterminal_t;

static inline const symbol_t *nonterminal_get_symbols(const nonterminal_t *nonterminal)
{
    return (const symbol_t *)(nonterminal->first_set + nonterminal->first_count);
}

static inline bool nonterminal_can_start_with(const nonterminal_t *nonterminal, symbol_t pivot)
{
    for (const first_pivot_t *entry = nonterminal->first_set;
         entry < nonterminal->first_set + nonterminal->first_count; entry++)
        if (entry->pivot == pivot)
            return true;
    return false;
}

typedef struct {
    measure_t base;
    resource_limits_t limits; /* the step limit applies to `symbol_count` */
    uint64_t symbol_count;
    /* True if a sequence can be split among the symbols of a term in only one way. This holds for a
     * simplex rule, which never revisits a basis, and gives much tighter bounds. */
    bool has_unique_splits;
    intern_table_t pivots;
    VECTOR(const nonterminal_t *) nonterminals;
    VECTOR(symbol_t) symbols;        /* scratch buffer */
    VECTOR(first_pivot_t) first_set; /* scratch buffer */
} grammar_t;

/* Initializes the measure. All memory is allocated in `arena`, so there is no clear function. */
void grammar_init(grammar_t *self, arena_t *arena, bool has_unique_splits,
                  resource_limits_t limits);

static inline const nonterminal_t *grammar_get_nonterminal(const grammar_t *self, symbol_t symbol)
{
    return self->nonterminals.items[symbol_get_number(symbol)];
}

pdist_step grammar_get_step(const grammar_t *self, symbol_t pivot);
/* Returns an upper bound on the probability of any single sequence that the term suffix `suffix`
 * generates. */
magnitude_t grammar_get_suffix_bound(const grammar_t *self, const symbol_t *suffix);
/* Returns the probability that the term suffix `suffix` generates no pivot. */
magnitude_t grammar_get_suffix_empty_probability(const grammar_t *self, const symbol_t *suffix);

/* Empties `self->first_set`. */
void grammar_reset_first_set(grammar_t *self);
/* Adds the FIRST set of the term suffix `suffix` to `self->first_set`, with bounds multiplied by
 * `scale`. */
void grammar_extend_first_set(grammar_t *self, const symbol_t *suffix, magnitude_t scale);

#endif
