/* Yields the sequences of a grammar in descending order of probability, by best-first search over
 * prefixes. */
#ifndef ANALYSIS_SEQUENCES_BEST_FIRST_H
#define ANALYSIS_SEQUENCES_BEST_FIRST_H

#include "engine/measure/earley.h"

/* The search state. It allocates from the grammar's arena and must not be moved. Errors are stored
 * in that arena's context. */
typedef struct {
    earley_parser_t parser;
    resource_limits_t limits;  /* the step limit applies to `parser` */
    bool is_proof_abandoned;   /* the search has switched to greedy descent */
    heap_t open_prefixes;      /* prefixes, each with an unexplored next pivot */
    heap_t complete_sequences; /* Earley columns at which a sequence ends */
} best_first_t;

void best_first_init(best_first_t *self, grammar_t *grammar, const weight_t *call,
                     resource_limits_t limits);
/* Returns the Earley column of the next sequence, or NULL if none was found whose bound is at least
 * `min_probability`. */
const earley_column_t *best_first_get_next(best_first_t *self, mpq_srcptr min_probability);
/* Returns whether it is proved that no remaining sequence is more probable than `probability`. */
bool best_first_is_bounded_by(const best_first_t *self, mpq_srcptr probability);

#endif
