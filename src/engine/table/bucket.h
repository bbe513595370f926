/* The states at one vertex: keyed byte strings with a hash index. */
#ifndef ENGINE_TABLE_BUCKET_H
#define ENGINE_TABLE_BUCKET_H

#include "base/bytes.h"
#include "engine/table/block_store.h"

typedef struct {
    const uint8_t *begin; /* NULL if the entry does not exist */
    const uint8_t *end;
} entry_bytes_t;

/* Entries are contiguous, each preceded by its key and `size << 1 | is_marked`. An index slot
 * contains the entry's offset plus 1 in the bits of `offset_mask`, and part of the key's hash in
 * the other bits. A zero-initialized bucket is empty. */
typedef struct {
    uint8_t *entries;
    uint32_t *index;
    uint32_t used_bytes;
    uint32_t count;
    uint32_t offset_mask;
    uint8_t index_bits;
    uint8_t entries_class; /* size class of `entries` */
    spinlock_t lock;
} bucket_t;

static inline uint64_t bucket_hash_key(uint64_t key)
{
    return key * UINT64_C(0x9e3779b97f4a7c15);
}

static inline uint32_t bucket_get_hash_bits(const bucket_t *bucket, uint64_t hash)
{
    return (uint32_t)(hash >> 12) & ~bucket->offset_mask;
}

/* Decodes the entry at `cursor`, which points just past its key. */
static inline entry_bytes_t bucket_read_entry(bool *is_marked, const uint8_t *cursor)
{
    const uint64_t header = bytes_read_small_varint(&cursor);
    *is_marked = header & 1;
    return (entry_bytes_t){cursor, cursor + header / 2};
}

/* Returns the entry for `key`, or an empty entry. Marks it if `should_mark`; a mark is permanent
 * and protects the entry from pruning. */
static inline entry_bytes_t bucket_find_entry(bucket_t *bucket, uint64_t key, bool should_mark)
{
    if (!bucket->count)
        return (entry_bytes_t){0};
    const uint64_t hash = bucket_hash_key(key);
    const uint32_t hash_bits = bucket_get_hash_bits(bucket, hash);
    const size_t slot_mask = ((size_t)1 << bucket->index_bits) - 1;
    for (size_t i = hash >> (64 - bucket->index_bits); bucket->index[i]; i = (i + 1) & slot_mask) {
        const uint32_t offset = bucket->index[i] ^ hash_bits;
        if (offset > bucket->offset_mask)
            continue;
        const uint8_t *cursor = bucket->entries + offset - 1;
        if (bytes_read_varint(&cursor) != key)
            continue;
        bool is_marked;
        const entry_bytes_t entry = bucket_read_entry(&is_marked, cursor);
        if (should_mark > is_marked)
            bytes_set_varint_low_bit(bucket->entries + (cursor - bucket->entries));
        return entry;
    }
    return (entry_bytes_t){0};
}

/* Adds `entry` under `key`, which must be absent. Returns false on failure. */
bool bucket_add_entry(bucket_t *bucket, block_cache_t *cache, uint64_t key, entry_bytes_t entry,
                      bool should_mark);

/* Returns the number of bytes that the marked entries occupy. */
size_t bucket_count_marked_bytes(const bucket_t *bucket);
/* Moves the marked entries to new blocks and drops the others. The caller frees the old blocks.
 * Returns false on failure. */
bool bucket_prune_entries(bucket_t *bucket, block_cache_t *cache);

#endif
