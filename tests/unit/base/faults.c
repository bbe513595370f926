/* Injects a failure into each of the project's allocations in turn. The linker redirects them here
 * with --wrap. */
#include "../support.h"

#include "commands/analyses/analyses.h"
#include "commands/bounds.h"
#include "commands/check/recompute.h"
#include "commands/convert.h"
#include "commands/search.h"
#include "report/render/render.h"

static bool is_injection_enabled;
static size_t allocations_until_failure; /* the allocation that decrements it to 0 fails */
static long live_block_count;

#ifndef LACKS_WRAP
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void __real_free(void *block), __wrap_free(void *block);

static bool should_allocate(bool is_new)
{
    if (!is_injection_enabled)
        return true;
    if (allocations_until_failure > 0 && --allocations_until_failure == 0)
        return false;
    live_block_count += is_new;
    return true;
}

void *__wrap_malloc(size_t size)
{
    return should_allocate(true) ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return should_allocate(true) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    return should_allocate(!block) ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    if (is_injection_enabled && block)
        live_block_count--;
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif

static FILE *output_stream;

static const char *const INPUTS[][2] = {
    {"a.dic", "nonbasis: x y z\n0 -1 3 -1\n1 2 -1 -1\n2 1 -1 1/2\n2 -1 0 0\n"},
    {"b.dic", "0 1e40 3 1\n-1 1 1e30 0\n2 -1 -1e-30 -1\n"},
    {"c.ine", "linearity 1 1\nbegin\n3 3 integer\n2 -1 -1\n0 1 0\n0 0 1\nend\nmaximize 0 1 "
              "2\nstartingcobasis 3\n"},
    {"d.lp", "max x + y\nst\n 1 <= x + 2 y <= 4\nbounds\n x <= 3\ngeneral\n x\nend"},
    {"e.mps", "ROWS\n N  my z\n G  r\nCOLUMNS\n    x         my z      1\n    x         r         "
              "1\nRHS\n b r 2\nENDATA\n"},
    {"f.uso", "00 11\n10 01\n11 10\n01 00\n"},
};

/* Returns settings for the rules of `analyses` from index `first_rule` on. The storage is static,
 * so each call overwrites the previous result. */
static const analysis_settings_t *create_settings(const pdist_analysis analyses[2],
                                                  size_t first_rule)
{
    static budget_t budget;
    static analysis_settings_t settings;
    budget_init(&budget, 0, 0);
    settings = (analysis_settings_t){
        {VIEW_DOCUMENT, &budget, 1}, analyses->program, {2 - first_rule}, .max_displayed_rows = 2};
    for (size_t k = first_rule; k < 2; k++)
        settings.rules.configs[k - first_rule] = analyses[k].rule_config;
    rule_list_build_labels(&settings.rules);
    return &settings;
}

/* Renders `report` as text, JSON and `extra_format` if `ok` is true, then reinitializes it. Returns
 * whether all steps succeeded. */
static bool render_and_reset(report_t *report, bool ok, output_format_t extra_format)
{
    const output_format_t formats[] = {FORMAT_TEXT, FORMAT_JSON, extra_format};
    const render_target_t target = {output_stream, {80, true, true}};
    for (size_t i = 0; ok && i < COUNT_OF(formats); i++)
        ok = render_report(report, formats[i], &target, &last_error);
    report_clear(report);
    report_init(report);
    return ok;
}

static report_t shared_report;

static bool run_solve_scenario(const pdist_analysis analyses[2])
{
    return render_and_reset(
        &shared_report,
        run_build_report(&shared_report, create_settings(analyses, 1), false, &last_error),
        FORMAT_CSV);
}

static bool run_stats_scenario(const pdist_analysis analyses[2])
{
    const bool ok = stats_build_report(&shared_report, create_settings(analyses, 1), STATS_LENGTHS,
                                       &last_error);
    const report_item_t *lengths = report_find_item(&shared_report.root, "lengths");
    return render_and_reset(&shared_report, ok,
                            lengths && lengths->kind == ITEM_TABLE ? FORMAT_SVG : FORMAT_CSV);
}

/* Compares the rules. A step limit of 1 forces the use of fingerprints. */
static bool run_compare_scenario(const pdist_analysis analyses[2])
{
    pdist_comparison *result =
        compare_without_fast_paths(POINTER_PAIR(analyses), 2, 1, 2, &last_error);
    const bool ok = result != NULL;
    pdist_comparison_free(result);
    return ok && render_and_reset(&shared_report,
                                  compare_build_report(&shared_report, create_settings(analyses, 0),
                                                       (pdist_compare_options){.sample_count = 1},
                                                       false, &last_error),
                                  FORMAT_LATEX);
}

static bool run_graph_scenario(const pdist_analysis analyses[2])
{
    const bool ok = graph_build_report(&shared_report, create_settings(analyses, 0),
                                       &(graph_options_t){0}, &last_error);
    return render_and_reset(&shared_report, ok,
                            report_find_item(&shared_report.root, "edges") ? FORMAT_DOT
                                                                           : FORMAT_CSV);
}

static bool run_polytope_scenario(const pdist_analysis analyses[2])
{
    static const view_angles_t angles = {30, 20};
    analysis_settings_t settings = *create_settings(analyses, 1);
    settings.common.supports_polytope = true;
    const bool is_three_dimensional =
        analyses->program->dictionary && analyses->program->dictionary->n == 3;
    settings.angles = is_three_dimensional ? &angles : NULL;
    const graph_options_t options = {.shows_unused = true};
    return render_and_reset(&shared_report,
                            graph_build_report(&shared_report, &settings, &options, &last_error),
                            FORMAT_HTML);
}

static bool run_average_scenario(const pdist_analysis analyses[2])
{
    const analysis_settings_t *settings = create_settings(analyses, 1);
    return render_and_reset(&shared_report,
                            stats_build_starts_report(&shared_report, settings, true, &last_error),
                            FORMAT_CSV) &&
           render_and_reset(&shared_report,
                            run_build_sample_report(&shared_report, settings, 3, &last_error),
                            FORMAT_CSV) &&
           (!analyses->program->dictionary ||
            render_and_reset(
                &shared_report,
                stats_build_signs_report(&shared_report, settings, MODEL_RSI, &last_error),
                FORMAT_CSV));
}

static bool run_explain_scenario(const pdist_analysis analyses[2])
{
    return render_and_reset(
               &shared_report,
               explain_build_report(&shared_report, create_settings(analyses, 0), &last_error),
               FORMAT_TEXT) &&
           render_and_reset(&shared_report,
                            calls_build_tree_report(&shared_report, create_settings(analyses, 1), 2,
                                                    &last_error),
                            FORMAT_TEXT);
}

static bool run_convert_scenario(const pdist_analysis analyses[2])
{
    const file_format_t output_format = analyses->program->dictionary ? FILE_INE : FILE_OSP;
    return render_and_reset(
        &shared_report,
        convert_build_report(&shared_report, &create_settings(analyses, 0)->common,
                             analyses->program, output_format, false, &last_error),
        FORMAT_TEXT);
}

static bool find_rule(rule_config_t *config, span_t text, const void *user_data, pdist_error *error)
{
    (void)text;
    (void)error;
    *config = ((const pdist_analysis *)user_data)->rule_config;
    return true;
}

static bool run_check_scenario(const pdist_analysis analyses[2])
{
    static const char text[] = "pdist 1\nrule a\nmean 9\n1 (p,q)\nrule b\nlength 7 1\nrule c\n";
    test_context_t test_context;
    context_t *context = test_context_init(&test_context);
    snapshot_t snapshot;
    buffer_t updated_text = {0};
    if (snapshot_parse_bytes(&snapshot, context, "t.dist", text, sizeof text - 1) &&
        snapshot_recompute_values(&snapshot, analyses, &(rule_parser_t){find_rule, analyses}))
        snapshot_write_updated(&updated_text, &snapshot);
    bool ok =
        context_finish(context, &last_error) && buffer_check_error(&updated_text, &last_error);
    buffer_clear(&updated_text);
    snapshot_clear(&snapshot);
    return ok;
}

static bool run_bounds_scenario(const pdist_analysis analyses[2])
{
    static const char text[] = "f(k,l) = if k = 0 then msw(2,l) else f(k-1,l) + 1";
    text_source_t definitions;
    const tabulation_request_t request = {
        NULL, &definitions, {1, 2}, {1, 2}, .reference_bound = "exp(k+l)"};
    const bool ok = source_decode_bytes(&definitions, "d", text, sizeof text - 1, &last_error) &&
                    bounds_build_report(&shared_report, &create_settings(analyses, 0)->common,
                                        request, &last_error);
    source_clear(&definitions);
    return render_and_reset(&shared_report, ok, FORMAT_LATEX);
}

static bool run_search_scenario(const pdist_analysis analyses[2])
{
    const analysis_settings_t *single_rule_settings = create_settings(analyses, 1);
    const bool use_cubes = analyses->program->cube != NULL;
    const search_settings_t settings = {single_rule_settings->common,
                                        single_rule_settings->rules,
                                        {.goal = GOAL_MEAN,
                                         .use_cubes = use_cubes,
                                         .row_count = 2,
                                         .column_count = 2,
                                         .entry_range = 3,
                                         .candidate_count = 8},
                                        .format = use_cubes ? FILE_USO : FILE_DIC};
    return render_and_reset(
        &shared_report, search_build_report(&shared_report, &settings, &last_error), FORMAT_TEXT);
}

static bool (*const SCENARIOS[])(const pdist_analysis[2]) = {
    run_solve_scenario,    run_stats_scenario,   run_compare_scenario, run_graph_scenario,
    run_polytope_scenario, run_average_scenario, run_explain_scenario, run_convert_scenario,
    run_check_scenario,    run_bounds_scenario,  run_search_scenario};

static bool run_scenario(size_t scenario, size_t input, const char *rule)
{
    pdist_program *program = pdist_program_parse(INPUTS[input][0], INPUTS[input][1],
                                                 strlen(INPUTS[input][1]), &last_error);
    const pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                       create_test_analysis(program, rule)};
    report_init(&shared_report);
    bool ok = program && SCENARIOS[scenario](analyses);
    pdist_program_free(program);
    return ok;
}

static void fail_each_allocation(size_t scenario, size_t input, const char *rule)
{
    for (size_t failing_allocation = 1;; failing_allocation++) {
        allocations_until_failure = failing_allocation;
        is_injection_enabled = true;
        bool ok = run_scenario(scenario, input, rule);
        is_injection_enabled = false;
        REQUIRE_INT(live_block_count, ==, 0);
        REQUIRE_UINT(ok, ==, (allocations_until_failure > 0));
        if (ok)
            return;
        REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_LIMIT);
        REQUIRE_CONTAINS(last_error.message, "out of memory");
    }
}

START_TEST(test_allocation_failure_reports_error_without_leak)
{
    output_stream = tmpfile();
    ck_assert(output_stream);
    for (size_t input = 0; input < COUNT_OF(INPUTS); input++)
        fail_each_allocation((size_t)_i, input, "kalai");
    for (size_t k = 0; _i < 3 && get_dictionary_rule(k); k++)
        fail_each_allocation((size_t)_i, k % 2, get_dictionary_rule(k)->name);
    fclose(output_stream);
}
END_TEST

/* One malloc serves many small arena allocations, so a tight budget reaches more failure points
 * than fault injection. */
START_TEST(test_memory_limit_gives_error_or_correct_result)
{
    random_state_t random = {190};
    const pdist_program *program = generate_program(SHAPE_GENERIC, 4, 4, &random);
    for (size_t k = 0; get_dictionary_rule(k); k++) {
        pdist_analysis analyses[] = {create_test_analysis(program, get_dictionary_rule(k)->name),
                                     create_test_analysis(program, "msw")};
        pdist_comparison *expected = pdist_compare(POINTER_PAIR(analyses), 2, &last_error),
                         *comparison = NULL;
        for (analyses->max_bytes = 1000;
             !comparison || !pdist_comparison_total_variation(comparison);
             analyses->max_bytes += 500 + analyses->max_bytes / 16) {
            pdist_comparison_free(comparison);
            comparison = pdist_compare_with_options(POINTER_PAIR(analyses), 2,
                                                    &(pdist_compare_options){.sample_count = 1},
                                                    &last_error);
            if (comparison)
                REQUIRE_INT(pdist_comparison_verdict(comparison) == PDIST_DIFFERENT, ==,
                            pdist_comparison_verdict(expected) == PDIST_DIFFERENT);
            else
                REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_LIMIT);
        }
        REQUIRE_RATIONAL(pdist_comparison_total_variation(comparison), ==,
                         pdist_comparison_total_variation(expected));
        pdist_comparison_free(comparison);
        pdist_comparison_free(expected);
    }
}
END_TEST

void add_fault_tests(TCase *tests)
{
    int scenario_count = COUNT_OF(SCENARIOS);
#ifdef LACKS_WRAP
    scenario_count = 0;
    fputs("skipped: the test of failed allocations, since this linker has no --wrap\n", stderr);
#endif
    tcase_add_loop_test(tests, test_allocation_failure_reports_error_without_leak, 0,
                        scenario_count);
    tcase_add_test(tests, test_memory_limit_gives_error_or_correct_result);
}
