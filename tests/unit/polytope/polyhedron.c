/* Tests the feasible set in two and three dimensions against an enumeration of all bases. */
#include "../support.h"

#include "lp/pivoting.h"
#include "polytope/polyhedron.h"

enum {
    MAX_VARIABLES = 9,
    MAX_VERTICES = 32
};

static uint32_t find_vertex(const polyhedron_t *polyhedron, const dictionary_t *dictionary)
{
    for (uint32_t i = 0; i < polyhedron->vertices.count; i++) {
        bool is_equal = !polyhedron->vertices.items[i].is_on_cut;
        for (pdist_var v = 1; v <= dictionary->n; v++) {
            mpq_srcptr x = polyhedron->vertices.items[i].coordinates[v];
            const uint32_t row = dictionary_find_row(dictionary, v);
            is_equal &=
                row ? mpq_equal(x, dictionary_get_entry(dictionary, row, 0)) != 0 : mpq_sgn(x) == 0;
        }
        if (is_equal)
            return i;
    }
    FAIL_TEST("a feasible basis has no vertex");
}

static bool has_ray(const dictionary_t *dictionary)
{
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        uint32_t i = 1;
        while (i <= dictionary->m && mpq_sgn(dictionary_get_entry(dictionary, i, j)) >= 0)
            i++;
        if (i > dictionary->m)
            return true;
    }
    return false;
}

/* Checks the vertices and edges. Two vertices are adjacent if they have adjacent bases. */
static void check_graph(const polyhedron_t *polyhedron, dictionary_t *dictionary)
{
    uint32_t sets[1 << MAX_VARIABLES], basis_vertices[1 << MAX_VARIABLES], count = 0;
    uint32_t expected[MAX_VERTICES] = {0}, actual[MAX_VERTICES] = {0}, basis_vertex_mask = 0;
    bool is_unbounded = false, is_cut = false;
    for (uint32_t set = 0; set < 1U << dictionary->max_variable; set++) {
        bool nonbasic[MAX_VARIABLES + 1] = {0};
        for (pdist_var v = 1; v <= dictionary->max_variable; v++)
            nonbasic[v] = set >> (v - 1) & 1;
        if ((uint32_t)__builtin_popcount(set) != dictionary->n ||
            !dictionary_move_to_basis(dictionary, nonbasic) || !dictionary_is_feasible(dictionary))
            continue;
        const uint32_t vertex = basis_vertices[count] = find_vertex(polyhedron, dictionary);
        for (uint32_t k = 0; k < count; k++) {
            if (basis_vertices[k] != vertex && __builtin_popcount(sets[k] ^ set) == 2) {
                expected[vertex] |= 1U << basis_vertices[k];
                expected[basis_vertices[k]] |= 1U << vertex;
            }
        }
        sets[count++] = set;
        basis_vertex_mask |= 1U << vertex;
        is_unbounded |= has_ray(dictionary);
    }
    for (size_t i = 0; i < polyhedron->edges.count; i++)
        for (int k = 0; k < 2; k++)
            actual[polyhedron->edges.items[i].endpoints[k]] |=
                1U << polyhedron->edges.items[i].endpoints[!k];
    for (uint32_t i = 0; i < polyhedron->vertices.count; i++) {
        is_cut |= polyhedron->vertices.items[i].is_on_cut;
        REQUIRE_UINT(basis_vertex_mask >> i & 1, ==, !polyhedron->vertices.items[i].is_on_cut);
        if (basis_vertex_mask >> i & 1)
            REQUIRE_UINT(actual[i] & basis_vertex_mask, ==, expected[i]);
    }
    REQUIRE(is_cut == is_unbounded);
}

/* Checks Euler's formula for a three-dimensional polyhedron. Any other is a polygon, a segment or a
 * point. */
static void check_facets(const polyhedron_t *polyhedron)
{
    const size_t vertex_count = polyhedron->vertices.count, facet_count = polyhedron->facets.count;
    if (facet_count > 1)
        REQUIRE_UINT(vertex_count + facet_count, ==, polyhedron->edges.count + 2);
    else
        REQUIRE_UINT(polyhedron->edges.count, ==,
                     vertex_count > 2 ? vertex_count : vertex_count / 2);
    for (size_t i = 0; i < polyhedron->edges.count; i++)
        REQUIRE_UINT(polyhedron->edges.items[i].facet_count, ==, facet_count < 2 ? facet_count : 2);
}

static void check_optimal_vertices(const polyhedron_t *polyhedron, dictionary_t *dictionary,
                                   context_t *context)
{
    REQUIRE(pivoting_solve_dictionary(dictionary, context));
    const pdist_status status = dictionary_get_status(dictionary);
    REQUIRE((status == PDIST_INFEASIBLE) == (polyhedron->vertices.count == 0));
    size_t optimal_cut_count = 0;
    for (const polyhedron_vertex_t *v = polyhedron->vertices.items;
         v < polyhedron->vertices.items + polyhedron->vertices.count; v++) {
        optimal_cut_count += v->is_optimal && v->is_on_cut;
        REQUIRE((v->is_optimal && !v->is_on_cut) ==
                (status == PDIST_OPTIMAL && !v->is_on_cut &&
                 mpq_equal(v->value, dictionary_get_entry(dictionary, 0, 0))));
    }
    REQUIRE_UINT(optimal_cut_count, ==, status == PDIST_UNBOUNDED);
}

/* Sets the first row to zero if `mode` is 0, or to the negated last row if `mode` is 1. */
static void make_first_row_degenerate(dictionary_t *dictionary, uint32_t mode)
{
    for (uint32_t j = 0; j <= dictionary->n; j++) {
        if (mode == 0)
            mpq_set_ui(dictionary_get_entry(dictionary, 1, j), 0, 1);
        if (mode == 1)
            mpq_neg(dictionary_get_entry(dictionary, 1, j),
                    dictionary_get_entry(dictionary, dictionary->m, j));
    }
}

START_TEST(test_faces_match_feasible_bases)
{
    random_state_t random = {(uint64_t)_i};
    for (uint32_t round = 0; round < 120; round++) {
        pdist_program *program =
            generate_program((shape_t)_i, 1 + round % 6, 2 + round / 6 % 2, &random);
        make_first_row_degenerate(program->dictionary, round % 5);
        dictionary_t *dictionary = dictionary_copy(program->dictionary, &last_error);
        test_context_t test_context;
        arena_t arena;
        arena_init(&arena, test_context_init(&test_context));
        polyhedron_t polyhedron;
        polyhedron_compute(&polyhedron, program->dictionary, NULL, 0, &arena);
        check_graph(&polyhedron, dictionary);
        check_facets(&polyhedron);
        check_optimal_vertices(&polyhedron, dictionary, arena.context);
        polyhedron_clear(&polyhedron);
        arena_clear(&arena);
        dictionary_free(dictionary);
    }
}
END_TEST

void add_polyhedron_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_faces_match_feasible_bases, 0, SHAPE_ANY_GENERIC + 1);
}
