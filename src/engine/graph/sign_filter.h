/* Floating-point filter of the dictionary source. It answers sign queries from a float tableau
 * where the error bound decides them; the source computes an exact tableau otherwise. */
#ifndef ENGINE_GRAPH_SIGN_FILTER_H
#define ENGINE_GRAPH_SIGN_FILTER_H

#include "engine/graph/table_source.h"
#include "lp/tableau/float_tableau.h"

typedef struct sign_filter {
    float_tableau_t tableau;
    uint64_t nonbasis;   /* Set word of the last basis queried. */
    bool is_attempted;   /* `tableau` was computed at `nonbasis`, and no fallback followed. */
    bool is_usable;      /* `tableau` has error bounds at `nonbasis`. */
    uint32_t max_vertex; /* The largest vertex queried. */
    uint32_t backoff;    /* Grows with each fallback, and decays with each attempt. */
    uint32_t skip_count; /* Bases still to be skipped before the next attempt. */
} sign_filter_t;

/* Creates a filter in `arena` for the program of `initial`, which must outlive it. Returns NULL on
 * failure. */
sign_filter_t *sign_filter_new(arena_t *arena, const tableau_t *initial);
/* Records that the exact tableau of `query` is needed. Frequent fallbacks suspend the filter. */
void sign_filter_record_fallback(sign_filter_t *self, const basis_query_t *query);

/* Stores the improving edges of `query` in `edges` and their number in `*edge_count`. Returns false
 * if they are undecided. */
bool sign_filter_list_improving_edges(source_edge_t *edges, size_t *edge_count, sign_filter_t *self,
                                      table_source_t *source, const basis_query_t *query);
/* Returns the sign of an entry, or 0 if it is undecided or does not exist. */
int sign_filter_get_entry_sign(sign_filter_t *self, const basis_query_t *query, pdist_var row,
                               pdist_var column);

#endif
