/* Tests runs that can cycle against explicit Markov chains that share no code with the engines. */
#include "../support.h"

#include "base/numbers/rationals.h"
#include "io/signs/uso.h"
#include "search/families/programs.h"

enum {
    MAX_STATES = 64
};

/* A Markov chain in which each transition is one pivot. A state without transitions is terminal. */
typedef struct {
    size_t size;
    mpq_t *transitions; /* row-major matrix of probabilities */
} markov_chain_t;

static markov_chain_t chain_new(void)
{
    return (markov_chain_t){0, rationals_new((size_t)MAX_STATES * MAX_STATES, &last_error)};
}

static void add_transition(const markov_chain_t *chain, size_t from_state, size_t to_state,
                           uint64_t inverse_probability)
{
    mpq_t probability;
    mpq_init(probability);
    mpq_set_ui(probability, 1, inverse_probability);
    mpq_add(chain->transitions[from_state * MAX_STATES + to_state],
            chain->transitions[from_state * MAX_STATES + to_state], probability);
    mpq_clear(probability);
}

/* Solves x = b + P x by Gauss-Jordan elimination. `x` holds b on entry. */
static void solve_chain(mpq_t *x, const markov_chain_t *chain)
{
    const size_t n = chain->size;
    mpq_t *a = rationals_new(n * n + 2, &last_error), *ratio = a + n * n, *product = ratio + 1;
    for (size_t i = 0; i < n * n; i++) {
        mpq_set_ui(a[i], i / n == i % n, 1);
        mpq_sub(a[i], a[i], chain->transitions[i / n * MAX_STATES + i % n]);
    }
    for (size_t k = 0; k < n; k++) {
        for (size_t i = 0; i < n; i++) {
            if (i == k || mpq_sgn(a[i * n + k]) == 0)
                continue;
            mpq_div(*ratio, a[i * n + k], a[k * n + k]);
            for (size_t j = 0; j <= n; j++) {
                mpq_ptr target = j < n ? a[i * n + j] : x[i];
                mpq_mul(*product, *ratio, j < n ? a[k * n + j] : x[k]);
                mpq_sub(target, target, *product);
            }
        }
    }
    for (size_t i = 0; i < n; i++)
        mpq_div(x[i], x[i], a[i * n + i]);
    rationals_free(a, n * n + 2);
}

/* Asserts that `analysis` has the mean and variance of `chain`, and frees `chain`. With the means
 * t, the second moments s satisfy s = 2 t - 1 + P s at nonterminal states. */
static void require_moments_of_chain(const pdist_analysis *analysis, markov_chain_t chain)
{
    mpq_t *mean = rationals_new(2 * chain.size, &last_error), *second_moment = mean + chain.size;
    for (size_t i = 0; i < chain.size * chain.size; i++)
        mpq_add(mean[i / chain.size], mean[i / chain.size],
                chain.transitions[i / chain.size * MAX_STATES + i % chain.size]);
    for (size_t i = 0; i < chain.size; i++)
        mpq_neg(second_moment[i], mean[i]);
    solve_chain(mean, &chain);
    for (size_t i = 0; i < 2 * chain.size; i++)
        mpq_add(second_moment[i / 2], second_moment[i / 2], mean[i / 2]);
    solve_chain(second_moment, &chain);
    pdist_result *result = require_result(pdist_analyse_stats(analysis, &last_error));
    REQUIRE_RATIONAL(pdist_result_mean(result), ==, mean[0]);
    mpq_mul(mean[0], mean[0], mean[0]);
    mpq_sub(second_moment[0], second_moment[0], mean[0]);
    REQUIRE_RATIONAL(pdist_stats_variance(pdist_result_stats(result)), ==, second_moment[0]);
    pdist_result_free(result);
    rationals_free(mean, 2 * chain.size);
    rationals_free(chain.transitions, (size_t)MAX_STATES * MAX_STATES);
}

static pdist_program *create_morris_cube(uint32_t n)
{
    cube_t *cube = family_generate_morris(n, &last_error);
    buffer_t text = {0};
    uso_write(&text, cube);
    pdist_program *program = parse_program("morris.uso", buffer_get_text(&text));
    buffer_clear(&text);
    free(cube);
    return program;
}

static pdist_program *load_beale_program(void)
{
    return set_current_program(pdist_program_read("cases/beale.dic", &last_error));
}

static pdist_analysis create_analysis_with_ties(const pdist_program *program, const char *rule,
                                                pdist_ties ties)
{
    pdist_analysis analysis = create_test_analysis(program, rule);
    REQUIRE(pdist_analysis_set_ties(&analysis, ties, &last_error));
    return analysis;
}

START_TEST(test_random_edge_on_morris_matches_markov_chain)
{
    const pdist_program *program = create_morris_cube((uint32_t)(2 * _i + 1));
    markov_chain_t chain = chain_new();
    chain.size = (size_t)1 << program->cube->dimension;
    for (uint32_t v = 0; v < chain.size; v++) {
        const uint32_t outgoing = program->cube->outgoing[v];
        for (uint32_t bit = 1; bit < chain.size; bit <<= 1)
            if (outgoing & bit)
                add_transition(&chain, v, v ^ bit, (uint64_t)__builtin_popcount(outgoing));
    }
    const pdist_analysis analysis = create_test_analysis(program, "random-edge");
    require_moments_of_chain(&analysis, chain);
}
END_TEST

static uint64_t get_nonbasis_mask(const dictionary_t *dictionary)
{
    uint64_t mask = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        mask |= UINT64_C(1) << dictionary->nonbasis[j];
    return mask;
}

/* Returns the bit mask of the rows that attain the minimum ratio in `column`. */
static uint32_t find_tied_rows(const dictionary_t *dictionary, uint32_t column)
{
    uint32_t rows = 0;
    mpq_t ratio, best_ratio;
    mpq_inits(ratio, best_ratio, NULL);
    for (uint32_t i = 1; i <= dictionary->m; i++) {
        if (mpq_sgn(dictionary_get_entry(dictionary, i, column)) >= 0)
            continue;
        mpq_div(ratio, dictionary_get_entry(dictionary, i, 0),
                dictionary_get_entry(dictionary, i, column));
        const int order = rows ? mpq_cmp(ratio, best_ratio) : 1;
        rows = order > 0 ? 1U << i : order == 0 ? rows | 1U << i : rows;
        if (order > 0)
            mpq_set(best_ratio, ratio);
    }
    mpq_clears(ratio, best_ratio, NULL);
    return rows;
}

static uint32_t find_least_index_row(const dictionary_t *dictionary, uint32_t rows)
{
    uint32_t best_row = 0;
    for (uint32_t i = 1; i <= dictionary->m; i++)
        if (rows >> i & 1 && (!best_row || dictionary->basis[i] < dictionary->basis[best_row]))
            best_row = i;
    return 1U << best_row;
}

/* Adds the bases that Random-Edge reaches from `dictionary` to `chain`. Returns the state index of
 * `dictionary`. */
static size_t add_reachable_bases(markov_chain_t *chain, uint64_t *visited,
                                  dictionary_t *dictionary, pdist_ties ties)
{
    for (size_t k = 0; k < chain->size; k++)
        if (visited[k] == get_nonbasis_mask(dictionary))
            return k;
    REQUIRE_UINT(chain->size, <, MAX_STATES);
    const size_t from_state = chain->size++;
    visited[from_state] = get_nonbasis_mask(dictionary);
    uint64_t improving_count = 0;
    for (uint32_t j = 1; j <= dictionary->n; j++)
        improving_count += mpq_sgn(dictionary_get_entry(dictionary, 0, j)) > 0;
    for (uint32_t j = 1; j <= dictionary->n && !dictionary_find_unbounded_column(dictionary); j++) {
        uint32_t rows =
            mpq_sgn(dictionary_get_entry(dictionary, 0, j)) > 0 ? find_tied_rows(dictionary, j) : 0;
        rows = rows && ties == PDIST_TIES_LEAST ? find_least_index_row(dictionary, rows) : rows;
        for (uint32_t i = 1; i <= dictionary->m; i++) {
            if (!(rows >> i & 1))
                continue;
            dictionary_pivot(dictionary, i, j);
            const size_t to_state = add_reachable_bases(chain, visited, dictionary, ties);
            dictionary_pivot(dictionary, i, j);
            add_transition(chain, from_state, to_state,
                           improving_count * (uint64_t)__builtin_popcount(rows));
        }
    }
    return from_state;
}

/* Generates Beale's program with a random last row and one extra column. It still cycles, and often
 * has several terminal bases or is unbounded. */
static pdist_program *generate_beale_variant(random_state_t *random)
{
    const dictionary_t *original = load_beale_program()->dictionary;
    dictionary_t *dictionary = dictionary_new(3, 5, &last_error);
    for (uint32_t i = 0; i <= 3; i++)
        for (uint32_t j = 0; j <= 5; j++)
            if (j == 5 || (i == 3 && j > 0))
                mpq_set_si(dictionary_get_entry(dictionary, i, j),
                           (int64_t)random_generate_below(random, 3) - 2 + !i, 1);
            else
                mpq_set(dictionary_get_entry(dictionary, i, j),
                        dictionary_get_entry(original, i, j));
    return set_current_dictionary(dictionary);
}

START_TEST(test_unperturbed_ties_match_markov_chain)
{
    random_state_t random = {160};
    size_t cycling_count = 0;
    for (uint32_t trial = 0; trial < 120; trial++) {
        pdist_program *program = trial % 4 < 2 ? generate_beale_variant(&random)
                                               : generate_program(SHAPE_SMALL, 3, 4, &random);
        const pdist_ties ties = trial % 2 ? PDIST_TIES_LEAST : PDIST_TIES_RANDOM;
        markov_chain_t chain = chain_new();
        add_reachable_bases(&chain, (uint64_t[MAX_STATES]){0}, program->dictionary, ties);
        const pdist_analysis analysis = create_analysis_with_ties(program, "random-edge", ties);
        require_moments_of_chain(&analysis, chain);
        pdist_result *result = require_result(pdist_analyse_mean(&analysis, &last_error));
        cycling_count += pdist_result_can_cycle(result);
        pdist_result_free(result);
    }
    REQUIRE_UINT(cycling_count, >=, 10);
}
END_TEST

/* On cyclic programs the tree engine also uses a state table, but not the idle-column lemma. */
START_TEST(test_idle_columns_preserve_moments)
{
    random_state_t random = {161};
    for (uint32_t trial = 0; trial < 40; trial++) {
        const pdist_program *program =
            trial < 4 ? create_morris_cube(5 + trial / 2 * 2) : generate_beale_variant(&random);
        pdist_analysis analysis =
            create_analysis_with_ties(program, trial % 2 ? "msw" : "kalai", PDIST_TIES_RANDOM);
        pdist_result *memo_result = require_result(pdist_analyse_stats(&analysis, &last_error));
        analysis.engine = PDIST_ENGINE_TREE;
        pdist_result *tree_result = require_result(pdist_analyse_stats(&analysis, &last_error));
        REQUIRE_RATIONAL(pdist_result_mean(memo_result), ==, pdist_result_mean(tree_result));
        REQUIRE_RATIONAL(pdist_stats_variance(pdist_result_stats(memo_result)), ==,
                         pdist_stats_variance(pdist_result_stats(tree_result)));
        pdist_result_free(memo_result);
        pdist_result_free(tree_result);
    }
}
END_TEST

/* The probabilities of the sequences come from passes that solve no linear system. */
START_TEST(test_top_sequences_approximate_mean)
{
    const pdist_analysis analysis =
        create_test_analysis(create_morris_cube(3), _i ? "msw" : "kalai");
    pdist_result *result = require_result(pdist_analyse_most_probable(&analysis, 90, &last_error));
    const pdist_distribution *distribution = pdist_result_distribution(result);
    REQUIRE(pdist_distribution_is_certain(distribution));
    REQUIRE_UINT(pdist_distribution_size(distribution), ==, 90);
    mpq_t difference, contribution, length;
    mpq_inits(difference, contribution, length, NULL);
    mpq_set(difference, pdist_result_mean(result));
    for (size_t i = 0; i < pdist_distribution_size(distribution); i++) {
        pdist_distribution_probability(contribution, distribution, i);
        mpq_set_ui(length, pdist_distribution_steps(NULL, 0, distribution, i), 1);
        mpq_mul(contribution, contribution, length);
        mpq_sub(difference, difference, contribution);
    }
    REQUIRE_INT(mpq_sgn(difference), >, 0);
    REQUIRE_INT(mpq_cmp_ui(difference, 1, 1000), <, 0);
    mpq_clears(difference, contribution, length, NULL);
    pdist_result_free(result);
}
END_TEST

/* Returns the vertex that Bland's rule reaches after at most `pivot_count` pivots, with the labels
 * ordered by `ranks`. */
static uint32_t simulate_bland_on_cube(const cube_t *cube, const uint32_t *ranks,
                                       uint32_t pivot_count)
{
    uint32_t v = 0;
    for (; pivot_count > 0 && cube->outgoing[v]; pivot_count--) {
        uint32_t best_index = 0, best_rank = UINT32_MAX;
        for (uint32_t i = 0; i < cube->dimension; i++) {
            const uint32_t rank = ranks[i + (v >> i & 1) * cube->dimension];
            if (cube->outgoing[v] >> i & 1 && rank < best_rank) {
                best_index = i;
                best_rank = rank;
            }
        }
        v ^= 1U << best_index;
    }
    return v;
}

static void require_valid_cycle(const pdist_cycle *cycle, const cube_t *cube)
{
    uint32_t v = 0;
    for (size_t k = 0; k < cycle->lead_in_length + cycle->length; k++) {
        if (k == cycle->lead_in_length)
            REQUIRE_UINT(v, ==, cycle->vertex);
        const pdist_step step =
            k < cycle->lead_in_length ? cycle->lead_in[k] : cycle->steps[k - cycle->lead_in_length];
        const uint32_t bit = 1U << (step.entering - 1) % cube->dimension;
        REQUIRE(cube->outgoing[v] & bit);
        v ^= bit;
    }
    REQUIRE_UINT(cycle->length, >, 0);
    REQUIRE_UINT(v, ==, cycle->vertex);
}

START_TEST(test_nontermination_probability_matches_cycling_orders)
{
    const pdist_program *program = create_morris_cube(3);
    uint64_t cycling_count = 0;
    for (uint32_t number = 0; number < 720; number++) {
        uint32_t ranks[6];
        for (uint32_t k = 0, remainder = number; k < 6; remainder /= ++k) {
            ranks[k] = k;
            ranks[k] = ranks[remainder % (k + 1)];
            ranks[remainder % (k + 1)] = k;
        }
        cycling_count += simulate_bland_on_cube(program->cube, ranks, 8) != 7;
    }
    pdist_analysis analysis = create_test_analysis(program, "random-bland");
    pdist_result *result = require_result(pdist_analyse_stats(&analysis, &last_error));
    REQUIRE_INT(pdist_result_outcome(result), ==, PDIST_MAY_NEVER_END);
    REQUIRE_INT(mpq_cmp_ui(pdist_result_never_ends(result), cycling_count, 720), ==, 0);
    REQUIRE(!pdist_result_mean(result));
    REQUIRE(!pdist_result_stats(result));
    require_valid_cycle(pdist_result_cycle(result), program->cube);
    REQUIRE(!pdist_mean(result->mean, &analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_INFINITE);
    pdist_result_free(result);

    uint64_t nonterminating_counts[2];
    for (analysis.thread_count = 1; analysis.thread_count <= 2; analysis.thread_count++) {
        result = require_result(pdist_analyse_sample(&analysis, 720, &last_error));
        nonterminating_counts[analysis.thread_count - 1] = pdist_result_estimate(result)->endless;
        REQUIRE_INT(mpq_cmp_ui(pdist_result_never_ends(result), cycling_count, 720), ==, 0);
        require_valid_cycle(pdist_result_cycle(result), program->cube);
        pdist_result_free(result);
    }
    REQUIRE_UINT(nonterminating_counts[0], ==, nonterminating_counts[1]);
    REQUIRE_INT(labs((long)nonterminating_counts[0] - (long)cycling_count), <,
                36); /* four standard deviations */
}
END_TEST

/* Makes a random choice that has no effect, and avoids the edges into the sink of Morris's
 * 3-cube. */
static pdist_basis run_avoiding_sink(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    pdist_set columns = pdist_improving_columns(run, d, fixed);
    if (pdist_set_is_empty(columns))
        return d;
    pdist_choose_weighted(run, (const uint64_t[]){1, 1}, 2);
    PDIST_FOR_EACH (e, columns) { /* skips the pivot that makes z1, z2 and z3 all basic */
        const pdist_set rows = pdist_set_with(pdist_rows(run, d), e);
        if (!(pdist_set_has(rows, 1) && pdist_set_has(rows, 2) && pdist_set_has(rows, 3)))
            return pdist_call(run, pdist_pivot(run, d, e), fixed);
    }
    return d;
}

static pdist_basis run_double_recursion(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    d = pdist_pivot(run, d, pdist_choose(run, pdist_improving_columns(run, d, fixed)));
    if (pdist_choose_weighted(run, (const uint64_t[]){1, 1}, 2))
        return pdist_call(run, pdist_call(run, d, fixed), fixed);
    return d;
}

static pdist_basis run_double_recursion_then_solve(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    d = pdist_call_procedure(run, run_double_recursion, d, fixed);
    return pdist_call_procedure(run, pdist_rule_find("random-edge")->body, d, fixed);
}

static pdist_basis run_cycle_then_solve(pdist_run *run, pdist_basis d, pdist_set fixed);

/* Returns the bit mask of the variables z1, z2 and z3 that are basic in `d`. */
static uint32_t get_basic_z_mask(pdist_run *run, pdist_basis d)
{
    return (uint32_t)pdist_rows(run, d).word >> 1 & 7;
}

/* Follows the cycle for a random number of pivots, then calls `run_cycle_then_solve` if only z1 is
 * basic. That call is discovered only when the calls on the cycle are explored a second time. */
static pdist_basis run_partial_cycle(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_choose_weighted(run, (const uint64_t[]){1, 1}, 2))
        return d;
    pdist_var entering = PDIST_NO_VAR;
    PDIST_FOR_EACH (e, pdist_improving_columns(run, d, fixed))
        entering = (get_basic_z_mask(run, d) | 1U << e >> 1) == 7 ? entering : e;
    d = pdist_call(run, pdist_pivot(run, d, entering), fixed);
    return get_basic_z_mask(run, d) == 1 ? pdist_call_procedure(run, run_cycle_then_solve, d, fixed)
                                         : d;
}

static pdist_basis run_cycle_then_solve(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (!get_basic_z_mask(run, d))
        return pdist_call(run, pdist_pivot(run, d, 1), fixed);
    d = pdist_call_procedure(run, run_partial_cycle, d, fixed);
    return pdist_call_procedure(run, pdist_rule_find("random-edge")->body, d, fixed);
}

static pdist_basis run_iterative_random_edge(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    while (!pdist_is_terminal(run, d, fixed))
        d = pdist_pivot(run, d, pdist_choose(run, pdist_improving_columns(run, d, fixed)));
    return d;
}

static pdist_basis run_self_call(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    return pdist_call(run, d, fixed);
}

/* Runs Random-Edge with non-tail calls and with rounds that may be rejected. */
static pdist_basis run_count_after_call(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    if (pdist_choose_weighted(run, (const uint64_t[]){2, 1}, 2))
        return pdist_repeat(run);
    const pdist_var e = pdist_choose(run, pdist_improving_columns(run, d, fixed));
    d = pdist_call(run, pdist_pivot(run, d, e), fixed);
    pdist_count(run, PDIST_EVENT_ROUND, 1);
    return d;
}

static pdist_analysis create_custom_analysis(pdist_rule *rule, pdist_procedure *body)
{
    *rule = (pdist_rule){.version = PDIST_RULE_VERSION, .name = "own", .body = body};
    return (pdist_analysis){.program = create_morris_cube(3), .rule_config.rule = rule};
}

START_TEST(test_run_stops_in_closed_class)
{
    pdist_rule rule;
    const pdist_analysis analysis = create_custom_analysis(&rule, run_avoiding_sink);
    pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
    REQUIRE_INT(pdist_result_outcome(result), ==, PDIST_MAY_NEVER_END);
    REQUIRE(pdist_result_run(result)->is_endless);
    REQUIRE_FRACTION(pdist_result_never_ends(result), "1");
    require_valid_cycle(pdist_result_cycle(result), analysis.program->cube);
    REQUIRE_UINT(pdist_result_cycle(result)->length, ==, 6);
    pdist_result_free(result);
}
END_TEST

START_TEST(test_cycle_allows_non_tail_calls)
{
    pdist_rule rule;
    pdist_analysis analysis = create_custom_analysis(&rule, run_count_after_call);
    analysis.counted_event = PDIST_EVENT_ROUND;
    REQUIRE_MEAN(&analysis, "5"); /* the mean of Random-Edge in cases/morris-3.dist */
}
END_TEST

static const struct {
    pdist_procedure *body;
    const char *reason;
} UNSOLVABLE_RULES[] = {
    {run_double_recursion_then_solve, "not linear"},
    {run_cycle_then_solve, "not linear"},
    {run_iterative_random_edge, "instead of a loop"},
    {run_self_call, "recurses with the same arguments"},
};

START_TEST(test_unsolvable_recursion_is_rejected)
{
    pdist_rule rule;
    const pdist_analysis analysis = create_custom_analysis(&rule, UNSOLVABLE_RULES[_i].body);
    REQUIRE(!pdist_analyse_stats(&analysis, &last_error));
    REQUIRE_INT(last_error.kind, ==, PDIST_ERROR_RULE);
    REQUIRE_CONTAINS(last_error.message, UNSOLVABLE_RULES[_i].reason);
}
END_TEST

/* Every terminating run has a solution with a verified certificate. */
START_TEST(test_every_rule_is_correct_without_perturbation)
{
    random_state_t random = {162};
    for (uint32_t trial = 0; trial < 30; trial++) {
        const pdist_program *program = generate_program(SHAPE_ANY, 4, 3, &random);
        for (size_t k = 0; get_dictionary_rule(k); k++) {
            pdist_analysis analysis =
                create_analysis_with_ties(program, get_dictionary_rule(k)->name,
                                          trial % 2 ? PDIST_TIES_LEAST : PDIST_TIES_RANDOM);
            analysis.seed = trial;
            pdist_result *result = require_result(pdist_analyse_run(&analysis, &last_error));
            REQUIRE(pdist_result_answer(result) || pdist_result_cycle(result));
            pdist_result_free(result);
        }
    }
}
END_TEST

START_TEST(test_tie_mode_is_irrelevant_without_ties)
{
    random_state_t random = {163};
    const pdist_program *program = generate_program(SHAPE_GENERIC, 4, 4, &random);
    for (size_t k = 0; k < 7; k++) {
        const pdist_analysis default_ties =
            create_test_analysis(program, get_dictionary_rule(k)->name);
        const pdist_analysis random_ties =
            create_analysis_with_ties(program, get_dictionary_rule(k)->name, PDIST_TIES_RANDOM);
        REQUIRE_SAME_DISTRIBUTION(&default_ties, &random_ties);
    }
}
END_TEST

/* The expected result comes from Szabo and Welzl's condition on each pair of vertices. */
START_TEST(test_cyclic_cube_validation_detects_unique_sinks)
{
    random_state_t random = {164};
    size_t status_counts[3] = {0};
    for (uint32_t trial = 0; trial < 300; trial++) {
        cube_t *cube = family_generate_morris(5, &last_error);
        const uint32_t v = (uint32_t)random_generate_below(&random, 32),
                       bit = 1U << random_generate_below(&random, 5);
        cube->outgoing[v] ^= trial ? bit : 0;
        cube->outgoing[v ^ bit] ^= trial ? bit : 0;
        bool is_unique = true;
        for (uint32_t k = 0; k < 32 * 32; k++)
            is_unique &= k / 32 == k % 32 ||
                         (k / 32 ^ k % 32) & (cube->outgoing[k / 32] ^ cube->outgoing[k % 32]);
        cube_validation_result_t validation;
        REQUIRE(cube_validate(&validation, cube, &last_error));
        REQUIRE_INT(validation.sink_status == CUBE_UNIQUE_SINKS, ==, is_unique);
        const uint32_t face = validation.corners[0] ^ validation.corners[1];
        uint32_t sink_count = 0;
        for (uint32_t u = 0; u < 32; u++)
            sink_count += !((u ^ validation.corners[0]) & ~face) && !(cube->outgoing[u] & face);
        REQUIRE_UINT(sink_count, ==,
                     is_unique                                ? 1
                     : validation.sink_status == CUBE_NO_SINK ? 0
                                                              : 2);
        status_counts[validation.sink_status]++;
        free(cube);
    }
    for (size_t k = 0; k < COUNT_OF(status_counts); k++)
        REQUIRE_UINT(status_counts[k], >, 0);
}
END_TEST

void add_cycle_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_random_edge_on_morris_matches_markov_chain, 0, 3);
    tcase_add_test(tests, test_unperturbed_ties_match_markov_chain);
    tcase_add_test(tests, test_idle_columns_preserve_moments);
    tcase_add_loop_test(tests, test_top_sequences_approximate_mean, 0, 2);
    tcase_add_test(tests, test_nontermination_probability_matches_cycling_orders);
    tcase_add_test(tests, test_run_stops_in_closed_class);
    tcase_add_test(tests, test_cycle_allows_non_tail_calls);
    tcase_add_loop_test(tests, test_unsolvable_recursion_is_rejected, 0,
                        COUNT_OF(UNSOLVABLE_RULES));
    tcase_add_test(tests, test_every_rule_is_correct_without_perturbation);
    tcase_add_test(tests, test_tie_mode_is_irrelevant_without_ties);
    tcase_add_test(tests, test_cyclic_cube_validation_detects_unique_sinks);
}
