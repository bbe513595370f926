#include "../support.h"

#include "analysis/series_pass.h"
#include "engine/measure/counts.h"

/* Checks that `truncated` is the distribution of min(X, `horizon`), where X is the length in
 * `full_stats`. */
static void check_truncated_lengths(const pdist_stats *full_stats, const series_t *truncated,
                                    uint32_t horizon)
{
    mpq_t expected, actual;
    mpq_inits(expected, actual, NULL);
    REQUIRE(truncated);
    for (uint32_t length = 0; length <= horizon + 1; length++) {
        mpq_set_ui(expected, 0, 1);
        for (size_t i = 0; i < full_stats->length_count; i++)
            if ((full_stats->lengths[i] < horizon ? full_stats->lengths[i] : horizon) == length)
                mpq_add(expected, expected, full_stats->probabilities[i]);
        series_lookup_key(actual, truncated, length);
        REQUIRE_RATIONAL(actual, ==, expected);
    }
    mpq_clears(expected, actual, NULL);
}

START_TEST(test_horizon_truncates_runs_and_preserves_probability)
{
    static const char *const rules[] = {"msw", "kalai", "random-bland", "seidel", "cbc"};
    random_state_t random = {120};
    for (uint32_t trial = 0; trial < 200; trial++) {
        const pdist_program *program = generate_program_up_to((shape_t)(trial % 3), 4, &random);
        pdist_analysis analysis = create_test_analysis(program, rules[trial % COUNT_OF(rules)]);
        pdist_result *full_result = require_result(pdist_analyse_stats(&analysis, &last_error));
        analysis.engine = (pdist_engine)(trial % 2);
        workspace_t workspace;
        REQUIRE(workspace_open(&workspace, &analysis));
        for (uint32_t horizon = 1; horizon <= 4; horizon++) {
            series_pass_t pass;
            series_pass_init(&pass, &workspace, &lengths_algebra, NULL);
            const run_filter_t filter = {.horizon = horizon};
            check_truncated_lengths(full_result->stats, series_pass_run(&pass, &workspace, &filter),
                                    horizon);
            series_pass_clear(&pass);
        }
        REQUIRE(workspace_close(&workspace, &last_error));
        pdist_result_free(full_result);
    }
}
END_TEST

void add_horizon_tests(TCase *tests)
{
    tcase_add_test(tests, test_horizon_truncates_runs_and_preserves_probability);
}
