/* Tests the cells of the true beta against an independent implementation. */
#include "../support.h"

#include "bounds/beta/beta_solver.h"
#include "bounds/beta/products.h"
#include "bounds/beta/recurrence_bound.h"

#include <math.h>
#include <pdist/rule.h>

static beta_plan_t create_plan(const char *rule, uint32_t k, uint32_t l)
{
    REQUIRE(pdist_rule_find(rule));
    return (beta_plan_t){.choice.rule = pdist_rule_find(rule),
                         .k = index_range_create(k, k),
                         .l = index_range_create(l, l),
                         .search_settings.try_count = 4,
                         .thread_count = 1};
}

static const beta_cell_t *compute_single_cell(beta_table_t *table, const beta_plan_t *plan)
{
    static test_context_t test_context; /* must outlive `table` */
    context_t *context = test_context_init(&test_context);
    if (beta_table_init(table, plan, context) && beta_solver_prepare_cells(table, context))
        beta_solver_compute_cells(table, NULL, 0, context);
    REQUIRE(context_finish(context, &last_error));
    return table->cells;
}

static const struct {
    const char *rule;
    bool strongly_active;
    uint32_t k;
    uint32_t l;
    uint32_t sphere_count;
    uint64_t orientation_count;
    const char *abstract_mean;
    const char *holt_klee_mean;
    const char *beta;
} REFERENCE[] = {
    {"msw", false, 4, 2, 1, 68, "4", "4", "4"},
    {"msw", false, 3, 3, 2, 1424, "13/3", "38/9", "38/9"},
    {"msw", false, 5, 3, 14, 117316, "385/54", "1103/162", "1103/162"},
    {"msw", false, 2, 4, 2, 8172, "11/3", "29/8", "29/8"},
    {"msw", false, 3, 4, 5, 671382, "209/36", "49/9", "65/12"},
    {"msw", false, 1, 5, 1, 720, "137/60", "137/60", "137/60"},
    {"kalai", false, 4, 3, 5, 12548, "137/24", "133/24", "133/24"},
    {"kalai", true, 5, 3, 2, 1424, "15/4", "15/4", "15/4"},
    {"kalai", true, 7, 3, 14, 117316, "7", "27/4", "27/4"},
    {"random-edge", false, 4, 3, 5, 12548, "91/16", "91/16", "91/16"},
};

START_TEST(test_cells_match_reference_values)
{
    beta_plan_t plan = create_plan(REFERENCE[_i].rule, REFERENCE[_i].k, REFERENCE[_i].l);
    plan.strongly_active = REFERENCE[_i].strongly_active;
    beta_table_t table;
    const beta_cell_t *cell = compute_single_cell(&table, &plan);
    REQUIRE_INT(cell->status, ==, CELL_EXACT);
    REQUIRE_UINT(cell->sphere_count, ==, REFERENCE[_i].sphere_count);
    REQUIRE_UINT(cell->orientation_count, ==, REFERENCE[_i].orientation_count);
    REQUIRE_FRACTION(beta_cell_get_abstract_mean(cell), REFERENCE[_i].abstract_mean);
    REQUIRE_FRACTION(beta_cell_get_holt_klee_mean(cell), REFERENCE[_i].holt_klee_mean);
    REQUIRE_FRACTION(beta_cell_get_upper_bound(cell), REFERENCE[_i].beta);
    REQUIRE_FRACTION(beta_cell_get_lower_bound(cell), REFERENCE[_i].beta);
    pdist_analysis analysis =
        create_test_analysis(cell->dictionary_witness.program, REFERENCE[_i].rule);
    analysis.engine = PDIST_ENGINE_TREE;
    REQUIRE_MEAN(&analysis, REFERENCE[_i].beta);
    analysis.program = cell->worst_orientation;
    REQUIRE_MEAN(&analysis, REFERENCE[_i].abstract_mean);
    beta_table_clear(&table);
}
END_TEST

START_TEST(test_cell_is_open_until_witness_attains_bound)
{
    beta_plan_t plan = create_plan("msw", 4, 3);
    plan.search_settings.try_count = 0;
    beta_table_t table;
    const beta_cell_t *cell = compute_single_cell(&table, &plan);
    REQUIRE_INT(cell->status, ==, CELL_OPEN);
    REQUIRE_FRACTION(beta_cell_get_upper_bound(cell), "299/54");
    REQUIRE_RATIONAL(beta_cell_get_lower_bound(cell), <, beta_cell_get_upper_bound(cell));
    beta_table_clear(&table);
}
END_TEST

/* A 3-polytope with k + 3 facets has 2k + 2 vertices, and a Klee-Minty cube attains that. */
static const struct {
    const char *rule;
    bool is_dual;
    uint32_t k;
    cell_status_t status;
    const char *upper_bound;
} NON_ENUMERATED_CASES[] = {{"bland", false, 4, CELL_OPEN, "9"},
                            {"dantzig", false, 3, CELL_EXACT, "7"},
                            {"steepest-edge", false, 2, CELL_OPEN, "5"},
                            {"zadeh", false, 5, CELL_OPEN, "11"},
                            {"random-edge", false, 8, CELL_OPEN, "17"},
                            {"random-criss-cross", false, 2, CELL_LOWER_ONLY, NULL},
                            {"msw", true, 2, CELL_LOWER_ONLY, NULL}};

START_TEST(test_vertex_bound_applies_only_to_simplex_rules)
{
    beta_plan_t plan = create_plan(NON_ENUMERATED_CASES[_i].rule, NON_ENUMERATED_CASES[_i].k, 3);
    plan.choice.is_dual = NON_ENUMERATED_CASES[_i].is_dual;
    plan.search_settings.try_count = 0;
    beta_table_t table;
    const beta_cell_t *cell = compute_single_cell(&table, &plan);
    REQUIRE_INT(cell->status, ==, NON_ENUMERATED_CASES[_i].status);
    REQUIRE_INT(beta_cell_has_equal_bounds(cell), ==, cell->status == CELL_EXACT);
    REQUIRE(!beta_cell_get_holt_klee_mean(cell));
    if (NON_ENUMERATED_CASES[_i].upper_bound)
        REQUIRE_FRACTION(beta_cell_get_upper_bound(cell), NON_ENUMERATED_CASES[_i].upper_bound);
    else
        REQUIRE(!beta_cell_get_upper_bound(cell));
    beta_table_clear(&table);
}
END_TEST

/* With one row the mean is 1 + ... + 1/l. The last case has 5 rows, and so 27 vertices. */
START_TEST(test_each_counting_mode_uses_its_recurrence)
{
    static const struct {
        const char *rule;
        bool strongly_active;
        uint32_t k;
        uint32_t l;
        upper_proof_t proof;
        const char *upper_bound;
    } cases[] = {{"msw", false, 1, 9, PROOF_LEMMA_6, "7129/2520"},
                 {"msw", true, 9, 9, PROOF_LEMMA_6, "7129/2520"},
                 {"kalai", false, 1, 9, PROOF_LEMMA_9, "7129/2520"},
                 {"kalai", true, 9, 9, PROOF_LEMMA_9, "1"},
                 {"msw", false, 70, 2, PROOF_FIRST_PIVOT, "70"},
                 {"kalai", true, 70, 2, PROOF_FIRST_PIVOT, "69"},
                 {"bland", true, 8, 4, PROOF_VERTEX_COUNT, "26"}};
    beta_plan_t plan = create_plan(cases[_i].rule, cases[_i].k, cases[_i].l);
    plan.strongly_active = cases[_i].strongly_active;
    plan.search_settings.try_count = 0;
    beta_table_t table;
    const beta_cell_t *cell = compute_single_cell(&table, &plan);
    REQUIRE_INT(cell->proof, ==, cases[_i].proof);
    REQUIRE_FRACTION(beta_cell_get_upper_bound(cell), cases[_i].upper_bound);
    REQUIRE_RATIONAL(beta_cell_get_lower_bound(cell), <=, beta_cell_get_upper_bound(cell));
    beta_table_clear(&table);
}
END_TEST

START_TEST(test_falsely_symmetric_rule_is_rejected)
{

    pdist_rule mislabelled = *pdist_rule_find("bland");
    mislabelled.flags |= PDIST_RULE_SYMMETRIC;
    const beta_parameters_t parameters = {
        .choice.rule = &mislabelled, .k = 3, .l = 3, .thread_count = 1};
    test_context_t test_context;
    orientation_enumeration_t enumeration;
    REQUIRE(enumeration_init(&enumeration, &parameters, test_context_init(&test_context)));
    REQUIRE(enumeration_scan_orientations(&enumeration, 0, 1));
    REQUIRE(!enumeration_create_worst_program(&enumeration));
    REQUIRE_CONTAINS(test_context.context.error.message, "depends on the labels");
    enumeration_clear(&enumeration);
}
END_TEST

/* The first two programs are valid witnesses. Each of the others violates an assumption of the
 * upper bound. */
static const struct {
    const char *text;
    bool strongly_active;
    bool is_valid;
} WITNESSES[] = {
    {"0 1 2\n1 -1 0\n1 0 -1\n", false, true},          {"0 1 -2\n1 -1 0\n1 0 -1\n", true, true},
    {"0 1 2\n1 -1 0\n1 0 -1\n", true, false},          /* four strongly active constraints */
    {"0 1 2\n1 -1 0\n1 -1 -1\n", false, false},        /* degenerate after a pivot */
    {"0 1 1\n1 -1 0\n2 -1 -1\n", false, false},        /* a zero cost after a pivot */
    {"0 1 2\n1 -1 1\n2 -1 2\n", false, false},         /* unbounded */
    {"0 1 2\n-1 1 0\n3 -1 -1\n", false, false},        /* an infeasible start */
    {"0 1 2\n1 -1 0\n1 0 -1\n9 0 -1\n", false, false}, /* too many rows */
};

START_TEST(test_witness_must_satisfy_cell_conditions)
{
    const beta_parameters_t parameters = {.choice.rule = pdist_rule_find("msw"),
                                          .strongly_active = WITNESSES[_i].strongly_active,
                                          .k = WITNESSES[_i].strongly_active ? 3 : 2,
                                          .l = 2};
    test_context_t test_context;
    beta_witness_t witness;
    beta_witness_init(&witness);
    lower_bound_submit_dictionary(
        &(lower_bound_t){&parameters, test_context_init(&test_context), &witness, NULL},
        parse_program("t.dic", WITNESSES[_i].text)->dictionary, WITNESS_FAMILY);
    REQUIRE(context_finish(&test_context.context, &last_error));
    REQUIRE_INT(witness.program != NULL, ==, WITNESSES[_i].is_valid);
    beta_witness_clear(&witness);
}
END_TEST

static void init_msw_enumeration(orientation_enumeration_t *enumeration, uint32_t k, uint32_t l,
                                 context_t *context)
{
    const beta_parameters_t parameters = {
        .choice.rule = pdist_rule_find("msw"), .k = k, .l = l, .thread_count = 1};
    REQUIRE(enumeration_init(enumeration, &parameters, context));
}

static void require_same_statistics(const orientation_enumeration_t *a,
                                    const orientation_enumeration_t *b)
{
    REQUIRE_UINT(a->statistics.orientation_count, ==, b->statistics.orientation_count);
    for (size_t class_index = 0; class_index < ORIENTATION_CLASS_COUNT; class_index++) {
        const top_k_list_t *first = &a->statistics.worst[class_index],
                           *second = &b->statistics.worst[class_index];
        REQUIRE_UINT(first->count, ==, first->capacity);
        REQUIRE_UINT(second->count, ==, first->count);
        for (size_t i = 0; i < first->count; i++) {
            REQUIRE_RATIONAL(first->scores[i], ==, second->scores[i]);
            REQUIRE(memcmp(top_k_list_get_item(first, i), top_k_list_get_item(second, i),
                           first->item_size) == 0);
        }
    }
}

START_TEST(test_fast_bounds_preserve_worst_orientations)
{
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    orientation_enumeration_t enumerations[2];
    for (size_t i = 0; i < 2; i++) {
        init_msw_enumeration(&enumerations[i], _i ? 2 : 4, _i ? 4 : 3, context);
        enumerations[i].allow_fast_path = i;
        REQUIRE(enumeration_scan_orientations(&enumerations[i], 0, 1));
    }
    require_same_statistics(&enumerations[0], &enumerations[1]);
    enumeration_clear(&enumerations[0]);
    enumeration_clear(&enumerations[1]);
}
END_TEST

static void merge_shard(orientation_enumeration_t *merged, uint64_t shard, uint64_t shard_count)
{
    orientation_enumeration_t partial;
    init_msw_enumeration(&partial, merged->parameters.k, merged->parameters.l, merged->context);
    REQUIRE(enumeration_scan_orientations(&partial, shard, shard_count));
    buffer_t text = {0};
    shard_statistics_write(&text, &partial);
    uint64_t numbers[200];
    size_t count = 0;
    for (char *next = text.text; *next; count++) {
        REQUIRE_UINT(count, <, COUNT_OF(numbers));
        numbers[count] = strtoull(next, &next, 10);
    }
    REQUIRE(shard_statistics_read(merged, &(shard_cursor_t){"shard", numbers, numbers + count}));
    buffer_clear(&text);
    enumeration_clear(&partial);
}

/* There are 90 parts, so 7 shards have unequal sizes, and some of 97 shards are empty. */
START_TEST(test_merged_shards_equal_full_enumeration)
{
    const uint64_t shard_count = _i ? 97 : 7;
    test_context_t test_context;
    orientation_enumeration_t full, merged;
    init_msw_enumeration(&full, 4, 3, test_context_init(&test_context));
    init_msw_enumeration(&merged, 4, 3, &test_context.context);
    REQUIRE(enumeration_scan_orientations(&full, 0, 1));
    for (uint64_t shard = 0; shard < shard_count; shard++)
        merge_shard(&merged, shard, shard_count);
    require_same_statistics(&full, &merged);
    enumeration_clear(&full);
    enumeration_clear(&merged);
}
END_TEST

START_TEST(test_product_mean_matches_engine)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge"};
    beta_parameters_t parameters = {.choice.rule = pdist_rule_find(rules[_i])};
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    product_table_t *products = product_table_new(&parameters.choice, 7, 7, context);
    size_t product_count = 0;
    for (uint32_t index = 0; index < 49; index++) {
        parameters.k = 1 + index / 7;
        parameters.l = 1 + index % 7;
        beta_witness_t witness;
        beta_witness_init(&witness);
        lower_bound_t bound = {&parameters, context, &witness, NULL, products};
        if (index == 16)
            lower_bound_submit_dictionary(
                &bound,
                set_current_program(pdist_program_read("cases/beta-msw-3-3.dic", &last_error))
                    ->dictionary,
                WITNESS_REALIZED);
        product_table_submit_best(&bound);
        product_count += witness.method == WITNESS_PRODUCT;
        const pdist_analysis analysis = create_test_analysis(witness.program, rules[_i]);
        mpq_t mean;
        mpq_init(mean);
        REQUIRE(pdist_mean(mean, &analysis, &last_error));
        REQUIRE_RATIONAL(mean, ==, witness.mean);
        mpq_clear(mean);
        beta_witness_clear(&witness);
    }
    REQUIRE_UINT(product_count, >, 5);
    product_table_free(products);
}
END_TEST

/* Sets `mean` to the best mean that the families and their products give for a cell. */
static void compute_family_bound(mpq_t mean, const char *rule, uint32_t k, uint32_t l)
{
    const beta_parameters_t parameters = {.choice.rule = pdist_rule_find(rule), .k = k, .l = l};
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    beta_witness_t witness;
    beta_witness_init(&witness);
    lower_bound_t bound = {&parameters, context, &witness, NULL,
                           product_table_new(&parameters.choice, k, l, context)};
    candidates_submit_families(&bound);
    product_table_submit_best(&bound);
    REQUIRE(context_finish(context, &last_error));
    mpq_set(mean, witness.mean);
    product_table_free(bound.products);
    beta_witness_clear(&witness);
}

/* A 3-polytope with 20 rows has a mean of at most 40, so the first bound is that of the quadratic
 * family. The second is that of a cube. */
START_TEST(test_quadratic_family_is_witness_and_factor)
{
    const char *rule = _i ? "kalai" : "msw";
    mpq_t sum, cube_mean, product_mean;
    mpq_inits(sum, cube_mean, product_mean, NULL);
    compute_family_bound(sum, rule, 20, 4);
    REQUIRE(mpq_cmp_ui(sum, 40, 1) > 0);
    compute_family_bound(cube_mean, rule, 30, 30);
    mpq_add(sum, sum, cube_mean);
    compute_family_bound(product_mean, rule, 50, 34);
    REQUIRE_RATIONAL(product_mean, ==, sum);
    mpq_clears(sum, cube_mean, product_mean, NULL);
}
END_TEST

/* 12.52 is the value of an independent script, rounded up. */
START_TEST(test_stored_cells_tighten_upper_bound)
{
    beta_plan_t plan = create_plan("msw", 5, 4);
    plan.search_settings.try_count = 0;
    beta_table_t table;
    const beta_cell_t *cell = compute_single_cell(&table, &plan);
    REQUIRE_INT(ceil(100 * mpq_get_d(cell->upper_bound)), ==, 1252);
    REQUIRE(!recurrence_bound_covers_all_nondegenerate(&table, cell));
    beta_table_clear(&table);
}
END_TEST

/* Ties are broken lexicographically, so each run is one on a nondegenerate program. */
START_TEST(test_first_pivot_bound_allows_zero_costs_and_rays)
{
    random_state_t random = {35};
    mpq_t mean, bound;
    mpq_inits(mean, bound, NULL);
    size_t tight_count = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        const uint32_t k = 1 + trial % 3, l = 2 + trial % 2;
        const pdist_analysis analysis = create_test_analysis(
            generate_program(SHAPE_SMALL, k, l, &random), _i ? "kalai" : "msw");
        REQUIRE(pdist_mean(mean, &analysis, &last_error));
        recurrence_solver_compute_first_pivot_bound(bound, k, l);
        REQUIRE_RATIONAL(mean, <=, bound);
        tight_count += mpq_equal(mean, bound) != 0;
    }
    REQUIRE_UINT(tight_count, >, 0);
    mpq_clears(mean, bound, NULL);
}
END_TEST

void add_beta_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_first_pivot_bound_allows_zero_costs_and_rays, 0, 2);
    tcase_add_loop_test(tests, test_product_mean_matches_engine, 0, 3);
    tcase_add_loop_test(tests, test_quadratic_family_is_witness_and_factor, 0, 2);
    tcase_add_test(tests, test_stored_cells_tighten_upper_bound);
    tcase_add_loop_test(tests, test_cells_match_reference_values, 0, COUNT_OF(REFERENCE));
    tcase_add_test(tests, test_cell_is_open_until_witness_attains_bound);
    tcase_add_loop_test(tests, test_vertex_bound_applies_only_to_simplex_rules, 0,
                        COUNT_OF(NON_ENUMERATED_CASES));
    tcase_add_loop_test(tests, test_each_counting_mode_uses_its_recurrence, 0, 7);
    tcase_add_test(tests, test_falsely_symmetric_rule_is_rejected);
    tcase_add_loop_test(tests, test_witness_must_satisfy_cell_conditions, 0, COUNT_OF(WITNESSES));
    tcase_add_loop_test(tests, test_fast_bounds_preserve_worst_orientations, 0, 2);
    tcase_add_loop_test(tests, test_merged_shards_equal_full_enumeration, 0, 2);
}
