/* The values of k or l in a table, in ascending order. Never empty. */
#ifndef BOUNDS_RECURRENCES_INDEX_RANGE_H
#define BOUNDS_RECURRENCES_INDEX_RANGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t first;
    uint32_t last;
    size_t count;
    const uint32_t *values; /* NULL if the range has every value from `first` to `last` */
} index_range_t;

static inline index_range_t index_range_create(uint32_t first, uint32_t last)
{
    return (index_range_t){first, last, (size_t)last - first + 1, NULL};
}

static inline uint32_t index_range_get_value(index_range_t range, size_t index)
{
    return range.values ? range.values[index] : range.first + (uint32_t)index;
}

#endif
