#include "analysis/few_rows/state_cache.h"

#include <string.h>

void state_cache_init(state_cache_t *cache, context_t *context, size_t key_width)
{
    *cache = (state_cache_t){.key_width = key_width};
    arena_init(&cache->arena, context);
}

void state_cache_clear(state_cache_t *cache)
{
    arena_clear(&cache->arena);
    state_cache_init(cache, cache->arena.context, cache->key_width);
}

static void insert_slot(state_slot_t *slots, size_t slot_count, state_slot_t slot)
{
    size_t i = slot.hash;
    while (slots[i & (slot_count - 1)].entry)
        i++;
    slots[i & (slot_count - 1)] = slot;
}

static bool grow_slots(state_cache_t *cache)
{
    const size_t slot_count = cache->slot_count ? 2 * cache->slot_count : 64;
    state_slot_t *slots = arena_alloc_array(&cache->arena, slot_count * sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < cache->slot_count; i++)
        if (cache->slots[i].entry)
            insert_slot(slots, slot_count, cache->slots[i]);
    arena_release_array(&cache->arena, cache->slots, cache->slot_count * sizeof *slots);
    cache->slots = slots;
    cache->slot_count = slot_count;
    return true;
}

void *state_cache_add(state_cache_t *cache, const uint64_t *key, size_t value_size)
{
    if (3 * cache->entry_count >= 2 * cache->slot_count && !grow_slots(cache))
        return NULL;
    const size_t key_size = cache->key_width * sizeof *key;
    uint64_t *entry = arena_alloc(&cache->arena, key_size + value_size);
    if (!entry)
        return NULL;
    memcpy(entry, key, key_size);
    insert_slot(cache->slots, cache->slot_count,
                (state_slot_t){state_cache_hash_key(cache, key), entry});
    cache->entry_count++;
    return entry + cache->key_width;
}
