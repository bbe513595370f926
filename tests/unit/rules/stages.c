/* Tests cbc and pcbc against Adler, Karp and Shamir, sections 3 and 9. Each enumerated sequence is
 * replayed on rational dictionaries, with a numeric epsilon to break ties. */
#include "../support.h"

typedef struct {
    size_t zero_row_count;    /* zero rows skipped without a stage */
    size_t goal_tie_count;    /* ties resolved in favor of the goal row */
    size_t renewal_count;     /* renewals of the perturbation */
    size_t renewed_tie_count; /* ties broken by a renewed perturbation */
} coverage_t;

typedef struct {
    dictionary_t *unperturbed;
    dictionary_t *perturbed;
    dictionary_t *co_objective; /* maximises minus the sum of the starting columns */
    /* the row being increased; greater than `max_variable` for the objective */
    pdist_var goal;
    bool is_renewed;
    bool tie_encountered;
    coverage_t *coverage;
} replay_t;

static int get_entry_sign(const dictionary_t *dictionary, uint32_t row, uint32_t column)
{
    return mpq_sgn(dictionary_get_entry(dictionary, row, column));
}

static void perturb_constants(replay_t *replay)
{
    mpq_t epsilon;
    mpq_init(epsilon);
    mpq_set_ui(epsilon, 1, 1);
    for (pdist_var v = 1; v <= replay->unperturbed->max_variable; v++) {
        uint32_t i = dictionary_find_row(replay->unperturbed, v);
        if (!i)
            continue;
        mpq_div_2exp(epsilon, epsilon, 64);
        mpq_add(dictionary_get_entry(replay->perturbed, i, 0),
                dictionary_get_entry(replay->unperturbed, i, 0), epsilon);
    }
    mpq_clear(epsilon);
}

static bool is_feasible_before(const dictionary_t *dictionary, pdist_var goal)
{
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (dictionary->basis[i] < goal && get_entry_sign(dictionary, i, 0) < 0)
            return false;
    return true;
}

/* Advances `replay->goal` to the first negative row. Returns its row index, or 0 for the
 * objective. */
static uint32_t find_goal(replay_t *replay)
{
    pdist_var previous_goal = replay->goal;
    for (; replay->goal <= replay->unperturbed->max_variable; replay->goal++) {
        uint32_t row = dictionary_find_row(replay->unperturbed, replay->goal);
        if (row && get_entry_sign(replay->unperturbed, row, 0) < 0)
            break;
        replay->coverage->zero_row_count += row && get_entry_sign(replay->unperturbed, row, 0) == 0;
    }
    if (replay->goal != previous_goal && !is_feasible_before(replay->perturbed, replay->goal)) {
        perturb_constants(replay);
        replay->is_renewed = true;
        replay->coverage->renewal_count++;
    }
    REQUIRE(is_feasible_before(replay->unperturbed, replay->goal));
    REQUIRE(is_feasible_before(replay->perturbed, replay->goal));
    return dictionary_find_row(replay->unperturbed, replay->goal);
}

/* Returns the sign of a[0] / a[1] - b[0] / b[1]. */
static int compare_quotients(const mpq_srcptr a[2], const mpq_srcptr b[2])
{
    mpq_t left, right;
    mpq_inits(left, right, NULL);
    mpq_div(left, a[0], a[1]);
    mpq_div(right, b[0], b[1]);
    int order = mpq_cmp(left, right);
    mpq_clears(left, right, NULL);
    return order;
}

/* Returns a positive value if row `a` reaches zero before row `b` as column `j` increases. */
static int compare_rows(const dictionary_t *dictionary, uint32_t a, uint32_t b, uint32_t j)
{
    return compare_quotients((mpq_srcptr[]){dictionary_get_entry(dictionary, a, 0),
                                            dictionary_get_entry(dictionary, a, j)},
                             (mpq_srcptr[]){dictionary_get_entry(dictionary, b, 0),
                                            dictionary_get_entry(dictionary, b, j)});
}

static bool can_block(const replay_t *replay, uint32_t i, uint32_t j)
{
    pdist_var v = replay->unperturbed->basis[i];
    return v == replay->goal || (v < replay->goal && get_entry_sign(replay->unperturbed, i, j) < 0);
}

/* Returns the leaving row for column `j`, or 0 if the column is unbounded. */
static uint32_t find_leaving_row(const replay_t *replay, uint32_t goal_row, uint32_t j)
{
    uint32_t best_index = 0;
    for (uint32_t i = 1; i <= replay->unperturbed->m; i++)
        if (can_block(replay, i, j) &&
            (!best_index || compare_rows(replay->perturbed, i, best_index, j) > 0))
            best_index = i;
    return goal_row && compare_rows(replay->unperturbed, goal_row, best_index, j) == 0 ? goal_row
                                                                                       : best_index;
}

/* Returns whether column `a` becomes improving at a smaller theta than column `b`. */
static bool has_smaller_theta(const replay_t *replay, uint32_t goal_row, uint32_t a, uint32_t b)
{
    const dictionary_t *co_objective = replay->co_objective, *dictionary = replay->unperturbed;
    return compare_quotients((mpq_srcptr[]){dictionary_get_entry(co_objective, 0, a),
                                            dictionary_get_entry(dictionary, goal_row, a)},
                             (mpq_srcptr[]){dictionary_get_entry(co_objective, 0, b),
                                            dictionary_get_entry(dictionary, goal_row, b)}) > 0;
}

/* Returns the improving column with the least label, or 0 if there is none. If `is_parametric`,
 * only the columns with the minimum theta qualify. */
static uint32_t find_entering_column(const replay_t *replay, uint32_t goal_row, bool is_parametric)
{
    uint32_t best_index = 0;
    for (pdist_var v = 1; v <= replay->unperturbed->max_variable; v++) {
        uint32_t j = dictionary_find_column(replay->unperturbed, v);
        if (!j || get_entry_sign(replay->unperturbed, goal_row, j) <= 0)
            continue;
        if (!best_index || (is_parametric && has_smaller_theta(replay, goal_row, j, best_index)))
            best_index = j;
    }
    return best_index;
}

static void record_ties(replay_t *replay, uint32_t goal_row, uint32_t row, uint32_t j)
{
    for (uint32_t i = 1; i <= replay->unperturbed->m; i++) {
        if (i == row || !can_block(replay, i, j) ||
            compare_rows(replay->unperturbed, i, row, j) != 0)
            continue;
        replay->tie_encountered = true;
        replay->coverage->goal_tie_count += row == goal_row;
        replay->coverage->renewed_tie_count += row != goal_row && replay->is_renewed;
    }
}

static void check_step(replay_t *replay, const rule_config_t *config, pdist_step step)
{
    bool is_parametric = config->rule == pdist_rule_find("pcbc");
    uint32_t goal_row = find_goal(replay),
             j = dictionary_find_column(replay->unperturbed, step.entering);
    REQUIRE(j);
    REQUIRE_INT(get_entry_sign(replay->unperturbed, goal_row, j), >, 0);
    if (!config->inner)
        REQUIRE_UINT(j, ==, find_entering_column(replay, goal_row, is_parametric));
    uint32_t row = find_leaving_row(replay, goal_row, j);
    REQUIRE(row);
    REQUIRE_UINT(step.leaving, ==, replay->unperturbed->basis[row]);
    record_ties(replay, goal_row, row, j);
    dictionary_pivot(replay->unperturbed, row, j);
    dictionary_pivot(replay->perturbed, row, j);
    dictionary_pivot(replay->co_objective, row, j);
}

/* Checks that the run ends at a negative row that no column increases, at an optimum or at a
 * ray. */
static void check_end(replay_t *replay)
{
    uint32_t goal_row = find_goal(replay);
    if (goal_row)
        REQUIRE_UINT(find_entering_column(replay, goal_row, false), ==, 0);
    else if (!dictionary_is_dual_feasible(replay->unperturbed))
        REQUIRE(dictionary_find_unbounded_column(replay->unperturbed));
}

/* Replays `steps` and checks each pivot. Returns whether a ratio test had a tie. */
static bool check_sequence(const pdist_analysis *analysis, const pdist_step *steps, size_t length,
                           coverage_t *coverage)
{
    const dictionary_t *original = analysis->program->dictionary;
    replay_t replay = {
        dictionary_copy(original, &last_error), dictionary_copy(original, &last_error),
        dictionary_copy(original, &last_error), .goal = original->n + 1, .coverage = coverage};
    perturb_constants(&replay);
    for (uint32_t j = 1; j <= original->n; j++)
        mpq_set_si(dictionary_get_entry(replay.co_objective, 0, j), -1, 1);
    for (size_t k = 0; k < length; k++)
        check_step(&replay, &analysis->rule_config, steps[k]);
    check_end(&replay);
    dictionary_free(replay.unperturbed);
    dictionary_free(replay.perturbed);
    dictionary_free(replay.co_objective);
    return replay.tie_encountered;
}

/* Generates a program in which most constraints are tight at the point x1 = 1. */
static const pdist_program *generate_degenerate_program(uint32_t m, uint32_t n,
                                                        random_state_t *random)
{
    dictionary_t *dictionary =
        dictionary_copy(generate_program(SHAPE_ANY, m, n, random)->dictionary, &last_error);
    for (uint32_t i = 1; i <= m; i++) {
        mpq_ptr constant = dictionary_get_entry(dictionary, i, 0);
        mpq_set_si(constant,
                   random_generate_below(random, 4) ? 0 : random_generate_in_range(random, -1, 2),
                   1);
        mpq_sub(constant, constant, dictionary_get_entry(dictionary, i, 1));
    }
    return set_current_dictionary(dictionary);
}

static const char *const VARIANTS[][2] = {
    {"cbc"}, {"pcbc"}, {"cbc", "msw"}, {"cbc", "random-edge"}};

START_TEST(test_each_stage_matches_paper)
{
    random_state_t random = {210 + (uint64_t)_i};
    coverage_t coverage = {0};
    for (uint32_t trial = 0; trial < 1500; trial++) {
        uint32_t m = trial % 100 == 1 ? SET_MAX_INLINE_VARIABLE : 6;
        const pdist_program *program = trial % 2 ? generate_degenerate_program(m, 3, &random)
                                                 : generate_program(SHAPE_ANY, m, 3, &random);
        pdist_analysis analysis = create_test_analysis(program, VARIANTS[_i][0]);
        analysis.rule_config.inner = VARIANTS[_i][1] ? pdist_rule_find(VARIANTS[_i][1]) : NULL;
        analysis.rule_config.forces_lexicographic = true; /* leaving_row follows the perturbation */
        pdist_result *result = require_result(pdist_analyse_distribution(&analysis, &last_error));
        const pdist_distribution *distribution = pdist_result_distribution(result);
        bool tie_encountered = false;
        for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
            pdist_step steps[256];
            size_t length = pdist_distribution_steps(steps, COUNT_OF(steps), distribution, i);
            REQUIRE_UINT(length, <=, COUNT_OF(steps));
            tie_encountered |= check_sequence(&analysis, steps, length, &coverage);
        }
        REQUIRE_INT(pdist_result_ties_broken(result), ==, tie_encountered);
        pdist_result_free(result);
    }
    REQUIRE_UINT(coverage.zero_row_count, >, 100);
    REQUIRE_UINT(coverage.goal_tie_count, >, 100);
    REQUIRE_UINT(coverage.renewal_count, >, 100);
    REQUIRE_UINT(coverage.renewed_tie_count, >, 10);
}
END_TEST

/* Starts a stage whose goal is the sample size. Row 3 is enforced if the goal is row 4. */
static pdist_basis start_invalid_stage(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_var goal = pdist_sample_size(run);
    return pdist_stage(run, d, goal, goal == 4 ? pdist_set_with(fixed, 3) : fixed);
}

START_TEST(test_stage_rejects_zero_goal_and_negative_enforced_row)
{
    const pdist_rule rule = {PDIST_RULE_VERSION,
                             PDIST_RULE_ANY_BASIS | PDIST_RULE_TAKES_SAMPLE_SIZE, "wrong", "",
                             start_invalid_stage};
    pdist_analysis analysis =
        create_test_analysis(parse_program("t.dic", "0 1\n0 1\n-1 1\n-2 1\n"), "cbc");
    analysis.rule_config = (rule_config_t){.rule = &rule, .sample_size = _i ? 4 : 2};
    REQUIRE(!pdist_stats_new(&analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_RULE);
    REQUIRE_CONTAINS(last_error.message, _i ? "enforces row 3" : "sets the goal to row 2");
}
END_TEST

void add_stage_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_stage_rejects_zero_goal_and_negative_enforced_row, 0, 2);
    tcase_add_loop_test(tests, test_each_stage_matches_paper, 0, COUNT_OF(VARIANTS));
}
