/* Tests the realizability of orientations. The orientation of a program is computed with rational
 * pivots only. */
#include "../polytope/orientations.h"

#include "bounds/beta/realize.h"
#include "bounds/enumeration/refute.h"
#include "polytope/holt_klee.h"
#include "search/rounding.h"

typedef struct {
    dual_sphere_t sphere;
    edge_set_t outgoing[VERTEX_SET_SIZE];
} oriented_sphere_t;

/* Adds the vertex of `dictionary` and all reachable vertices to `oriented`. Variable v is facet v -
 * 1. */
static void add_vertices(oriented_sphere_t *oriented, dictionary_t *dictionary)
{
    facet_set_t facets = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        facets |= bits_make_mask(dictionary->nonbasis[j] - 1);
    if (sphere_find_vertex(&oriented->sphere, facets) != NO_NEIGHBOUR)
        return;
    const uint32_t vertex = oriented->sphere.vertex_count++;
    REQUIRE_UINT(vertex, <, VERTEX_SET_SIZE);
    oriented->sphere.facets[vertex] = facets;
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        REQUIRE(mpq_sgn(dictionary_get_entry(dictionary, 0, j)));
        if (mpq_sgn(dictionary_get_entry(dictionary, 0, j)) > 0)
            oriented->outgoing[vertex] |= (edge_set_t)bits_make_mask(
                sphere_get_leaving_edge(facets, dictionary->nonbasis[j] - 1));
        const uint32_t row = naive_find_leaving_row(dictionary, j);
        REQUIRE(row);
        dictionary_pivot(dictionary, row, j);
        add_vertices(oriented, dictionary);
        dictionary_pivot(dictionary, row, j);
    }
}

/* Returns the oriented sphere of `dictionary`, which must be bounded and have no ties. The start is
 * vertex 0. */
static oriented_sphere_t compute_oriented_sphere(dictionary_t *dictionary)
{
    oriented_sphere_t oriented = {.sphere.dimension = dictionary->n};
    add_vertices(&oriented, dictionary);
    sphere_compute_neighbours(&oriented.sphere);
    return oriented;
}

static void shuffle_labels(dictionary_t *dictionary, random_state_t *random)
{
    for (uint32_t k = 2; k <= dictionary->max_variable; k++) {
        const uint32_t other_index = 1 + (uint32_t)random_generate_below(random, k);
        pdist_var *a = k <= dictionary->n ? &dictionary->nonbasis[k]
                                          : &dictionary->basis[k - dictionary->n],
                  *b = other_index <= dictionary->n
                           ? &dictionary->nonbasis[other_index]
                           : &dictionary->basis[other_index - dictionary->n];
        const pdist_var label = *a;
        *a = *b;
        *b = label;
    }
}

static bool is_refuted(const dual_sphere_t *sphere, const edge_set_t *outgoing, uint32_t start,
                       uint64_t max_splits)
{
    test_context_t test_context;
    const oriented_start_t target = oriented_start_create(0, sphere, outgoing, start);
    const bool refuted =
        refute_orientation(sphere, &target, max_splits, test_context_init(&test_context));
    REQUIRE(context_finish(&test_context.context, &last_error));
    return refuted;
}

/* Relabelling changes the signs of the determinants and the order of the case splits. */
START_TEST(test_realizable_program_is_never_refuted)
{
    static const char *const paths[] = {"cases/beta-msw-3-4.dic", "cases/beta-kalai-3-4.dic",
                                        "cases/beta-msw-4-4.dic", "cases/beta-msw-5-3.dic"};
    dictionary_t *dictionary =
        set_current_program(pdist_program_read(paths[_i], &last_error))->dictionary;
    random_state_t random = {510};
    for (uint32_t trial = 0; trial < 6; trial++) {
        shuffle_labels(dictionary, &random);
        const oriented_sphere_t realized = compute_oriented_sphere(dictionary);
        const uint32_t start =
            trial % 2 ? (uint32_t)random_generate_below(&random, realized.sphere.vertex_count) : 0;
        REQUIRE(!is_refuted(&realized.sphere, realized.outgoing, start,
                            trial < 2 ? trial : UINT64_MAX));
    }
}
END_TEST

enum {
    VECTOR_COUNT = 12,
    RANK = 4
};

/* Returns the determinant of the vectors in `set`, restricted to their last coordinates. */
static int64_t compute_determinant(int64_t vectors[VECTOR_COUNT][RANK], uint64_t set)
{
    int64_t sum = !set, sign = 1;
    FOR_EACH_BIT (i, set) {
        sum += sign * vectors[i][RANK - bits_count_ones(set)] *
               compute_determinant(vectors, set ^ bits_make_mask(i));
        sign = -sign;
    }
    return sum;
}

/* The signs of a small program never make the case split backtrack. A random seventh of all signs
 * often does: one case is contradictory, and only the other is consistent with the vectors. */
START_TEST(test_realizable_partial_signs_are_never_refuted)
{
    random_state_t random = {(uint64_t)_i};
    int64_t vectors[VECTOR_COUNT][RANK];
    for (size_t i = 0; i < VECTOR_COUNT; i++)
        for (size_t k = 0; k < RANK; k++)
            vectors[i][k] = random_generate_in_range(&random, -1000, 1000);
    int8_t signs[1 << VECTOR_COUNT] = {0};
    for (uint64_t set = 0; set < COUNT_OF(signs); set++) {
        if (bits_count_ones(set) != RANK || random_generate_below(&random, 7))
            continue;
        const int64_t value = compute_determinant(vectors, set);
        signs[set] = (int8_t)((value > 0) - (value < 0));
    }
    test_context_t test_context;
    REQUIRE(!refute_signs(signs, VECTOR_COUNT, RANK, 5, test_context_init(&test_context)));
    REQUIRE(context_finish(&test_context.context, &last_error));
}
END_TEST

static void require_realization(const dual_sphere_t *sphere, const edge_set_t *outgoing,
                                uint32_t source, random_state_t *random)
{
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    const oriented_start_t target = oriented_start_create(0, sphere, outgoing, source);
    float_program_t program;
    REQUIRE(realize_orientation(&program, sphere, &target, 100000, random, context));
    dictionary_t *dictionary = rounding_create_small_dictionary(&program, false, random, context);
    REQUIRE(dictionary);
    const oriented_sphere_t realized = compute_oriented_sphere(dictionary);
    dictionary_free(dictionary);
    REQUIRE_UINT(realized.sphere.vertex_count, ==, sphere->vertex_count);
    REQUIRE_UINT(realized.sphere.facets[0], ==, sphere->facets[source]);
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        const uint32_t matching_vertex = sphere_find_vertex(&realized.sphere, sphere->facets[v]);
        REQUIRE_UINT(matching_vertex, !=, NO_NEIGHBOUR);
        REQUIRE_UINT(realized.outgoing[matching_vertex], ==, outgoing[v]);
    }
}

/* Mihalisin and Klee's theorem characterizes the realizable orientations. With at most 7 facets,
 * the signs of determinants refute all others. */
START_TEST(test_3d_orientation_is_realizable_iff_holt_klee)
{
    random_state_t random = {511};
    test_spheres_t spheres;
    test_spheres_init(&spheres, 3, 7);
    size_t refuted_count = 0;
    for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++) {
        orientation_list_t list;
        orientation_list_init(&list, &spheres, i);
        for (uint32_t trial = 0; trial < 6; trial++) {
            const test_orientation_t orientation =
                orientation_list_get(&list, random_generate_below(&random, list.count));
            const uint32_t source = orientation.order[list.sphere.vertex_count - 1];
            const bool is_realizable = holt_klee_check_sphere(&list.sphere, orientation.outgoing);
            REQUIRE_INT(is_refuted(&list.sphere, orientation.outgoing, source, UINT64_MAX), ==,
                        !is_realizable);
            if (is_realizable)
                require_realization(&list.sphere, orientation.outgoing, source, &random);
            refuted_count += !is_realizable;
        }
    }
    REQUIRE_UINT(refuted_count, >, 0);
    arena_clear(&spheres.arena);
}
END_TEST

void add_refutation_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_realizable_program_is_never_refuted, 0, 4);
    tcase_add_loop_test(tests, test_realizable_partial_signs_are_never_refuted, 0, 10);
    tcase_add_test(tests, test_3d_orientation_is_realizable_iff_holt_klee);
}
