/* Tests the two-row theorem against the engine's lists of sequences. */
#include "../support.h"

#include "analysis/compare/agreement.h"

/* The loop index selects the shape. The small integer entries of the last two shapes give ties and
 * zero costs, and those of SHAPE_SMALL also unbounded programs. */
START_TEST(test_theorem_applies_iff_two_rows_and_optimum)
{
    static const shape_t shapes[] = {SHAPE_GENERIC, SHAPE_BOUNDED, SHAPE_SMALL};
    random_state_t random = {(uint64_t)_i};
    size_t proved_count = 0, unbounded_count = 0;
    for (uint32_t trial = 0; trial < 300; trial++) {
        const uint32_t row_count = 1 + trial % 3;
        pdist_program *program = generate_program(shapes[_i], row_count, 3 + trial % 4, &random);
        const pdist_analysis msw = create_test_analysis(program, "msw"),
                             kalai = create_test_analysis(program, "kalai");
        pdist_result *result = pdist_analyse_mean(&msw, &last_error);
        REQUIRE(result);
        const bool has_optimum = pdist_result_status(result) == PDIST_OPTIMAL;
        pdist_result_free(result);
        workspace_t workspace;
        if (workspace_open(&workspace, &msw)) {
            const bool is_proved = agreement_check_two_rows(&workspace);
            REQUIRE_INT(is_proved, ==, row_count <= 2 && has_optimum);
            if (is_proved)
                REQUIRE_SAME_DISTRIBUTION(&msw, &kalai);
            proved_count += is_proved;
            unbounded_count += row_count <= 2 && !has_optimum;
        }
        REQUIRE(workspace_close(&workspace, &last_error));
    }
    REQUIRE_UINT(proved_count, >, 30);
    REQUIRE(unbounded_count || shapes[_i] != SHAPE_SMALL);
}
END_TEST

void add_two_row_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_theorem_applies_iff_two_rows_and_optimum, 0, 3);
}
