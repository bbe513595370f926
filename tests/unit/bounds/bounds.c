#include "../support.h"

#include "bounds/recurrences/bound_chain.h"
#include "bounds/recurrences/tabulation.h"
#include "io/scan/number.h"

/* Reads `count` fields of the next line of `remainder` into `cells`. Returns false at the end of
 * the table. */
static bool read_next_row(char cells[][64], size_t count, span_t *remainder)
{
    span_t line, token;
    if (!span_read_line(remainder, &line))
        return false;
    for (size_t k = 0; k < count; k++) {
        REQUIRE(span_read_token(&line, &token));
        snprintf(cells[k], sizeof *cells, "%.*s", (int)span_get_size(token), token.begin);
    }
    return true;
}

static uint32_t parse_uint32(const char *text)
{
    uint64_t value;
    REQUIRE(count_parse(&value, span_wrap_string(text)));
    return (uint32_t)value;
}

static span_t open_table(text_source_t *file, const char *path)
{
    REQUIRE(source_load_file(file, path, &last_error));
    span_t remainder = source_get_span(file), header;
    span_read_line(&remainder, &header);
    return remainder;
}

START_TEST(test_lemmas_match_reference_values)
{
    text_source_t file;
    test_context_t test_context;
    char cells[4][64];
    size_t row_count = 0;
    mpq_t value;
    mpq_init(value);
    for (span_t remainder = open_table(&file, "tests/data/beta.tsv");
         read_next_row(cells, 4, &remainder); row_count++)
        for (recurrence_kind_t kind = RECURRENCE_MSW; kind <= RECURRENCE_KALAI; kind++) {
            REQUIRE(recurrence_solver_compute_value(value, kind, parse_uint32(cells[0]),
                                                    parse_uint32(cells[1]), NULL,
                                                    test_context_init(&test_context)));
            REQUIRE_FRACTION(value, cells[2 + kind]);
        }
    ck_assert_uint_eq(row_count, 72);
    mpq_clear(value);
    source_clear(&file);
}
END_TEST

static void check_chains(chain_pair_t *pair, const pdist_program *program, size_t contracted_count)
{
    pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                 create_test_analysis(program, "kalai")};
    pdist_var first_variable = 1;
    for (size_t k = 0; k < 2; k++) {
        analyses[k].contracted = &first_variable;
        analyses[k].contracted_count = contracted_count;
    }
    REQUIRE(bound_chain_compute_pair(pair, POINTER_PAIR(analyses), &last_error));
    for (const bound_chain_t *chain = pair->chains; chain < pair->chains + 2; chain++) {
        REQUIRE(chain->is_mean_bounded);
        REQUIRE_INT(chain->closed_form_verdict, ==, BOUND_SATISFIED);
        REQUIRE(chain->is_max_length_bounded);
    }
}

START_TEST(test_active_constraints_match_reference)
{
    text_source_t file;
    char cells[6][64], path[96];
    size_t row_count = 0;
    for (span_t remainder = open_table(&file, "tests/data/active.tsv");
         read_next_row(cells, 6, &remainder); row_count++) {
        snprintf(path, sizeof path, "cases/%s.dic", cells[0]);
        const pdist_program *program = set_current_program(pdist_program_read(path, &last_error));
        for (recurrence_kind_t kind = RECURRENCE_MSW; kind <= RECURRENCE_KALAI; kind++) {
            chain_pair_t pair;
            check_chains(&pair, program, 0);
            REQUIRE_UINT(pair.chains[kind].recurrence.k, ==, parse_uint32(cells[1 + kind]));
            REQUIRE_UINT(pair.chains[kind].recurrence.l, ==, parse_uint32(cells[3]));
            REQUIRE_FRACTION(pair.chains[kind].recurrence.value.low, cells[4 + kind]);
            bound_chain_clear_pair(&pair);
        }
    }
    ck_assert_uint_eq(row_count, 16);
    source_clear(&file);
}
END_TEST

START_TEST(test_bound_chain_holds_on_nondegenerate_programs)
{
    random_state_t random = {80};
    for (uint32_t trial = 0; trial < 1500; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 3), 5, &random);
        const dictionary_t *dictionary = program->dictionary;
        for (uint32_t i = 1; i <= dictionary->m;
             i++) /* generic constants remove ties but keep zero costs and rays */
            mpq_set_si(dictionary_get_entry(dictionary, i, 0),
                       random_generate_in_range(&random, 1, 1000000000), 1);
        chain_pair_t pair;
        check_chains(&pair, program, dictionary->n > 0 && trial % 5 == 0);
        bound_chain_clear_pair(&pair);
    }
}
END_TEST

static bool run_tabulation(tabulation_list_t *result, tabulation_request_t request,
                           const char *definitions)
{
    text_source_t text = {0};
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    if (definitions) {
        REQUIRE(source_decode_bytes(&text, "d", definitions, strlen(definitions), &last_error));
        request.definitions = &text;
    }
    tabulation_run_request(result, &request, context);
    source_clear(&text);
    return context_finish(context, &last_error);
}

static const char *const CUSTOM_RECURRENCES[] = {
    "b(k,l) = if k = 0 or l = 0 then 0 else b(k,l-1) + 1/l * sum(j = 1..min(k,l), 1 + b(k-j,l))",
    ("b(k,l) = if k == 0 then 0 else if l == 1 then 1 # Lemma 9\n"
     "  else b(k-1,l-1) + sum(j, 1, min(k,l-1), b(k-j,l)) / (l-1)"),
    "B(k,l) = binomial(k+l,k) - 1",
    "B(k,l) = binomial(k-1,l-1)",
    "T(n,d) = if d = 0 or n = d then 1 else T(n-1,d) + ratio(d,n) * T(n-1,d-1); ratio(a,b) = a/b",
};

START_TEST(test_custom_recurrence_matches_builtin_and_enclosure)
{
    tabulation_request_t request = {.k = index_range_create(_i == RECURRENCE_SEIDEL ? 12 : 1, 25),
                                    .l = index_range_create(1, 12)};
    tabulation_list_t custom, exact, approximate;
    REQUIRE(run_tabulation(&custom, request, CUSTOM_RECURRENCES[_i]));
    request.recurrence_names = RECURRENCES[_i].name;
    request.checks_closed_form = true;
    REQUIRE(run_tabulation(&exact, request, NULL));
    REQUIRE_INT(exact.items->closed_form.overall_verdict, ==, BOUND_SATISFIED);
    request.is_approximate = true;
    REQUIRE(run_tabulation(&approximate, request, NULL));
    REQUIRE_UINT(custom.items->values->count, ==, exact.items->values->count);
    for (size_t i = 0; i < exact.items->values->count; i++) {
        mpq_srcptr value = custom.items->values->cells[i].value.low;
        const enclosure_t *enclosure = &approximate.items->values->cells[i].value;
        REQUIRE_RATIONAL(value, ==, exact.items->values->cells[i].value.low);
        REQUIRE_RATIONAL(enclosure->low, <=, value);
        REQUIRE_RATIONAL(value, <=, enclosure_get_high(enclosure));
    }
    tabulation_list_clear(&custom);
    tabulation_list_clear(&exact);
    tabulation_list_clear(&approximate);
}
END_TEST

/* e = 2.718281828459045235360287471352662497757247093699959... */
static const struct {
    const char *value;
    const char *bound;
    bound_verdict_t verdict;
} BORDERLINE_CASES[] = {
    {"f(k)=2.718281828459045235360287471352662497757247093699", "exp(1)", BOUND_SATISFIED},
    {"f(k)=2.718281828459045235360287471352662497757247093700", "exp(1)", BOUND_VIOLATED},
    {"f(k)=1/3", "sqrt(1/9) + ln(1) + exp(0) - 1", BOUND_SATISFIED},
    {"f(k)=2", "sqrt(2)^2", BOUND_UNDECIDED},
    {"f(k)=4", "8^(2/3)", BOUND_SATISFIED},
    {"f(k)=1.4143", "2^(1/2)", BOUND_VIOLATED},
    {"f(k)=-2^2 + 2^3^2 - 508 + 7 - 4 - 3", "0", BOUND_SATISFIED},
    {"f(k)=1", "floor(-1/2) + ceil(1/2) + (not 1 < 2)", BOUND_VIOLATED},
    {"f(n)=n", "if sqrt(2) < 3/2 then n else 0", BOUND_SATISFIED},
    {"f(k)=9; g(k)=if 2^(1/2)*10^40 > 14142135623730950488016887242096980785696 then 9 else 0",
     "g(k)", BOUND_SATISFIED},
    {"f(k)=-1/2", "1 / -ln(8)", BOUND_SATISFIED},
};

START_TEST(test_bounds_are_decided_rigorously)
{
    tabulation_list_t result;
    REQUIRE(run_tabulation(&result,
                           (tabulation_request_t){.k = index_range_create(1, 1),
                                                  .reference_bound = BORDERLINE_CASES[_i].bound},
                           BORDERLINE_CASES[_i].value));
    ck_assert_int_eq(result.items->reference_bound.overall_verdict, BORDERLINE_CASES[_i].verdict);
    tabulation_list_clear(&result);
}
END_TEST

static const char *const INVALID_DEFINITIONS[][2] = {
    {"f(k,l) = f(l,k)", "infinite recursion"},
    {"f(k,l) = f(k+1,l)", "call depth exceeds 50000"},
    {"f(k) = f(k*k+1)", "argument too large"},
    {"f(k,l) = 1/(k-l)", "d:1:11: division by zero, at f(1,1)"},
    {"f(k) = 2^2^2^2^2^2^2", "too large"},
    {"f(k) = g(k)", "d:1:8: unknown function 'g'"},
    {"f(k) = j", "unknown variable 'j'"},
    {"f(k) = sum(j = 1..j, 1)", "unknown variable 'j'"},
    {"f(k) = f(k,k)", "expects 1 argument, not 2"},
    {"f(k) = exp(k)", "not rational"},
    {"f(k) = 2^(1/2)", "not rational"},
    {"f(k) = 0 < k < 2", "chained comparison"},
    {"f(k) = (k", "expected ')'"},
    {"f(k) = 2f(k-1)", "expected an operator or another definition, not 'f(k-1)'"},
    {"f(k,l) = sum(j = 1..l, f(k,l-j)) + 1/l", "division by zero, at f(1,0)"},
    {"f(k) = 1; f(k) = 2", "duplicate definition"},
    {"f(k) = kalai(1,0)", "domain"},
};

START_TEST(test_invalid_definition_reports_error)
{
    tabulation_list_t result;
    ck_assert(!run_tabulation(
        &result,
        (tabulation_request_t){.k = index_range_create(1, 1), .l = index_range_create(1, 1)},
        INVALID_DEFINITIONS[_i][0]));
    REQUIRE_CONTAINS(last_error.message, INVALID_DEFINITIONS[_i][1]);
    tabulation_list_clear(&result);
}
END_TEST

void add_bound_tests(TCase *tests)
{
    tcase_add_test(tests, test_lemmas_match_reference_values);
    tcase_add_test(tests, test_active_constraints_match_reference);
    tcase_add_test(tests, test_bound_chain_holds_on_nondegenerate_programs);
    tcase_add_loop_test(tests, test_custom_recurrence_matches_builtin_and_enclosure, 0,
                        COUNT_OF(CUSTOM_RECURRENCES));
    tcase_add_loop_test(tests, test_bounds_are_decided_rigorously, 0, COUNT_OF(BORDERLINE_CASES));
    tcase_add_loop_test(tests, test_invalid_definition_reports_error, 0,
                        COUNT_OF(INVALID_DEFINITIONS));
}
