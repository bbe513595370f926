/* A cache of upper bounds on small cells of beta, computed by enumeration. They are the base cases
 * of the tightened recurrences. */
#ifndef BOUNDS_RECURRENCES_BOUND_CACHE_H
#define BOUNDS_RECURRENCES_BOUND_CACHE_H

#include "bounds/enumeration/beta_parameters.h"

enum {
    BOUND_CACHE_CAPACITY = 64,
    BOUND_CACHE_MAX_VERTICES = 14 /* up to this vertex count, an enumeration takes about a second */
};

typedef struct {
    beta_parameters_t parameters;
    mpq_t upper_bound; /* the denominator fits in an unsigned long */
} bound_cache_entry_t;

/* A zero-initialized cache is empty and runs its enumerations on one thread. */
typedef struct {
    uint32_t thread_count;
    size_t count;
    bound_cache_entry_t entries[BOUND_CACHE_CAPACITY];
} bound_cache_t;

void bound_cache_clear(bound_cache_t *cache);
/* Returns the proved upper bound for `parameters`, or NULL if none is cached. */
mpq_srcptr bound_cache_find_bound(const bound_cache_t *cache, const beta_parameters_t *parameters);
/* Adds the proved `upper_bound`. Returns false if the cell is too small to need it or is already
 * cached, the denominator is too large, or `cache` is full. */
bool bound_cache_add_bound(bound_cache_t *cache, const beta_parameters_t *parameters,
                           mpq_srcptr upper_bound);
/* Enumerates the missing cells with at most BOUND_CACHE_MAX_VERTICES vertices, for the rule and the
 * kind of k in `parameters`. Returns false on failure. */
bool bound_cache_compute_missing(bound_cache_t *cache, beta_parameters_t parameters,
                                 uint32_t max_row_count, uint32_t max_column_count,
                                 context_t *context);

#endif
