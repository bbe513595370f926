/* Extracts the complete graph of a program as an oriented polytope or a cube. For a degenerate
 * program it is the graph of the perturbed program. */
#ifndef POLYTOPE_SKELETON_H
#define POLYTOPE_SKELETON_H

#include "base/context.h"
#include "lp/program.h"

/* The caller frees `polytope`, also after a failure. */
typedef struct {
    /* linked; facet i is variable i, and the start is that of a simplex rule */
    polytope_t *polytope;
    bool ties_broken;
    bool after_first_phase;
} skeleton_t;

/* Computes the oriented polytope of `program`. Returns false and sets `error` if `program` is
 * infeasible, has a ray or an undirected edge, or exceeds the vertex limit of `polytope_t`. */
bool skeleton_compute_polytope(skeleton_t *skeleton, const pdist_program *program, budget_t *budget,
                               pdist_error *error);
/* Returns the graph of `program` as a cube, or NULL if it is not a cube or on any failure of
 * `skeleton_compute_polytope`. Variable k of the cube is `variables[k]` of `program`, for k from 1
 * to twice the dimension. */
cube_t *skeleton_compute_cube(skeleton_t *skeleton, pdist_var variables[2 * CUBE_MAX_DIMENSION + 1],
                              const pdist_program *program, budget_t *budget, pdist_error *error);

#endif
