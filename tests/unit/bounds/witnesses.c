/* Tests the witness constructions and searches, and the realizability check for oriented
 * 3-polytopes. */
#include "../polytope/orientations.h"

#include "bounds/beta/lower_bound.h"
#include "polytope/holt_klee.h"
#include "polytope/oriented_program.h"
#include "search/anneal.h"
#include "search/approximate_few_rows.h"
#include "search/decimal_rounding.h"
#include "search/families/programs.h"
#include "search/rounding.h"
#include "search/triangulations.h"

#include <math.h>

static const char *const APPROXIMATED_RULES[] = {"msw", "kalai", "random-edge"};

START_TEST(test_approximate_means_match_engine)
{
    const uint32_t l = 1 + (uint32_t)_i / 3, k = l == 5 ? 2 : 3;
    annealing_plan_t plans[2];
    evaluator_t evaluators[2];
    test_spheres_t spheres;
    test_spheres_init(&spheres, l, k + l);
    for (size_t i = 0; i < 2; i++) {
        plans[i] = (annealing_plan_t){
            {.rule = pdist_rule_find(APPROXIMATED_RULES[_i % 3])}, k, l, l, .is_approximate = i};
        REQUIRE(evaluator_init(&evaluators[i], &plans[i], &spheres.arena));
    }
    random_state_t random = {24};
    orientation_list_t list;
    orientation_list_init(&list, &spheres, sphere_list_get_count(&spheres.list) - 1);
    for (uint32_t trial = 0; trial < 20; trial++) {
        const test_orientation_t orientation =
            orientation_list_get(&list, random_generate_below(&random, list.count));
        for (size_t i = 0; i < 2; i++)
            evaluator_score_sphere(&evaluators[i], &list.sphere, orientation.outgoing);
        for (uint32_t v = 0; v < list.sphere.vertex_count; v++)
            REQUIRE(fabs(evaluators[0].means[v] - evaluators[1].means[v]) < 1e-4);
    }
    evaluator_clear(&evaluators[0]);
    evaluator_clear(&evaluators[1]);
    arena_clear(&spheres.arena);
}
END_TEST

/* Returns whether a cell without other witnesses accepts `polytope`. Sets `mean` unless it is
 * NULL. */
static bool is_witness(mpq_t mean, const beta_parameters_t *parameters, const polytope_t *polytope)
{
    test_context_t test_context;
    beta_witness_t dictionary_witness, polytope_witness;
    beta_witness_init(&dictionary_witness);
    beta_witness_init(&polytope_witness);
    lower_bound_submit_polytope(&(lower_bound_t){parameters, test_context_init(&test_context),
                                                 &dictionary_witness, &polytope_witness},
                                polytope);
    REQUIRE(context_finish(&test_context.context, &last_error));
    const bool is_accepted = polytope_witness.program != NULL;
    if (mean)
        mpq_set(mean, polytope_witness.mean);
    beta_witness_clear(&dictionary_witness);
    beta_witness_clear(&polytope_witness);
    return is_accepted;
}

/* Checks all edge orientations, including cyclic ones and those with two sinks, against the
 * enumerated orientations. */
START_TEST(test_polytope_witness_requires_acyclic_holt_klee_uso)
{
    const beta_parameters_t parameters = {.choice.rule = pdist_rule_find("msw"), .k = 3, .l = 3};
    test_spheres_t spheres;
    test_spheres_init(&spheres, 3, 6);
    orientation_list_t list;
    orientation_list_init(&list, &spheres, sphere_list_get_count(&spheres.list) - 1 - (uint32_t)_i);
    const dual_sphere_t *sphere = &list.sphere;
    oriented_program_t oriented_program;
    REQUIRE(oriented_program_init(&oriented_program, sphere, 6, parameters.choice, &last_error));
    uint64_t realizable_count = 0, accepted_count = 0;
    for (uint64_t index = 0; index < list.count; index++) {
        const test_orientation_t orientation = orientation_list_get(&list, index);
        oriented_program_set_orientation(&oriented_program, orientation.outgoing, 0);
        const bool is_realizable = holt_klee_check_sphere(sphere, orientation.outgoing);
        REQUIRE_INT(holt_klee_check_3_polytope(oriented_program.program->polytope), ==,
                    is_realizable);
        realizable_count += is_realizable;
    }
    for (uint32_t directions = 0; directions < 1 << 12; directions++) {
        edge_set_t outgoing[VERTEX_SET_SIZE] = {0};
        for (uint32_t edge_end = 0, remaining_bits = directions;
             edge_end < 3 * sphere->vertex_count; edge_end++) {
            const uint32_t v = edge_end / 3, w = sphere->neighbours[v][edge_end % 3];
            if (v > w)
                continue;
            outgoing[remaining_bits & 1 ? v : w] |= (edge_set_t)bits_make_mask(
                remaining_bits & 1 ? edge_end % 3 : sphere_get_edge_between(sphere, w, v));
            remaining_bits >>= 1;
        }
        oriented_program_set_orientation(&oriented_program, outgoing, 0);
        accepted_count += is_witness(NULL, &parameters, oriented_program.program->polytope);
    }
    REQUIRE_UINT(realizable_count, <, list.count);
    REQUIRE_UINT(accepted_count, ==, realizable_count);
    oriented_program_clear(&oriented_program);
    arena_clear(&spheres.arena);
}
END_TEST

static polytope_t *anneal_polytope(uint32_t k, uint64_t step_count, uint64_t run_index)
{
    const annealing_plan_t plan = {{.rule = pdist_rule_find("msw")}, k, 3, 3, step_count, true};
    test_context_t test_context;
    random_state_t random = random_create_stream(1, run_index);
    return triangulations_anneal_polytope(&plan, &random, test_context_init(&test_context));
}

START_TEST(test_annealing_attains_exact_cells)
{
    static const char *const beta[] = {"11/6",     "3",        "38/9",    "299/54",
                                       "1103/162", "3977/486", "1571/162"};
    const beta_parameters_t parameters = {
        .choice.rule = pdist_rule_find("msw"), .k = (uint32_t)_i + 1, .l = 3};
    mpq_t mean, exact;
    mpq_inits(mean, exact, NULL);
    mpq_set_str(exact, beta[_i], 10);
    for (uint64_t run_index = 0; !mpq_equal(mean, exact); run_index++) {
        REQUIRE_UINT(run_index, <, 8);
        polytope_t *polytope =
            anneal_polytope(parameters.k, UINT64_C(8000) * parameters.k, run_index);
        REQUIRE(is_witness(mean, &parameters, polytope));
        REQUIRE_RATIONAL(mean, <=, exact);
        free(polytope);
    }
    mpq_clears(mean, exact, NULL);
}
END_TEST

START_TEST(test_polytope_witness_must_fit_cell)
{
    static const struct {
        const char *rule;
        bool strongly_active;
        uint32_t k;
        uint32_t l;
        bool is_valid;
    } cases[] = {{"msw", false, 3, 3, true},      {"msw", false, 2, 3, false},
                 {"msw", false, 3, 2, false},     {"msw", false, 3, 5, true},
                 {"bland", false, 3, 3, true},    {"bland", false, 3, 4, false},
                 {"dantzig", false, 3, 3, false}, {"kalai", true, 7, 4, true},
                 {"kalai", true, 6, 4, false}};
    polytope_t *polytope = anneal_polytope(3, 0, 0);
    for (polytope->start = 0; polytope->outgoing[polytope->start] != 7;)
        polytope->start++;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const beta_parameters_t parameters = {{.rule = pdist_rule_find(cases[i].rule)},
                                              cases[i].strongly_active,
                                              cases[i].k,
                                              cases[i].l,
                                              1};
        REQUIRE_INT(is_witness(NULL, &parameters, polytope), ==, cases[i].is_valid);
    }
    free(polytope);
}
END_TEST

START_TEST(test_prism_is_realizable_and_attains_bound)
{
    const beta_parameters_t parameters = {
        .choice.rule = pdist_rule_find(APPROXIMATED_RULES[_i]), .k = 20, .l = 3};
    mpq_t mean;
    mpq_init(mean);
    for (uint32_t a = 2; a < parameters.k; a++) {
        polytope_t *prism = family_generate_prism(parameters.k, a, &last_error);
        REQUIRE(is_witness(mean, &parameters, prism));
        REQUIRE(mpq_get_d(mean) >= (2 * parameters.k - a) * (1 - pow(2.0 / 3, a >> 1)));
        if (_i == 0 && a == 10)
            REQUIRE_FRACTION(mean, "62807/2187");
        free(prism);
    }
    mpq_clear(mean);
}
END_TEST

/* The expected lengths are those of "Four columns" in docs/beta-proofs.md. */
START_TEST(test_quadratic_family_has_only_long_runs)
{
    static const uint32_t row_counts[] = {7, 12, 13, 21, 32};
    const uint32_t k = row_counts[_i / 2], block_count = (k + 11) / 8, n = k + 2 - 4 * block_count;
    const pdist_analysis analysis =
        create_test_analysis(set_current_dictionary(family_generate_quadratic(k, &last_error)),
                             APPROXIMATED_RULES[_i % 2]);
    REQUIRE_UINT(analysis.program->dictionary->m, ==, k);
    pdist_stats *stats = pdist_stats_new(&analysis, &last_error);
    uint64_t min_length;
    REQUIRE(stats);
    REQUIRE(pdist_stats_min(&min_length, stats));
    REQUIRE_UINT(min_length, >=, (block_count - 1) * (n + 4));
    REQUIRE_UINT(16 * min_length, >=, k * k);
    pdist_stats_free(stats);
}
END_TEST

enum {
    GROUP_COUNT = 16, /* n and K of "Two rows" in docs/beta-proofs.md */
    GROUP_SIZE = 3,
    LEFT_POINT_COUNT = GROUP_COUNT + 1,
    RIGHT_POINT_COUNT = (GROUP_SIZE + 1) * GROUP_COUNT
};

/* Returns j if right point `index` is in the group R_j, or `GROUP_COUNT` if it is in D. */
static uint32_t get_point_group(uint32_t index)
{
    return (uint32_t)min_u64(index / GROUP_SIZE, GROUP_COUNT);
}

/* Returns the program of "Two rows", at L_0 and the first point of R_0. Variable 1 + i is L_i, and
 * the right points follow. The rows start as the residuals of the equations for the sum of the
 * weights and for their weighted x. All coordinates are exact in floating point. */
static dictionary_t *create_two_row_program(void)
{
    dictionary_t *dictionary = dictionary_new(2, LEFT_POINT_COUNT + RIGHT_POINT_COUNT, &last_error);
    REQUIRE(dictionary);
    mpq_set_si(dictionary_get_entry(dictionary, 1, 0), 1, 1);
    for (uint32_t j = 1; j <= dictionary->n; j++) {
        double x = -1, y = 2 / pow(4, j - 1);
        if (j > LEFT_POINT_COUNT) {
            const uint32_t index = j - 1 - LEFT_POINT_COUNT, group = get_point_group(index);
            x = pow(8, group) * (1 + (index - GROUP_SIZE * group) / 4.0);
            y = group < GROUP_COUNT ? 1 / pow(4, group) : 0;
        }
        mpq_set_d(dictionary_get_entry(dictionary, 0, j), -y);
        mpq_set_si(dictionary_get_entry(dictionary, 1, j), -1, 1);
        mpq_set_d(dictionary_get_entry(dictionary, 2, j), x);
    }
    dictionary_pivot(dictionary, 1, 1);
    dictionary_pivot(dictionary, 2, LEFT_POINT_COUNT + 1);
    dictionary_drop_column(dictionary, LEFT_POINT_COUNT + 1);
    dictionary_drop_column(dictionary, 1);
    return dictionary;
}

/* With L_i, the right groups rank R_i, R_(i+1), ..., then D, and then the R_j with j < i. */
START_TEST(test_two_row_groups_have_expected_ranking)
{
    dictionary_t *dictionary = create_two_row_program();
    for (uint32_t i = 0; i < LEFT_POINT_COUNT; i++) {
        if (i > 0)
            dictionary_pivot(dictionary, 1, dictionary_find_column(dictionary, 1 + i));
        for (uint32_t basic = 0; basic < RIGHT_POINT_COUNT; basic++) {
            const uint32_t column =
                               dictionary_find_column(dictionary, LEFT_POINT_COUNT + 1 + basic),
                           basic_group = get_point_group(basic);
            if (column)
                dictionary_pivot(dictionary, 2, column);
            for (uint32_t j = 1; j <= dictionary->n; j++) {
                const uint32_t point = dictionary->nonbasis[j] - 1;
                const int sign = mpq_sgn(dictionary_get_entry(dictionary, 0, j));
                if (point < LEFT_POINT_COUNT) {
                    REQUIRE_INT(sign, ==, point > i ? 1 : -1);
                    continue;
                }
                const uint32_t group = get_point_group(point - LEFT_POINT_COUNT);
                if (group >= i && group != basic_group)
                    REQUIRE_INT(sign, ==, basic_group < i || group < basic_group ? 1 : -1);
            }
        }
    }
    dictionary_free(dictionary);
}
END_TEST

/* The proof counts pivots of the inner calls. The left points enter in H(n) more. */
START_TEST(test_two_row_program_attains_bound)
{
    const pdist_analysis analysis =
        create_test_analysis(set_current_dictionary(create_two_row_program()), "msw");
    double harmonic = 0;
    for (uint32_t j = 1; j <= GROUP_COUNT; j++)
        harmonic += 1.0 / j;
    mpq_t mean;
    mpq_init(mean);
    REQUIRE(pdist_mean(mean, &analysis, &last_error));
    REQUIRE(mpq_get_d(mean) >= harmonic + harmonic * harmonic / 2 * GROUP_SIZE / (GROUP_SIZE + 1));
    mpq_clear(mean);
}
END_TEST

/* Columns and rows are divided by their smallest nonzero magnitude, which gives the rows
 * (0, 1, -3), (1, -1.236, 0) and (99.6, 31415.9, 1) here. */
START_TEST(test_decimal_rounding_keeps_significant_digits)
{
    const pdist_program *program =
        parse_program("t.dic", "0 1 -3/7\n1/3 -1.236 0\n33.2 31415.9 1/7\n");
    dictionary_t *rounded = decimal_rounding_create_dictionary(program->dictionary, 2, &last_error);
    REQUIRE(rounded);
    program = parse_program("t.dic", "0 10 -30\n10 -12 0\n1000 310000 10\n");
    REQUIRE(dictionary_is_equal(rounded, program->dictionary));
    dictionary_free(rounded);
}
END_TEST

/* The three costs are equal when rounded to fewer than 5 digits, which gives zero reduced costs.
 * The mean on a simplex with 3 columns is H(3). */
START_TEST(test_annealed_witness_is_rounded_with_same_mean)
{
    const beta_parameters_t parameters = {.choice.rule = pdist_rule_find("msw"), .k = 1, .l = 3};
    test_context_t test_context;
    beta_witness_t witness;
    beta_witness_init(&witness);
    lower_bound_submit_dictionary(
        &(lower_bound_t){&parameters, test_context_init(&test_context), &witness, NULL},
        parse_program("t.dic", "0 1 1.0001234 1.0002345\n1 -1 -1 -1\n")->dictionary,
        WITNESS_ANNEALED);
    REQUIRE(context_finish(&test_context.context, &last_error));
    REQUIRE_FRACTION(witness.mean, "11/6");
    const pdist_program *expected =
        parse_program("t.dic", "0 10000 10001 10002\n10000 -10000 -10000 -10000\n");
    REQUIRE(dictionary_is_equal(witness.program->dictionary, expected->dictionary));
    beta_witness_clear(&witness);
}
END_TEST

START_TEST(test_replica_exchange_exceeds_klee_minty_cube)
{
    const annealing_plan_t plan = {{.rule = pdist_rule_find("msw")},
                                   .row_count = 4,
                                   .column_count = 4,
                                   .max_improving_count = 4,
                                   .step_count = 25000,
                                   .is_approximate = true,
                                   .has_many_rows = true,
                                   .use_replica_exchange = true};
    test_context_t test_context;
    random_state_t random = {35};
    mpq_t mean, cube_mean;
    mpq_inits(mean, cube_mean, NULL);
    pdist_analysis analysis = create_test_analysis(create_far_klee_minty(4), "msw");
    REQUIRE(pdist_mean(cube_mean, &analysis, &last_error));
    analysis.program =
        set_current_dictionary(anneal_program(&plan, &random, test_context_init(&test_context)));
    REQUIRE(pdist_mean(mean, &analysis, &last_error));
    REQUIRE_RATIONAL(mean, >, cube_mean);
    mpq_clears(mean, cube_mean, NULL);
}
END_TEST

START_TEST(test_approximate_few_rows_mean_matches_engine)
{
    const char *rule = APPROXIMATED_RULES[_i % 2];
    test_context_t test_context;
    arena_t arena;
    arena_init(&arena, test_context_init(&test_context));
    approximate_few_rows_t *approximation =
        approximate_few_rows_new(&(rule_config_t){.rule = pdist_rule_find(rule)}, &arena);
    float_polytope_t *polytope = arena_alloc(&arena, sizeof *polytope);
    random_state_t random = {35};
    mpq_t mean;
    mpq_init(mean);
    for (size_t count = 0; count < 20;) {
        float_program_t program;
        float_program_randomize(&program, 2 + (uint32_t)_i / 2, bits_make_mask(9) - 1, &random);
        if (!float_polytope_compute_reachable(polytope, &program))
            continue;
        const pdist_analysis analysis = create_test_analysis(
            set_current_dictionary(rounding_create_exact_dictionary(&program, true, &last_error)),
            rule);
        REQUIRE(pdist_mean(mean, &analysis, &last_error));
        REQUIRE(fabs(approximate_few_rows_compute_mean(approximation, polytope) - mpq_get_d(mean)) <
                1e-4);
        count++;
    }
    mpq_clear(mean);
    arena_clear(&arena);
}
END_TEST

void add_beta_witness_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_prism_is_realizable_and_attains_bound, 0, 2);
    tcase_add_loop_test(tests, test_quadratic_family_has_only_long_runs, 0, 10);
    tcase_add_test(tests, test_two_row_groups_have_expected_ranking);
    tcase_add_test(tests, test_two_row_program_attains_bound);
    tcase_add_test(tests, test_decimal_rounding_keeps_significant_digits);
    tcase_add_test(tests, test_annealed_witness_is_rounded_with_same_mean);
    tcase_add_test(tests, test_replica_exchange_exceeds_klee_minty_cube);
    tcase_add_loop_test(tests, test_approximate_few_rows_mean_matches_engine, 0, 4);
    tcase_add_loop_test(tests, test_approximate_means_match_engine, 0, 15);
    tcase_add_loop_test(tests, test_polytope_witness_requires_acyclic_holt_klee_uso, 0, 2);
    tcase_add_loop_test(tests, test_annealing_attains_exact_cells, 0, 7);
    tcase_add_test(tests, test_polytope_witness_must_fit_cell);
}
