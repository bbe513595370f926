/* Detection of directed cycles in the graph of a cube or another simple polytope. */
#ifndef LP_KINDS_CYCLE_H
#define LP_KINDS_CYCLE_H

#include "base/error.h"

#define NO_CYCLE UINT32_MAX

/* A regular directed graph. Each edge must be outgoing at exactly one endpoint. */
typedef struct {
    uint32_t vertex_count;
    uint32_t degree;
    const uint32_t *outgoing;   /* By vertex: bit k is set if edge k is outgoing. */
    const uint32_t *neighbours; /* `degree` entries per vertex; NULL if edge k flips bit k. */
} oriented_graph_t;

/* Sets `*vertex` to a vertex on a directed cycle, or to `NO_CYCLE`, in linear time. Returns false
 * if out of memory. */
bool cycle_find_vertex(uint32_t *vertex, const oriented_graph_t *graph, pdist_error *error);

#endif
