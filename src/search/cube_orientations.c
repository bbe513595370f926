#include "search/cube_orientations.h"

#include "polytope/holt_klee.h"

#include <stdlib.h>

enum {
    MAX_VERTEX_COUNT = 1 << MAX_ENUMERATED_CUBE_DIMENSION,
    MAX_PERMUTATION_COUNT = 24
};

typedef struct {
    orientation_list_t *list;
    arena_t *arena;
    orientation_filter_t filter;
    cube_t *partial_cube;
    uint32_t permutation_count;
    /* the image of each coordinate set under each permutation */
    uint8_t images[MAX_PERMUTATION_COUNT][MAX_VERTEX_COUNT];
} cube_enumerator_t;

/* Fills `enumerator->images` by testing every map of the `n` coordinates for surjectivity. */
static void enumerate_permutations(cube_enumerator_t *enumerator, uint32_t n)
{
    for (uint32_t code = 0; code < 1U << 2 * n; code++) {
        uint8_t image[MAX_VERTEX_COUNT] = {0};
        for (uint32_t v = 0; v < 1U << n; v++)
            for (uint32_t i = 0; i < n; i++)
                image[v] |= (uint8_t)((v >> i & 1) << (code >> 2 * i & 3));
        for (uint32_t v = 0; image[(1U << n) - 1] == (1U << n) - 1 && v < 1U << n; v++)
            enumerator->images[enumerator->permutation_count][v] = image[v];
        enumerator->permutation_count += image[(1U << n) - 1] == (1U << n) - 1;
    }
}

void cube_orientations_unpack(cube_t *cube, uint64_t packed)
{
    for (uint32_t v = 0; v < 1U << cube->dimension; v++)
        cube->outgoing[v] = packed >> 4 * v & 15;
}

static void add_orientation(cube_enumerator_t *enumerator)
{
    const cube_t *cube = enumerator->partial_cube;
    cube_validation_result_t validation;
    if (!cube_validate(&validation, cube, &enumerator->arena->context->error) ||
        validation.cycle_vertex != NO_CYCLE || validation.sink_status != CUBE_UNIQUE_SINKS ||
        (enumerator->filter.only_holt_klee && !holt_klee_check_cube(cube)))
        return;
    uint64_t packed = 0;
    for (uint32_t v = 0; v < 1U << cube->dimension; v++)
        packed |= (uint64_t)cube->outgoing[v] << 4 * v;
    bool is_canonical = true;
    for (uint32_t p = 0; is_canonical && p < enumerator->permutation_count; p++) {
        uint64_t image = 0;
        for (uint32_t v = 0; v < 1U << cube->dimension; v++)
            image |= (uint64_t)enumerator->images[p][cube->outgoing[v]]
                     << 4 * enumerator->images[p][v];
        is_canonical = packed <= image;
    }
    enumerator->list->total_count += 1U << cube->dimension;
    enumerator->list->class_count += is_canonical;
    uint64_t *entry = is_canonical || !enumerator->filter.one_per_class
                          ? VECTOR_PUSH(enumerator->arena, enumerator->list->packed)
                          : NULL;
    if (entry)
        *entry = packed;
}

/* Assigns outgoing edges to the vertices from `v` on, by backtracking. Sinks are unique if and only
 * if any two vertices differ in a coordinate in which their outgoing edges also differ (Szabo and
 * Welzl). */
static void extend_orientation(cube_enumerator_t *enumerator, uint32_t v)
{
    cube_t *cube = enumerator->partial_cube;
    if (v == 1U << cube->dimension) {
        add_orientation(enumerator);
        return;
    }
    for (uint32_t outgoing = 1;
         outgoing < 1U << cube->dimension && context_poll(enumerator->arena->context, 1);
         outgoing++) {
        uint32_t u = v;
        while (u > 0 && (cube->outgoing[u - 1] ^ outgoing) & ((u - 1) ^ v))
            u--;
        cube->outgoing[v] = outgoing;
        if (u == 0)
            extend_orientation(enumerator, v + 1);
    }
}

bool cube_orientations_enumerate(orientation_list_t *list, arena_t *arena, uint32_t dimension,
                                 orientation_filter_t filter)
{
    *list = (orientation_list_t){.dimension = dimension};
    cube_enumerator_t enumerator = {
        list, arena, filter, cube_new(dimension, &arena->context->error), 0, {{0}}};
    enumerate_permutations(&enumerator, dimension);
    if (enumerator.partial_cube)
        extend_orientation(&enumerator, 1);
    free(enumerator.partial_cube);
    return !context_has_error(arena->context);
}
