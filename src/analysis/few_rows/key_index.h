/* Numbers distinct 64-bit keys in order of insertion. Unlike an intern table it can be reset in
 * time proportional to its key count, so one instance serves millions of small searches. */
#ifndef ANALYSIS_FEW_ROWS_KEY_INDEX_H
#define ANALYSIS_FEW_ROWS_KEY_INDEX_H

#include "base/memory/vector.h"
#include "base/numbers/bits.h"

#define KEY_INDEX_NONE UINT32_MAX

/* All zero is empty. */
typedef struct {
    VECTOR(uint64_t) keys;
    uint32_t *slots; /* the index of a key plus 1, or 0 */
    size_t slot_count;
} key_index_t;

static inline size_t key_index_hash(uint64_t key)
{
    return (size_t)((key ^ key >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

/* Doubles the capacity. Returns false on failure. */
bool key_index_grow(key_index_t *index, arena_t *arena);
/* Removes all keys, and keeps the capacity. */
void key_index_reset(key_index_t *index);

/* Returns the index of `key`, which is appended if it is new; KEY_INDEX_NONE on failure. Whether a
 * key is new is unpredictable, so no branch depends on it: an empty slot is read as the index after
 * the last key, where `key` has been written. */
static inline uint32_t key_index_add(key_index_t *index, arena_t *arena, uint64_t key)
{
    const size_t count = index->keys.count;
    if (count == index->keys.capacity && !key_index_grow(index, arena))
        return KEY_INDEX_NONE;
    index->keys.items[count] = key;
    for (size_t i = key_index_hash(key);; i++) {
        uint32_t *slot = &index->slots[i & (index->slot_count - 1)];
        const uint32_t position = (uint32_t)min_u64(*slot - 1, count);
        if (index->keys.items[position] == key) {
            *slot = position + 1;
            index->keys.count = count + (position == count);
            return position;
        }
    }
}

#endif
