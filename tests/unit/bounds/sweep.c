/* Tests the cells of a sweep on programs whose means have closed forms. */
#include "../support.h"

#include "bounds/sweep/reference.h"
#include "bounds/sweep/runner.h"
#include "search/families/programs.h"

enum {
    PROGRAM_COUNT = 3,
    OVERSIZED_CUBE = 0 /* a dimension value that selects a cube exceeding the memory limit */
};

/* The dimensions of the programs of one line. From the source of an n-simplex, Random-Edge takes 1
 * + 1/2 + ... + 1/n pivots, and Dantzig's rule takes one. */
typedef const uint32_t dimensions_t[PROGRAM_COUNT];

static const char *const RULES[] = {"random-edge", "dantzig"};

static pdist_program *create_simplex(const void *user_data, size_t line_index,
                                     uint64_t program_index, pdist_error *error)
{
    const uint32_t n = ((dimensions_t *)user_data)[line_index][program_index];
    if (n == OVERSIZED_CUBE)
        return program_create_from_dictionary(family_generate_klee_minty(18, error), NULL, error);
    return program_create_from_dictionary(family_generate_simplex(n, error), NULL, error);
}

static pdist_analysis *create_rule_analysis(const void *user_data, const pdist_program *program,
                                            size_t rule_index, pdist_error *error)
{
    (void)user_data;
    return pdist_analysis_new(program, pdist_rule_find(RULES[rule_index]), error);
}

static void compute_grid(sweep_grid_t *grid, dimensions_t *lines, uint64_t run_count,
                         uint32_t thread_count)
{
    const sweep_plan_t plan = {.create_program = create_simplex,
                               .release_program = pdist_program_free,
                               .create_analysis = create_rule_analysis,
                               .user_data = lines,
                               .run_count = run_count,
                               .thread_count = thread_count};
    budget_t budget;
    budget_init(&budget, 4 << 20, 0);
    REQUIRE(sweep_runner_compute_cells(grid, &plan, &budget, &last_error));
}

static void require_cell(const sweep_cell_t *cell, const char *mean, const char *squared_error)
{
    REQUIRE_INT(cell->outcome, ==, SWEEP_EXACT);
    REQUIRE_FRACTION(cell->mean, mean);
    REQUIRE(cell->has_standard_error);
    REQUIRE_FRACTION(cell->squared_error, squared_error);
}

/* The means 1, 3/2 and 11/6 deviate from their average by -8/18, 1/18 and 7/18. */
START_TEST(test_cell_is_average_over_programs)
{
    static dimensions_t lines[] = {{1, 2, 3}, {4, 4, 4}};
    sweep_grid_t grid = {0};
    REQUIRE(sweep_grid_init(&grid, COUNT_OF(lines), COUNT_OF(RULES), PROGRAM_COUNT, &last_error));
    compute_grid(&grid, lines, 10, (uint32_t)_i);
    require_cell(&grid.lines[0].cells[0], "13/9", "19/324");
    require_cell(&grid.lines[0].cells[1], "1", "0");
    require_cell(&grid.lines[1].cells[0], "25/12", "0");
    require_cell(&grid.lines[1].cells[1], "1", "0");
    sweep_grid_clear(&grid);
}
END_TEST

START_TEST(test_cell_is_exact_only_if_all_programs_are)
{
    static dimensions_t lines[] = {{2, OVERSIZED_CUBE, 2}, {2, 2, 2}};
    const uint64_t run_count = _i % 2 ? 2 : 0;
    sweep_grid_t grid = {0};
    REQUIRE(sweep_grid_init(&grid, COUNT_OF(lines), 1, PROGRAM_COUNT, &last_error));
    compute_grid(&grid, lines, run_count, _i < 2 ? 1 : 3);
    const sweep_cell_t *cell = grid.lines[0].cells;
    REQUIRE_INT(cell->outcome, ==, run_count ? SWEEP_SAMPLED : SWEEP_MEMORY_LIMIT);
    if (!run_count) {
        REQUIRE_UINT(cell->failed_program_index, ==, 1);
        /* otherwise a sampled mean would include the partial sum */
        REQUIRE_FRACTION(cell->mean, "0");
    }
    require_cell(grid.lines[1].cells, "3/2", "0");
    sweep_grid_clear(&grid);
}
END_TEST

START_TEST(test_reference_bound_is_enclosed_for_each_line)
{
    sweep_grid_t grid = {0};
    REQUIRE(sweep_grid_init(&grid, 8, 1, 1, &last_error));
    for (uint32_t i = 0; i < grid.line_count; i++) {
        grid.lines[i].m = i + 2;
        grid.lines[i].n = 3 * i + 1;
    }
    test_context_t test_context;
    REQUIRE(sweep_reference_evaluate_bound(&grid, "formula", "n * sqrt(m)",
                                           test_context_init(&test_context)));
    mpq_t exact, square;
    mpq_inits(exact, square, NULL);
    for (const sweep_line_t *line = grid.lines; line < grid.lines + grid.line_count; line++) {
        mpq_set_ui(exact, (uint64_t)line->n * line->n * line->m, 1);
        mpq_mul(square, line->reference_bound.low, line->reference_bound.low);
        REQUIRE_RATIONAL(square, <=, exact);
        mpq_mul(square, enclosure_get_high(&line->reference_bound),
                enclosure_get_high(&line->reference_bound));
        REQUIRE_RATIONAL(square, >=, exact);
        REQUIRE_INT(line->reference_bound.is_exact, ==, line->m == 4 || line->m == 9);
    }
    mpq_clears(exact, square, NULL);
    sweep_grid_clear(&grid);
}
END_TEST

enum {
    LINE_COUNT = 6
};

/* Formulas for the means n = 1..6, of which 3 is sampled, and the first lines whose mean is below
 * and above the formula. */
static const struct {
    const char *formula;
    sweep_verdict_t verdict;
    size_t first_below;
    size_t first_above;
} COMPARISON_CASES[] = {
    {"n", SWEEP_VERDICT_EQUAL, LINE_COUNT, LINE_COUNT},
    {"if n = 3 then 0 else n", SWEEP_VERDICT_EQUAL, LINE_COUNT, LINE_COUNT},
    {"n^2", SWEEP_VERDICT_UPPER_BOUND, 1, LINE_COUNT},
    {"min(n,4)", SWEEP_VERDICT_LOWER_BOUND, LINE_COUNT, 4},
    {"n^2 / 2", SWEEP_VERDICT_NEITHER, 3, 0},
    {"sqrt(n^2 + 2^(-400))", SWEEP_VERDICT_UPPER_BOUND, 0, LINE_COUNT},
    {"sqrt(n^2 - 2^(-400))", SWEEP_VERDICT_LOWER_BOUND, LINE_COUNT, 0},
    {"sqrt(n)^2", SWEEP_VERDICT_UNDECIDED, LINE_COUNT, LINE_COUNT},
    {"sqrt(n)^2 + (n = 4)", SWEEP_VERDICT_UNDECIDED, 3, LINE_COUNT},
    {"sqrt(n)^2 + (n = 4) - (n = 6)", SWEEP_VERDICT_NEITHER, 3, 5},
};

/* The second rule has no exact mean. */
START_TEST(test_comparison_finds_verdict_and_first_lines)
{
    sweep_grid_t grid = {0};
    REQUIRE(sweep_grid_init(&grid, LINE_COUNT, 2, 1, &last_error));
    for (uint32_t i = 0; i < LINE_COUNT; i++) {
        sweep_line_t *line = &grid.lines[i];
        mpq_set_ui(line->cells[0].mean, line->n = i + 1, 1);
        line->cells[0].outcome = line->n == 3 ? SWEEP_SAMPLED : SWEEP_EXACT;
        line->cells[1].outcome = SWEEP_MEMORY_LIMIT;
    }
    test_context_t test_context;
    REQUIRE(sweep_reference_evaluate_bound(&grid, "formula", COMPARISON_CASES[_i].formula,
                                           test_context_init(&test_context)));
    const sweep_comparison_t comparison = sweep_reference_summarize_rule(&grid, 0);
    REQUIRE_INT(comparison.verdict, ==, COMPARISON_CASES[_i].verdict);
    REQUIRE_UINT(comparison.compared_count, ==, LINE_COUNT - 1);
    REQUIRE_UINT(comparison.first_lines[SWEEP_MEAN_BELOW], ==, COMPARISON_CASES[_i].first_below);
    REQUIRE_UINT(comparison.first_lines[SWEEP_MEAN_ABOVE], ==, COMPARISON_CASES[_i].first_above);
    REQUIRE_INT(sweep_reference_summarize_rule(&grid, 1).verdict, ==, SWEEP_VERDICT_UNDECIDED);
    sweep_grid_clear(&grid);
}
END_TEST

void add_sweep_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_cell_is_average_over_programs, 1, 4);
    tcase_add_loop_test(tests, test_cell_is_exact_only_if_all_programs_are, 0, 4);
    tcase_add_test(tests, test_reference_bound_is_enclosed_for_each_line);
    tcase_add_loop_test(tests, test_comparison_finds_verdict_and_first_lines, 0,
                        COUNT_OF(COMPARISON_CASES));
}
