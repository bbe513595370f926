/* An interning table: assigns each distinct byte string an id, starting at 0. */
#ifndef BASE_INTERN_H
#define BASE_INTERN_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"

#define INTERN_NONE UINT32_MAX

typedef struct {
    size_t size;
    uint64_t words[]; /* The key's bytes, followed by at least one zero byte. */
} interned_key_t;

typedef struct {
    arena_t *arena;
    VECTOR(const interned_key_t *) keys;
    uint64_t *slots; /* Hash in the high 32 bits, id + 1 in the low 32 bits. */
    size_t slot_count;
    size_t first_free_id; /* All lower ids are in use. */
} intern_table_t;

void intern_init(intern_table_t *table, arena_t *arena);
/* Returns the id of `key`, inserting it if it is new. Returns `INTERN_NONE` if out of memory. */
uint32_t intern_add_key(intern_table_t *table, const void *key, size_t size);
/* Returns the id of `key`, or `INTERN_NONE` if it is absent. */
uint32_t intern_find_key(const intern_table_t *table, const void *key, size_t size);
/* Rebuilds `table` in `new_arena` with only the keys in `retained_ids`, which may contain
 * duplicates. Retained keys keep their ids; other ids are reused. Returns false if out of
 * memory. */
bool intern_retain_keys(intern_table_t *table, arena_t *new_arena, const uint32_t *retained_ids,
                        size_t id_count);

/* Returns the key with the given `id`. The pointer remains valid when `table` grows. */
static inline const interned_key_t *intern_get_key(const intern_table_t *table, uint32_t id)
{
    return table->keys.items[id];
}

#endif
