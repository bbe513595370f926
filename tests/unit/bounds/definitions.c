/* Tests the evaluator on random definitions against a naive table of rationals, and the search for
 * a free constant against closed forms. */
#include "../support.h"

#include "bounds/recurrences/tabulation.h"

enum {
    MAX_K_COUNT = 131,
    MAX_L_COUNT = 70,
    TERM_KIND_COUNT = 20,
    TERM_COUNT = 3
};

static void run_request(tabulation_list_t *result, tabulation_request_t request, const char *text)
{
    text_source_t source;
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    REQUIRE(source_decode_bytes(&source, "d", text, strlen(text), &last_error));
    request.definitions = &source;
    ck_assert_msg(tabulation_run_request(result, &request, context), "%s: %s", text,
                  context->error.message);
    source_clear(&source);
}

/* The terms of a random definition. compute_naive_term has the same order. */
static const char *const TERMS[TERM_KIND_COUNT] = {
    "f(k-1,l)",
    "f(k,l-1) * k / (k+l)",
    "f(k-1,l-3)",
    "f(k,floor(l/2))",
    "sum(j = 1..min(k,l), 1 + f(k-j,l)) / l",
    "sum(j = 1..min(l,4), f(k,l-j) / k)",
    "sum(j = 0..k-1, f(j,l) - f(k-1-j,l-1) / 3) / k",
    "sum(j = 1..k, f(k-j,l) * j) / (k*k)",
    "sum(j = k..k+l, 1 / (j+2))",
    "sum(j = l-k..l, f(k-1,l-1) / (j*j+1))",
    "min(f(k-1,l), f(k,l-1))",
    "max(f(k-1,l-1), 1/7)",
    "f(floor(sqrt(k-1)),l)",
    "1 / (k*l+1)",
    "sum(i = 1..3, sum(j = 1..i, f(k-j,l-1))) / 6",
    "f(k+1-min(k,2),l-1)",
    "sum(j = 1..min(k,l), (j-l-1) * f(k-j,l)) / (l*l)",
    "sum(j = 1..k, (j-3) * f(k-j,l-1)) / (k*k)",
    "sum(j = 1..k, (k-j) * (1 / (j+1)))",
    "sum(j = 2..min(k,4), f(k-j,l) + 3)",
};

/* The wide shape is traced in whole columns, and the tall one announces its divisors. */
static const struct {
    int k_count;
    int l_count;
    uint32_t trial_count;
} SHAPES[] = {{26, 13, 150}, {6, MAX_L_COUNT, 60}, {MAX_K_COUNT, 4, 12}};

typedef struct {
    int k_count;
    int l_count;
    mpq_t values[MAX_K_COUNT][MAX_L_COUNT];
    mpq_t base_value;
} naive_table_t;

static mpq_srcptr get_value(const naive_table_t *table, int k, int l)
{
    return k <= 0 || l <= 0 ? table->base_value : table->values[k][l];
}

/* Adds `x` * `numerator` / `denominator` to `sum`. NULL stands for 1. */
static void add_multiple(mpq_t sum, mpq_srcptr x, int numerator, int denominator)
{
    mpq_t product;
    mpq_init(product);
    mpq_set_si(product, numerator, (unsigned long)denominator);
    mpq_canonicalize(product);
    if (x)
        mpq_mul(product, product, x);
    mpq_add(sum, sum, product);
    mpq_clear(product);
}

static void compute_naive_sum(mpq_t out, const naive_table_t *table, int kind, int k, int l)
{
    for (int j = 1; kind == 4 && j <= k && j <= l; j++) {
        add_multiple(out, NULL, 1, l);
        add_multiple(out, get_value(table, k - j, l), 1, l);
    }
    for (int j = 1; kind == 5 && j <= l && j <= 4; j++)
        add_multiple(out, get_value(table, k, l - j), 1, k);
    for (int j = 0; kind == 6 && j < k; j++) {
        add_multiple(out, get_value(table, j, l), 1, k);
        add_multiple(out, get_value(table, k - 1 - j, l - 1), -1, 3 * k);
    }
    for (int j = 1; kind == 7 && j <= k; j++)
        add_multiple(out, get_value(table, k - j, l), j, k * k);
    for (int j = k; kind == 8 && j <= k + l; j++)
        add_multiple(out, NULL, 1, j + 2);
    for (int j = l - k; kind == 9 && j <= l; j++)
        add_multiple(out, get_value(table, k - 1, l - 1), 1, j * j + 1);
    for (int j = 1; kind == 14 && j <= 3; j++)
        add_multiple(out, get_value(table, k - j, l - 1), 4 - j, 6);
}

static void compute_naive_weighted_sum(mpq_t out, const naive_table_t *table, int kind, int k,
                                       int l)
{
    for (int j = 1; j <= k; j++) {
        if (kind == 16 && j <= l)
            add_multiple(out, get_value(table, k - j, l), j - l - 1, l * l);
        if (kind == 17)
            add_multiple(out, get_value(table, k - j, l - 1), j - 3, k * k);
        if (kind == 18)
            add_multiple(out, NULL, k - j, j + 1);
        if (kind == 19 && j >= 2 && j <= 4) {
            add_multiple(out, get_value(table, k - j, l), 1, 1);
            add_multiple(out, NULL, 3, 1);
        }
    }
}

static void compute_naive_term(mpq_t out, const naive_table_t *table, int kind, int k, int l)
{
    int root = 0;
    while ((root + 1) * (root + 1) <= k - 1)
        root++;
    mpq_srcptr left = get_value(table, k - 1, l), below = get_value(table, k, l - 1),
               diagonal = get_value(table, k - 1, l - 1);
    const mpq_srcptr copies[TERM_KIND_COUNT] = {[0] = left,
                                                [2] = get_value(table, k - 1, l - 3),
                                                [3] = get_value(table, k, l / 2),
                                                [10] = mpq_cmp(left, below) < 0 ? left : below,
                                                [11] = mpq_cmp_si(diagonal, 1, 7) > 0 ? diagonal
                                                                                      : NULL,
                                                [12] = get_value(table, root, l),
                                                [15] = get_value(table, k == 1 ? 1 : k - 1, l - 1)};
    mpq_set_ui(out, 0, 1);
    if (copies[kind])
        mpq_set(out, copies[kind]);
    else if (kind == 1)
        add_multiple(out, below, k, k + l);
    else if (kind == 11 || kind == 13)
        add_multiple(out, NULL, 1, kind == 11 ? 7 : k * l + 1);
    else if (kind >= 16)
        compute_naive_weighted_sum(out, table, kind, k, l);
    else
        compute_naive_sum(out, table, kind, k, l);
}

/* Writes a random definition to `text`, and its values to `table`. */
static void generate_definition(buffer_t *text, naive_table_t *table, random_state_t *random)
{
    int kinds[TERM_COUNT], numerators[TERM_COUNT], denominators[TERM_COUNT];
    const int base_numerator = (int)random_generate_in_range(random, -2, 3);
    mpq_set_ui(table->base_value, 0, 1);
    add_multiple(table->base_value, NULL, base_numerator, 3);
    buffer_printf(text, "f(k,l) = if k <= 0 or l <= 0 then %d/3 else 1", base_numerator);
    for (size_t i = 0; i < TERM_COUNT; i++) {
        kinds[i] = (int)random_generate_in_range(random, 0, TERM_KIND_COUNT - 1);
        numerators[i] = (int)random_generate_in_range(random, -4, 6);
        denominators[i] = (int)random_generate_in_range(random, 1, 5);
        buffer_printf(text, " %c (%s) * %d / %d", i == 1 ? '-' : '+', TERMS[kinds[i]],
                      i == 1 ? -numerators[i] : numerators[i], denominators[i]);
    }
    mpq_t term;
    mpq_init(term);
    for (int k = 1; k < table->k_count; k++)
        for (int l = 1; l < table->l_count; l++) {
            mpq_set_ui(table->values[k][l], 1, 1);
            for (size_t i = 0; i < TERM_COUNT; i++) {
                compute_naive_term(term, table, kinds[i], k, l);
                add_multiple(table->values[k][l], term, numerators[i], denominators[i]);
            }
        }
    mpq_clear(term);
}

static void apply_to_values(naive_table_t *table, void (*function)(mpq_ptr))
{
    function(table->base_value);
    for (int k = 0; k < table->k_count; k++)
        for (int l = 0; l < table->l_count; l++)
            function(table->values[k][l]);
}

/* The exact values must equal the naive ones, and the enclosures must contain them. The requests
 * are for the last cell, all cells, and the last column. */
START_TEST(test_random_definitions_match_naive_table)
{
    random_state_t random = {3500};
    const bool is_approximate = _i % 2;
    static naive_table_t table;
    table.k_count = SHAPES[_i / 2].k_count;
    table.l_count = SHAPES[_i / 2].l_count;
    const uint32_t last_k = (uint32_t)table.k_count - 1, last_l = (uint32_t)table.l_count - 1;
    apply_to_values(&table, mpq_init);
    size_t inexact_count = 0;
    for (uint32_t trial = 0; trial < SHAPES[_i / 2].trial_count; trial++) {
        buffer_t text = {0};
        generate_definition(&text, &table, &random);
        const tabulation_request_t request = {
            .k = index_range_create(trial % 3 ? 0 : last_k, last_k),
            .l = index_range_create(trial % 3 == 1 ? 0 : last_l, last_l),
            .is_approximate = is_approximate};
        tabulation_list_t result;
        run_request(&result, request, buffer_get_text(&text));
        const value_table_t *values = result.items->values;
        for (const table_cell_t *cell = values->cells; cell < values->cells + values->count;
             cell++) {
            mpq_srcptr expected = get_value(&table, (int)cell->k, (int)cell->l);
            REQUIRE_RATIONAL(cell->value.low, <=, expected);
            REQUIRE_RATIONAL(enclosure_get_high(&cell->value), >=, expected);
            inexact_count += !cell->value.is_exact;
        }
        tabulation_list_clear(&result);
        buffer_clear(&text);
    }
    REQUIRE(is_approximate ? inexact_count > 1000 : inexact_count == 0);
    apply_to_values(&table, mpq_clear);
}
END_TEST

/* Each definition is checked against a closed form, at k = 1..40 and l = 1..6. */
static const struct {
    const char *definition;
    const char *closed_form;
    bool is_rational;
} CLOSED_FORMS[] = {
    {"f(k,l) = if k = 0 then 1 else f(k-1,l) * (2/3)^(l+50)", "f(k,l) = (2/3)^(k*(l+50))", true},
    {"f(k,l) = if k = 0 then 1 else f(k-1,l) / (7/3)^(l+50)", "f(k,l) = (3/7)^(k*(l+50))", true},
    {"f(k,l) = if k = 0 then 1 else f(k-1,l) * (-7/3)^(l+50)", "f(k,l) = (-7/3)^(k*(l+50))", true},
    {"f(k,l) = if k = 0 then 0 else l + g(k-1,l); g(k,l) = f(k,l) + 1/3", "f(k,l) = k*(l+1/3)",
     true},
    {"f(k,l) = if k >= 200 then l else f(k+1,l) + 1", "f(k,l) = 200 - k + l", true},
    {"f(k,l) = if k = 0 then 0 else k - 1 + sum(j = 0..k-1, f(j,l) + f(k-1-j,l)) / k",
     "f(k,l) = 2*(k+1)*sum(j = 1..k, 1/j) - 4*k", true},
    {"f(k,l) = sum(j = 1..k, msw_worst(j-1,l) + 1)", "f(k,l) = binomial(k+l,l+1)", true},
    {"f(k,l) = if k = 0 then 1 else f(k-1,l) + 1 + sum(j = 1..l, f(k,l-j) - f(k-1,l-j) - 1) / 2 + "
     "l",
     "f(k,l) = 1 + k * (2 * (3/2)^l - 1)", true},
    {"f(k,l) = g(l,k) - g(l,k-1); g(d,n) = if n = 0 then d else sum(j = 0..n-1, g(d,j))",
     "f(k,l) = if k = 1 then 0 else l * 2^(k-2)", true},
    {"f(k,l) = floor(-k/l) - ceil(k/l)", "f(k,l) = -2 * sum(j = 0..k-1, j*l < k)", true},
    {"f(k,l) = sum(j = 1..l-1, k / (l-1))", "f(k,l) = if l = 1 then 0 else k", true},
    {"f(k,l) = if k < 1 then 0 else f(k-1/2,l) + l", "f(k,l) = l * (2*k-1)", true},
    {"f(k,l) = exp(sum(j = 1..k, ln(j+l)))", "f(k,l) = factorial(k+l) / factorial(l)", false},
    {"f(k,l) = sqrt(k) * sqrt(k*l*l) / (sqrt(l+1) * sqrt(l+1))", "f(k,l) = k*l / (l+1)", false},
};

/* The exact values of `definition` must equal `closed_form`, and its enclosures must contain it. */
static void require_closed_form(tabulation_request_t request, const char *definition,
                                const char *closed_form, bool is_rational)
{
    tabulation_list_t expected, actual;
    run_request(&expected, request, closed_form);
    for (int mode = !is_rational; mode < 2; mode++) {
        request.is_approximate = mode;
        run_request(&actual, request, definition);
        for (size_t i = 0; i < expected.items->values->count; i++) {
            const enclosure_t *value = &actual.items->values->cells[i].value;
            mpq_srcptr exact_value = expected.items->values->cells[i].value.low;
            REQUIRE_RATIONAL(value->low, <=, exact_value);
            REQUIRE_RATIONAL(enclosure_get_high(value), >=, exact_value);
            REQUIRE(mode || value->is_exact);
            REQUIRE_INT(mpq_sgn(value->low), ==, mpq_sgn(exact_value));
        }
        tabulation_list_clear(&actual);
    }
    tabulation_list_clear(&expected);
}

START_TEST(test_definition_matches_closed_form)
{
    require_closed_form(
        (tabulation_request_t){.k = index_range_create(1, 40), .l = index_range_create(1, 6)},
        CLOSED_FORMS[_i].definition, CLOSED_FORMS[_i].closed_form, CLOSED_FORMS[_i].is_rational);
}
END_TEST

/* Definitions and closed forms in which one precondition of a trace or a window decides. Each has
 * a long chain of calls, so that it is scanned. */
static const char *const SCAN_CASES[][2] = {
    /* a condition that changes in the middle of a column, and one in the middle of a row */
    {"f(k,l) = if l = 0 then 0 else f(k,l-1) + (if 2*k < 41 then 1 else 5)",
     "f(k,l) = l * (1 + 4*(k > 20))"},
    {"f(k,l) = if l = 0 then 0 else f(k,l-1) + (if l < 50 then 1 else 5)", "f(k,l) = 5*l - 196"},
    /* an evicted column that only a traced cell needs */
    {"f(k,l) = if l = 0 then 0 else if 2*k > 41 and l >= 3 then f(k,l-3) + 3 else f(k,l-1) + 1",
     "f(k,l) = l"},
    /* a window with the same positions in each column */
    {"f(k,l) = if l = 0 then 0 else f(k,l-1) + (if k < 3 then 1 else sum(j = 0..2, f(j,l)))",
     "f(k,l) = if k < 3 then l else 3*l*(l+1)/2"},
    /* a window whose length grows with l */
    {"f(k,l) = if l = 0 then 0 else f(k,l-1) + sum(j = 1..l, j*j)",
     "f(k,l) = l * (l+1)^2 * (l+2) / 12"},
    /* weights of both signs */
    {"f(k,l) = if l = 0 then 0 else 0 * f(k,l-1) + sum(j = 1..3, (j-2) * (1 / (j+k+2)))",
     "f(k,l) = 1/(k+5) - 1/(k+3)"},
};

/* Columns of 200 cells are traced cell by cell, and those of 5 as a whole. */
START_TEST(test_scan_matches_closed_form)
{
    require_closed_form((tabulation_request_t){.k = index_range_create(0, _i % 2 ? 199 : 4),
                                               .l = index_range_create(200, 200)},
                        SCAN_CASES[_i / 2][0], SCAN_CASES[_i / 2][1], true);
}
END_TEST

/* The smallest constant for f(k,l) = k*k + l at k, l = 1..5, and the only cell that needs it. */
static const struct {
    const char *bound;
    const char *minimum;
    uint32_t k;
    uint32_t l;
} CONSTANT_CASES[] = {
    {"c*k*l", "26/5", 5, 1},      {"c*k + c*l", "13/3", 5, 1},
    {"100*k*l + c", "-98", 1, 1}, {"exp(ln(a) + ln(300*k*l))", "13/750", 5, 1},
    {"c^2 * 270", "1/3", 5, 5},   {"if k < 5 then 100 else 7*sqrt(c)", "900/49", 5, 5},
};

START_TEST(test_free_constant_encloses_minimum)
{
    tabulation_list_t result;
    run_request(&result,
                (tabulation_request_t){.k = index_range_create(1, 5),
                                       .l = index_range_create(1, 5),
                                       .is_approximate = _i % 2,
                                       .reference_bound = CONSTANT_CASES[_i].bound},
                "f(k,l) = k*k + l");
    const free_constant_t *constant = &result.items->free_constant;
    mpq_t expected;
    mpq_init(expected);
    REQUIRE_INT(mpq_set_str(expected, CONSTANT_CASES[_i].minimum, 10), ==, 0);
    REQUIRE_RATIONAL(constant->minimum.low, <, expected);
    REQUIRE_RATIONAL(constant->minimum.high, >=, expected);
    mpq_sub(expected, constant->minimum.high, constant->minimum.low);
    REQUIRE(mpq_get_d(expected) < 1e-20);
    REQUIRE_UINT(constant->critical_cell->k, ==, CONSTANT_CASES[_i].k);
    REQUIRE_UINT(constant->critical_cell->l, ==, CONSTANT_CASES[_i].l);
    REQUIRE_INT(result.items->reference_bound.overall_verdict, ==, BOUND_SATISFIED);
    mpq_clear(expected);
    tabulation_list_clear(&result);
}
END_TEST

/* Each definition fills one kind of cache with more than 4 MB, although its value is small. */
static const char *const MEMORY_CASES[] = {
    "f(k) = min(1, sum(j = 1..2000, min(1, 2^(j+30000))))",                /* function values */
    "f(k) = sum(i = 1..60, min(1, sum(j = 1..2, 2^(1000000+i*j))))",       /* windows */
    "f(k) = min(1, g(-60)); g(k) = if k = 0 then 2^1000000 else g(k+1)+1", /* calls */
    "f(k) = min(1, g(99)); g(k) = if k = 0 then 2^500000 else g(k-1)+1",   /* columns */
};

START_TEST(test_caches_count_against_memory_limit)
{
    const char *text = MEMORY_CASES[_i];
    text_source_t source;
    REQUIRE(source_decode_bytes(&source, "d", text, strlen(text), &last_error));
    const tabulation_request_t request = {.definitions = &source, .k = index_range_create(1, 1)};
    for (int is_sufficient = 0; is_sufficient < 2; is_sufficient++) {
        test_context_t test_context;
        context_t *context = test_context_init(&test_context);
        test_context.budget.max_bytes = is_sufficient ? 64 << 20 : 4 << 20;
        tabulation_list_t result;
        REQUIRE_INT(tabulation_run_request(&result, &request, context), ==, is_sufficient);
        REQUIRE(is_sufficient || context->error.cause == PDIST_CAUSE_MEMORY_LIMIT);
        REQUIRE_UINT(context->reserved_bytes, ==, 0);
        tabulation_list_clear(&result);
    }
    source_clear(&source);
}
END_TEST

void add_definition_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_random_definitions_match_naive_table, 0, 2 * COUNT_OF(SHAPES));
    tcase_add_loop_test(tests, test_definition_matches_closed_form, 0, COUNT_OF(CLOSED_FORMS));
    tcase_add_loop_test(tests, test_scan_matches_closed_form, 0, 2 * COUNT_OF(SCAN_CASES));
    tcase_add_loop_test(tests, test_free_constant_encloses_minimum, 0, COUNT_OF(CONSTANT_CASES));
    tcase_add_loop_test(tests, test_caches_count_against_memory_limit, 0, COUNT_OF(MEMORY_CASES));
}
