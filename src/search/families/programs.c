#include "search/families/programs.h"

static void set_power(mpq_t entry, long factor, unsigned long base, unsigned long exponent)
{
    mpz_ui_pow_ui(mpq_numref(entry), base, exponent);
    mpz_mul_si(mpq_numref(entry), mpq_numref(entry), factor);
}

/* Sets row i to `bound`^(i-1) - 2 (sum over j < i of `base`^(i-j) u_j) - u_i. */
static void fill_deformed_cube(dictionary_t *dictionary, unsigned long base, unsigned long bound)
{
    for (uint32_t i = 1; i <= dictionary->n; i++) {
        set_power(dictionary_get_entry(dictionary, i, 0), 1, bound, i - 1);
        for (uint32_t j = 1; j <= i; j++)
            set_power(dictionary_get_entry(dictionary, i, j), j < i ? -2 : -1, base, i - j);
    }
}

dictionary_t *family_generate_klee_minty(uint32_t n, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(n, n, error);
    if (dictionary)
        fill_deformed_cube(dictionary, 10, 100);
    for (uint32_t j = 1; dictionary && j <= n; j++)
        set_power(dictionary_get_entry(dictionary, 0, j), 1, 10, n - j);
    return dictionary;
}

dictionary_t *family_generate_far_klee_minty(uint32_t n, pdist_error *error)
{
    dictionary_t *dictionary = family_generate_klee_minty(n, error);
    for (uint32_t i = 1; dictionary && i < n; i++)
        dictionary_pivot(dictionary, i, i);
    return dictionary;
}

/* Maximizes the sum of 2^(j-1) x_j subject to 2 x_(j-1) <= x_j <= 5^(j-1) - 2 x_(j-1), in the
 * variables u_j = x_j - 2 x_(j-1). The cube is hard for steepest edge when lengths are measured in
 * x, so n additional, never binding rows equal 1 + 4^n x_j and dominate the edge norms. */
dictionary_t *family_generate_goldfarb_sit(uint32_t n, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(2 * n, n, error);
    if (dictionary)
        fill_deformed_cube(dictionary, 2, 5);
    for (uint32_t j = 1; dictionary && j <= n; j++) {
        mpq_set_ui(dictionary_get_entry(dictionary, n + j, 0), 1, 1);
        for (uint32_t i = j; i <= n; i++) {
            mpz_setbit(mpq_numref(dictionary_get_entry(dictionary, 0, j)), 2 * i - j - 1);
            mpz_setbit(mpq_numref(dictionary_get_entry(dictionary, n + i, j)), 2 * n + i - j);
        }
    }
    return dictionary;
}

/* Maximizes x_n subject to 2 x_(j-1) - x_(j-2) <= x_j <= 5^(j-1) - 2 x_(j-1) + x_(j-2), in the
 * slacks u_j of the lower bounds. Then x_i is the sum of (i - j + 1) u_j, and the negated sum of
 * all u_j is x_(n-1) - x_n. Hence every vertex lies on the boundary of the default shadow. */
dictionary_t *family_generate_goldfarb(uint32_t n, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(n, n, error);
    for (uint32_t i = 1; dictionary && i <= n; i++) {
        mpq_set_ui(dictionary_get_entry(dictionary, 0, i), n - i + 1, 1);
        set_power(dictionary_get_entry(dictionary, i, 0), 1, 5, i - 1);
        for (uint32_t j = 1; j <= i; j++)
            mpq_set_si(dictionary_get_entry(dictionary, i, j), j < i ? -2 * (long)(i - j + 1) : -1,
                       1);
    }
    return dictionary;
}

dictionary_t *family_generate_kuhn_quandt(uint32_t m, uint32_t n, random_state_t *random,
                                          pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(m, n, error);
    for (uint32_t i = 0; dictionary && i <= m; i++)
        for (uint32_t j = i == 0; j <= n; j++)
            mpq_set_si(dictionary_get_entry(dictionary, i, j),
                       i == 0   ? 1
                       : j == 0 ? 10000
                                : -random_generate_in_range(random, 1, 1000),
                       1);
    return dictionary;
}

dictionary_t *family_generate_dual_kuhn_quandt(uint32_t m, uint32_t n, random_state_t *random,
                                               pdist_error *error)
{
    dictionary_t *primal = family_generate_kuhn_quandt(n, m, random, error);
    dictionary_t *dictionary = primal ? dictionary_create_dual(primal, error) : NULL;
    dictionary_free(primal);
    for (uint32_t k = 1; dictionary && k <= m + n; k++)
        *(k <= n ? &dictionary->nonbasis[k] : &dictionary->basis[k - n]) = k;
    return dictionary;
}

int64_t family_generate_random_entry(uint32_t row, uint32_t column, uint32_t range,
                                     random_state_t *random)
{
    if (column == 0)
        return row == 0 ? 0 : random_generate_in_range(random, 1, 3 * (int64_t)range);
    return random_generate_in_range(random, -(int64_t)range, range);
}

void family_fill_random_entries(dictionary_t *dictionary, uint32_t range, random_state_t *random)
{
    for (uint32_t i = 0; i <= dictionary->m; i++)
        for (uint32_t j = 0; j <= dictionary->n; j++)
            mpq_set_si(dictionary_get_entry(dictionary, i, j),
                       family_generate_random_entry(i, j, range, random), 1);
}

/* The outgoing edge mask of vertex v is A v over GF(2), for a random unit lower triangular matrix
 * A. */
cube_t *family_generate_matousek(uint32_t n, random_state_t *random, pdist_error *error)
{
    cube_t *cube = cube_new(n, error);
    if (!cube)
        return NULL;
    uint32_t vertex_count = 1U << n;
    for (uint32_t bit = 1; bit < vertex_count; bit <<= 1) {
        uint32_t column =
            bit | ((uint32_t)random_generate_below(random, vertex_count) & ~(bit - 1));
        for (uint32_t v = 0; v < bit; v++)
            cube->outgoing[bit | v] = cube->outgoing[v] ^ column;
    }
    cube->start = (uint32_t)random_generate_below(random, vertex_count);
    return cube;
}

/* Returns the mask of negative basic variables at `vertex`. Row i is w_i = z_i + 2 z_(i+1) - 1, and
 * z_i is basic if bit i is set. The values follow by back substitution from a nonbasic z; if every
 * z is basic, each equals 1/3. */
static uint32_t compute_morris_outgoing_edges(uint32_t vertex, uint32_t n)
{
    if (vertex == (1U << n) - 1)
        return 0;
    const uint32_t nonbasic = (uint32_t)__builtin_ctz(~vertex);
    uint32_t negative_mask = 0;
    int64_t next_z = 0;
    for (uint32_t k = 1; k <= n; k++) {
        const uint32_t i = (nonbasic + n - k) % n;
        const bool has_z = vertex >> i & 1;
        const int64_t value = has_z ? 1 - 2 * next_z : 2 * next_z - 1;
        negative_mask |= (uint32_t)(value < 0) << i;
        next_z = has_z ? value : 0;
    }
    return negative_mask;
}

cube_t *family_generate_morris(uint32_t n, pdist_error *error)
{
    cube_t *cube = cube_new(n, error);
    for (uint32_t vertex = 0; cube && vertex < 1U << n; vertex++)
        cube->outgoing[vertex] = compute_morris_outgoing_edges(vertex, n);
    return cube;
}

dictionary_t *family_generate_polygon(uint32_t m, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(m, 2, error);
    if (!dictionary)
        return NULL;
    mpq_set_si(dictionary_get_entry(dictionary, 0, 1), 2L * m - 1, 1);
    mpq_set_si(dictionary_get_entry(dictionary, 0, 2), -1, 1);
    for (uint32_t i = 1; i <= m; i++) {
        mpq_set_si(dictionary_get_entry(dictionary, i, 0), i < m ? (long)i * (i + 1) : m, 1);
        mpq_set_si(dictionary_get_entry(dictionary, i, 1), i < m ? -2L * i : -1, 1);
        mpq_set_si(dictionary_get_entry(dictionary, i, 2), i < m, 1);
    }
    return dictionary;
}

/* Vertex i is F_i and vertex k + 1 + i is G_i. They lie on the side facets i + 1 and i + 2, where
 * k + 2 stands for 1. The facets F and G are k + 2 and k + 3. */
polytope_t *family_generate_prism(uint32_t k, uint32_t a, pdist_error *error)
{
    polytope_t *prism = polytope_new(3, k + 3, 2 * k + 2, error);
    for (uint32_t v = 0; prism && v < prism->vertex_count; v++) {
        const bool is_on_g = v > k;
        const uint32_t i = v % (k + 1);
        pdist_var *facets = polytope_get_facets(prism, v);
        facets[0] = i < k ? i + 1 : 1;
        facets[1] = i < k ? i + 2 : k + 1;
        facets[2] = k + 2 + is_on_g;
        const uint32_t to_next = i < (is_on_g ? a : k), to_previous = i == 0 || (is_on_g && i > a),
                       to_other_ring = is_on_g == (i < a);
        prism->outgoing[v] = (i < k ? to_next | to_previous << 1 : to_previous) | to_other_ring
                                                                                      << 2;
        prism->start = 1;
    }
    return prism;
}

/* The columns of the program of `family_generate_quadratic`, before it is pivoted to its start. */
enum {
    COLUMN_Z = 1,
    COLUMN_X,
    COLUMN_Y,
    COLUMN_T,
    INVERSE_EPSILON = 1000
};

/* Sets `row` to `plane[0]` x + `plane[1]` y + `plane[2]` + 200 `block` - z. An odd `block`
 * exchanges x and y. */
static void set_plane(dictionary_t *dictionary, uint32_t row, const int plane[3], uint32_t block)
{
    mpq_set_si(dictionary_get_entry(dictionary, row, 0), plane[2] + 200L * block, 1);
    mpq_set_si(dictionary_get_entry(dictionary, row, COLUMN_X), plane[block % 2], 1);
    mpq_set_si(dictionary_get_entry(dictionary, row, COLUMN_Y), plane[1 - block % 2], 1);
    mpq_set_si(dictionary_get_entry(dictionary, row, COLUMN_Z), -1, 1);
}

static void set_epsilon_power(mpq_t entry, long factor, unsigned long exponent)
{
    mpz_set_si(mpq_numref(entry), factor);
    mpz_ui_pow_ui(mpq_denref(entry), INVERSE_EPSILON, exponent);
    mpq_canonicalize(entry);
}

/* Returns the constraints of `family_generate_quadratic` in the free variables z, x, y and t: the
 * blocks of four planes, the last plane, and the sides of the polygon. */
static dictionary_t *generate_quadratic_constraints(uint32_t m, pdist_error *error)
{
    static const int block_planes[4][3] = {{1, -5, -8}, {-2, 5, -1}, {-3, 9, 1}, {-4, 24, 2}},
                     last_plane[3] = {-10, -1, 0};
    const uint32_t block_count = (m + 11) / 8, plane_count = 4 * block_count;
    const long n = m + 2 - plane_count;
    dictionary_t *dictionary = dictionary_new(m + 4, 4, error);
    if (!dictionary)
        return NULL;
    mpq_set_si(dictionary_get_entry(dictionary, 0, COLUMN_Z), 1, 1);
    set_epsilon_power(dictionary_get_entry(dictionary, 0, COLUMN_T), -1, plane_count);
    for (uint32_t i = 0; i < plane_count; i++) {
        set_plane(dictionary, i + 1, block_planes[i % 4], i / 4);
        set_epsilon_power(dictionary_get_entry(dictionary, i + 1, COLUMN_T), 1, i);
    }
    set_plane(dictionary, plane_count + 1, last_plane, block_count);
    for (uint32_t i = 0, row = plane_count + 2; i <= n; i++, row++) {
        set_epsilon_power(dictionary_get_entry(dictionary, row, 0), i * (i - n), 1);
        mpq_set_si(dictionary_get_entry(dictionary, row, COLUMN_X), n - i, 1);
        mpq_set_si(dictionary_get_entry(dictionary, row, COLUMN_Y), i, 1);
    }
    return dictionary;
}

dictionary_t *family_generate_quadratic(uint32_t m, pdist_error *error)
{
    dictionary_t *constraints = generate_quadratic_constraints(m, error),
                 *dictionary = constraints ? dictionary_new(m, 4, error) : NULL;
    /* The free variables become the first 4 rows, which are dropped. */
    for (uint32_t j = 1; dictionary && j <= 4; j++)
        dictionary_pivot(constraints, j, j);
    for (uint32_t i = 0; dictionary && i <= m; i++)
        for (uint32_t j = i == 0; j <= 4; j++)
            mpq_swap(dictionary_get_entry(dictionary, i, j),
                     dictionary_get_entry(constraints, i ? i + 4 : 0, j));
    dictionary_free(constraints);
    return dictionary;
}

dictionary_t *family_generate_simplex(uint32_t n, pdist_error *error)
{
    dictionary_t *dictionary = dictionary_new(1, n, error);
    for (uint32_t j = 0; dictionary && j <= n; j++) {
        mpq_set_ui(dictionary_get_entry(dictionary, 0, j), j, 1);
        mpq_set_si(dictionary_get_entry(dictionary, 1, j), j ? -1 : 1, 1);
    }
    return dictionary;
}
