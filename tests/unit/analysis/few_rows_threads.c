/* The few-rows method on several threads, and under limits. */
#include "../support.h"

#include "analysis/few_rows/few_rows.h"

static const struct {
    const char *rule;
    uint32_t row_count;
    uint32_t column_count;
} SHAPES[] = {{"msw", 4, 18}, {"kalai", 2, 70}, {"basis-pivot", 18, 3}, {"seidel", 16, 3}};

static pdist_analysis create_analysis(size_t shape_index)
{
    random_state_t random = random_create_stream(73, shape_index);
    return create_test_analysis(generate_program(SHAPE_GENERIC, SHAPES[shape_index].row_count,
                                                 SHAPES[shape_index].column_count, &random),
                                SHAPES[shape_index].rule);
}

/* Returns false and sets `last_error` on failure. The method must not give way to the engine. */
static bool compute_mean(mpq_t mean, const pdist_analysis *analysis)
{
    workspace_t workspace;
    const bool has_mean =
        workspace_open(&workspace, analysis) && few_rows_compute_mean(mean, &workspace, ALL_TERMS);
    REQUIRE_INT(workspace_close(&workspace, &last_error), ==, has_mean);
    return has_mean;
}

START_TEST(test_few_rows_mean_is_independent_of_thread_count)
{
    pdist_analysis analysis = create_analysis((size_t)_i);
    mpq_t expected, mean;
    mpq_inits(expected, mean, NULL);
    analysis.thread_count = 1;
    REQUIRE(compute_mean(expected, &analysis));
    for (analysis.thread_count = 2; analysis.thread_count <= 5; analysis.thread_count++) {
        REQUIRE(compute_mean(mean, &analysis));
        REQUIRE_RATIONAL(mean, ==, expected);
    }
    mpq_clears(expected, mean, NULL);
}
END_TEST

/* The limits make allocations fail at many points, and make the threads flush their states. */
START_TEST(test_few_rows_memory_limit_gives_error_or_same_mean)
{
    pdist_analysis analysis = create_analysis((size_t)_i);
    analysis.thread_count = 2;
    mpq_t expected, mean;
    mpq_inits(expected, mean, NULL);
    REQUIRE(compute_mean(expected, &analysis));
    size_t error_count = 0, mean_count = 0;
    for (analysis.max_bytes = 4000; mean_count < 3; analysis.max_bytes += analysis.max_bytes / 8) {
        if (compute_mean(mean, &analysis)) {
            REQUIRE_RATIONAL(mean, ==, expected);
            mean_count++;
        } else {
            REQUIRE_INT(last_error.cause, ==, PDIST_CAUSE_MEMORY_LIMIT);
            error_count++;
        }
    }
    REQUIRE_UINT(error_count, >, 20);
    mpq_clears(expected, mean, NULL);
}
END_TEST

void add_few_rows_thread_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_few_rows_mean_is_independent_of_thread_count, 0,
                        COUNT_OF(SHAPES));
    tcase_add_loop_test(tests, test_few_rows_memory_limit_gives_error_or_same_mean, 0,
                        COUNT_OF(SHAPES));
}
