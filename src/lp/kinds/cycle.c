#include "lp/kinds/cycle.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

static uint32_t get_neighbour(const oriented_graph_t *graph, uint32_t vertex, uint32_t edge)
{
    return graph->neighbours ? graph->neighbours[(size_t)vertex * graph->degree + edge]
                             : vertex ^ 1U << edge;
}

/* Repeatedly removes sinks and sets `out_degrees` to the out-degrees in the remaining graph.
 * Returns true if no vertex remains. */
static bool remove_sinks(uint32_t *out_degrees, uint32_t *sinks, const oriented_graph_t *graph)
{
    uint32_t sink_count = 0;
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        if (!(out_degrees[v] = bits_count_ones(graph->outgoing[v])))
            sinks[sink_count++] = v;
    for (uint32_t i = 0; i < sink_count; i++)
        for (uint32_t k = 0; k < graph->degree; k++)
            if (!(graph->outgoing[sinks[i]] >> k & 1) &&
                !--out_degrees[get_neighbour(graph, sinks[i], k)])
                sinks[sink_count++] = get_neighbour(graph, sinks[i], k);
    return sink_count == graph->vertex_count;
}

/* Returns a vertex on a cycle. The remaining graph has no sink, so a walk of `vertex_count` steps
 * in it ends on a cycle. */
static uint32_t walk_to_cycle(const uint32_t *out_degrees, const oriented_graph_t *graph)
{
    uint32_t vertex = 0;
    while (!out_degrees[vertex])
        vertex++;
    for (uint32_t step = 0; step < graph->vertex_count; step++) {
        uint32_t k = 0;
        while (!(graph->outgoing[vertex] >> k & 1) || !out_degrees[get_neighbour(graph, vertex, k)])
            k++;
        vertex = get_neighbour(graph, vertex, k);
    }
    return vertex;
}

bool cycle_find_vertex(uint32_t *vertex, const oriented_graph_t *graph, pdist_error *error)
{
    uint32_t *scratch = allocate_zeroed(2 * (size_t)graph->vertex_count, sizeof *scratch, error);
    if (!scratch)
        return false;
    *vertex = remove_sinks(scratch, scratch + graph->vertex_count, graph)
                  ? NO_CYCLE
                  : walk_to_cycle(scratch, graph);
    free(scratch);
    return true;
}
