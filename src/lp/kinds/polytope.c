#include "lp/kinds/polytope.h"

#include "base/numbers/bits.h"

#include <stdlib.h>

polytope_t *polytope_new(uint32_t dimension, uint32_t facet_count, uint32_t vertex_count,
                         pdist_error *error)
{
    if (dimension > POLYTOPE_MAX_DIMENSION || facet_count > POLYTOPE_MAX_FACETS) {
        error_set(error, PDIST_ERROR_INPUT,
                  "polytope with dimension %u and %u facets exceeds the limit of %d dimensions or "
                  "%d facets",
                  dimension, facet_count, POLYTOPE_MAX_DIMENSION, POLYTOPE_MAX_FACETS);
        return NULL;
    }
    size_t endpoint_count = (size_t)vertex_count * dimension;
    polytope_t *polytope = allocate_zeroed(
        1, sizeof *polytope + 2 * (endpoint_count + vertex_count) * sizeof(uint32_t), error);
    if (!polytope)
        return NULL;
    *polytope =
        (polytope_t){dimension, facet_count, vertex_count, .outgoing = (uint32_t *)(polytope + 1)};
    polytope->sorted_vertices = polytope->outgoing + vertex_count;
    polytope->facets = polytope->sorted_vertices + vertex_count;
    polytope->neighbours = polytope->facets + endpoint_count;
    return polytope;
}

uint32_t polytope_find_leaving_edge(const polytope_t *polytope, uint32_t vertex, pdist_var facet)
{
    uint32_t edge = 0;
    while (edge < polytope->dimension && polytope_get_facets(polytope, vertex)[edge] != facet)
        edge++;
    return edge;
}

/* The facets of `vertex` except the one at `omitted_index`, which identify an edge. If
 * `omitted_index` is the dimension, they identify the vertex. */
typedef struct {
    const pdist_var *facets;
    uint32_t vertex;
    uint16_t size;
    uint16_t omitted_index;
} facet_list_t;

static facet_list_t make_facet_list(const polytope_t *polytope, uint32_t vertex,
                                    uint32_t omitted_index)
{
    return (facet_list_t){polytope_get_facets(polytope, vertex), vertex,
                          (uint16_t)(polytope->dimension - (omitted_index < polytope->dimension)),
                          (uint16_t)omitted_index};
}

static int compare_facets(const facet_list_t *a, const facet_list_t *b)
{
    for (uint32_t i = 0; i < a->size; i++) {
        pdist_var left = a->facets[i + (i >= a->omitted_index)],
                  right = b->facets[i + (i >= b->omitted_index)];
        if (left != right)
            return left < right ? -1 : 1;
    }
    return 0;
}

static int compare_lists(const void *left, const void *right)
{
    const facet_list_t *a = left, *b = right;
    int order = compare_facets(a, b);
    return order ? order : compare_u64(a->vertex, b->vertex);
}

static polytope_validation_error_t sort_vertices(polytope_t *polytope, facet_list_t *lists)
{
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        lists[v] = make_facet_list(polytope, v, polytope->dimension);
    qsort(lists, polytope->vertex_count, sizeof *lists, compare_lists);
    for (uint32_t i = 0; i < polytope->vertex_count; i++) {
        polytope->sorted_vertices[i] = lists[i].vertex;
        if (i > 0 && compare_facets(&lists[i - 1], &lists[i]) == 0)
            return (polytope_validation_error_t){POLYTOPE_DUPLICATE_VERTEX, lists[i].vertex,
                                                 .other_vertex = lists[i - 1].vertex};
    }
    return (polytope_validation_error_t){.kind = POLYTOPE_VALID};
}

static polytope_validation_error_t match_endpoints(polytope_t *polytope, facet_list_t *lists)
{
    const facet_list_t *end = lists + (size_t)polytope->vertex_count * polytope->dimension;
    for (uint32_t v = 0; v < polytope->vertex_count; v++)
        for (uint32_t k = 0; k < polytope->dimension; k++)
            lists[(size_t)v * polytope->dimension + k] = make_facet_list(polytope, v, k);
    qsort(lists, (size_t)(end - lists), sizeof *lists, compare_lists);
    for (const facet_list_t *a = lists; a < end; a += 2) {
        if (end - a < 2 || compare_facets(a, a + 1) != 0)
            return (polytope_validation_error_t){POLYTOPE_DANGLING_EDGE, a->vertex,
                                                 .edge = a->omitted_index};
        if (end - a > 2 && compare_facets(a, a + 2) == 0)
            return (polytope_validation_error_t){POLYTOPE_EXCESS_ENDPOINTS, a[2].vertex,
                                                 .edge = a[2].omitted_index};
        for (int k = 0; k < 2; k++)
            polytope->neighbours[(size_t)a[k].vertex * polytope->dimension + a[k].omitted_index] =
                a[!k].vertex;
    }
    return (polytope_validation_error_t){.kind = POLYTOPE_VALID};
}

bool polytope_link_vertices(polytope_validation_error_t *validation_error, polytope_t *polytope,
                            pdist_error *error)
{
    facet_list_t *lists = allocate_zeroed(
        (size_t)polytope->vertex_count * (polytope->dimension + 1), sizeof *lists, error);
    if (!lists)
        return false;
    *validation_error = sort_vertices(polytope, lists);
    if (validation_error->kind == POLYTOPE_VALID)
        *validation_error = match_endpoints(polytope, lists);
    free(lists);
    return true;
}

uint32_t polytope_find_vertex(const polytope_t *polytope, const pdist_var *facets)
{
    const facet_list_t key = {facets, 0, (uint16_t)polytope->dimension,
                              (uint16_t)polytope->dimension};
    for (uint32_t low = 0, high = polytope->vertex_count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        const facet_list_t candidate =
            make_facet_list(polytope, polytope->sorted_vertices[middle], polytope->dimension);
        int order = compare_facets(&key, &candidate);
        if (order == 0)
            return candidate.vertex;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NOT_A_VERTEX;
}

/* The result is the first facet of the neighbour that differs from the corresponding facet of the
 * edge. */
pdist_var polytope_get_reached_facet(const polytope_t *polytope, uint32_t vertex, uint32_t edge)
{
    const pdist_var *vertex_facets = polytope_get_facets(polytope, vertex),
                    *neighbour_facets = polytope_get_facets(
                        polytope, polytope_get_neighbour(polytope, vertex, edge));
    uint32_t i = 0;
    while (i + 1 < polytope->dimension && neighbour_facets[i] == vertex_facets[i + (i >= edge)])
        i++;
    return neighbour_facets[i];
}
