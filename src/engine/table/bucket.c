#include "engine/table/bucket.h"

enum {
    INITIAL_INDEX_BITS = 3 /* fills one block of size class 0 */
};

static unsigned get_index_size_class(unsigned bits)
{
    return 4 * (bits - INITIAL_INDEX_BITS);
}

static void insert_into_index(bucket_t *bucket, uint64_t key, uint32_t offset)
{
    const uint64_t hash = bucket_hash_key(key);
    size_t i = hash >> (64 - bucket->index_bits);
    while (bucket->index[i])
        i = (i + 1) & (((size_t)1 << bucket->index_bits) - 1);
    bucket->index[i] = bucket_get_hash_bits(bucket, hash) | offset;
}

static bool grow_index(bucket_t *bucket, block_cache_t *cache)
{
    uint32_t *old_index = bucket->index;
    const unsigned old_bits = bucket->index_bits,
                   bits = old_index ? old_bits + 1 : INITIAL_INDEX_BITS;
    uint32_t *index = block_alloc(cache, get_index_size_class(bits));
    if (!index)
        return false;
    bucket->index = memset(index, 0, sizeof *index << bits);
    bucket->index_bits = (uint8_t)bits;
    for (size_t i = 0; old_index && i < (size_t)1 << old_bits; i++) {
        const uint32_t offset = old_index[i] & bucket->offset_mask;
        if (!offset)
            continue;
        const uint8_t *entry = bucket->entries + offset - 1;
        insert_into_index(bucket, bytes_read_varint(&entry), offset);
    }
    block_free(cache, old_index, old_index ? get_index_size_class(old_bits) : 0);
    return true;
}

static bool grow_entries(bucket_t *bucket, block_cache_t *cache, size_t required_bytes)
{
    const unsigned size_class = block_get_size_class(required_bytes);
    uint8_t *entries = block_alloc(cache, size_class);
    if (!entries)
        return false;
    if (bucket->entries)
        memcpy(entries, bucket->entries, bucket->used_bytes);
    block_free(cache, bucket->entries, bucket->entries_class);
    bucket->entries = entries;
    bucket->entries_class = (uint8_t)size_class;
    const uint32_t mask = UINT32_MAX >> __builtin_clz((uint32_t)block_get_size(size_class));
    for (size_t i = 0; mask != bucket->offset_mask && i < (size_t)1 << bucket->index_bits; i++)
        bucket->index[i] &=
            bucket->offset_mask | ~mask; /* clear the hash bits that become offset bits */
    bucket->offset_mask = mask;
    return true;
}

bool bucket_add_entry(bucket_t *bucket, block_cache_t *cache, uint64_t key, entry_bytes_t entry,
                      bool should_mark)
{
    const size_t size = (size_t)(entry.end - entry.begin);
    const size_t required_bytes = bucket->used_bytes + 2 * MAX_VARINT_SIZE + size + BYTES_PADDING;
    if ((!bucket->index || 4 * (size_t)bucket->count >= (size_t)3 << bucket->index_bits) &&
        !grow_index(bucket, cache))
        return false;
    if ((!bucket->entries || required_bytes > block_get_size(bucket->entries_class)) &&
        !grow_entries(bucket, cache, required_bytes))
        return false;
    insert_into_index(bucket, key, bucket->used_bytes + 1);
    uint8_t *end = bytes_write_varint(bucket->entries + bucket->used_bytes, key);
    end = bytes_write_varint(end, 2 * size + should_mark);
    bytes_copy(end, entry.begin, size);
    bucket->used_bytes = (uint32_t)(end + size - bucket->entries);
    bucket->count++;
    return true;
}

typedef struct {
    uint64_t key;
    entry_bytes_t bytes;
    bool is_marked;
} keyed_entry_t;

static keyed_entry_t read_keyed_entry(const uint8_t *cursor)
{
    keyed_entry_t entry = {.key = bytes_read_varint(&cursor)};
    entry.bytes = bucket_read_entry(&entry.is_marked, cursor);
    return entry;
}

size_t bucket_count_marked_bytes(const bucket_t *bucket)
{
    size_t bytes = 0;
    for (const uint8_t *cursor = bucket->entries; cursor < bucket->entries + bucket->used_bytes;) {
        const keyed_entry_t entry = read_keyed_entry(cursor);
        bytes += entry.is_marked ? (size_t)(entry.bytes.end - cursor) : 0;
        cursor = entry.bytes.end;
    }
    return bytes;
}

bool bucket_prune_entries(bucket_t *bucket, block_cache_t *cache)
{
    const uint8_t *cursor = bucket->entries, *end = cursor + bucket->used_bytes;
    *bucket = (bucket_t){0};
    while (cursor < end) {
        const keyed_entry_t entry = read_keyed_entry(cursor);
        if (entry.is_marked && !bucket_add_entry(bucket, cache, entry.key, entry.bytes, true))
            return false;
        cursor = entry.bytes.end;
    }
    return true;
}
