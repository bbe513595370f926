#include "../support.h"

#include "lp/model/solution.h"
#include "lp/pivoting.h"
#include "lp/tableau/column_subset.h"
#include "lp/tableau/tableau.h"

static bool choose_random_pivot(uint32_t *row, uint32_t *column, const dictionary_t *dictionary,
                                random_state_t *random)
{
    *row = 1 + (uint32_t)random_generate_below(random, dictionary->m);
    *column = 1 + (uint32_t)random_generate_below(random, dictionary->n);
    return mpq_sgn(dictionary_get_entry(dictionary, *row, *column)) != 0;
}

START_TEST(test_inverse_pivot_restores_dictionary)
{
    random_state_t random = {1};
    for (int trial = 0; trial < 2000; trial++) {
        const dictionary_t *dictionary = generate_program(SHAPE_ANY, 4, 3, &random)->dictionary;
        uint32_t row, column;
        if (!choose_random_pivot(&row, &column, dictionary, &random))
            continue;
        dictionary_t *copy = dictionary_copy(dictionary, &last_error);
        dictionary_pivot(copy, row, column);
        REQUIRE(!dictionary_is_equal(copy, dictionary));
        dictionary_pivot(copy, row, column);
        REQUIRE(dictionary_is_equal(copy, dictionary));
        dictionary_free(copy);
    }
}
END_TEST

/* Scales the entries to about +-2^`bits`, where an incorrect size bound would overflow first. */
static void scale_entries(dictionary_t *dictionary, uint32_t bits, bool use_fractions,
                          random_state_t *random)
{
    for (size_t k = 0; k < ((size_t)dictionary->m + 1) * (dictionary->n + 1); k++) {
        mpz_ptr numerator = mpq_numref(dictionary->entries[k]);
        mpz_mul_2exp(numerator, numerator,
                     random_generate_below(random, 4) ? bits
                                                      : random_generate_below(random, bits + 1));
        mpz_sub_ui(numerator, numerator, random_generate_below(random, 3));
        mpz_set_ui(mpq_denref(dictionary->entries[k]),
                   use_fractions ? 1 + random_generate_below(random, 6) : 1);
        mpq_canonicalize(dictionary->entries[k]);
    }
}

START_TEST(test_integer_pivot_matches_rational_at_every_width)
{
    random_state_t random = {2};
    for (uint32_t trial = 0; trial < 140 * 20; trial++) {
        dictionary_t *dictionary = generate_program(SHAPE_ANY, 3, 3, &random)->dictionary;
        scale_entries(dictionary, trial % 140, trial % 3 == 0, &random);
        tableau_shared_t shared;
        REQUIRE(tableau_shared_init(&shared, dictionary, &last_error));
        tableau_t *tableaux[] = {tableau_new(&shared, &last_error),
                                 tableau_new(&shared, &last_error)},
                  *tableau = tableaux[0];
        REQUIRE(tableau_load(tableau, dictionary, &last_error));
        for (uint32_t step = 0, row, column; step < 8; step++) {
            if (!choose_random_pivot(&row, &column, dictionary, &random))
                continue;
            tableau_t *next = tableaux[random_generate_below(&random, 2)];
            REQUIRE(tableau_pivot(next, tableau, row, column, &last_error));
            dictionary_pivot(dictionary, row, column);
            tableau = next;
            require_same_entries_and_minor(tableau, dictionary);
        }
        tableau_free(tableaux[0]);
        tableau_free(tableaux[1]);
        tableau_shared_clear(&shared);
    }
}
END_TEST

/* The minors exceed 128 bits about halfway through. The zero entries leave some rows with an
 * earlier denominator. */
START_TEST(test_dense_tableau_is_exact_beyond_128_bits)
{
    random_state_t random = {6};
    dictionary_t *dictionary =
        set_current_dictionary(dictionary_new(20, 20, &last_error))->dictionary;
    for (size_t k = 0; k < ((size_t)dictionary->m + 1) * (dictionary->n + 1); k++)
        if (random_generate_below(&random, 4) == 0 || k % 21 < 12)
            mpq_set_si(dictionary->entries[k],
                       (int64_t)random_generate_below(&random, 60001) - 30000, 1);
    for (uint32_t j = 0; j <= dictionary->n; j++)
        mpq_set_si(dictionary_get_entry(dictionary, 20, j), j == 20, 1);
    tableau_shared_t shared;
    REQUIRE(tableau_shared_init(&shared, dictionary, &last_error));
    tableau_t *tableau = tableau_new(&shared, &last_error);
    REQUIRE(tableau_load(tableau, dictionary, &last_error));
    for (uint32_t step = 0, row, column; step < 60; step++) {
        if (!choose_random_pivot(&row, &column, dictionary, &random))
            continue;
        REQUIRE(tableau_pivot(tableau, tableau, row, column, &last_error));
        dictionary_pivot(dictionary, row, column);
        dictionary_t *round_trip = tableau_convert_to_dictionary(tableau, &last_error);
        REQUIRE(dictionary_is_equal(round_trip, dictionary));
        dictionary_free(round_trip);
    }
    REQUIRE(tableau->is_large);
    for (uint32_t i = 0; i <= dictionary->m; i++) /* Hadamard's bound on a minor */
        REQUIRE_UINT(tableau->large_rows[i]->max_bits, <=, 21 * 18);
    tableau_free(tableau);
    tableau_shared_clear(&shared);
}
END_TEST

/* Generates a sparse dictionary of decimals. As in practical models, its rows share many small
 * factors. */
static dictionary_t *generate_sparse_decimals(random_state_t *random)
{
    dictionary_t *dictionary = dictionary_new(48, 44, &last_error);
    for (size_t k = 0; k < ((size_t)dictionary->m + 1) * (dictionary->n + 1); k++) {
        if (random_generate_below(random, 10))
            continue;
        mpq_set_si(dictionary->entries[k], (int64_t)random_generate_below(random, 61) - 30,
                   (const uint64_t[]){1, 10, 100, 1024}[random_generate_below(random, 4)]);
        mpq_canonicalize(dictionary->entries[k]);
    }
    return set_current_dictionary(dictionary)->dictionary;
}

START_TEST(test_sparse_pivot_shares_unchanged_rows)
{
    random_state_t random = {(uint64_t)_i};
    dictionary_t *dictionary = generate_sparse_decimals(&random),
                 *round_trip = dictionary_copy(dictionary, &last_error);
    tableau_shared_t shared;
    REQUIRE(tableau_shared_init(&shared, dictionary, &last_error));
    tableau_t *tableaux[] = {tableau_new(&shared, &last_error), tableau_new(&shared, &last_error)};
    REQUIRE(tableau_load(tableaux[0], dictionary, &last_error));
    for (uint32_t pivot_count = 0, row, column; pivot_count < 30;) {
        if (!choose_random_pivot(&row, &column, dictionary, &random))
            continue;
        const tableau_t *source = tableaux[pivot_count % 2];
        tableau_t *target = tableaux[++pivot_count % 2];
        REQUIRE(tableau_pivot(target, source, row, column, &last_error));
        for (uint32_t i = 0; i <= dictionary->m; i++)
            REQUIRE_INT(target->large_rows[i] == source->large_rows[i], ==,
                        !mpq_sgn(dictionary_get_entry(dictionary, i, column)));
        tableau_store(round_trip, source);
        REQUIRE(dictionary_is_equal(round_trip, dictionary));
        require_same_entries_and_minor(source, dictionary);
        dictionary_pivot(dictionary, row, column);
    }
    dictionary_free(round_trip);
    tableau_free(tableaux[0]);
    tableau_free(tableaux[1]);
    tableau_shared_clear(&shared);
}
END_TEST

typedef struct {
    dictionary_t *expected;
    random_state_t *random;
} pivot_comparison_t;

/* Applies the same random pivots to `tableau` and to the expected dictionary. */
static bool apply_random_pivots(tableau_t *tableau, void *user_data, pdist_error *error)
{
    const pivot_comparison_t *self = user_data;
    const sign_table_t *signs = &tableau->signs;
    for (uint32_t attempt = 0; attempt < 3 * signs->m; attempt++) {
        const uint32_t row = 1 + (uint32_t)random_generate_below(self->random, signs->m),
                       column = 1 + (uint32_t)random_generate_below(self->random, signs->n);
        if (!sign_table_get_sign(signs, row, column))
            continue;
        dictionary_pivot(self->expected, row,
                         dictionary_find_column(self->expected, signs->nonbasis[column]));
        REQUIRE(tableau_pivot(tableau, tableau, row, column, error));
    }
    return true;
}

START_TEST(test_pivots_on_column_subset_update_all_columns)
{
    random_state_t random = {(uint64_t)_i};
    const dictionary_t *original = _i < 2 ? generate_sparse_decimals(&random)
                                          : generate_program(_i % 2 ? SHAPE_ANY : SHAPE_ANY_GENERIC,
                                                             3 * (uint32_t)_i, 24, &random)
                                                ->dictionary;
    dictionary_t *dictionary = dictionary_copy(original, &last_error);
    bool *is_selected = calloc(dictionary->n + 1, sizeof *is_selected);
    for (uint32_t j = 1; j <= dictionary->n; j++)
        is_selected[j] = j % 3 != 1;
    pivot_comparison_t comparison = {dictionary_copy(dictionary, &last_error), &random};
    REQUIRE(column_subset_run_task(dictionary, is_selected, apply_random_pivots, &comparison,
                                   &last_error));
    REQUIRE(dictionary_is_equal(dictionary, comparison.expected));
    free(is_selected);
    dictionary_free(comparison.expected);
    dictionary_free(dictionary);
}
END_TEST

START_TEST(test_dual_is_negated_transpose)
{
    random_state_t random = {5};
    for (int trial = 0; trial < 100; trial++) {
        const dictionary_t *dictionary =
            generate_program_up_to(SHAPE_ANY_GENERIC, 7, &random)->dictionary;
        dictionary_t *dual = dictionary_create_dual(dictionary, &last_error);
        REQUIRE_UINT(dual->m, ==, dictionary->n);
        for (uint32_t i = 0; i <= dictionary->m; i++) {
            REQUIRE_UINT(dual->nonbasis[i], ==, dictionary->basis[i]);
            for (uint32_t j = 0; j <= dictionary->n; j++) {
                mpq_neg(dictionary_get_entry(dual, j, i), dictionary_get_entry(dual, j, i));
                REQUIRE_RATIONAL(dictionary_get_entry(dual, j, i), ==,
                                 dictionary_get_entry(dictionary, i, j));
            }
        }
        dictionary_free(dual);
    }
}
END_TEST

static void require_corruption_detected(mpq_ptr value, const solution_t *solution)
{
    mpq_t saved;
    mpq_init(saved);
    mpq_swap(saved, value);
    mpq_set_si(value, -1000000007, 1);
    REQUIRE(!solution_verify(solution, &last_error));
    mpq_swap(saved, value);
    mpq_clear(saved);
}

START_TEST(test_certificate_verifies_unless_corrupted)
{
    random_state_t random = {3};
    size_t status_counts[PDIST_INFEASIBLE + 1] = {0};
    for (int trial = 0; trial < 1000; trial++) {
        const pdist_program *program = generate_program(SHAPE_ANY, 4, 3, &random);
        dictionary_t *dictionary = dictionary_copy(program->dictionary, &last_error);
        test_context_t test_context;
        REQUIRE(pivoting_solve_dictionary(dictionary, test_context_init(&test_context)));
        solution_t *solution = solution_new(program, dictionary, NULL, &last_error);
        REQUIRE(solution);
        status_counts[solution->status]++;
        require_corruption_detected(solution->status == PDIST_UNBOUNDED ? solution->ray[0]
                                                                        : solution->multipliers[1],
                                    solution);
        if (solution->status != PDIST_INFEASIBLE)
            require_corruption_detected(solution->point[0], solution);
        if (solution->status == PDIST_OPTIMAL)
            require_corruption_detected(solution->value, solution);
        solution_free(solution);
        dictionary_free(dictionary);
    }
    REQUIRE_UINT(status_counts[PDIST_OPTIMAL], >, 50);
    REQUIRE_UINT(status_counts[PDIST_UNBOUNDED], >, 50);
    REQUIRE_UINT(status_counts[PDIST_INFEASIBLE], >, 50);
}
END_TEST

void add_lp_tests(TCase *tests)
{
    tcase_add_test(tests, test_inverse_pivot_restores_dictionary);
    tcase_add_test(tests, test_integer_pivot_matches_rational_at_every_width);
    tcase_add_test(tests, test_dense_tableau_is_exact_beyond_128_bits);
    tcase_add_loop_test(tests, test_sparse_pivot_shares_unchanged_rows, 0, 3);
    tcase_add_loop_test(tests, test_pivots_on_column_subset_update_all_columns, 0, 8);
    tcase_add_test(tests, test_dual_is_negated_transpose);
    tcase_add_test(tests, test_certificate_verifies_unless_corrupted);
}
