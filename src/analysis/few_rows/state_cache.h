/* The values of the states that one thread of the few-rows method has evaluated. A key and its
 * value are stored together, so that a lookup touches two cache lines. */
#ifndef ANALYSIS_FEW_ROWS_STATE_CACHE_H
#define ANALYSIS_FEW_ROWS_STATE_CACHE_H

#include "base/memory/arena.h"

typedef struct {
    uint64_t hash;
    uint64_t *entry; /* the key followed by the value; NULL if the slot is empty */
} state_slot_t;

typedef struct {
    arena_t arena;
    size_t key_width; /* in words */
    size_t entry_count;
    size_t slot_count;
    state_slot_t *slots;
} state_cache_t;

void state_cache_init(state_cache_t *cache, context_t *context, size_t key_width);
/* Removes all entries and frees their memory. The cache remains usable. */
void state_cache_clear(state_cache_t *cache);
/* Adds `key`, which must be absent. Returns its uninitialized value of `value_size` bytes, or NULL
 * on failure. */
void *state_cache_add(state_cache_t *cache, const uint64_t *key, size_t value_size);

static inline uint64_t state_cache_hash_key(const state_cache_t *cache, const uint64_t *key)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < cache->key_width; i++) {
        hash = (hash ^ key[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash;
}

/* Returns the value of `key`, or NULL if it is absent. */
static inline const void *state_cache_find(const state_cache_t *cache, const uint64_t *key)
{
    const uint64_t hash = state_cache_hash_key(cache, key);
    for (size_t i = hash; cache->slot_count; i++) {
        const state_slot_t *slot = &cache->slots[i & (cache->slot_count - 1)];
        if (!slot->entry)
            break;
        size_t equal_count = 0;
        while (slot->hash == hash && equal_count < cache->key_width &&
               slot->entry[equal_count] == key[equal_count])
            equal_count++;
        if (equal_count == cache->key_width)
            return slot->entry + cache->key_width;
    }
    return NULL;
}

#endif
