/* Tests the floating-point sign filter and policy evaluation against exact pivots. */
#include "../support.h"

#include "analysis/workspace.h"
#include "base/numbers/rationals.h"
#include "io/mdp/mdp.h"
#include "lp/tableau/float_tableau.h"
#include "search/families/mdps.h"

typedef struct {
    size_t decided_count;
    size_t undecided_count;
} decision_counts_t;

static void count_decision(decision_counts_t *counts, bool is_decided)
{
    counts->decided_count += is_decided;
    counts->undecided_count += !is_decided;
}

/* Asserts that every sign and leaving row that `approximate` decides is that of `exact`. */
static void require_exact_decisions(decision_counts_t *counts, float_tableau_t *approximate,
                                    const sign_table_t *exact)
{
    const sign_table_t *labels = &approximate->labels;
    const bool has_scope = float_tableau_set_scope(approximate, &(ratio_scope_t){0});
    for (uint32_t j = 0; j <= labels->n; j++) {
        const uint32_t column = j ? sign_table_find_column(exact, labels->nonbasis[j]) : 0;
        for (uint32_t i = 0; i <= labels->m; i++) {
            const uint32_t row = i ? sign_table_find_row(exact, labels->basis[i]) : 0;
            const int sign = float_tableau_get_sign(approximate, i, j);
            if (sign)
                REQUIRE_INT(sign, ==, sign_table_get_sign(exact, row, column));
            count_decision(counts, sign);
        }
        if (!j || !has_scope)
            continue;
        uint32_t row;
        const bool is_decided = float_tableau_find_leaving_row(&row, approximate, j);
        count_decision(counts, is_decided);
        if (!is_decided)
            continue;
        const ratio_result_t expected = ratio_find_leaving_row(exact, column, &(ratio_scope_t){0});
        REQUIRE_UINT(row ? sign_table_find_row(exact, labels->basis[row]) : 0, ==, expected.row);
        REQUIRE(!expected.is_tied);
    }
}

/* An exact tableau and a float tableau of the same program. */
typedef struct {
    test_context_t test_context;
    arena_t arena;
    tableau_shared_t shared;
    tableau_t *initial;
    tableau_t *exact;
    float_tableau_t approximate;
} tableau_pair_t;

static void tableau_pair_init(tableau_pair_t *pair, const dictionary_t *dictionary,
                              bool is_portable)
{
    arena_init(&pair->arena, test_context_init(&pair->test_context));
    REQUIRE(tableau_shared_init(&pair->shared, dictionary, &last_error));
    pair->initial = tableau_new(&pair->shared, &last_error);
    pair->exact = tableau_new(&pair->shared, &last_error);
    REQUIRE(tableau_load(pair->initial, dictionary, &last_error));
    tableau_copy(pair->exact, pair->initial);
    REQUIRE(float_tableau_init(&pair->approximate, &pair->arena, pair->initial));
    pair->approximate.uses_avx2 &= !is_portable;
}

static void tableau_pair_clear(tableau_pair_t *pair)
{
    tableau_free(pair->exact);
    tableau_free(pair->initial);
    tableau_shared_clear(&pair->shared);
    arena_clear(&pair->arena);
}

/* Checks the float tableau at the basis of the exact one. Returns whether it has error bounds. */
static bool check_current_basis(decision_counts_t *counts, tableau_pair_t *pair)
{
    const sign_table_t *signs = &pair->exact->signs;
    const pdist_set nonbasis = set_create_from_members(
        set_create_empty(&pair->arena, signs->max_variable), signs->nonbasis + 1, signs->n);
    const bool has_bounds = float_tableau_move_to_basis(&pair->approximate, nonbasis);
    if (has_bounds)
        require_exact_decisions(counts, &pair->approximate, signs);
    else
        counts->undecided_count++;
    return has_bounds;
}

/* Pivots the exact tableau on (`row`, `column`), and calls check_current_basis(). */
static bool check_pivot(decision_counts_t *counts, tableau_pair_t *pair, uint32_t row,
                        uint32_t column)
{
    REQUIRE(tableau_pivot(pair->exact, pair->exact, row, column, &last_error));
    return check_current_basis(counts, pair);
}

/* Checks the float tableau at each basis of a random walk on the feasible bases of `dictionary`. */
static void check_random_walk(decision_counts_t *counts, const dictionary_t *dictionary,
                              bool is_portable, random_state_t *random)
{
    tableau_pair_t pair;
    tableau_pair_init(&pair, dictionary, is_portable);
    for (int step = 0; step < 40; step++) {
        const uint32_t column = 1 + (uint32_t)random_generate_below(random, dictionary->n),
                       row = ratio_find_leaving_row(&pair.exact->signs, column, &(ratio_scope_t){0})
                                 .row;
        if (row)
            check_pivot(counts, &pair, row, column);
    }
    tableau_pair_clear(&pair);
}

/* Multiplies each entry of `dictionary` by 2^`bit_count` and adds 0, 1 or 2, which turns its ties
 * and singular bases into near ones. */
static dictionary_t *perturb_entries(dictionary_t *dictionary, uint32_t bit_count,
                                     random_state_t *random)
{
    for (size_t k = 0; k < (size_t)(dictionary->m + 1) * (dictionary->n + 1); k++) {
        mpq_ptr entry = dictionary->entries[k];
        mpq_mul_2exp(entry, entry, bit_count);
        mpz_addmul_ui(mpq_numref(entry), mpq_denref(entry), random_generate_below(random, 3));
    }
    return dictionary;
}

START_TEST(test_float_tableau_decides_generic_programs)
{
    random_state_t random = {700};
    decision_counts_t counts = {0};
    for (uint32_t size = 1; size <= 20; size++)
        check_random_walk(
            &counts,
            perturb_entries(generate_program(SHAPE_GENERIC, size, 21 - size, &random)->dictionary,
                            10, &random),
            _i, &random);
    REQUIRE_UINT(counts.decided_count, >, 1000 * counts.undecided_count);
}
END_TEST

START_TEST(test_float_tableau_is_exact_on_nearly_degenerate_programs)
{
    random_state_t random = {701};
    decision_counts_t counts = {0};
    for (uint32_t trial = 0; trial < 700; trial++)
        check_random_walk(&counts,
                          perturb_entries(generate_program(trial % 3 ? SHAPE_BOUNDED : SHAPE_SMALL,
                                                           2 + trial % 6, 2 + trial % 9, &random)
                                              ->dictionary,
                                          trial / 10, &random),
                          _i, &random);
    REQUIRE_UINT(counts.decided_count, >, 10000);
    REQUIRE_UINT(counts.undecided_count, >, 10000);
}
END_TEST

/* The entries exceed the range of doubles. */
START_TEST(test_float_tableau_is_exact_on_huge_entries)
{
    random_state_t random = {702};
    decision_counts_t counts = {0};
    for (uint32_t bit_count = 100; bit_count < 3000; bit_count += 100)
        check_random_walk(
            &counts,
            perturb_entries(generate_program(SHAPE_BOUNDED, 4, 4, &random)->dictionary, bit_count,
                            &random),
            _i, &random);
    REQUIRE_UINT(counts.decided_count, >, 1000);
}
END_TEST

START_TEST(test_float_tableau_is_exact_on_klee_minty_cubes)
{
    random_state_t random = {703};
    decision_counts_t counts = {0};
    for (uint32_t n = 4; n <= 40; n += 4)
        check_random_walk(&counts, create_far_klee_minty(n)->dictionary, _i, &random);
    REQUIRE_UINT(counts.decided_count, >, 1000);
    REQUIRE_UINT(counts.undecided_count, >, 1000);
}
END_TEST

/* Wilkinson's matrix is well-conditioned, but elimination doubles its last row at each step, so
 * only the residual reveals the error. The constants are the sum of every third column, so that
 * most become zero. */
START_TEST(test_error_bound_includes_residual)
{
    enum {
        SIZE = 36,
        UNIT = 1000003
    };
    random_state_t random = {706};
    dictionary_t *dictionary =
        set_current_dictionary(dictionary_new(SIZE, SIZE, &last_error))->dictionary;
    for (uint32_t i = 1; i <= SIZE; i++) {
        for (uint32_t j = i == SIZE ? 1 : i; j <= SIZE; j++) {
            const long magnitude = UNIT - 1 - (long)random_generate_below(&random, 1000);
            mpq_set_si(dictionary_get_entry(dictionary, i, j),
                       i == j      ? UNIT
                       : i == SIZE ? magnitude
                                   : -magnitude,
                       1);
        }
        for (uint32_t j = SIZE; j > 0; j -= 3)
            mpq_add(dictionary_get_entry(dictionary, i, 0), dictionary_get_entry(dictionary, i, 0),
                    dictionary_get_entry(dictionary, i, j));
    }
    tableau_pair_t pair;
    tableau_pair_init(&pair, dictionary, _i);
    decision_counts_t counts = {0};
    for (uint32_t k = 1; k <= SIZE; k++)
        check_pivot(&counts, &pair, k, k);
    /* Pivots from an adjacent basis avoid that growth, so the last basis is solved anew. */
    pair.approximate.has_bounds = false;
    check_current_basis(&counts, &pair);
    REQUIRE(float_tableau_get_sign(&pair.approximate, SIZE / 2, 0) != 0);
    tableau_pair_clear(&pair);
}
END_TEST

/* Arbitrary pivots lead far from the initial basis, where most bases are reached by an update. */
START_TEST(test_updated_float_tableau_is_exact)
{
    enum {
        SIZE = 18
    };
    random_state_t random = {707};
    tableau_pair_t pair;
    tableau_pair_init(
        &pair,
        perturb_entries(generate_program(SHAPE_GENERIC, SIZE, SIZE, &random)->dictionary, 10,
                        &random),
        _i);
    decision_counts_t counts = {0};
    for (int step = 0; step < 200; step++) {
        const uint32_t row = 1 + (uint32_t)random_generate_below(&random, SIZE),
                       column = 1 + (uint32_t)random_generate_below(&random, SIZE);
        if (sign_table_get_sign(&pair.exact->signs, row, column))
            REQUIRE(check_pivot(&counts, &pair, row, column));
    }
    REQUIRE_UINT(counts.decided_count, >, 1000 * counts.undecided_count);
    tableau_pair_clear(&pair);
}
END_TEST

/* The determinant is 2^-51 relative to the entries, which is of the size of their rounding errors.
 */
START_TEST(test_nearly_singular_basis_has_no_error_bound)
{
    const pdist_program *program = parse_program(
        "t.dic",
        "0 1 1\n1 2251799813685248 2251799813685248\n1 2251799813685248 2251799813685249\n");
    tableau_pair_t pair;
    tableau_pair_init(&pair, program->dictionary, _i);
    decision_counts_t counts = {0};
    REQUIRE(check_pivot(&counts, &pair, 1, 1));
    REQUIRE(!check_pivot(&counts, &pair, 2, 2));
    tableau_pair_clear(&pair);
}
END_TEST

/* Asserts that runs of `analysis` have the same pivots and final value with and without the filter.
 * Returns whether the filter was used. */
static bool require_same_runs(const pdist_analysis *analysis)
{
    workspace_t workspaces[2];
    mpq_t *values = rationals_new(2, &last_error);
    for (int k = 0; k < 2; k++)
        REQUIRE(workspace_open(&workspaces[k], analysis));
    graph_enable_sign_filter(&workspaces[1].graph);
    for (uint64_t stream = 0; stream < 2; stream++) {
        sampled_run_t runs[2];
        for (int k = 0; k < 2; k++) {
            REQUIRE(workspace_sample_run(&runs[k], &workspaces[k], &workspaces[k].graph.arena,
                                         stream, NULL));
            REQUIRE(workspace_get_objective_value(values[k], &workspaces[k], runs[k].end.vertex));
        }
        REQUIRE_UINT(runs[1].length, ==, runs[0].length);
        for (size_t k = 0; k < runs[0].length; k++) {
            REQUIRE_UINT(runs[1].steps[k].entering, ==, runs[0].steps[k].entering);
            REQUIRE_UINT(runs[1].steps[k].leaving, ==, runs[0].steps[k].leaving);
        }
        REQUIRE(runs[1].tie_encountered == runs[0].tie_encountered);
        REQUIRE_RATIONAL(values[1], ==, values[0]);
    }
    const bool has_used_filter = graph_has_used_sign_filter(&workspaces[1].graph);
    for (int k = 0; k < 2; k++)
        REQUIRE(workspace_close(&workspaces[k], &last_error));
    rationals_free(values, 2);
    return has_used_filter;
}

START_TEST(test_filter_preserves_runs_of_every_rule)
{
    random_state_t random = {704};
    for (size_t index = 0; get_dictionary_rule(index); index++) {
        size_t filtered_count = 0;
        for (uint32_t trial = 0; trial < 12; trial++) {
            pdist_program *program =
                generate_program(trial % 2 ? SHAPE_BOUNDED : SHAPE_GENERIC, 8, 6, &random);
            perturb_entries(program->dictionary, 30 + 4 * trial, &random);
            const pdist_analysis analysis =
                create_test_analysis(program, get_dictionary_rule(index)->name);
            filtered_count += require_same_runs(&analysis);
        }
        REQUIRE_UINT(filtered_count, >, 0);
    }
}
END_TEST

/* These rules read reduced costs, which the filtered graph computes by policy evaluation. */
START_TEST(test_policy_evaluation_preserves_runs)
{
    random_state_t random = {705};
    mdp_t *mdp = family_generate_random_mdp(40, 3, 1000, &random, &last_error);
    REQUIRE(mdp);
    mdp->is_minimization = _i % 2;
    buffer_t text = {0};
    mdp_write(&text, mdp);
    mdp_free(mdp);
    const pdist_analysis analysis =
        create_test_analysis(parse_program("t.mdp", text.text), _i / 2 ? "howard" : "dantzig");
    buffer_clear(&text);
    REQUIRE(require_same_runs(&analysis));
}
END_TEST

void add_sign_filter_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_float_tableau_decides_generic_programs, 0, 2);
    tcase_add_loop_test(tests, test_float_tableau_is_exact_on_nearly_degenerate_programs, 0, 2);
    tcase_add_loop_test(tests, test_float_tableau_is_exact_on_huge_entries, 0, 2);
    tcase_add_loop_test(tests, test_float_tableau_is_exact_on_klee_minty_cubes, 0, 2);
    tcase_add_loop_test(tests, test_error_bound_includes_residual, 0, 2);
    tcase_add_loop_test(tests, test_updated_float_tableau_is_exact, 0, 2);
    tcase_add_loop_test(tests, test_nearly_singular_basis_has_no_error_bound, 0, 2);
    tcase_add_test(tests, test_filter_preserves_runs_of_every_rule);
    tcase_add_loop_test(tests, test_policy_evaluation_preserves_runs, 0, 4);
}
