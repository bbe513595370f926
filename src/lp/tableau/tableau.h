/* Loading, pivoting and reading a tableau in either representation. */
#ifndef LP_TABLEAU_TABLEAU_H
#define LP_TABLEAU_TABLEAU_H

#include "lp/tableau/representation.h"

bool tableau_shared_init(tableau_shared_t *shared, const dictionary_t *dictionary,
                         pdist_error *error);
void tableau_shared_clear(tableau_shared_t *shared);

/* Allocates a tableau, or returns NULL if out of memory. Its entries are undefined until
 * tableau_load, tableau_copy or tableau_pivot succeeds. */
tableau_t *tableau_new(tableau_shared_t *shared, pdist_error *error);
void tableau_free(tableau_t *tableau);
/* Loads `dictionary` and sets the shared scales, so `dictionary` must be the one passed to
 * `tableau_shared_init`. Returns false if memory runs out or the context fails. */
bool tableau_load(tableau_t *tableau, const dictionary_t *dictionary, pdist_error *error);
void tableau_copy(tableau_t *destination, const tableau_t *source);
/* Sets `destination` to `source` pivoted on (`row`, `column`). They may be the same tableau.
 * Returns false if memory runs out or the context fails. */
bool tableau_pivot(tableau_t *destination, const tableau_t *source, uint32_t row, uint32_t column,
                   pdist_error *error);
/* Returns the memory usage of `tableau`, including rows shared with other tableaux. */
size_t tableau_get_byte_count(const tableau_t *tableau);

/* A callback for tableau_run_task. Returns false and sets `error` on failure. */
typedef bool tableau_task_t(tableau_t *tableau, void *user_data, pdist_error *error);
/* Calls `task` on a temporary tableau of `dictionary`, which is freed when `task` returns.
 * `context` is NULL, or supplies the time limit and owns `error`. Returns false if `task` or
 * `context` fails, or memory is exhausted. */
bool tableau_run_task(const dictionary_t *dictionary, tableau_task_t *task, void *user_data,
                      context_t *context, pdist_error *error);

/* Polls the context of `tableau` for one operation on an entry of `row`. Returns false if the
 * context has failed. */
static inline bool tableau_poll_row(const tableau_t *tableau, uint32_t row)
{
    return !tableau->is_large ||
           context_poll_limbs(tableau->shared->builder.context, tableau->large_rows[row]->width);
}

/* Sets `numerator` to the unscaled entry at (`row`, `column`) times a positive denominator that is
 * common to `row`. */
void tableau_get_numerator(mpz_t numerator, const tableau_t *tableau, uint32_t row,
                           uint32_t column);
/* Sets `denominator` to the denominator of tableau_get_numerator() for `row`. */
void tableau_get_denominator(mpz_t denominator, const tableau_t *tableau, uint32_t row);
/* Sets each nonzero one of the `count` `entries` to its numerator over the denominator of `row`, in
 * lowest terms. The values are unspecified if the context of `tableau` has failed. */
void tableau_divide_row(mpq_t *entries, size_t count, const tableau_t *tableau, uint32_t row);
/* Sets `entry` to the unscaled dictionary entry at (`row`, `column`). It is not in lowest terms if
 * the context of `tableau` has failed. */
void tableau_get_entry(mpq_t entry, const tableau_t *tableau, uint32_t row, uint32_t column);
/* Stores `tableau` in `dictionary`, which must have the same size. Returns false if the context of
 * `tableau` has failed. */
bool tableau_store(dictionary_t *dictionary, const tableau_t *tableau);
dictionary_t *tableau_convert_to_dictionary(const tableau_t *tableau, pdist_error *error);

#endif
