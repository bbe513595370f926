#include "base/heap.h"

void heap_push(heap_t *heap, arena_t *arena, uint64_t key, void *value)
{
    if (!VECTOR_RESERVE(arena, *heap, heap->count + 1))
        return;
    size_t hole = heap->count++;
    for (; hole > 0 && heap->items[(hole - 1) / 2].key < key; hole = (hole - 1) / 2)
        heap->items[hole] = heap->items[(hole - 1) / 2];
    heap->items[hole] = (heap_entry_t){key, value};
}

heap_entry_t heap_pop(heap_t *heap)
{
    heap_entry_t *items = heap->items;
    const heap_entry_t root = items[0], last = items[--heap->count];
    size_t hole = 0;
    for (size_t child; (child = 2 * hole + 1) < heap->count; hole = child) {
        child += child + 1 < heap->count && items[child + 1].key > items[child].key;
        if (items[child].key <= last.key)
            break;
        items[hole] = items[child];
    }
    items[hole] = last;
    return root;
}
