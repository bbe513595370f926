/* Tests the spheres and their orientations against published counts and the definitions. */
#include "orientations.h"

#include "polytope/holt_klee.h"
#include "polytope/symmetry.h"
#include "polytope/vertex_bound.h"

/* Sphere counts by facet count, starting with the simplex. With at most `dimension` + 3 facets all
 * spheres are polytopes, which Gale diagrams count. The value 39 is Barnette's. */
static const struct {
    uint32_t dimension;
    uint32_t size_count;
    uint32_t counts[7];
} PUBLISHED_COUNTS[] = {
    {2, 5, {1, 1, 1, 1, 1}},
    {3, 7, {1, 1, 2, 5, 14, 50, 233}},
    {4, 4, {1, 2, 5, 39}},
    {5, 3, {1, 2, 8}},
};

START_TEST(test_sphere_counts_match_published_values)
{
    const uint32_t dimension = PUBLISHED_COUNTS[_i].dimension,
                   size_count = PUBLISHED_COUNTS[_i].size_count;
    test_spheres_t spheres;
    test_spheres_init(&spheres, dimension, dimension + size_count);
    for (uint32_t row_count = 1; row_count <= size_count; row_count++) {
        uint32_t count = 0, max_vertex_count = 0;
        for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++) {
            dual_sphere_t sphere;
            sphere_list_get_sphere(&sphere, &spheres.list, i);
            if (sphere_count_facets(&sphere) != dimension + row_count)
                continue;
            count++;
            max_vertex_count =
                sphere.vertex_count > max_vertex_count ? sphere.vertex_count : max_vertex_count;
        }
        REQUIRE_UINT(count, ==, PUBLISHED_COUNTS[_i].counts[row_count - 1]);
        REQUIRE_UINT(max_vertex_count, ==, vertex_bound_count_vertices(row_count, dimension));
    }
    arena_clear(&spheres.arena);
}
END_TEST

/* A root is a vertex with an order of its three facets. Tutte's number of rooted triangulations
 * with n + 3 points is 2 (4n + 1)! / ((n + 1)! (3n + 2)!). */
START_TEST(test_automorphisms_give_tutte_numbers)
{
    static const uint64_t expected[] = {1, 3, 13, 68, 399, 2530};
    uint64_t rooted_counts[COUNT_OF(expected)] = {0};
    test_spheres_t spheres;
    test_spheres_init(&spheres, 3, 3 + COUNT_OF(expected));
    for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++) {
        dual_sphere_t sphere;
        sphere_list_get_sphere(&sphere, &spheres.list, i);
        automorphism_list_t symmetries = {0};
        REQUIRE(symmetry_find_automorphisms(&symmetries, &sphere, &spheres.arena));
        rooted_counts[sphere_count_facets(&sphere) - 4] +=
            6 * sphere.vertex_count / symmetries.count;
    }
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        REQUIRE_UINT(rooted_counts[i], ==, expected[i]);
    arena_clear(&spheres.arena);
}
END_TEST

/* An oriented sphere as a directed graph. */
typedef struct {
    const dual_sphere_t *sphere;
    vertex_set_t successors[VERTEX_SET_SIZE];
} digraph_t;

static digraph_t create_digraph(const dual_sphere_t *sphere, const edge_set_t *outgoing)
{
    digraph_t digraph = {.sphere = sphere};
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        FOR_EACH_BIT (edge, outgoing[v])
            digraph.successors[v] |= bits_make_mask(sphere->neighbours[v][edge]);
    return digraph;
}

static vertex_set_t get_face_vertices(const dual_sphere_t *sphere, facet_set_t facets)
{
    vertex_set_t face = 0;
    for (uint32_t v = 0; v < sphere->vertex_count; v++)
        face |= (sphere->facets[v] & facets) == facets ? bits_make_mask(v) : 0;
    return face;
}

static vertex_set_t get_successors(const digraph_t *digraph, vertex_set_t vertices)
{
    vertex_set_t next = 0;
    FOR_EACH_BIT (v, vertices)
        next |= digraph->successors[v];
    return next;
}

static vertex_set_t get_sinks(const digraph_t *digraph, vertex_set_t face)
{
    vertex_set_t sinks = 0;
    FOR_EACH_BIT (v, face)
        sinks |= digraph->successors[v] & face ? 0 : bits_make_mask(v);
    return sinks;
}

static bool is_acyclic_with_unique_sinks(const digraph_t *digraph)
{
    const facet_set_t end = bits_make_mask(sphere_count_facets(digraph->sphere));
    for (facet_set_t facets = 0; facets < end; facets++)
        if (bits_count_ones(get_sinks(digraph, get_face_vertices(digraph->sphere, facets))) > 1)
            return false;
    vertex_set_t remaining = get_face_vertices(digraph->sphere, 0);
    while (get_sinks(digraph, remaining))
        remaining ^= get_sinks(digraph, remaining);
    return !remaining;
}

/* Returns the orientation in which edge k points to its lower-numbered vertex if bit k of
 * `directions` is set. */
static test_orientation_t orient_edges(const dual_sphere_t *sphere, uint64_t directions)
{
    test_orientation_t orientation = {0};
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        for (uint32_t edge = 0; edge < sphere->dimension; edge++) {
            const uint32_t w = sphere->neighbours[v][edge];
            if (w < v)
                continue;
            const uint32_t tail = directions & 1 ? w : v, head = v + w - tail;
            orientation.outgoing[tail] |=
                (edge_set_t)bits_make_mask(sphere_get_edge_between(sphere, tail, head));
            directions >>= 1;
        }
    }
    return orientation;
}

static uint32_t count_occurrences(const orientation_list_t *list, const test_orientation_t *target)
{
    uint32_t count = 0;
    for (uint64_t index = 0; index < list->count; index++) {
        const test_orientation_t orientation = orientation_list_get(list, index);
        count += memcmp(orientation.outgoing, target->outgoing, sizeof orientation.outgoing) == 0;
    }
    return count;
}

START_TEST(test_shellings_enumerate_each_acyclic_uso_once)
{
    static const uint32_t cases[][2] = {{2, 8}, {3, 6}, {4, 5}};
    test_spheres_t spheres;
    test_spheres_init(&spheres, cases[_i][0], cases[_i][1]);
    for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++) {
        orientation_list_t list;
        orientation_list_init(&list, &spheres, i);
        const uint32_t edge_count = list.sphere.vertex_count * list.sphere.dimension / 2;
        uint64_t count = 0;
        for (uint64_t directions = 0; directions < bits_make_mask(edge_count); directions++) {
            const test_orientation_t candidate = orient_edges(&list.sphere, directions);
            const digraph_t digraph = create_digraph(&list.sphere, candidate.outgoing);
            if (!is_acyclic_with_unique_sinks(&digraph))
                continue;
            REQUIRE_UINT(count_occurrences(&list, &candidate), ==, 1);
            count++;
        }
        REQUIRE_UINT(list.count, ==, count);
    }
    arena_clear(&spheres.arena);
}
END_TEST

/* Returns whether the path that has reached `vertex` and all remaining paths can be completed
 * disjointly to `sink`. `first_vertices` holds the first vertex of each remaining path; they are
 * used in ascending order. */
static bool has_disjoint_paths(const digraph_t *digraph, vertex_set_t first_vertices,
                               vertex_set_t unused, uint32_t vertex, uint32_t sink)
{
    if (vertex == sink)
        return !first_vertices ||
               has_disjoint_paths(digraph, first_vertices & (first_vertices - 1), unused,
                                  bits_find_lowest(first_vertices), sink);
    FOR_EACH_BIT (next, digraph->successors[vertex] & (unused | bits_make_mask(sink)))
        if (has_disjoint_paths(digraph, first_vertices, unused & ~bits_make_mask(next), next, sink))
            return true;
    return false;
}

/* Returns a mask in which bit d is set if some face of dimension d has fewer than d disjoint
 * paths. */
static uint64_t find_violating_dimensions(const digraph_t *digraph)
{
    uint64_t violation_mask = 0;
    const facet_set_t end = bits_make_mask(sphere_count_facets(digraph->sphere));
    for (facet_set_t facets = 0; facets < end; facets++) {
        const vertex_set_t face = get_face_vertices(digraph->sphere, facets);
        if (!face)
            continue;
        const vertex_set_t first_vertices =
            get_successors(digraph, face & ~get_successors(digraph, face)) & face;
        const uint32_t sink = bits_find_lowest(get_sinks(digraph, face));
        if (!has_disjoint_paths(digraph, first_vertices, face & ~first_vertices, sink, sink))
            violation_mask |= bits_make_mask(digraph->sphere->dimension - bits_count_ones(facets));
    }
    return violation_mask;
}

/* In some samples the full-dimensional face must be the only one that violates the condition. */
START_TEST(test_holt_klee_matches_exhaustive_path_search)
{
    static const uint32_t cases[][3] = {{3, 8, 200}, {4, 7, 1000}};
    const uint32_t dimension = cases[_i][0];
    random_state_t random = {500};
    test_spheres_t spheres;
    test_spheres_init(&spheres, dimension, cases[_i][1]);
    size_t satisfied_count = 0, top_face_violation_count = 0;
    for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++) {
        orientation_list_t list;
        orientation_list_init(&list, &spheres, i);
        for (uint32_t trial = 0; trial < cases[_i][2]; trial++) {
            const test_orientation_t orientation =
                orientation_list_get(&list, random_generate_below(&random, list.count));
            const digraph_t digraph = create_digraph(&list.sphere, orientation.outgoing);
            const uint64_t violation_mask = find_violating_dimensions(&digraph);
            REQUIRE_INT(holt_klee_check_sphere(&list.sphere, orientation.outgoing), ==,
                        !violation_mask);
            satisfied_count += !violation_mask;
            top_face_violation_count += violation_mask == bits_make_mask(dimension);
        }
    }
    REQUIRE_UINT(satisfied_count, >, 0);
    REQUIRE_UINT(top_face_violation_count, >, 0);
    arena_clear(&spheres.arena);
}
END_TEST

void add_sphere_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_sphere_counts_match_published_values, 0,
                        COUNT_OF(PUBLISHED_COUNTS));
    tcase_add_test(tests, test_automorphisms_give_tutte_numbers);
    tcase_add_loop_test(tests, test_shellings_enumerate_each_acyclic_uso_once, 0, 3);
    tcase_add_loop_test(tests, test_holt_klee_matches_exhaustive_path_search, 0, 2);
}
