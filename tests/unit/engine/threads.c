/* Concurrency tests, which also run under ThreadSanitizer. */
#define _GNU_SOURCE /* NOLINT: for sched_setaffinity */
#include "../support.h"

#include "analysis/mean/mean.h"
#include "analysis/mean/parallel_mean.h"
#include "base/parallel.h"

#include <locale.h>
#include <sched.h>

typedef struct {
    const pdist_program *program;
    bool is_correct[8];
} shared_example_t;

static void analyse_example(void *user_data, size_t index)
{
    shared_example_t *shared = user_data;
    pdist_error error;
    pdist_analysis *analysis =
        pdist_analysis_new(shared->program, get_dictionary_rule(index % 2), &error);
    shared->is_correct[index] = true;
    for (int round = 0; round < 200; round++) {
        pdist_stats *stats = pdist_stats_new(analysis, &error);
        shared->is_correct[index] &=
            stats && rational_equals_text(pdist_stats_mean(stats), index % 2 ? "13/4" : "10/3");
        pdist_stats_free(stats);
    }
    pdist_analysis_free(analysis);
}

START_TEST(test_analyses_run_concurrently)
{
    shared_example_t shared = {
        .program = set_current_program(pdist_program_read("cases/example1.dic", &last_error))};
    parallel_for(COUNT_OF(shared.is_correct), 4, analyse_example, &shared);
    for (size_t i = 0; i < COUNT_OF(shared.is_correct); i++)
        ck_assert(shared.is_correct[i]);
}
END_TEST

START_TEST(test_comparison_is_independent_of_thread_count)
{
    random_state_t random = {200};
    const pdist_program *program = generate_program(SHAPE_GENERIC, 6, 6, &random);
    pdist_analysis analyses[] = {create_test_analysis(program, "msw"),
                                 create_test_analysis(program, "kalai"),
                                 create_test_analysis(program, "random-edge")};
    const pdist_analysis *const pointers[] = {analyses, analyses + 1, analyses + 2};
    pdist_comparison *sequential =
        compare_without_fast_paths(pointers, 3, _i ? 1 : UINT64_MAX, 0, &last_error);
    analyses->thread_count = 3;
    pdist_comparison *parallel =
        compare_without_fast_paths(pointers, 3, _i ? 1 : UINT64_MAX, 0, &last_error);
    REQUIRE(sequential);
    REQUIRE(parallel);
    const pdist_witness *witness;
    size_t count = 0;
    for (; (witness = pdist_comparison_witness_at(sequential, count)); count++)
        REQUIRE_RATIONAL(witness->probabilities[0], ==,
                         pdist_comparison_witness_at(parallel, count)->probabilities[0]);
    REQUIRE_UINT(count, >, 0);
    REQUIRE(!pdist_comparison_witness_at(parallel, count));
    pdist_comparison_free(sequential);
    pdist_comparison_free(parallel);
}
END_TEST

/* Returns whether `parallel_mean_compute` succeeded. If so, checks its result against the
 * single-threaded tree engine. */
static bool check_parallel_mean(pdist_analysis analysis, uint32_t thread_count)
{
    analysis.thread_count = thread_count;
    mpq_t mean;
    mpq_init(mean);
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    const bool has_mean = parallel_mean_compute(mean, NULL, MEAN_ONLY, &workspace);
    analysis.engine = PDIST_ENGINE_TREE;
    pdist_result *sequential = require_result(pdist_analyse_mean(&analysis, &last_error));
    if (has_mean) {
        REQUIRE_RATIONAL(mean, ==, pdist_result_mean(sequential));
        REQUIRE_INT(workspace.tie_encountered, ==, pdist_result_ties_broken(sequential));
    }
    REQUIRE(workspace_close(&workspace, &last_error));
    pdist_result_free(sequential);
    mpq_clear(mean);
    return has_mean;
}

START_TEST(test_parallel_mean_is_correct_or_falls_back)
{
    static const char *const rules[] = {"msw", "kalai", "random-edge", "dantzig", "random-bland"};
    random_state_t random = {201};
    size_t success_count = 0;
    for (uint32_t trial = 0; trial < 150; trial++) {
        const pdist_analysis analysis = create_test_analysis(
            generate_program((shape_t)(trial % 3), 5, 5, &random), rules[trial % 5]);
        const bool has_mean = check_parallel_mean(analysis, 2 + trial % 4);
        REQUIRE(has_mean || trial % 3 != SHAPE_GENERIC || trial % 5 == 4);
        success_count += has_mean;
    }
    REQUIRE_UINT(success_count, <, 150);
}
END_TEST

/* The parallel mean never flushes its table, so it may reach the memory limit where one thread
 * would not. The context must stay free of errors, whether the table or the graph reaches the limit
 * first. */
START_TEST(test_parallel_mean_memory_limit_sets_no_error)
{
    pdist_analysis analysis = create_test_analysis(create_far_klee_minty(8), "msw");
    analysis.thread_count = 1; /* makes the point at which the limit is reached deterministic */
    mpq_t mean;
    mpq_init(mean);
    size_t fallback_count = 0;
    for (size_t kilobytes = 32; kilobytes <= 256; kilobytes += 4) {
        analysis.max_bytes = kilobytes << 10;
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        fallback_count += !parallel_mean_compute(mean, NULL, MEAN_ONLY, &workspace);
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    REQUIRE_UINT(fallback_count, >, 0);
    mpq_clear(mean);
}
END_TEST

/* Checks the mean against the closed form in docs/search.md, and returns the number of evaluated
 * states. A `worker_count` of 0 selects the sequential engine. */
static uint64_t check_far_cube(uint32_t worker_count, size_t max_bytes)
{
    pdist_analysis analysis = create_test_analysis(create_far_klee_minty(12), "msw");
    analysis.thread_count = worker_count ? worker_count : 1;
    analysis.max_bytes = max_bytes;
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    mpq_t mean;
    mpq_init(mean);
    REQUIRE(worker_count ? parallel_mean_compute(mean, NULL, MEAN_ONLY, &workspace)
                         : mean_compute_from_starts(&mean, 1, &workspace));
    REQUIRE_FRACTION(mean, "69071/1980");
    const uint64_t state_count = workspace.context.budget->state_count;
    REQUIRE(workspace_close(&workspace, &last_error));
    mpq_clear(mean);
    return state_count;
}

/* The table exceeds its share of the memory limit, so a minority of the states is evaluated
 * again. */
START_TEST(test_table_is_pruned_near_memory_limit)
{
    const uint64_t unlimited_state_count = check_far_cube(0, 0),
                   pruned_state_count = check_far_cube((uint32_t)_i, 5000 << 10);
    REQUIRE_UINT(pruned_state_count, >, unlimited_state_count + unlimited_state_count / 50);
    /* two threads may also evaluate the same state */
    REQUIRE(_i > 1 || pruned_state_count < unlimited_state_count + unlimited_state_count / 2);
}
END_TEST

/* The expected mean is from `test_klee_minty_far_vertex_matches_closed_form`. */
START_TEST(test_parallel_mean_matches_closed_form)
{
    pdist_analysis analysis = create_test_analysis(create_far_klee_minty(11), _i ? "msw" : "kalai");
    analysis.thread_count = 3;
    REQUIRE_MEAN(&analysis, "69071/2310");
}
END_TEST

/* The expected values come from the full length distribution. With a memory limit the table is
 * pruned. */
START_TEST(test_parallel_moments_match_length_distribution)
{
    pdist_analysis analysis =
        create_test_analysis(create_far_klee_minty(11), _i % 2 ? "kalai" : "msw");
    pdist_result *expected = require_result(pdist_analyse_stats(&analysis, &last_error));
    analysis.thread_count = 1 + (uint32_t)_i;
    analysis.max_bytes = _i % 3 ? 0 : 3000 << 10;
    pdist_result *actual = require_result(pdist_analyse_moments(&analysis, &last_error));
    REQUIRE_RATIONAL(actual->stats->mean, ==, expected->stats->mean);
    REQUIRE_RATIONAL(actual->stats->variance, ==, expected->stats->variance);
    REQUIRE_UINT(actual->stats->range.min_events, ==, expected->stats->range.min_events);
    REQUIRE_UINT(actual->stats->range.max_events, ==, expected->stats->range.max_events);
    pdist_result_free(actual);
    pdist_result_free(expected);
}
END_TEST

/* CI sets LC_ALL to a locale with a decimal comma and a dotless i. */
START_TEST(test_parsing_is_locale_independent)
{
    setlocale(LC_ALL, "");
    const pdist_program *program = parse_program("T.LP", "MINIMIZE -0.5 x SUBJECT TO x <= 1.5E0");
    REQUIRE_FRACTION(dictionary_get_entry(program->dictionary, 0, 1), "1/2");
    REQUIRE_FRACTION(dictionary_get_entry(program->dictionary, 1, 0), "3/2");
}
END_TEST

START_TEST(test_default_thread_count_follows_affinity)
{
#ifdef CPU_COUNT
    cpu_set_t all_cpus, single_cpu;
    REQUIRE_INT(sched_getaffinity(0, sizeof all_cpus, &all_cpus), ==, 0);
    REQUIRE_INT(parallel_get_core_count(), ==, CPU_COUNT(&all_cpus));
    CPU_ZERO(&single_cpu);
    CPU_SET((size_t)sched_getcpu(), &single_cpu);
    REQUIRE_INT(sched_setaffinity(0, sizeof single_cpu, &single_cpu), ==, 0);
    const uint32_t core_count = parallel_get_core_count();
    REQUIRE_INT(sched_setaffinity(0, sizeof all_cpus, &all_cpus), ==, 0);
    REQUIRE_UINT(core_count, ==, 1);
#else
    fputs("skipped: the test of affinity, since this system has none\n", stderr);
#endif
}
END_TEST

/* Unperturbed ties are broken by graph_get_tied_rows(), which takes no lock. */
START_TEST(test_unperturbed_ties_exclude_parallel_mean)
{
    const pdist_program *program = create_far_klee_minty(3);
    for (size_t i = 0; pdist_any_rule_at(i); i++) {
        if (!(pdist_any_rule_at(i)->flags & PDIST_RULE_REENTRANT))
            continue;
        const pdist_analysis analysis = {.program = program,
                                         .rule_config.rule = pdist_any_rule_at(i),
                                         .ties = (pdist_ties)_i,
                                         .thread_count = 2};
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        REQUIRE_INT(parallel_mean_is_supported(&workspace), ==, ties_are_perturbed(analysis.ties));
        REQUIRE(workspace_close(&workspace, &last_error));
    }
}
END_TEST

void add_thread_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_unperturbed_ties_exclude_parallel_mean, 0,
                        PDIST_TIES_RANDOM + 1);
    tcase_add_test(tests, test_default_thread_count_follows_affinity);
    tcase_add_test(tests, test_analyses_run_concurrently);
    tcase_add_loop_test(tests, test_comparison_is_independent_of_thread_count, 0, 2);
    tcase_add_test(tests, test_parallel_mean_is_correct_or_falls_back);
    tcase_add_test(tests, test_parallel_mean_memory_limit_sets_no_error);
    tcase_add_loop_test(tests, test_table_is_pruned_near_memory_limit, 0, 3);
    tcase_add_loop_test(tests, test_parallel_mean_matches_closed_form, 0, 2);
    tcase_add_loop_test(tests, test_parallel_moments_match_length_distribution, 0, 4);
    tcase_add_test(tests, test_parsing_is_locale_independent);
}
