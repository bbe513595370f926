/* Tests the tightened recurrences, which give the proved upper bounds on beta for cells too large
 * to enumerate. */
#include "../support.h"

#include "bounds/recurrences/expression.h"
#include "polytope/sphere.h"
#include "polytope/vertex_bound.h"

#include <stdio.h>

/* The exact cells of tests/data/true-beta.tsv and docs/beta.md. `k` follows the convention of the
 * recurrence. */
static const struct {
    recurrence_kind_t kind;
    uint32_t k;
    uint32_t l;
    const char *beta;
} EXACT_CELLS[] = {
    {RECURRENCE_MSW_SHARP, 2, 3, "3"},
    {RECURRENCE_MSW_SHARP, 3, 3, "38/9"},
    {RECURRENCE_MSW_SHARP, 4, 3, "299/54"},
    {RECURRENCE_MSW_SHARP, 5, 3, "1103/162"},
    {RECURRENCE_MSW_SHARP, 6, 3, "3977/486"},
    {RECURRENCE_MSW_SHARP, 2, 4, "29/8"},
    {RECURRENCE_MSW_SHARP, 3, 4, "65/12"},
    {RECURRENCE_MSW_SHARP, 2, 5, "62/15"},
    {RECURRENCE_MSW_SHARP, 7, 3, "1571/162"},
    {RECURRENCE_MSW_SHARP, 4, 4, "208/27"},
    {RECURRENCE_MSW_SHARP, 2, 6, "1687/360"},
    {RECURRENCE_MSW_SHARP, 1, 5, "137/60"},
    {RECURRENCE_MSW_SHARP, 1, 2, "3/2"},
    {RECURRENCE_MSW_SHARP, 4, 2, "4"},
    {RECURRENCE_KALAI_SHARP, 2, 2, "1"},
    {RECURRENCE_KALAI_SHARP, 5, 2, "4"},
    {RECURRENCE_KALAI_SHARP, 4, 3, "5/2"},
    {RECURRENCE_KALAI_SHARP, 5, 3, "15/4"},
    {RECURRENCE_KALAI_SHARP, 6, 3, "21/4"},
    {RECURRENCE_KALAI_SHARP, 7, 3, "27/4"},
    {RECURRENCE_KALAI_SHARP, 8, 3, "67/8"},
    {RECURRENCE_KALAI_SHARP, 9, 3, "81/8"},
    {RECURRENCE_KALAI_SHARP, 5, 4, "17/6"},
    {RECURRENCE_KALAI_SHARP, 6, 4, "14/3"},
    {RECURRENCE_KALAI_SHARP, 7, 4, "83/12"},
    {RECURRENCE_KALAI_ROWS_SHARP, 1, 5, "137/60"},
    {RECURRENCE_KALAI_ROWS_SHARP, 4, 2, "4"},
    {RECURRENCE_KALAI_ROWS_SHARP, 2, 3, "3"},
    {RECURRENCE_KALAI_ROWS_SHARP, 3, 3, "17/4"},
    {RECURRENCE_KALAI_ROWS_SHARP, 4, 3, "133/24"},
    {RECURRENCE_KALAI_ROWS_SHARP, 5, 3, "167/24"},
    {RECURRENCE_KALAI_ROWS_SHARP, 6, 3, "203/24"},
    {RECURRENCE_KALAI_ROWS_SHARP, 7, 3, "81/8"},
    {RECURRENCE_KALAI_ROWS_SHARP, 2, 4, "29/8"},
    {RECURRENCE_KALAI_ROWS_SHARP, 3, 4, "43/8"},
    {RECURRENCE_KALAI_ROWS_SHARP, 4, 4, "247/32"},
    {RECURRENCE_KALAI_ROWS_SHARP, 2, 5, "62/15"},
    {RECURRENCE_KALAI_ROWS_SHARP, 2, 6, "1687/360"},
};

enum {
    SMALL_MSW_CELL_COUNT = 8 /* the first entries of `EXACT_CELLS` */
};

static void add_cached_bound(bound_cache_t *cache, recurrence_kind_t kind, uint32_t k, uint32_t l,
                             const char *upper_bound)
{
    const beta_parameters_t parameters = {.choice.rule =
                                              pdist_rule_find(RECURRENCES[kind].cached_rule_name),
                                          .strongly_active = kind == RECURRENCE_KALAI_SHARP,
                                          .k = k,
                                          .l = l};
    mpq_t value;
    mpq_init(value);
    mpq_set_str(value, upper_bound, 10);
    bound_cache_add_bound(cache, &parameters, value);
    mpq_clear(value);
}

/* Caches the first `count` exact cells, except `excluded_index`. The other cells get a trivial
 * bound, so that they are not enumerated. */
static void add_cached_cells(bound_cache_t *cache, size_t count, size_t excluded_index)
{
    for (size_t i = 0; i < count; i++)
        add_cached_bound(cache, EXACT_CELLS[i].kind, EXACT_CELLS[i].k, EXACT_CELLS[i].l,
                         i == excluded_index ? "1000" : EXACT_CELLS[i].beta);
    for (recurrence_kind_t kind = RECURRENCE_MSW_SHARP; kind < RECURRENCE_COUNT; kind++)
        for (uint32_t l = 3; l <= 5; l++)
            for (uint32_t row_count = 2;
                 vertex_bound_count_vertices(row_count, l) <= BOUND_CACHE_MAX_VERTICES; row_count++)
                add_cached_bound(cache, kind,
                                 kind == RECURRENCE_KALAI_SHARP ? row_count + l - 1 : row_count, l,
                                 "1000");
}

START_TEST(test_bound_from_other_cells_is_at_least_exact_value)
{
    bound_cache_t cache = {0};
    add_cached_cells(&cache, COUNT_OF(EXACT_CELLS), (size_t)_i);
    test_context_t test_context;
    mpq_t bound, beta;
    mpq_inits(bound, beta, NULL);
    mpq_set_str(beta, EXACT_CELLS[_i].beta, 10);
    REQUIRE(recurrence_solver_compute_value(bound, EXACT_CELLS[_i].kind, EXACT_CELLS[_i].k,
                                            EXACT_CELLS[_i].l, &cache,
                                            test_context_init(&test_context)));
    REQUIRE_RATIONAL(bound, >=, beta);
    if (EXACT_CELLS[_i].k == 1 || EXACT_CELLS[_i].l == 2)
        REQUIRE_RATIONAL(bound, ==, beta);
    mpq_clears(bound, beta, NULL);
    bound_cache_clear(&cache);
}
END_TEST

START_TEST(test_msw_bounds_lie_in_reference_intervals)
{
    bound_cache_t cache = {0};
    add_cached_cells(&cache, SMALL_MSW_CELL_COUNT, SIZE_MAX);
    FILE *file = fopen("tests/data/beta-intervals.tsv", "r");
    REQUIRE(file);
    test_context_t test_context;
    mpq_t bound;
    mpq_init(bound);
    size_t row_count = 0;
    for (char line[200], *next; fgets(line, sizeof line, file);) {
        const uint32_t k = (uint32_t)strtoul(line, &next, 10),
                       l = (uint32_t)strtoul(next, &next, 10);
        const double lower_bound = strtod(next, &next), upper_bound = strtod(next, &next);
        if (k == 0)
            continue;
        REQUIRE(recurrence_solver_compute_value(bound, RECURRENCE_MSW_SHARP, k, l, &cache,
                                                test_context_init(&test_context)));
        REQUIRE(lower_bound < mpq_get_d(bound));
        REQUIRE(mpq_get_d(bound) <= upper_bound);
        row_count++;
    }
    REQUIRE_UINT(row_count, ==, 8);
    fclose(file);
    mpq_clear(bound);
    bound_cache_clear(&cache);
}
END_TEST

/* The recurrences of docs/beta-proofs.md, with r rows. Each uses a single exact cell. */
static const char CUSTOM_DEFINITIONS[] =
    "b(r,l) = if r <= 0 or l = 0 then 0 else min(cap(r,l), if r = 3 and l = 3 then 38/9 else 10^9,"
    "    b(r,l-1) + sum(j = 1..min(r,l), 1 + b(r-j,l)) / l)\n"
    "s(k,l) = N(k+1-l,l)\n"
    "K(r,l) = if r <= 0 or l = 0 then 0 else"
    "    min(cap(r,l), K(r,l-1) + sum(j = 0..l-1, N(r-j,l)) / l)\n"
    "N(r,l) = if r <= 0 then 0 else if l = 1 then 1 else min(cap(r,l),"
    "    if r = 3 and l = 3 then 15/4 else 10^9, N(r,l-1) + sum(j = 1..l-1, N(r-j,l)) / (l-1))\n"
    "cap(r,l) = if l = 2 and r >= 2 then r else"
    "    binomial(r+floor(l/2),r) + binomial(r+floor((l-1)/2),r) - 1 - (l-1)/2\n";

START_TEST(test_tightened_recurrence_matches_definition_and_enclosure)
{
    const recurrence_kind_t kind = (recurrence_kind_t)(RECURRENCE_MSW_SHARP + _i);
    const index_range_t k = index_range_create(0, 30), l = index_range_create(1, 7);
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    definition_table_t definitions;
    definition_table_init(&definitions, context);
    add_cached_bound(&definitions.cache, RECURRENCE_MSW_SHARP, 3, 3, "38/9");
    add_cached_bound(&definitions.cache, RECURRENCE_KALAI_SHARP, 5, 3, "15/4");
    add_cached_cells(&definitions.cache, 0, 0);
    text_source_t text;
    REQUIRE(source_decode_bytes(&text, "typed", CUSTOM_DEFINITIONS, strlen(CUSTOM_DEFINITIONS),
                                &last_error));
    REQUIRE(expression_parse_definitions(&definitions, &text));
    value_table_t *exact =
        recurrence_solver_compute_table(kind, k, l, false, &definitions.cache, context);
    value_table_t *approximate =
        recurrence_solver_compute_table(kind, k, l, true, &definitions.cache, context);
    value_table_t *expected = value_table_new(kind, k, l, &last_error);
    REQUIRE(expression_fill_table(expected, &definitions, &definitions.entries.items[_i], k, l));
    for (size_t i = 0; i < k.count * l.count; i++) {
        mpq_srcptr value = expected->cells[i].value.low;
        REQUIRE_RATIONAL(exact->cells[i].value.low, ==, value);
        REQUIRE_RATIONAL(approximate->cells[i].value.low, <=, value);
        REQUIRE_RATIONAL(enclosure_get_high(&approximate->cells[i].value), >=, value);
    }
    value_table_free(exact);
    value_table_free(approximate);
    value_table_free(expected);
    definition_table_clear(&definitions);
    source_clear(&text);
}
END_TEST

START_TEST(test_enumerated_cells_give_exact_values)
{
    test_context_t test_context;
    bound_cache_t cache = {0};
    mpq_t bound;
    mpq_init(bound);
    for (size_t i = 0; i < COUNT_OF(EXACT_CELLS); i++) {
        if (EXACT_CELLS[i].l != 3 ||
            EXACT_CELLS[i].k > (EXACT_CELLS[i].kind == RECURRENCE_KALAI_SHARP ? 5 : 4))
            continue;
        REQUIRE(recurrence_solver_compute_value(bound, EXACT_CELLS[i].kind, EXACT_CELLS[i].k, 3,
                                                &cache, test_context_init(&test_context)));
        REQUIRE_FRACTION(bound, EXACT_CELLS[i].beta);
    }
    mpq_clear(bound);
    bound_cache_clear(&cache);
}
END_TEST

void add_tightened_bound_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_bound_from_other_cells_is_at_least_exact_value, 0,
                        COUNT_OF(EXACT_CELLS));
    tcase_add_test(tests, test_msw_bounds_lie_in_reference_intervals);
    tcase_add_loop_test(tests, test_tightened_recurrence_matches_definition_and_enclosure, 0, 3);
    tcase_add_test(tests, test_enumerated_cells_give_exact_values);
}
