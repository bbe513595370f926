/* A call of MSW or of Kalai's rule is a vertex with a set of its edges, and returns the sink of the
 * face that those edges span. All calls can therefore be tabulated, starting from the optimum. */
#include "search/approximate_means.h"

#include "search/float_program.h"

#include <string.h>

typedef enum {
    APPROXIMATE_MSW,
    APPROXIMATE_KALAI,
    APPROXIMATE_RANDOM_EDGE,
    APPROXIMATE_RULE_COUNT
} approximate_rule_t;

typedef struct {
    float mean;
    /* mean pivots remaining in a call whose first inner call returns this vertex */
    float remaining_mean;
    uint16_t sink; /* the sink of the face; `sink_edges` are its edges within the face */
    uint16_t sink_edges;
} call_entry_t;

struct approximate_means {
    approximate_rule_t rule;
    const polytope_t *polytope;
    double *means;
    call_entry_t *calls; /* indexed by vertex, then by edge set */
    /* indexed by vertex, then by facet: the bit of the edge that leaves the facet */
    uint8_t *leaving_edge_masks;
    bool *is_visited;
};

static approximate_rule_t find_approximate_rule(const rule_config_t *choice)
{
    static const char *const names[APPROXIMATE_RULE_COUNT] = {"msw", "kalai", "random-edge"};
    approximate_rule_t rule = APPROXIMATE_MSW;
    while (rule < APPROXIMATE_RULE_COUNT &&
           (choice->is_dual || choice->rule != pdist_rule_find(names[rule])))
        rule++;
    return rule;
}

bool approximate_means_supports_rule(const rule_config_t *choice)
{
    return find_approximate_rule(choice) < APPROXIMATE_RULE_COUNT;
}

approximate_means_t *approximate_means_new(const rule_config_t *choice,
                                           const polytope_t *largest_polytope, arena_t *arena)
{
    const size_t vertex_count = largest_polytope->vertex_count;
    approximate_means_t *self = arena_alloc(arena, sizeof *self);
    if (self)
        *self = (approximate_means_t){
            find_approximate_rule(choice),
            .calls = arena_alloc_array(arena, (vertex_count * sizeof(call_entry_t))
                                                  << largest_polytope->dimension),
            .leaving_edge_masks =
                arena_alloc_array(arena, vertex_count * (largest_polytope->facet_count + 1)),
            .is_visited = arena_alloc_array(arena, vertex_count * sizeof(bool))};
    return context_has_error(arena->context) ? NULL : self;
}

/* Returns the edge set that spans the same face as `edges` at the other endpoint of `edge`, where
 * that edge has index `reverse_edge`. Edges are indexed in ascending order of facets. */
static uint32_t map_edges_to_neighbour(uint32_t edges, uint32_t edge, uint32_t reverse_edge)
{
    const uint32_t other_edges = (edges & ((1U << edge) - 1)) | (edges >> (edge + 1) << edge);
    return (other_edges & ((1U << reverse_edge) - 1)) |
           (other_edges >> reverse_edge << (reverse_edge + 1)) | 1U << reverse_edge;
}

static void tabulate_calls(approximate_means_t *self, uint32_t vertex,
                           const uint32_t *reverse_edges)
{
    const polytope_t *polytope = self->polytope;
    const uint32_t dimension = polytope->dimension, width = polytope->facet_count + 1;
    const pdist_var *facets = polytope_get_facets(polytope, vertex);
    const bool is_kalai = self->rule == APPROXIMATE_KALAI;
    call_entry_t *const calls = self->calls, *const vertex_calls = calls + (vertex << dimension);
    for (uint32_t edges = 0; edges >> dimension == 0; edges++) {
        const uint32_t improving = edges & polytope->outgoing[vertex];
        if (!improving) {
            vertex_calls[edges] = (call_entry_t){0, 0, (uint16_t)vertex, (uint16_t)edges};
            continue;
        }
        const uint32_t first_edge = bits_find_lowest(improving);
        call_entry_t *call = &vertex_calls[edges];
        *call = calls[polytope_get_neighbour(polytope, vertex, first_edge) << dimension |
                      map_edges_to_neighbour(edges, first_edge, reverse_edges[first_edge])];
        call->remaining_mean = 1 + call->mean;
        const uint32_t choices =
            is_kalai && improving == 1U << first_edge ? edges ^ improving : edges;
        float sum = 0, count = 0;
        FOR_EACH_BIT (edge, choices) {
            const call_entry_t *inner = &vertex_calls[edges ^ 1U << edge];
            const uint32_t released_edge =
                self->leaving_edge_masks[inner->sink * width + facets[edge]];
            sum += inner->mean +
                   calls[(uint32_t)inner->sink << dimension | inner->sink_edges | released_edge]
                       .remaining_mean;
            count++;
        }
        call->mean = choices ? sum / count : 1;
        if (is_kalai)
            call->remaining_mean = call->mean;
    }
    self->means[vertex] = vertex_calls[(1U << dimension) - 1].mean;
}

static void visit_vertex(approximate_means_t *self, uint32_t vertex)
{
    const polytope_t *polytope = self->polytope;
    uint32_t reverse_edges[SPHERE_MAX_DIMENSION] = {0};
    double sum = 0, count = 0;
    self->is_visited[vertex] = true;
    self->means[vertex] = 0;
    FOR_EACH_BIT (edge, polytope->outgoing[vertex]) {
        const uint32_t next = polytope_get_neighbour(polytope, vertex, edge);
        if (!self->is_visited[next])
            visit_vertex(self, next);
        while (polytope_get_neighbour(polytope, next, reverse_edges[edge]) != vertex)
            reverse_edges[edge]++;
        sum += 1 + self->means[next];
        count++;
    }
    for (uint32_t edge = 0; edge < polytope->dimension; edge++)
        self->leaving_edge_masks[vertex * (polytope->facet_count + 1) +
                                 polytope_get_facets(polytope, vertex)[edge]] =
            (uint8_t)(1U << edge);
    if (self->rule != APPROXIMATE_RANDOM_EDGE)
        tabulate_calls(self, vertex, reverse_edges);
    else if (count > 0)
        self->means[vertex] = sum / count;
}

void approximate_means_compute(double *means, approximate_means_t *self, const polytope_t *polytope)
{
    self->polytope = polytope;
    self->means = means;
    memset(self->is_visited, 0, polytope->vertex_count * sizeof(bool));
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        if (!self->is_visited[v])
            visit_vertex(self, v);
}
