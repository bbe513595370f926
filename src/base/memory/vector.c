#include "base/memory/vector.h"

#include <string.h>

bool vector_grow(arena_t *arena, void *items_address, size_t *capacity, size_t min_capacity,
                 size_t item_size)
{
    size_t new_capacity = *capacity ? 2 * *capacity : 8;
    if (new_capacity < min_capacity)
        new_capacity = min_capacity;
    void *items = arena_alloc_array(arena, new_capacity * item_size);
    if (!items)
        return false;
    void *old_items;
    memcpy(&old_items, items_address, sizeof old_items);
    if (old_items)
        memcpy(items, old_items, *capacity * item_size);
    arena_release_array(arena, old_items, *capacity * item_size);
    memcpy(items_address, &items, sizeof items);
    *capacity = new_capacity;
    return true;
}
