/* Code shared by the block algorithm and the splitting algorithm of list_rule.h. */
#ifndef ANALYSIS_SEQUENCES_LIST_RULE_COMMON_H
#define ANALYSIS_SEQUENCES_LIST_RULE_COMMON_H

#include "analysis/sequences/list_rule.h"
#include "base/intern.h"
#include "base/numbers/bits.h"

enum {
    STEPS_PER_TERM = 8, /* one step corresponds to about one engine call */
    SPLITTING_MAX_COLUMNS = 64
};

/* Subtracts the steps of `term_count` terms from `*remaining_steps`. Returns false if that reaches
 * 0 or `context` has an error. */
static inline bool consume_steps(uint64_t *remaining_steps, context_t *context, uint64_t term_count)
{
    const uint64_t step_count = term_count * STEPS_PER_TERM;
    *remaining_steps -= min_u64(step_count, *remaining_steps);
    return *remaining_steps && context_poll(context, step_count);
}

/* A map from keys to rationals, which are initially 0. */
typedef struct {
    intern_table_t keys;
    VECTOR(mpq_t) values;
} rational_map_t;

/* Returns the index of `key` in `map`, adding it if it is absent. Returns INTERN_NONE on
 * failure. */
static inline uint32_t find_or_add_key(rational_map_t *map, const void *key, size_t size)
{
    if (!VECTOR_RESERVE(map->keys.arena, map->values, map->values.count + 1))
        return INTERN_NONE;
    const uint32_t index = intern_add_key(&map->keys, key, size);
    if (index == map->values.count)
        mpq_init(map->values.items[map->values.count++]);
    return index;
}

static inline void clear_values(rational_map_t *map)
{
    while (map->values.count)
        mpq_clear(map->values.items[--map->values.count]);
}

/* Partitions the columns at each time into classes: columns are equivalent if they have the same
 * signs from then on and none of them enters. Returns an array indexed by time and column, with the
 * first column of the class plus one, or 0 if the variable is never improving again. Returns NULL
 * on failure. */
uint32_t *list_rule_compute_column_classes(const sign_path_t *path, arena_t *arena);

#endif
