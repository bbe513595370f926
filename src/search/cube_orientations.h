/* Enumerates the acyclic unique sink orientations of a small cube. */
#ifndef SEARCH_CUBE_ORIENTATIONS_H
#define SEARCH_CUBE_ORIENTATIONS_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"
#include "lp/kinds/cube.h"

enum {
    MAX_ENUMERATED_CUBE_DIMENSION = 4
};

typedef struct {
    uint32_t dimension;
    uint64_t total_count; /* number of orientations, not reduced by symmetry */
    /* number of classes under reflections and permutations of the coordinates */
    uint64_t class_count;
    VECTOR(uint64_t) packed; /* each orientation has 4 bits of outgoing edges per vertex */
} orientation_list_t;

typedef struct {
    bool one_per_class;
    bool only_holt_klee; /* also excludes the other orientations from the counts */
} orientation_filter_t;

/* Fills `list` with the orientations that pass `filter` and have their sink at vertex 0; every
 * orientation is a reflection of one with that sink. Returns false if the context of `arena` has an
 * error. */
bool cube_orientations_enumerate(orientation_list_t *list, arena_t *arena, uint32_t dimension,
                                 orientation_filter_t filter);
/* Sets the outgoing edges of `cube` from `packed`, an element of `orientation_list_t.packed`. */
void cube_orientations_unpack(cube_t *cube, uint64_t packed);

#endif
