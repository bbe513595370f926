/* The splitting algorithm: splits the list at its last column, with memoized calls. */
#ifndef ANALYSIS_SEQUENCES_LIST_RULE_SPLITTING_H
#define ANALYSIS_SEQUENCES_LIST_RULE_SPLITTING_H

#include "analysis/sequences/list_rule_common.h"

typedef struct {
    const sign_path_t *path;
    uint64_t *improving;                         /* indexed by time: a bit mask of columns */
    uint64_t class_masks[SPLITTING_MAX_COLUMNS]; /* per column: its class at time 0 */
    /* The fractions are not in lowest terms: reducing them would take half of the time. */
    rational_map_t calls;
    mpq_t product;
    mpz_t scale;
    uint64_t *remaining_steps;
    context_t *context;
} splitting_pass_t;

/* A call that follows the path, without its idle columns. It is interned, so it must have no
 * padding. */
typedef struct {
    uint64_t open_columns;
    uint32_t start_time;
    uint32_t end_time;
} path_call_t;

/* Sets `call` to the call on `open_columns` that begins at `start_time`. Returns false if the path
 * enters another column before the call can end. */
bool splitting_find_call(path_call_t *call, const splitting_pass_t *self, uint32_t start_time,
                         uint64_t open_columns);
/* Returns the columns that can be last in the list of `call`. */
uint64_t splitting_get_last_candidates(const splitting_pass_t *self, path_call_t call);
/* Returns the probability of `call` in lowest terms, valid until the next use of `self`. It is
 * meaningless if the context has an error or no step remains. */
mpq_srcptr splitting_compute_call_probability(splitting_pass_t *self, path_call_t call);
/* Returns false on failure; call splitting_pass_clear() in either case. */
bool splitting_pass_init(splitting_pass_t *self, const sign_path_t *path, arena_t *arena,
                         uint64_t *remaining_steps);
void splitting_pass_clear(splitting_pass_t *self);

#endif
