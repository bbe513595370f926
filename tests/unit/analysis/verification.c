/* Tests the statistical test of logged runs. docs/methods.md proves its error bound. */
#include "../support.h"

#include "analysis/verify/likelihood.h"
#include "analysis/verify/verification.h"

typedef struct {
    test_context_t test_context;
    arena_t arena;
    run_trie_t trie;
    verification_t verification;
} fixture_t;

static void fixture_init(fixture_t *self)
{
    arena_init(&self->arena, test_context_init(&self->test_context));
    REQUIRE(run_trie_init(&self->trie, &self->arena));
    verification_init(&self->verification);
}

static void fixture_clear(fixture_t *self)
{
    verification_clear(&self->verification);
    arena_clear(&self->arena);
}

static pdist_analysis read_analysis(const char *path, const char *rule)
{
    return create_test_analysis(set_current_program(pdist_program_read(path, &last_error)), rule);
}

/* Adds the seeded runs of the streams `first_stream`, `first_stream` + `stride`, ... */
static void add_seeded_runs(fixture_t *self, const pdist_program *program, const char *rule,
                            int64_t run_count, int64_t first_stream, int64_t stride)
{
    const pdist_analysis analysis = create_test_analysis(program, rule);
    workspace_t workspace;
    REQUIRE(workspace_open(&workspace, &analysis));
    for (int64_t i = 0; i < run_count; i++) {
        arena_t arena;
        arena_init(&arena, &workspace.context);
        sampled_run_t run = {0};
        REQUIRE(workspace_sample_run(&run, &workspace, &arena,
                                     (uint64_t)(first_stream + i * stride), NULL));
        REQUIRE(run_trie_add_run(&self->trie, (pivot_prefix_t){run.steps, (uint32_t)run.length},
                                 (uint64_t)i + 1));
        arena_clear(&arena);
    }
    REQUIRE(workspace_close(&workspace, &last_error));
}

/* Returns whether the log is rejected at alpha = 1 / `inverse_alpha`. */
static bool test_log(fixture_t *self, const pdist_analysis *analysis, uint64_t step_limit,
                     unsigned long inverse_alpha)
{
    pdist_result_free(require_result(verification_test_runs(&self->verification, analysis,
                                                            &self->trie, step_limit, &last_error)));
    mpq_t alpha;
    mpq_init(alpha);
    mpq_set_ui(alpha, 1, inverse_alpha);
    const bool is_rejected = verification_is_rejected(&self->verification, alpha);
    mpq_clear(alpha);
    return is_rejected;
}

/* An alternative is a distribution, so its likelihood ratio has the mean 1 over all logs. The
 * rounded ratios must not exceed that. */
START_TEST(test_likelihood_ratios_have_mean_one)
{
    enum {
        RUN_COUNT = 60
    };
    mpq_t probabilities[2], alternative[2], mean, term, ratio;
    mpq_inits(probabilities[0], probabilities[1], alternative[0], alternative[1], mean, term, ratio,
              NULL);
    mpq_set_ui(probabilities[0], 1, 7);
    mpq_set_ui(probabilities[1], 6, 7);
    mpq_set_ui(alternative[0], 3, 11);
    mpq_set_ui(alternative[1], 8, 11);
    for (unsigned long k = 0; k <= RUN_COUNT; k++) {
        const observation_t observations[] = {{probabilities[0], RUN_COUNT - k},
                                              {probabilities[1], k}};
        magnitude_get_rational(
            ratio,
            _i ? likelihood_bound_dirichlet_ratio(observations, 2, 1U << 3 * _i)
               : magnitude_mul(likelihood_bound_fixed_ratio(observations[0], alternative[0]),
                               likelihood_bound_fixed_ratio(observations[1], alternative[1])));
        mpz_bin_uiui(mpq_numref(term), RUN_COUNT, k);
        mpz_ui_pow_ui(mpq_denref(term), 6, k);
        mpz_mul(mpq_numref(term), mpq_numref(term), mpq_denref(term));
        mpz_ui_pow_ui(mpq_denref(term), 7, RUN_COUNT);
        mpq_canonicalize(term);
        mpq_div(term, term, ratio);
        mpq_add(mean, mean, term);
    }
    REQUIRE_INT(mpq_cmp_ui(mean, 1, 1), <=, 0);
    REQUIRE_INT(mpq_cmp_ui(mean, 99999, 100000), >, 0);
    mpq_clears(probabilities[0], probabilities[1], alternative[0], alternative[1], mean, term,
               ratio, NULL);
}
END_TEST

START_TEST(test_kalai_is_rejected_as_msw)
{
    const pdist_analysis analysis =
        read_analysis(_i ? "tests/bench/dense-12x12.dic" : "cases/example1.dic", "msw");
    fixture_t self;
    fixture_init(&self);
    add_seeded_runs(&self, analysis.program, "kalai", _i ? 1000 : 4000, 0, 1);
    REQUIRE(test_log(&self, &analysis, DEFAULT_VERIFICATION_STEP_LIMIT, 1000000));
    REQUIRE_UINT(self.verification.impossible_run.node, ==, 0);
    REQUIRE_TEXT(self.verification.best_rule->name, ==, "kalai");
    fixture_clear(&self);
}
END_TEST

/* The second case has a step limit that truncates most runs. */
START_TEST(test_false_alarm_rate_is_below_alpha)
{
    const pdist_analysis analysis =
        read_analysis(_i ? "cases/dense-5x5.dic" : "cases/example1.dic", "msw");
    unsigned rejected_count = 0, truncated_count = 0;
    for (int64_t log_index = 0; log_index < 1000; log_index++) {
        fixture_t self;
        fixture_init(&self);
        add_seeded_runs(&self, analysis.program, "msw", 100, log_index * 100, 1);
        rejected_count +=
            test_log(&self, &analysis, _i ? 8000 : DEFAULT_VERIFICATION_STEP_LIMIT, 20);
        truncated_count += self.verification.tested_step_count < self.verification.step_count;
        REQUIRE_UINT(self.verification.impossible_run.node, ==, 0);
        fixture_clear(&self);
    }
    REQUIRE_UINT(rejected_count, <=, 50);
    REQUIRE(_i ? truncated_count > 900 : truncated_count == 0);
}
END_TEST

START_TEST(test_no_seeded_run_is_impossible)
{
    random_state_t random = random_create_stream(1, (uint64_t)_i);
    const pdist_program *program =
        generate_program(_i % 2 ? SHAPE_SMALL : SHAPE_BOUNDED, 3, 4, &random);
    for (size_t k = 0; get_dictionary_rule(k); k++) {
        const pdist_analysis analysis = create_test_analysis(program, get_dictionary_rule(k)->name);
        fixture_t self;
        fixture_init(&self);
        add_seeded_runs(&self, program, get_dictionary_rule(k)->name, 20, 0, 1);
        REQUIRE(!test_log(&self, &analysis, _i % 4 < 2 ? 1 : 100000, 1000000));
        fixture_clear(&self);
    }
}
END_TEST

START_TEST(test_e_value_is_independent_of_line_order)
{
    const pdist_analysis analysis = read_analysis("tests/bench/dense-8x8.dic", "msw");
    fixture_t logs[2];
    for (int64_t k = 0; k < 2; k++) {
        fixture_init(&logs[k]);
        add_seeded_runs(&logs[k], analysis.program, "kalai", 500, 499 * k, 1 - 2 * k);
        test_log(&logs[k], &analysis, 500000, 20);
    }
    REQUIRE_UINT(logs[0].verification.tested_step_count, <, logs[0].verification.step_count);
    REQUIRE_UINT(logs[0].verification.tested_step_count, ==,
                 logs[1].verification.tested_step_count);
    REQUIRE_RATIONAL(logs[0].verification.e_value, ==, logs[1].verification.e_value);
    fixture_clear(&logs[0]);
    fixture_clear(&logs[1]);
}
END_TEST

/* In Example 1 every run starts with (4,2) (5,1), and continues with (6,4), or (6,3) (3,4). With a
 * step limit of 1, only the first pivot has an exact probability. */
START_TEST(test_first_impossible_line_is_reported)
{
    static const pdist_step valid[] = {{4, 2}, {5, 1}, {6, 4}}, late[] = {{4, 2}, {5, 1}, {6, 5}},
                            early[] = {{5, 2}};
    const bool is_exact = _i % 2, is_truncated = _i / 2;
    const pdist_analysis analysis = read_analysis("cases/example1.dic", "msw");
    fixture_t self;
    fixture_init(&self);
    run_trie_add_run(&self.trie, (pivot_prefix_t){valid, 3}, 1);
    run_trie_add_run(&self.trie,
                     is_truncated ? (pivot_prefix_t){valid, 2} : (pivot_prefix_t){late, 3}, 5);
    run_trie_add_run(&self.trie, (pivot_prefix_t){early, 1}, 9);
    REQUIRE(test_log(&self, &analysis, is_exact ? DEFAULT_VERIFICATION_STEP_LIMIT : 1, 20));
    const impossible_run_t *run = &self.verification.impossible_run;
    const trie_node_t *node = &self.trie.nodes.items[run->node];
    REQUIRE_UINT(node->first_line, ==, 5);
    REQUIRE_UINT(node->length, ==, 3);
    REQUIRE_UINT(step_is_pivot(node->step), ==, !is_truncated);
    REQUIRE_UINT(run->is_exact, ==, is_exact);
    REQUIRE_UINT(run->possible_steps.count, ==, 2);
    REQUIRE_UINT(run->possible_steps.items[0].entering * run->possible_steps.items[1].entering, ==,
                 3 * 4);
    fixture_clear(&self);
}
END_TEST

START_TEST(test_repeated_runs_use_no_memory)
{
    const pdist_analysis analysis = read_analysis("cases/example1.dic", "msw");
    fixture_t self;
    fixture_init(&self);
    add_seeded_runs(&self, analysis.program, "msw", 100, 0, 1);
    const size_t reserved_bytes = self.test_context.context.reserved_bytes;
    add_seeded_runs(&self, analysis.program, "msw", 50000, 0, 1);
    REQUIRE_UINT(self.test_context.context.reserved_bytes, ==, reserved_bytes);
    REQUIRE_UINT(self.trie.nodes.count, ==, 8);
    fixture_clear(&self);
}
END_TEST

void add_verification_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_likelihood_ratios_have_mean_one, 0, 4);
    tcase_add_loop_test(tests, test_kalai_is_rejected_as_msw, 0, 2);
    tcase_add_loop_test(tests, test_false_alarm_rate_is_below_alpha, 0, 2);
    tcase_add_loop_test(tests, test_no_seeded_run_is_impossible, 0, 12);
    tcase_add_test(tests, test_e_value_is_independent_of_line_order);
    tcase_add_loop_test(tests, test_first_impossible_line_is_reported, 0, 4);
    tcase_add_test(tests, test_repeated_runs_use_no_memory);
}
