/* Bounded cache of the tableaux of recently used vertices. The tableau of vertex 0 is never
 * evicted. */
#ifndef ENGINE_GRAPH_TABLEAU_CACHE_H
#define ENGINE_GRAPH_TABLEAU_CACHE_H

#include "base/memory/arena.h"
#include "engine/graph/source.h"
#include "engine/graph/vertex.h"
#include "lp/tableau/tableau.h"

typedef struct {
    tableau_t *tableau;
    uint32_t vertex; /* NO_VERTEX while the slot is being filled */
    size_t bytes;
} cache_slot_t;

typedef struct {
    uint32_t parent;
    uint32_t slot; /* slot that last stored the vertex's tableau */
} cache_link_t;

typedef struct {
    arena_t *arena;
    tableau_shared_t frame;
    VECTOR(cache_slot_t) slots;
    VECTOR(cache_link_t) links; /* Indexed by vertex; zero until the vertex is requested. */
    size_t bytes;
    size_t target_slot_count;
    uint32_t oldest_slot;
    uint32_t newest_slot;
} tableau_cache_t;

/* Stores `dictionary` in slot 0 as vertex 0. Returns false on failure; call tableau_cache_clear in
 * either case. */
bool tableau_cache_init(tableau_cache_t *cache, arena_t *arena, const dictionary_t *dictionary);
void tableau_cache_clear(tableau_cache_t *cache);
/* Returns the tableau of `query->vertex`; on a miss, computes it by pivots from the nearest cached
 * tableau. The pointer is valid until the next call. Returns NULL on failure. */
const tableau_t *tableau_cache_get_tableau(tableau_cache_t *cache, const basis_query_t *query);

#endif
