#include "base/memory/arena.h"

#include "base/memory/pages.h"

#include <stdlib.h>
#include <string.h>

enum {
    INITIAL_CHUNK_SIZE = 1 << 12,
    MIN_SIZE_CLASS = 4,
    MAX_SMALL_ARRAY_SIZE = 1 << (ARENA_SIZE_CLASS_COUNT - 1)
};

typedef struct arena_block {
    struct arena_block *next;
    struct arena_block *previous;
    size_t size;
} block_t;

void arena_init(arena_t *arena, context_t *context)
{
    *arena = (arena_t){.context = context};
}

static void free_block(block_t *block)
{
    if (block->size >= HUGE_PAGE_SIZE)
        pages_free(block, block->size);
    else
        free(block);
}

static void *add_block(arena_t *arena, size_t size)
{
    size += sizeof(block_t);
    if (!context_reserve_bytes(arena->context, size))
        return NULL;
    block_t *block = size >= HUGE_PAGE_SIZE ? pages_allocate(size) : malloc(size);
    if (!block) {
        context_release_bytes(arena->context, size);
        context_set_memory_error(arena->context);
        return NULL;
    }
    *block = (block_t){.next = arena->blocks, .size = size};
    if (block->next)
        block->next->previous = block;
    arena->blocks = block;
    arena->total_bytes += size;
    return block + 1;
}

typedef struct arena_child {
    arena_t arena;
    struct arena_child *next;
} child_t;

arena_t *arena_new_child(arena_t *arena)
{
    child_t *child = arena_alloc(arena, sizeof *child);
    if (!child)
        return NULL;
    arena_init(&child->arena, arena->context);
    child->next = arena->children;
    arena->children = child;
    return &child->arena;
}

void arena_clear(arena_t *arena)
{
    for (child_t *child = arena->children; child; child = child->next)
        arena_clear(&child->arena);
    if (arena->total_bytes)
        context_release_bytes(arena->context, arena->total_bytes);
    for (block_t *next = arena->blocks; next;) {
        block_t *block = next;
        next = next->next;
        free_block(block);
    }
    arena_init(arena, arena->context);
}

void arena_detach(arena_t *arena)
{
    if (arena->total_bytes)
        context_release_bytes(arena->context, arena->total_bytes);
    *arena = (arena_t){.blocks = arena->blocks};
}

void *arena_alloc_chunk(arena_t *arena, size_t size)
{
    size_t chunk_size = INITIAL_CHUNK_SIZE + arena_estimate_growth(arena->total_bytes);
    if (chunk_size >= HUGE_PAGE_SIZE)
        chunk_size = (chunk_size & ~(size_t)(HUGE_PAGE_SIZE - 1)) - sizeof(block_t);
    if (size > chunk_size / 2)
        return add_block(arena, size);
    char *start = add_block(arena, chunk_size);
    if (start) {
        arena->next_free = start + size;
        arena->capacity = chunk_size - size;
    }
    return start;
}

static unsigned get_size_class(size_t size)
{
    return size <= 1U << MIN_SIZE_CLASS ? MIN_SIZE_CLASS : 64 - (unsigned)__builtin_clzll(size - 1);
}

static void *alloc_small_array(arena_t *arena, unsigned size_class)
{
    void *array = arena->free_lists[size_class];
    if (!array)
        return arena_alloc(arena, (size_t)1 << size_class);
    memcpy(&arena->free_lists[size_class], array, sizeof(void *));
    return array;
}

void *arena_alloc_array(arena_t *arena, size_t size)
{
    void *array = size > MAX_SMALL_ARRAY_SIZE ? add_block(arena, size)
                                              : alloc_small_array(arena, get_size_class(size));
    return array ? memset(array, 0, size) : NULL;
}

static void remove_block(arena_t *arena, block_t *block)
{
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
    if (block->next)
        block->next->previous = block->previous;
    arena->total_bytes -= block->size;
    context_release_bytes(arena->context, block->size);
    free_block(block);
}

void arena_release_array(arena_t *arena, void *array, size_t size)
{
    if (!array)
        return;
    if (size > MAX_SMALL_ARRAY_SIZE) {
        remove_block(arena, (block_t *)array - 1);
        return;
    }
    memcpy(array, &arena->free_lists[get_size_class(size)], sizeof(void *));
    arena->free_lists[get_size_class(size)] = array;
}

void arena_release_blocks_below(arena_t *arena, const void *address)
{
    for (block_t *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if ((uintptr_t)block + block->size <= (uintptr_t)address)
            remove_block(arena, block);
    }
}
