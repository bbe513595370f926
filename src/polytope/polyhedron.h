/* The exact feasible set of a dictionary with two or three columns, which are its coordinates. An
 * unbounded set is truncated by a plane, the cut, that lies beyond all its vertices. */
#ifndef POLYTOPE_POLYHEDRON_H
#define POLYTOPE_POLYHEDRON_H

#include "base/memory/arena.h"
#include "base/memory/vector.h"
#include "lp/dictionary.h"

enum {
    POLYHEDRON_MAX_ROWS = 250,
    TIGHT_SET_WORD_COUNT = 4 /* one bit per column and row, one for the cut and one for infinity */
};

typedef struct {
    mpq_t coordinates[4]; /* homogeneous: 1 and the position, or 0 and the direction of a ray */
    mpq_t value;          /* value of the most recently evaluated row */
    /* bit set of the zero variables: column j is bit j, and row i is bit n + i */
    uint64_t tight[TIGHT_SET_WORD_COUNT];
    bool is_on_cut;  /* if set, this is not a vertex of the original feasible set */
    bool is_optimal; /* together with `is_on_cut`, implies that the program is unbounded */
} polyhedron_vertex_t;

typedef struct {
    uint32_t endpoints[2];
    uint32_t facets[2];
    uint32_t facet_count;
} polyhedron_edge_t;

/* A facet. In two dimensions the polygon itself is the only facet. */
typedef struct {
    uint32_t *vertices; /* in cyclic order, clockwise or counterclockwise */
    uint32_t vertex_count;
} polyhedron_facet_t;

typedef struct {
    const dictionary_t *dictionary;
    arena_t *arena;
    VECTOR(polyhedron_vertex_t) vertices; /* empty if the program is infeasible */
    VECTOR(polyhedron_edge_t) edges;
    VECTOR(polyhedron_facet_t) facets;
} polyhedron_t;

/* Computes the faces of the feasible set of `dictionary`. Optimality refers to the face on which
 * the `contracted` variables are zero. Errors are stored in the context of `arena`; call
 * `polyhedron_clear` in either case. */
void polyhedron_compute(polyhedron_t *polyhedron, const dictionary_t *dictionary,
                        const pdist_var *contracted, size_t contracted_count, arena_t *arena);
void polyhedron_clear(polyhedron_t *polyhedron);
/* Returns the index of the vertex on the cut at which the `contracted` variables and all nonbasic
 * variables of `dictionary` except that of `column` are zero. Returns UINT32_MAX if there is none,
 * which for a feasible `dictionary` means that a row bounds `column`. */
uint32_t polyhedron_find_ray_end(const polyhedron_t *polyhedron, const dictionary_t *dictionary,
                                 uint32_t column, const pdist_var *contracted,
                                 size_t contracted_count);

#endif
