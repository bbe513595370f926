/* An orientation of the edges of a cube. Bit i of a vertex is its coordinate i + 1.
 *
 * As a program, coordinate i has two variables. The variable named i is nonbasic where the
 * coordinate has its value at `start`, and the variable named dimension + i is nonbasic
 * elsewhere. */
#ifndef LP_KINDS_CUBE_H
#define LP_KINDS_CUBE_H

#include "lp/kinds/cycle.h"

enum {
    CUBE_MAX_DIMENSION = 20
};

typedef struct {
    uint32_t dimension;
    uint32_t start;
    pdist_var variables[2 * CUBE_MAX_DIMENSION +
                        1]; /* Indexed by name; the values define the label order. */
    uint32_t outgoing[];    /* By vertex: bit mask of the coordinates of its outgoing edges. */
} cube_t;

/* Creates a cube with no outgoing edges and each variable named by its number, to be released with
 * free. Returns NULL on failure. */
cube_t *cube_new(uint32_t dimension, pdist_error *error);
/* Returns the numeric name of `variable`, or 0 if it does not exist. */
uint32_t cube_find_variable_name(const cube_t *cube, pdist_var variable);

typedef struct {
    uint32_t cycle_vertex; /* A vertex on a directed cycle, or `NO_CYCLE`. */
    enum {
        CUBE_UNIQUE_SINKS,
        CUBE_NO_SINK, /* For both error values, `corners` span the invalid face. */
        CUBE_MULTIPLE_SINKS
    } sink_status;
    uint32_t corners[2];
} cube_validation_result_t;

/* Checks that each face has exactly one sink, in time n 2^n, or 3^n if there is a directed cycle.
 * Each edge must be outgoing at exactly one endpoint. Returns false if out of memory. */
bool cube_validate(cube_validation_result_t *result, const cube_t *cube, pdist_error *error);

#endif
