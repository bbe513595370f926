/* The recursion of the few-rows method on one thread; docs/few-rows.md defines its terms. A state
 * is a start basis, the present and the optional columns, and for `kalai` the column that leads the
 * list. Its value is a polynomial in T, the probability that an optional column is open. */
#ifndef ANALYSIS_FEW_ROWS_RECURSION_H
#define ANALYSIS_FEW_ROWS_RECURSION_H

#include "analysis/few_rows/basis_table.h"
#include "analysis/few_rows/integral.h"
#include "analysis/few_rows/state_cache.h"

typedef struct {
    const residue_system_t *system;
    uint32_t rank; /* the number of basic variables, which bounds the nesting depth of calls */
    uint32_t max_height; /* the nesting depth for which `system` suffices; at most `rank` */
    uint32_t thread_count;
    bool is_kalai;
    bool counts_tests; /* violation tests instead of pivots */
    bool is_seidel;
    bool counts_rounds; /* base cases of `seidel` instead of pivots */
} recursion_options_t;

/* It must not be moved. */
typedef struct {
    basis_cursor_t cursor;
    recursion_options_t options;
    struct level *levels; /* by depth; the outermost call is at depth 0 */
    uint64_t *zero_and_one;
    bool tie_encountered;
    bool exceeds_max_height; /* the reason why this thread stopped the table */
    state_cache_t states;
    state_cache_t inner_starts; /* for `seidel`: the results of seidel_calls_find_start */
} recursion_t;

/* Prepares the outermost call, in which every column of the start is optional. Returns its start
 * basis, or NULL after it stops `table`. Call recursion_clear in either case. */
const basis_record_t *recursion_init(recursion_t *recursion, basis_table_t *table,
                                     const pdist_analysis *analysis,
                                     const recursion_options_t *options);
/* Frees the bases that this thread added to the table too. Returns false and sets `error` if the
 * thread failed. */
bool recursion_clear(recursion_t *recursion, pdist_error *error);

/* Whether the inner calls of a call at `depth` have one row, and so a closed form. */
static inline bool recursion_uses_closed_form(const recursion_options_t *options, uint32_t depth)
{
    return depth + 2 == options->rank && !options->counts_tests;
}

/* For each open column of the call at `depth` that is improving at `basis`, adds to `successors`
 * the index of the optimum of the start basis, `basis` and that column. Where the closed form is
 * used it adds the basis after the pivot instead, so that a search also checks the bases of the
 * inner calls. */
void recursion_add_successors(key_index_t *successors, recursion_t *recursion, uint32_t depth,
                              const basis_record_t *basis);
/* Adds the terms of the outermost call whose entering variable is in `entering`. `optima` is the
 * closure of the start under recursion_add_successors, and `may_tie` whether a ratio test ties
 * there. */
void recursion_add_outer_terms(recursion_t *recursion, const key_index_t *optima,
                               const uint64_t *entering, bool may_tie);
/* Adds the sum of those terms to `number`. */
void recursion_add_total(uint64_t *number, recursion_t *recursion);

#endif
