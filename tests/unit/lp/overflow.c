/* Tests 128-bit integer tableaux against rational dictionaries, where the size bounds are tight. */
#include "../support.h"

#include "lp/tableau/tableau.h"

/* Generates entries whose magnitude in row i is just below 2^`row_bits[i]`, so that products have
 * the maximum bit length. */
static dictionary_t *generate_extreme_dictionary(const uint32_t row_bits[3], random_state_t *random)
{
    dictionary_t *dictionary =
        set_current_dictionary(dictionary_new(2, 2, &last_error))->dictionary;
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            mpz_ptr entry = mpq_numref(dictionary_get_entry(dictionary, i, j));
            mpz_setbit(entry, row_bits[i]);
            mpz_sub_ui(entry, entry, 1 + random_generate_below(random, 8));
            if (random_generate_below(random, 2))
                mpz_neg(entry, entry);
        }
    }
    return dictionary;
}

/* Checks up to two pivots. Returns the number of them after which the tableau still has the small
 * form. */
static uint32_t check_pivots(dictionary_t *dictionary)
{
    tableau_shared_t shared;
    REQUIRE(tableau_shared_init(&shared, dictionary, &last_error));
    tableau_t *tableau = tableau_new(&shared, &last_error);
    REQUIRE(tableau_load(tableau, dictionary, &last_error));
    require_same_entries_and_minor(tableau, dictionary);
    uint32_t small_count = 0;
    for (uint32_t k = 1; k <= 2 && mpq_sgn(dictionary_get_entry(dictionary, k, k)); k++) {
        REQUIRE(tableau_pivot(tableau, tableau, k, k, &last_error));
        dictionary_pivot(dictionary, k, k);
        require_same_entries_and_minor(tableau, dictionary);
        small_count += !tableau->is_large;
    }
    tableau_free(tableau);
    tableau_shared_clear(&shared);
    return small_count;
}

/* The minors of two rows, or of all three, have about 128 bits. */
START_TEST(test_pivots_are_exact_near_overflow)
{
    random_state_t random = {540};
    size_t histogram[3] = {0};
    for (uint32_t total_bits = 120; total_bits <= 130; total_bits++) {
        for (uint32_t trial = 0; trial < 300; trial++) {
            const uint32_t first_row_bits = trial % 3
                                                ? 4 + (uint32_t)random_generate_below(&random, 50)
                                                : total_bits / 2,
                           objective_bits =
                               trial % 2 ? 4 : 4 + (uint32_t)random_generate_below(&random, 40);
            const uint32_t second_row_bits =
                total_bits - first_row_bits - (trial % 2 ? 0 : objective_bits);
            histogram[check_pivots(generate_extreme_dictionary(
                (uint32_t[]){objective_bits, first_row_bits, second_row_bits}, &random))]++;
        }
    }
    for (size_t small_count = 0; small_count < COUNT_OF(histogram); small_count++)
        REQUIRE_UINT(histogram[small_count], >, 100);
}
END_TEST

void add_overflow_tests(TCase *tests)
{
    tcase_add_test(tests, test_pivots_are_exact_near_overflow);
}
