#include "base/set.h"

#include <string.h>

static const uint64_t *get_words(const pdist_set *set)
{
    return set->pool ? intern_get_key(&set->pool->bit_strings, (uint32_t)set->word)->words
                     : &set->word;
}

static size_t get_word_count(pdist_set set)
{
    return set.pool ? set.pool->word_count : 1;
}

/* Returns the id of `pool->scratch`. If out of memory, the context has an error and the empty set
 * is returned as a placeholder. */
static uint64_t intern_scratch(set_pool_t *pool)
{
    uint32_t id =
        intern_add_key(&pool->bit_strings, pool->scratch, pool->word_count * sizeof(uint64_t));
    return id == INTERN_NONE ? 0 : id;
}

pdist_set set_create_empty(arena_t *arena, pdist_var max_variable)
{
    set_pool_t *pool =
        max_variable > SET_MAX_INLINE_VARIABLE ? arena_alloc(arena, sizeof *pool) : NULL;
    if (pool) {
        intern_init(&pool->bit_strings, arena);
        pool->word_count = max_variable / 64 + 1;
        pool->scratch = arena_alloc_array(arena, pool->word_count * sizeof(uint64_t));
        if (pool->scratch)
            intern_scratch(pool);
    }
    return (pdist_set){0, context_has_error(arena->context) ? NULL : pool};
}

pdist_set set_create_from_members(pdist_set empty_set, const pdist_var *members,
                                  size_t member_count)
{
    uint64_t word = 0;
    uint64_t *bits = empty_set.pool ? empty_set.pool->scratch : &word;
    memset(bits, 0, get_word_count(empty_set) * sizeof *bits);
    for (size_t i = 0; i < member_count; i++)
        bits[members[i] / 64] |= UINT64_C(1) << members[i] % 64;
    return (pdist_set){empty_set.pool ? intern_scratch(empty_set.pool) : word, empty_set.pool};
}

uint64_t set_combine_pooled(set_pool_t *pool, set_operation_t operation, uint64_t a, uint64_t b)
{
    if (a == b || !a || !b)
        return set_combine_words(operation, a, b);
    const uint64_t *left = intern_get_key(&pool->bit_strings, (uint32_t)a)->words;
    const uint64_t *right = intern_get_key(&pool->bit_strings, (uint32_t)b)->words;
    for (size_t i = 0; i < pool->word_count; i++)
        pool->scratch[i] = set_combine_words(operation, left[i], right[i]);
    return intern_scratch(pool);
}

pdist_var set_select_pooled_member(pdist_set set, uint32_t rank)
{
    const uint64_t *bits = get_words(&set);
    size_t i = 0;
    for (; i + 1 < get_word_count(set) && rank >= bits_count_ones(bits[i]); i++)
        rank -= bits_count_ones(bits[i]);
    return (pdist_var)(64 * i) + bits_select(bits[i], rank);
}

bool pdist_set_is_empty(pdist_set set)
{
    return set.word == 0;
}

uint32_t pdist_set_size(pdist_set set)
{
    const uint64_t *bits = get_words(&set);
    uint32_t size = 0;
    for (size_t i = 0; i < get_word_count(set); i++)
        size += bits_count_ones(bits[i]);
    return size;
}

bool pdist_set_has(pdist_set set, pdist_var variable)
{
    return variable / 64 < get_word_count(set) &&
           get_words(&set)[variable / 64] >> variable % 64 & 1;
}

static __attribute__((noinline)) pdist_set
update_pooled_member(pdist_set set, set_operation_t operation, pdist_var variable)
{
    set_pool_t *pool = set.pool;
    memcpy(pool->scratch, get_words(&set), pool->word_count * sizeof(uint64_t));
    uint64_t *word = &pool->scratch[variable / 64];
    *word = set_combine_words(operation, *word, UINT64_C(1) << variable % 64);
    return (pdist_set){intern_scratch(pool), pool};
}

/* Adds or removes `variable`. A variable outside the universe, such as `PDIST_NO_VAR`, leaves `set`
 * unchanged. */
static inline pdist_set update_member(pdist_set set, set_operation_t operation, pdist_var variable)
{
    if (set.pool)
        return variable / 64 < set.pool->word_count ? update_pooled_member(set, operation, variable)
                                                    : set;
    if (variable <= SET_MAX_INLINE_VARIABLE)
        set.word = set_combine_words(operation, set.word, UINT64_C(1) << variable);
    return set;
}

pdist_set pdist_set_with(pdist_set set, pdist_var variable)
{
    return update_member(set, SET_UNION, variable);
}

pdist_set pdist_set_without(pdist_set set, pdist_var variable)
{
    return update_member(set, SET_DIFFERENCE, variable);
}

pdist_set pdist_set_union(pdist_set a, pdist_set b)
{
    return (pdist_set){set_combine(a.pool, SET_UNION, a.word, b.word), a.pool};
}

pdist_set pdist_set_intersection(pdist_set a, pdist_set b)
{
    return (pdist_set){set_combine(a.pool, SET_INTERSECTION, a.word, b.word), a.pool};
}

pdist_set pdist_set_minus(pdist_set a, pdist_set b)
{
    return (pdist_set){set_combine(a.pool, SET_DIFFERENCE, a.word, b.word), a.pool};
}

pdist_var pdist_set_next(pdist_set set, pdist_var min_variable)
{
    const uint64_t *bits = get_words(&set);
    uint64_t mask = UINT64_MAX << min_variable % 64;
    for (size_t i = min_variable / 64; i < get_word_count(set); i++, mask = UINT64_MAX)
        if (bits[i] & mask)
            return (pdist_var)(64 * i) + (pdist_var)__builtin_ctzll(bits[i] & mask);
    return PDIST_NO_VAR;
}
