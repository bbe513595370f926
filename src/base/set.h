/* Sets of variables, represented by one word. If no variable exceeds `SET_MAX_INLINE_VARIABLE`, the
 * word is a bit mask and the pool is NULL; otherwise it is the id of a bit string in the pool. In
 * both cases equal sets have equal words, the empty set is 0, and the top bit is clear. */
#ifndef BASE_SET_H
#define BASE_SET_H

#include "base/intern.h"
#include "base/numbers/bits.h"

#include <pdist/rule.h>

enum {
    SET_MAX_INLINE_VARIABLE = 62
};

typedef struct pdist_set_pool {
    intern_table_t bit_strings;
    size_t word_count; /* 64-bit words per bit string. */
    uint64_t *scratch;
} set_pool_t;

/* Returns the empty set over the universe 0..`max_variable`. Allocates its pool, if one is needed,
 * in `arena`. */
pdist_set set_create_empty(arena_t *arena, pdist_var max_variable);
/* Returns the set of `members` over the universe of `empty_set`. */
pdist_set set_create_from_members(pdist_set empty_set, const pdist_var *members,
                                  size_t member_count);
pdist_var set_select_pooled_member(pdist_set set, uint32_t rank);

/* Returns the member of `set` that has `rank` smaller members. */
static inline pdist_var set_select_member(pdist_set set, uint32_t rank)
{
    return set.pool ? set_select_pooled_member(set, rank) : bits_select(set.word, rank);
}

/* Returns the size like `pdist_set_size`, without a function call for a bit mask. */
static inline uint32_t set_get_size(pdist_set set)
{
    return set.pool ? pdist_set_size(set) : bits_count_ones(set.word);
}

/* Tests membership like `pdist_set_has`, without a function call for a bit mask. */
static inline bool set_has_member(pdist_set set, pdist_var variable)
{
    return set.pool ? pdist_set_has(set, variable) : variable < 64 && set.word >> variable & 1;
}

typedef enum {
    SET_UNION,
    SET_INTERSECTION,
    SET_DIFFERENCE
} set_operation_t;

uint64_t set_combine_pooled(set_pool_t *pool, set_operation_t operation, uint64_t a, uint64_t b);

static inline uint64_t set_combine_words(set_operation_t operation, uint64_t a, uint64_t b)
{
    return operation == SET_UNION ? a | b : operation == SET_INTERSECTION ? a & b : a & ~b;
}

/* Applies `operation` to the sets with words `a` and `b`. For inner loops that store only the
 * words. */
static inline uint64_t set_combine(set_pool_t *pool, set_operation_t operation, uint64_t a,
                                   uint64_t b)
{
    return pool ? set_combine_pooled(pool, operation, a, b) : set_combine_words(operation, a, b);
}

#endif
