#include "engine/graph/tableau_cache.h"

enum {
    MIN_SLOT_COUNT = 4,
    MAX_CACHE_BYTES = 16 << 20,
    /* An evicted parent costs a few extra pivots; more slots would cost as much in CPU cache
     * misses. */
    MAX_SLOTS_FOR_PARENTS = 512
};

static bool add_slot(tableau_cache_t *cache)
{
    if (!VECTOR_RESERVE(cache->arena, cache->slots, cache->slots.count + 1))
        return false;
    tableau_t *tableau = tableau_new(&cache->frame, &cache->arena->context->error);
    if (tableau)
        cache->slots.items[cache->slots.count++] = (cache_slot_t){tableau, NO_VERTEX, 0};
    return tableau != NULL;
}

static bool commit_slot(tableau_cache_t *cache, uint32_t slot, uint32_t vertex)
{
    cache_slot_t *entry = &cache->slots.items[slot];
    size_t bytes = tableau_get_byte_count(entry->tableau);
    if (bytes > entry->bytes) {
        if (!context_reserve_bytes(cache->arena->context, bytes - entry->bytes))
            return false;
        cache->bytes += bytes - entry->bytes;
        entry->bytes = bytes;
    }
    entry->vertex = vertex;
    cache->newest_slot = slot;
    return true;
}

bool tableau_cache_init(tableau_cache_t *cache, arena_t *arena, const dictionary_t *dictionary)
{
    *cache = (tableau_cache_t){.arena = arena, .target_slot_count = MIN_SLOT_COUNT};
    pdist_error *error = &arena->context->error;
    if (!tableau_shared_init(&cache->frame, dictionary, error))
        return false;
    cache->frame.builder.context = arena->context;
    return add_slot(cache) && tableau_load(cache->slots.items[0].tableau, dictionary, error) &&
           commit_slot(cache, 0, 0);
}

void tableau_cache_clear(tableau_cache_t *cache)
{
    for (size_t i = 0; i < cache->slots.count; i++)
        tableau_free(cache->slots.items[i].tableau);
    if (cache->bytes)
        context_release_bytes(cache->arena->context, cache->bytes);
    tableau_shared_clear(&cache->frame);
    *cache = (tableau_cache_t){0};
}

/* Returns a new slot, or evicts the oldest slot other than `pinned_slot`. Returns 0 on failure. */
static uint32_t acquire_slot(tableau_cache_t *cache, uint32_t pinned_slot)
{
    size_t limit = cache->arena->context->budget->max_bytes;
    bool has_capacity = cache->bytes < MAX_CACHE_BYTES && (!limit || cache->bytes < limit / 8);
    if ((has_capacity && cache->slots.count < cache->target_slot_count) ||
        cache->slots.count < MIN_SLOT_COUNT)
        return add_slot(cache) ? (uint32_t)cache->slots.count - 1 : 0;
    do
        cache->oldest_slot = cache->oldest_slot % ((uint32_t)cache->slots.count - 1) + 1;
    while (cache->oldest_slot == pinned_slot);
    cache->slots.items[cache->oldest_slot].vertex = NO_VERTEX;
    return cache->oldest_slot;
}

static bool is_cached(const tableau_cache_t *cache, uint32_t vertex)
{
    return cache->slots.items[cache->links.items[vertex].slot].vertex == vertex;
}

static uint32_t compute_pivot_distance(const tableau_cache_t *cache, uint32_t slot,
                                       pdist_set nonbasis)
{
    const tableau_t *tableau = cache->slots.items[slot].tableau;
    uint32_t count = 0;
    for (uint32_t j = 1; j <= tableau->shared->n; j++)
        count += !pdist_set_has(nonbasis, tableau->signs.nonbasis[j]);
    return count;
}

static uint32_t find_nearest_slot(const tableau_cache_t *cache, uint32_t ancestor,
                                  pdist_set nonbasis)
{
    enum {
        MAX_ANCESTOR_DEPTH = 8
    };
    const cache_link_t *links = cache->links.items;
    if (is_cached(cache, ancestor))
        return links[ancestor].slot;
    for (int i = 0; i < MAX_ANCESTOR_DEPTH && !is_cached(cache, ancestor); i++)
        ancestor = links[ancestor].parent;
    uint32_t slot = is_cached(cache, ancestor) ? links[ancestor].slot : 0;
    bool newest_is_nearer = compute_pivot_distance(cache, cache->newest_slot, nonbasis) <
                            compute_pivot_distance(cache, slot, nonbasis);
    return newest_is_nearer ? cache->newest_slot : slot;
}

/* Sets `target` to `source` pivoted to `nonbasis`. Both bases span the same space, so each entering
 * column has a nonzero entry in some leaving row. */
static bool pivot_to_basis(context_t *context, tableau_t *target, const tableau_t *source,
                           pdist_set nonbasis)
{
    const tableau_shared_t *frame = target->shared;
    for (uint32_t j = 1; j <= frame->n; j++) {
        if (pdist_set_has(nonbasis, source->signs.nonbasis[j]))
            continue;
        uint32_t i = 1;
        while (!pdist_set_has(nonbasis, source->signs.basis[i]) ||
               sign_table_get_sign(&source->signs, i, j) == 0)
            i++;
        if (!context_poll(context, (size_t)frame->m * frame->n) ||
            !tableau_pivot(target, source, i, j, &context->error))
            return false;
        source = target;
    }
    tableau_copy(target, source);
    return true;
}

const tableau_t *tableau_cache_get_tableau(tableau_cache_t *cache, const basis_query_t *query)
{
    context_t *context = cache->arena->context;
    if (context_has_error(context) ||
        !VECTOR_RESERVE(cache->arena, cache->links, (size_t)query->vertex + 1))
        return NULL;
    cache_link_t *link = &cache->links.items[query->vertex];
    if (is_cached(cache, query->vertex)) {
        const tableau_t *cached = cache->slots.items[link->slot].tableau;
        return tableau_poll_row(cached, cache->frame.m) ? cached : NULL;
    }
    /* The cache grows only on a miss of an evicted tableau, so a single run, which revisits no
     * vertex, uses few slots. */
    if (link->slot ||
        (cache->slots.count < MAX_SLOTS_FOR_PARENTS && !is_cached(cache, query->parent)))
        cache->target_slot_count = 2 * cache->slots.count;
    uint32_t nearest = find_nearest_slot(cache, query->parent, query->nonbasis);
    uint32_t slot = acquire_slot(cache, nearest);
    if (!slot)
        return NULL;
    tableau_t *tableau = cache->slots.items[slot].tableau;
    if (!pivot_to_basis(context, tableau, cache->slots.items[nearest].tableau, query->nonbasis) ||
        !commit_slot(cache, slot, query->vertex))
        return NULL;
    *link = (cache_link_t){query->parent, slot};
    return tableau;
}
