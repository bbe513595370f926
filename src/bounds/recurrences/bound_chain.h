/* Checks one program against the chain of inequalities in Finschi, Fukuda and Luethi, section 4. */
#ifndef BOUNDS_RECURRENCES_BOUND_CHAIN_H
#define BOUNDS_RECURRENCES_BOUND_CHAIN_H

#include "analysis/result.h"
#include "bounds/recurrences/formula.h"

typedef struct {
    uint32_t active_count;          /* a(N,R), including the members of R */
    uint32_t strongly_active_count; /* a~(N,R) */
    uint32_t n;                     /* the column count including R */
    uint32_t l;                     /* the column count excluding R */
    bool is_degenerate;             /* the start dictionary is degenerate */
} constraint_counts_t;

/* The terms of `mean` <= `recurrence` <= `closed_form` and `max_length` <= `worst_case_bound`. */
typedef struct {
    table_cell_t recurrence;
    mpq_t mean;
    enclosure_t closed_form;
    bool has_max_length; /* false if only the mean was computed */
    uint64_t max_length;
    mpq_t worst_case_bound;
    bool is_mean_bounded;
    bound_verdict_t closed_form_verdict;
    bool is_max_length_bounded;
} bound_chain_t;

/* `counts` and `chains` are valid only if the results have a start basis. */
typedef struct {
    pdist_result *results[2]; /* MSW at index 0, Kalai at index 1 */
    constraint_counts_t counts;
    bound_chain_t chains[2];
} chain_pair_t;

/* Computes both chains. `analyses` are for MSW and Kalai, in that order. Returns false on failure;
 * bound_chain_clear_pair must be called in either case. */
bool bound_chain_compute_pair(chain_pair_t *pair, const pdist_analysis *const analyses[2],
                              pdist_error *error);
void bound_chain_clear_pair(chain_pair_t *pair);

#endif
