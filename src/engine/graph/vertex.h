/* Vertex and edge records of the graph. */
#ifndef ENGINE_GRAPH_VERTEX_H
#define ENGINE_GRAPH_VERTEX_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define NO_VERTEX UINT32_MAX

/* The program in which the signs of a vertex are evaluated. Values from VIEW_FIRST_SUBPROGRAM on
 * identify subprograms. */
enum {
    VIEW_FULL_PROGRAM, /* full program, at a feasible basis */
    VIEW_NO_EDGES,     /* arbitrary basis, without edges */
    VIEW_FIRST_SUBPROGRAM
};

typedef struct {
    uint16_t entering;
    uint16_t leaving;
    /* `target << 1 | is_tied`. The target is 0 until the edge is first followed. */
    atomic_uint_least32_t link;
} graph_edge_t;

static inline bool edge_is_tied(const graph_edge_t *edge)
{
    return edge->link & 1;
}

typedef struct {
    uint64_t nonbasis; /* `nonbasis`, `improving` and `unbounded` are set words. */
    uint64_t improving;
    uint64_t unbounded;  /* subset of `improving` */
    graph_edge_t *edges; /* one per bounded improving column */
    uint32_t view;
    uint32_t parent; /* vertex from which it was first reached */
} graph_vertex_t;

#endif
