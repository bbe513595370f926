#include "search/float_polytope.h"

#include <string.h>

static bool is_feasible_and_nondegenerate(const float_program_t *program)
{
    bool ok = true;
    for (uint32_t i = 1; i <= program->m; i++)
        ok &= FLOAT_ENTRY(program, i, 0) > 0;
    for (uint32_t j = 1; j <= program->n; j++)
        ok &= fabs(FLOAT_ENTRY(program, 0, j)) > 0;
    return ok;
}

/* Returns the row that the ratio test selects for `column`, or 0 if `column` is unbounded. */
static uint32_t find_leaving_row(const float_program_t *program, uint32_t column)
{
    uint32_t row = 0;
    double best_rate = 0, best_constant = 1;
    for (uint32_t i = 1; i <= program->m; i++) {
        if (-FLOAT_ENTRY(program, i, column) * best_constant >
            best_rate * FLOAT_ENTRY(program, i, 0)) {
            best_rate = -FLOAT_ENTRY(program, i, column);
            best_constant = FLOAT_ENTRY(program, i, 0);
            row = i;
        }
    }
    return row;
}

/* Returns the hash table slot of the vertex with `facets`, or the empty slot in which to insert
 * it. */
static uint16_t *find_vertex_slot(float_polytope_t *polytope, facet_set_t facets)
{
    uint64_t slot_index = random_mix_bits(facets) >> (64 - VERTEX_TABLE_BITS);
    while (polytope->vertex_table[slot_index] &&
           polytope->sphere.facets[polytope->vertex_table[slot_index] - 1] != facets)
        slot_index = (slot_index + 1) % bits_make_mask(VERTEX_TABLE_BITS);
    return &polytope->vertex_table[slot_index];
}

/* Returns the vertex after the pivot at `row` and `column` of `vertex`, and adds it if necessary.
 * Returns `NO_NEIGHBOUR` if `polytope` is full. */
static uint16_t find_or_add_neighbour(float_polytope_t *polytope, uint32_t vertex, uint32_t row,
                                      uint32_t column)
{
    dual_sphere_t *sphere = &polytope->sphere;
    const float_program_t *program = &polytope->dictionaries[vertex];
    const facet_set_t facets = sphere->facets[vertex] ^ bits_make_mask(program->nonbasis[column]) ^
                               bits_make_mask(program->basis[row]);
    uint16_t *slot = find_vertex_slot(polytope, facets);
    if (!*slot) {
        if (sphere->vertex_count == SPHERE_MAX_VERTICES)
            return NO_NEIGHBOUR;
        sphere->facets[sphere->vertex_count] = facets;
        float_program_pivot(&polytope->dictionaries[sphere->vertex_count], program, row, column);
        *slot = (uint16_t)++sphere->vertex_count;
    }
    return (uint16_t)(*slot - 1);
}

static bool follow_edge(float_polytope_t *polytope, uint32_t vertex, uint32_t column)
{
    dual_sphere_t *sphere = &polytope->sphere;
    const float_program_t *program = &polytope->dictionaries[vertex];
    const uint32_t row = find_leaving_row(program, column),
                   edge =
                       sphere_get_leaving_edge(sphere->facets[vertex], program->nonbasis[column]);
    const bool is_improving = FLOAT_ENTRY(program, 0, column) > 0;
    polytope->outgoing[vertex] |= (edge_set_t)(is_improving << edge);
    sphere->neighbours[vertex][edge] =
        row ? find_or_add_neighbour(polytope, vertex, row, column) : NO_NEIGHBOUR;
    polytope->has_rays |= !row;
    return row ? sphere->neighbours[vertex][edge] != NO_NEIGHBOUR : !is_improving;
}

/* Returns whether both endpoints of every edge agree on it and on its direction. Rounding errors
 * can violate this. */
static bool are_edges_consistent(const float_polytope_t *polytope)
{
    const dual_sphere_t *sphere = &polytope->sphere;
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        for (uint32_t edge = 0; edge < sphere->dimension; edge++) {
            const uint32_t w = sphere->neighbours[v][edge];
            if (w == NO_NEIGHBOUR)
                continue;
            const uint32_t reverse_edge = sphere_get_edge_between(sphere, w, v);
            if (sphere->neighbours[w][reverse_edge] != v ||
                (polytope->outgoing[v] >> edge & 1) == (polytope->outgoing[w] >> reverse_edge & 1))
                return false;
        }
    }
    return true;
}

static void reset_to_start(float_polytope_t *polytope, const float_program_t *program)
{
    dual_sphere_t *sphere = &polytope->sphere;
    sphere->dimension = program->n;
    sphere->vertex_count = 1;
    sphere->facets[0] = float_program_get_vertex(program);
    polytope->has_rays = false;
    memset(polytope->vertex_table, 0, sizeof polytope->vertex_table);
    *find_vertex_slot(polytope, sphere->facets[0]) = 1;
    float_program_copy(&polytope->dictionaries[0], program);
}

bool float_polytope_compute(float_polytope_t *polytope, const float_program_t *program)
{
    const dual_sphere_t *sphere = &polytope->sphere;
    reset_to_start(polytope, program);
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        polytope->outgoing[v] = 0;
        if (!is_feasible_and_nondegenerate(&polytope->dictionaries[v]))
            return false;
        for (uint32_t j = 1; j <= program->n; j++)
            if (!follow_edge(polytope, v, j))
                return false;
    }
    return are_edges_consistent(polytope);
}

bool float_polytope_compute_reachable(float_polytope_t *polytope, const float_program_t *program)
{
    reset_to_start(polytope, program);
    for (uint32_t v = 0; v < polytope->sphere.vertex_count; v++) {
        const float_program_t *dictionary = &polytope->dictionaries[v];
        polytope->improving[v] = 0;
        if (!is_feasible_and_nondegenerate(dictionary))
            return false;
        for (uint32_t j = 1; j <= program->n; j++) {
            if (FLOAT_ENTRY(dictionary, 0, j) < 0)
                continue;
            const uint32_t row = find_leaving_row(dictionary, j);
            const uint16_t next = row ? find_or_add_neighbour(polytope, v, row, j) : NO_NEIGHBOUR;
            if (next == NO_NEIGHBOUR)
                return false;
            polytope->improving[v] |= bits_make_mask(dictionary->nonbasis[j]);
            polytope->successors[v][dictionary->nonbasis[j]] = next;
        }
    }
    return true;
}

uint64_t float_polytope_compute_improving_hash(const float_polytope_t *polytope)
{
    uint64_t sum = 0;
    for (uint32_t v = 0; v < polytope->sphere.vertex_count; v++)
        sum +=
            random_mix_bits(random_mix_bits(polytope->sphere.facets[v]) + polytope->improving[v]);
    return sum;
}

static uint64_t hash_orientation(const dual_sphere_t *sphere, const edge_set_t *outgoing)
{
    uint64_t sum = 0;
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        FOR_EACH_BIT (edge, outgoing[v])
            sum += random_mix_bits(random_mix_bits(sphere->facets[v]) +
                                   sphere->facets[sphere->neighbours[v][edge]]);
    return sum;
}

uint64_t float_polytope_compute_hash(const float_polytope_t *polytope)
{
    return hash_orientation(&polytope->sphere, polytope->outgoing);
}

uint64_t float_polytope_compute_reachable_hash(const float_polytope_t *polytope)
{
    edge_set_t reachable_outgoing[SPHERE_MAX_VERTICES];
    sphere_extract_reachable(reachable_outgoing, &polytope->sphere, polytope->outgoing, 0);
    return hash_orientation(&polytope->sphere, reachable_outgoing);
}
