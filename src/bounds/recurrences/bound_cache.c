#include "bounds/recurrences/bound_cache.h"

#include "bounds/enumeration/enumeration.h"
#include "polytope/vertex_bound.h"

/* For fewer rows or columns, the recurrences are exact without cached bounds. */
enum {
    MIN_ROWS = 2,
    MIN_COLUMNS = 3
};

void bound_cache_clear(bound_cache_t *cache)
{
    while (cache->count > 0)
        mpq_clear(cache->entries[--cache->count].upper_bound);
}

mpq_srcptr bound_cache_find_bound(const bound_cache_t *cache, const beta_parameters_t *parameters)
{
    for (const bound_cache_entry_t *entry = cache->entries; entry < cache->entries + cache->count;
         entry++)
        if (entry->parameters.k == parameters->k && entry->parameters.l == parameters->l &&
            entry->parameters.choice.rule == parameters->choice.rule &&
            entry->parameters.strongly_active == parameters->strongly_active)
            return entry->upper_bound;
    return NULL;
}

bool bound_cache_add_bound(bound_cache_t *cache, const beta_parameters_t *parameters,
                           mpq_srcptr upper_bound)
{
    if (beta_parameters_get_row_count(parameters) < MIN_ROWS || parameters->l < MIN_COLUMNS ||
        cache->count == BOUND_CACHE_CAPACITY || !mpz_fits_ulong_p(mpq_denref(upper_bound)) ||
        bound_cache_find_bound(cache, parameters))
        return false;
    bound_cache_entry_t *entry = &cache->entries[cache->count++];
    entry->parameters = *parameters;
    mpq_init(entry->upper_bound);
    mpq_set(entry->upper_bound, upper_bound);
    return true;
}

static void add_enumerated_bound(bound_cache_t *cache, const beta_parameters_t *parameters,
                                 context_t *context)
{
    orientation_enumeration_t enumeration;
    if (enumeration_init(&enumeration, parameters, context) &&
        enumeration_scan_orientations(&enumeration, 0, 1))
        bound_cache_add_bound(cache, parameters,
                              enumeration.statistics.worst[ORIENTATIONS_HOLT_KLEE]
                                  .scores[enumeration_find_worst_unrefuted(&enumeration)]);
    enumeration_clear(&enumeration);
}

bool bound_cache_compute_missing(bound_cache_t *cache, beta_parameters_t parameters,
                                 uint32_t max_row_count, uint32_t max_column_count,
                                 context_t *context)
{
    parameters.thread_count = cache->thread_count ? cache->thread_count : 1;
    for (parameters.l = MIN_COLUMNS;
         parameters.l <= max_column_count && parameters.l < BOUND_CACHE_MAX_VERTICES;
         parameters.l++) {
        for (uint32_t row_count = MIN_ROWS;
             row_count <= max_row_count &&
             vertex_bound_count_vertices(row_count, parameters.l) <= BOUND_CACHE_MAX_VERTICES;
             row_count++) {
            parameters.k = parameters.strongly_active ? row_count + parameters.l - 1 : row_count;
            if (!context_has_error(context) && !bound_cache_find_bound(cache, &parameters))
                add_enumerated_bound(cache, &parameters, context);
        }
    }
    return !context_has_error(context);
}
