/* Sets of variables as arrays of `width` words. Unlike a pooled pdist_set, they can be shared
 * between threads, and an operation on them allocates nothing. */
#ifndef ANALYSIS_FEW_ROWS_BITSET_H
#define ANALYSIS_FEW_ROWS_BITSET_H

#include "base/numbers/bits.h"

#include <stddef.h>

static inline bool bitset_has(const uint64_t *set, uint32_t variable)
{
    return set[variable / 64] >> variable % 64 & 1;
}

static inline void bitset_assign(uint64_t *set, uint32_t variable, bool is_member)
{
    uint64_t *word = &set[variable / 64];
    *word = (*word & ~bits_make_mask(variable % 64)) | (uint64_t)is_member << variable % 64;
}

static inline uint32_t bitset_count(const uint64_t *set, size_t width)
{
    uint32_t count = 0;
    for (size_t i = 0; i < width; i++)
        count += bits_count_ones(set[i]);
    return count;
}

/* Returns the size of the intersection of `a` and `b`. */
static inline uint32_t bitset_count_common(const uint64_t *a, const uint64_t *b, size_t width)
{
    uint32_t count = 0;
    for (size_t i = 0; i < width; i++)
        count += bits_count_ones(a[i] & b[i]);
    return count;
}

/* Returns the least member of both `a` and `b` that is at least `from`, or UINT32_MAX. */
static inline uint32_t bitset_find_common(const uint64_t *a, const uint64_t *b, uint32_t from,
                                          size_t width)
{
    uint64_t mask = UINT64_MAX << from % 64;
    for (uint32_t i = from / 64; i < width; i++, mask = UINT64_MAX)
        if (a[i] & b[i] & mask)
            return 64 * i + bits_find_lowest(a[i] & b[i] & mask);
    return UINT32_MAX;
}

/* Loops over the intersection of `a` and `b` in increasing order. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `variable` is being declared */
#define FOR_EACH_COMMON(variable, a, b, width)                                                     \
    for (uint32_t variable = bitset_find_common(a, b, 0, width); variable != UINT32_MAX;           \
         variable = bitset_find_common(a, b, variable + 1, width))
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
