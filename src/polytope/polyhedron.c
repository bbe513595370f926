/* Implements the double description method: it starts from the orthant and intersects it with the
 * halfspace of each row. Rays are vertices at infinity, so unbounded sets need no special case. */
#include "polytope/polyhedron.h"

#include <string.h>

static bool is_tight(const polyhedron_vertex_t *v, uint32_t index)
{
    return v->tight[index / 64] >> index % 64 & 1;
}

static void mark_tight(polyhedron_vertex_t *v, uint32_t index)
{
    v->tight[index / 64] |= UINT64_C(1) << index % 64;
}

static polyhedron_vertex_t *add_vertex(polyhedron_t *polyhedron)
{
    polyhedron_vertex_t *v = VECTOR_PUSH(polyhedron->arena, polyhedron->vertices);
    if (v) {
        *v = (polyhedron_vertex_t){0};
        mpq_inits(v->coordinates[0], v->coordinates[1], v->coordinates[2], v->coordinates[3],
                  v->value, NULL);
    }
    return v;
}

static void clear_vertex(polyhedron_vertex_t *v)
{
    mpq_clears(v->coordinates[0], v->coordinates[1], v->coordinates[2], v->coordinates[3], v->value,
               NULL);
}

void polyhedron_clear(polyhedron_t *polyhedron)
{
    while (polyhedron->vertices.count)
        clear_vertex(&polyhedron->vertices.items[--polyhedron->vertices.count]);
}

/* Returns whether the smallest face containing `a` and `b` contains no other of the first
 * `vertex_count` vertices. */
static bool are_adjacent(const polyhedron_t *polyhedron, size_t a, size_t b, size_t vertex_count)
{
    const polyhedron_vertex_t *v = polyhedron->vertices.items;
    for (size_t c = 0; c < vertex_count; c++) {
        uint64_t missing = 0;
        for (size_t w = 0; w < TIGHT_SET_WORD_COUNT; w++)
            missing |= v[a].tight[w] & v[b].tight[w] & ~v[c].tight[w];
        if (!missing && c != a && c != b)
            return false;
    }
    return true;
}

static void evaluate_row(polyhedron_t *polyhedron, mpq_srcptr row)
{
    mpq_t term;
    mpq_init(term);
    for (polyhedron_vertex_t *v = polyhedron->vertices.items;
         v < polyhedron->vertices.items + polyhedron->vertices.count; v++) {
        mpq_set_ui(v->value, 0, 1);
        for (uint32_t j = 0; j <= polyhedron->dictionary->n; j++) {
            mpq_mul(term, row + j, v->coordinates[j]);
            mpq_add(v->value, v->value, term);
        }
    }
    mpq_clear(term);
}

/* Adds the point between the vertices `inside` and `outside` at which the evaluated row is zero. */
static void add_intersection(polyhedron_t *polyhedron, size_t inside, size_t outside)
{
    polyhedron_vertex_t *v = add_vertex(polyhedron);
    if (!v)
        return;
    const polyhedron_vertex_t *a = &polyhedron->vertices.items[inside],
                              *b = &polyhedron->vertices.items[outside];
    for (uint32_t j = 0; j <= polyhedron->dictionary->n; j++) {
        mpq_mul(v->coordinates[j], a->value, b->coordinates[j]);
        mpq_mul(v->value, b->value, a->coordinates[j]);
        mpq_sub(v->coordinates[j], v->coordinates[j], v->value);
    }
    uint32_t first_nonzero = 0;
    while (mpq_sgn(v->coordinates[first_nonzero]) == 0)
        first_nonzero++;
    for (uint32_t j = polyhedron->dictionary->n + 1; j-- > first_nonzero;)
        mpq_div(v->coordinates[j], v->coordinates[j], v->coordinates[first_nonzero]);
    mpq_set_ui(v->value, 0, 1);
    for (size_t w = 0; w < TIGHT_SET_WORD_COUNT; w++)
        v->tight[w] = a->tight[w] & b->tight[w];
}

static void intersect_halfspace(polyhedron_t *polyhedron, mpq_srcptr row, uint32_t index)
{
    const size_t vertex_count = polyhedron->vertices.count;
    evaluate_row(polyhedron, row);
    for (size_t b = 0; b < vertex_count; b++)
        for (size_t a = 0; a < vertex_count && mpq_sgn(polyhedron->vertices.items[b].value) < 0;
             a++)
            if (mpq_sgn(polyhedron->vertices.items[a].value) > 0 &&
                are_adjacent(polyhedron, a, b, vertex_count))
                add_intersection(polyhedron, a, b);
    size_t kept_count = 0;
    for (polyhedron_vertex_t *v = polyhedron->vertices.items;
         v < polyhedron->vertices.items + polyhedron->vertices.count; v++) {
        if (mpq_sgn(v->value) == 0)
            mark_tight(v, index);
        if (mpq_sgn(v->value) < 0)
            clear_vertex(v);
        else
            polyhedron->vertices.items[kept_count++] = *v;
    }
    polyhedron->vertices.count = kept_count;
}

/* Sets `max_value` to the maximum of 0 and the values of `row` at the finite vertices. */
static void compute_max_value(mpq_t max_value, polyhedron_t *polyhedron, mpq_srcptr row)
{
    evaluate_row(polyhedron, row);
    mpq_set_ui(max_value, 0, 1);
    for (polyhedron_vertex_t *v = polyhedron->vertices.items;
         v < polyhedron->vertices.items + polyhedron->vertices.count; v++)
        if (!is_tight(v, 0) && mpq_cmp(v->value, max_value) > 0)
            mpq_set(max_value, v->value);
}

/* Adds the cut. With each coordinate divided by its maximum, the cut bounds their sum by 1 more
 * than its maximum over the vertices, so it removes only the rays. */
static void truncate_rays(polyhedron_t *polyhedron)
{
    const uint32_t n = polyhedron->dictionary->n, index = n + polyhedron->dictionary->m + 1;
    mpq_t row[4], unit[4];
    for (uint32_t j = 0; j <= n; j++)
        mpq_inits(row[j], unit[j], NULL);
    for (uint32_t j = 1; j <= n; j++) {
        mpq_set_ui(unit[j], 1, 1);
        compute_max_value(row[j], polyhedron, *unit);
        mpq_div(row[j], unit[j], mpq_sgn(row[j]) ? row[j] : unit[j]);
        mpq_set_ui(unit[j], 0, 1);
    }
    compute_max_value(unit[0], polyhedron, *row);
    mpq_set(row[0], unit[0]);
    mpz_add(mpq_numref(row[0]), mpq_numref(row[0]), mpq_denref(row[0]));
    for (uint32_t j = 1; j <= n; j++)
        mpq_neg(row[j], row[j]);
    intersect_halfspace(polyhedron, *row, index);
    for (size_t i = 0; i < polyhedron->vertices.count; i++)
        polyhedron->vertices.items[i].is_on_cut = is_tight(&polyhedron->vertices.items[i], index);
    for (uint32_t j = 0; j <= n; j++)
        mpq_clears(row[j], unit[j], NULL);
}

static bool are_variables_zero(const polyhedron_t *polyhedron, const polyhedron_vertex_t *v,
                               const pdist_var *variables, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (!is_tight(v, dictionary_find_position(polyhedron->dictionary, variables[k])))
            return false;
    return true;
}

/* Sets `is_optimal` of each vertex. Vertices on the cut are stored last, so they lose ties. */
static void mark_optimal_vertices(polyhedron_t *polyhedron, const pdist_var *contracted,
                                  size_t contracted_count)
{
    polyhedron_vertex_t *end = polyhedron->vertices.items + polyhedron->vertices.count,
                        *best = NULL;
    evaluate_row(polyhedron, dictionary_get_entry(polyhedron->dictionary, 0, 0));
    for (polyhedron_vertex_t *v = polyhedron->vertices.items; v < end; v++) {
        v->is_optimal = are_variables_zero(polyhedron, v, contracted, contracted_count);
        if (v->is_optimal && (!best || mpq_cmp(v->value, best->value) > 0))
            best = v;
    }
    for (polyhedron_vertex_t *v = polyhedron->vertices.items; best && v < end; v++)
        v->is_optimal &= v == best || (!v->is_on_cut && mpq_equal(v->value, best->value));
}

/* Adds the facet on which the variable at `index` is zero, with its vertices in cyclic order. Does
 * nothing if it has fewer than three vertices or if an earlier variable is also zero on it. */
static void add_facet(polyhedron_t *polyhedron, uint32_t index)
{
    const polyhedron_vertex_t *v = polyhedron->vertices.items;
    polyhedron_vertex_t common;
    memset(common.tight, 0xff, sizeof common.tight);
    uint32_t vertex_count = 0, current = 0, first_tight_index = 0;
    for (uint32_t i = 0; i < polyhedron->vertices.count; i++) {
        if (!is_tight(&v[i], index))
            continue;
        vertex_count++;
        current = i;
        for (size_t w = 0; w < TIGHT_SET_WORD_COUNT; w++)
            common.tight[w] &= v[i].tight[w];
    }
    while (!is_tight(&common, first_tight_index))
        first_tight_index++;
    uint32_t *vertices = vertex_count >= 3 && first_tight_index == index
                             ? arena_alloc(polyhedron->arena, vertex_count * sizeof *vertices)
                             : NULL;
    polyhedron_facet_t *facet =
        vertices ? VECTOR_PUSH(polyhedron->arena, polyhedron->facets) : NULL;
    if (!facet)
        return;
    *facet = (polyhedron_facet_t){vertices, vertex_count};
    polyhedron_edge_t *previous_edge = NULL;
    for (uint32_t k = 0; k < vertex_count; k++) {
        polyhedron_edge_t *edge = polyhedron->edges.items;
        while (edge == previous_edge ||
               (edge->endpoints[0] != current && edge->endpoints[1] != current) ||
               !is_tight(&v[edge->endpoints[0]], index) || !is_tight(&v[edge->endpoints[1]], index))
            edge++;
        vertices[k] = current;
        current = edge->endpoints[edge->endpoints[0] == current];
        edge->facets[edge->facet_count++] = (uint32_t)polyhedron->facets.count - 1;
        previous_edge = edge;
    }
}

static void add_faces(polyhedron_t *polyhedron)
{
    const uint32_t vertex_count = (uint32_t)polyhedron->vertices.count;
    for (uint32_t a = 0; a < vertex_count; a++) {
        for (uint32_t b = a + 1; b < vertex_count; b++) {
            polyhedron_edge_t *edge = are_adjacent(polyhedron, a, b, vertex_count)
                                          ? VECTOR_PUSH(polyhedron->arena, polyhedron->edges)
                                          : NULL;
            if (edge)
                *edge = (polyhedron_edge_t){.endpoints = {a, b}};
        }
        if (polyhedron->dictionary->n ==
            2) /* bit 0 no longer denotes infinity, and is reused for the plane */
            mark_tight(&polyhedron->vertices.items[a], 0);
    }
    for (uint32_t index = 0; index <= polyhedron->dictionary->n + polyhedron->dictionary->m + 1 &&
                             !context_has_error(polyhedron->arena->context);
         index++)
        add_facet(polyhedron, index);
}

/* Returns whether all entries of `row` are zero. Such a row is tight at every vertex and would be
 * misidentified as a facet. */
static bool is_zero_row(const dictionary_t *dictionary, uint32_t row)
{
    uint32_t j = 0;
    while (j <= dictionary->n && mpq_sgn(dictionary_get_entry(dictionary, row, j)) == 0)
        j++;
    return j > dictionary->n;
}

void polyhedron_compute(polyhedron_t *polyhedron, const dictionary_t *dictionary,
                        const pdist_var *contracted, size_t contracted_count, arena_t *arena)
{
    *polyhedron = (polyhedron_t){.dictionary = dictionary, .arena = arena};
    polyhedron_vertex_t *v;
    for (uint32_t j = 0; j <= dictionary->n && (v = add_vertex(polyhedron)); j++) {
        mpq_set_ui(v->coordinates[j], 1, 1);
        v->tight[0] = (2U << dictionary->n) - 1 - (1U << j);
    }
    for (uint32_t i = 1;
         i <= dictionary->m && context_poll(arena->context, polyhedron->vertices.count); i++)
        if (!is_zero_row(dictionary, i))
            intersect_halfspace(polyhedron, dictionary_get_entry(dictionary, i, 0),
                                dictionary->n + i);
    if (context_has_error(arena->context))
        return;
    truncate_rays(polyhedron);
    mark_optimal_vertices(polyhedron, contracted, contracted_count);
    add_faces(polyhedron);
}

uint32_t polyhedron_find_ray_end(const polyhedron_t *polyhedron, const dictionary_t *dictionary,
                                 uint32_t column, const pdist_var *contracted,
                                 size_t contracted_count)
{
    for (uint32_t i = 0; i < polyhedron->vertices.count; i++) {
        const polyhedron_vertex_t *v = &polyhedron->vertices.items[i];
        if (v->is_on_cut && are_variables_zero(polyhedron, v, contracted, contracted_count) &&
            are_variables_zero(polyhedron, v, dictionary->nonbasis + 1, column - 1) &&
            are_variables_zero(polyhedron, v, dictionary->nonbasis + column + 1,
                               dictionary->n - column))
            return i;
    }
    return UINT32_MAX;
}
