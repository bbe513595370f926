/* Earley parser for the grammar of a rule's runs. A column contains the calls that can be pending
 * after a pivot prefix. It is computed from the column of the previous prefix, so common prefixes
 * are parsed once. */
#ifndef ENGINE_MEASURE_EARLEY_H
#define ENGINE_MEASURE_EARLEY_H

#include "base/heap.h"
#include "engine/measure/grammar.h"

typedef struct earley_item earley_item_t;
typedef struct earley_goal earley_goal_t;

typedef struct earley_column {
    const struct earley_column *previous; /* NULL for the empty prefix */
    symbol_t last_pivot;
    uint32_t length;
    magnitude_t end_probability; /* Probability that the prefix is a complete sequence. */
    const earley_item_t *pending;
} earley_column_t;

/* A prefix and a possible next pivot. */
typedef struct {
    const earley_column_t *prefix;
    symbol_t pivot;
} earley_extension_t;

/* Parser state. It allocates in the grammar's arena and reports errors to the context of that
 * arena. */
typedef struct {
    grammar_t *grammar;
    uint64_t step_count; /* number of items created */
    uint64_t goal_count;
    symbol_t sentence[2];
    VECTOR(earley_goal_t *) goal_by_nonterminal; /* Valid only while a column is being built. */
    VECTOR(earley_goal_t *) predicted;
    heap_t prediction_heap;
    heap_t completed;
    earley_item_t *scanned;
} earley_parser_t;

/* Initializes the parser for the runs of `call`. Returns the column of the empty prefix, or NULL on
 * failure. */
earley_column_t *earley_parse_empty_prefix(earley_parser_t *self, grammar_t *grammar,
                                           const weight_t *call);
/* Returns the column of `prefix` followed by `pivot`, or NULL on failure. */
earley_column_t *earley_extend_prefix(earley_parser_t *self, const earley_column_t *prefix,
                                      symbol_t pivot);
/* Sets the grammar's `first_set` to the pivots that can follow `prefix`, each with an upper bound
 * on the probability of any single sequence with that continuation. */
void earley_list_next_pivots(earley_parser_t *self, const earley_column_t *prefix);

#endif
