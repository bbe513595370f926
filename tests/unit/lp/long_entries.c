/* Tests entries of many limbs: a pivot is exact, and each operation polls for cancellation. */
#include "../support.h"

#include "lp/model/solution.h"
#include "lp/pivoting.h"

enum {
    ENTRY_BITS = 40000 /* above the width of the quadratic row arithmetic */
};

/* Returns a feasible, bounded 3x3 dictionary with one zero entry and one row of fractions. */
static dictionary_t *create_long_entry_dictionary(void)
{
    gmp_randstate_t random;
    gmp_randinit_default(random);
    dictionary_t *dictionary = dictionary_new(3, 3, &last_error);
    REQUIRE(dictionary);
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            mpq_ptr entry = dictionary_get_entry(dictionary, i, j);
            mpz_urandomb(mpq_numref(entry), random, i == 1 && j == 2 ? 0 : ENTRY_BITS);
            mpz_set_ui(mpq_denref(entry), i == 2 ? 6 + j : 1);
            mpq_canonicalize(entry);
            if (i && j)
                mpq_neg(entry, entry);
        }
    }
    gmp_randclear(random);
    return dictionary;
}

static bool compare_pivots(tableau_t *tableau, void *user_data, pdist_error *error)
{
    static const uint32_t pivots[][2] = {{1, 1}, {2, 2}, {3, 3}, {1, 2}, {2, 1}};
    dictionary_t *expected = user_data;
    for (size_t k = 0; k < COUNT_OF(pivots); k++) {
        REQUIRE(tableau_pivot(tableau, tableau, pivots[k][0], pivots[k][1], error));
        dictionary_pivot(expected, pivots[k][0], pivots[k][1]);
        require_same_entries_and_minor(tableau, expected);
    }
    return true;
}

START_TEST(test_wide_pivot_equals_rational_pivot)
{
    dictionary_t *dictionary = create_long_entry_dictionary();
    REQUIRE(tableau_run_task(dictionary, compare_pivots, dictionary, NULL, &last_error));
    dictionary_free(dictionary);
}
END_TEST

/* Cancellation is polled together with the time limit, and needs no clock. */
static bool pivot_after_cancel(tableau_t *tableau, void *limits, pdist_error *error)
{
    pdist_budget_cancel(limits);
    return tableau_pivot(tableau, tableau, 1, 1, error);
}

static bool store_after_cancel(tableau_t *tableau, void *limits, pdist_error *error)
{
    pdist_budget_cancel(limits);
    dictionary_t *dictionary = tableau_convert_to_dictionary(tableau, error);
    const bool is_stored = dictionary != NULL;
    dictionary_free(dictionary);
    return is_stored;
}

START_TEST(test_tableau_operation_polls_context)
{
    static tableau_task_t *const operations[] = {pivot_after_cancel, store_after_cancel};
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    dictionary_t *dictionary = create_long_entry_dictionary();
    REQUIRE(!tableau_run_task(dictionary, operations[_i], &test_context.budget, context,
                              &context->error));
    REQUIRE_INT(pdist_error_cause(&context->error), ==, PDIST_CAUSE_CANCELLED);
    dictionary_free(dictionary);
}
END_TEST

START_TEST(test_certificate_check_polls_context)
{
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    const pdist_program *program = set_current_dictionary(create_long_entry_dictionary());
    dictionary_t *dictionary = dictionary_copy(program->dictionary, &last_error);
    REQUIRE(dictionary && pivoting_solve_dictionary(dictionary, context));
    pdist_budget_cancel(&test_context.budget);
    REQUIRE(!solution_new(program, dictionary, context, &context->error));
    REQUIRE_INT(pdist_error_cause(&context->error), ==, PDIST_CAUSE_CANCELLED);
    dictionary_free(dictionary);
}
END_TEST

void add_long_entry_tests(TCase *tests)
{
    tcase_add_test(tests, test_wide_pivot_equals_rational_pivot);
    tcase_add_loop_test(tests, test_tableau_operation_polls_context, 0, 2);
    tcase_add_test(tests, test_certificate_check_polls_context);
}
