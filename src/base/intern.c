#include "base/intern.h"

#include "base/random.h"

#include <string.h>

void intern_init(intern_table_t *table, arena_t *arena)
{
    *table = (intern_table_t){.arena = arena};
}

static uint32_t hash_bytes(const unsigned char *key, size_t size)
{
    uint64_t hash = size;
    uint64_t word;
    for (; size >= sizeof word; size -= sizeof word, key += sizeof word) {
        memcpy(&word, key, sizeof word);
        hash = (hash ^ hash >> 29 ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | *key++;
    return (uint32_t)random_mix_bits(hash ^ word);
}

static uint64_t *find_slot(const intern_table_t *table, uint32_t hash, const void *key, size_t size)
{
    for (size_t i = hash;; i++) {
        uint64_t *slot = &table->slots[i & (table->slot_count - 1)];
        if (!*slot)
            return slot;
        if (*slot >> 32 != hash)
            continue;
        const interned_key_t *stored_key = intern_get_key(table, (uint32_t)*slot - 1);
        if (stored_key->size == size && memcmp(stored_key->words, key, size) == 0)
            return slot;
    }
}

static uint64_t *find_empty_slot(uint64_t *slots, size_t slot_count, uint32_t hash)
{
    size_t i = hash;
    while (slots[i & (slot_count - 1)])
        i++;
    return &slots[i & (slot_count - 1)];
}

static bool grow_table(intern_table_t *table)
{
    size_t slot_count = table->slot_count ? 2 * table->slot_count : 16;
    if (slot_count > UINT32_MAX) {
        context_set_memory_error(table->arena->context);
        return false;
    }
    uint64_t *slots = arena_alloc_array(table->arena, slot_count * sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < table->slot_count; i++)
        if (table->slots[i])
            *find_empty_slot(slots, slot_count, (uint32_t)(table->slots[i] >> 32)) =
                table->slots[i];
    arena_release_array(table->arena, table->slots, table->slot_count * sizeof *slots);
    table->slots = slots;
    table->slot_count = slot_count;
    return true;
}

uint32_t intern_find_key(const intern_table_t *table, const void *key, size_t size)
{
    if (!table->slot_count)
        return INTERN_NONE;
    return (uint32_t)*find_slot(table, hash_bytes(key, size), key, size) - 1;
}

static bool store_key(intern_table_t *table, uint64_t *slot, uint32_t hash, size_t id,
                      const void *key, size_t size)
{
    interned_key_t *new_key = arena_alloc(table->arena, sizeof *new_key + size + 1);
    if (!new_key || !VECTOR_RESERVE(table->arena, table->keys, id + 1))
        return false;
    new_key->size = size;
    new_key->words[size / sizeof(uint64_t)] = 0;
    memcpy(new_key->words, key, size);
    table->keys.items[id] = new_key;
    if (id >= table->keys.count)
        table->keys.count = id + 1;
    *slot = (uint64_t)hash << 32 | (id + 1);
    return true;
}

uint32_t intern_add_key(intern_table_t *table, const void *key, size_t size)
{
    if (2 * table->keys.count >= table->slot_count && !grow_table(table))
        return INTERN_NONE;
    uint32_t hash = hash_bytes(key, size);
    uint64_t *slot = find_slot(table, hash, key, size);
    if (*slot)
        return (uint32_t)*slot - 1;
    while (table->first_free_id < table->keys.count && table->keys.items[table->first_free_id])
        table->first_free_id++;
    return store_key(table, slot, hash, table->first_free_id, key, size)
               ? (uint32_t)table->first_free_id++
               : INTERN_NONE;
}

bool intern_retain_keys(intern_table_t *table, arena_t *new_arena, const uint32_t *retained_ids,
                        size_t id_count)
{
    intern_table_t copy;
    intern_init(&copy, new_arena);
    for (size_t i = 0; i < id_count; i++) {
        if (retained_ids[i] < copy.keys.count && intern_get_key(&copy, retained_ids[i]))
            continue;
        while (2 * (size_t)retained_ids[i] >= copy.slot_count)
            if (!grow_table(&copy))
                return false;
        const interned_key_t *key = intern_get_key(table, retained_ids[i]);
        const uint32_t hash = hash_bytes((const unsigned char *)key->words, key->size);
        uint64_t *slot = find_empty_slot(copy.slots, copy.slot_count, hash);
        if (!store_key(&copy, slot, hash, retained_ids[i], key->words, key->size))
            return false;
    }
    *table = copy;
    return true;
}
