#include "analysis/few_rows/key_index.h"

enum {
    SLOTS_PER_KEY = 4
};

/* Returns the first slot with `value` in the probe sequence of `key`. */
static uint32_t *find_slot(const key_index_t *index, uint64_t key, uint32_t value)
{
    size_t i = key_index_hash(key);
    while (index->slots[i & (index->slot_count - 1)] != value)
        i++;
    return &index->slots[i & (index->slot_count - 1)];
}

bool key_index_grow(key_index_t *index, arena_t *arena)
{
    const size_t capacity = index->keys.capacity ? 2 * index->keys.capacity : 32;
    uint32_t *slots = arena_alloc_array(arena, SLOTS_PER_KEY * capacity * sizeof *slots);
    if (!slots || !VECTOR_RESERVE(arena, index->keys, capacity))
        return false;
    arena_release_array(arena, index->slots, index->slot_count * sizeof *slots);
    index->slots = slots;
    index->slot_count = SLOTS_PER_KEY * capacity;
    for (uint32_t i = 0; i < index->keys.count; i++)
        *find_slot(index, index->keys.items[i], 0) = i + 1;
    return true;
}

void key_index_reset(key_index_t *index)
{
    for (uint32_t i = 0; i < index->keys.count; i++)
        *find_slot(index, index->keys.items[i], i + 1) = 0;
    index->keys.count = 0;
}
