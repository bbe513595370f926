/* Tests the fast upper bounds that prune the enumeration of orientations against the exact
 * engine. */
#include "../polytope/orientations.h"

#include "base/numbers/rationals.h"
#include "bounds/enumeration/fast_bound.h"

/* Runs a rule whose probabilities need no rounding, so no other error compensates for a sum that is
 * rounded down. Two consecutive choices give a mean with more fractional bits than a bound has. */
static pdist_basis run_biased_edge(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    static const uint64_t weights[] = {(1 << 20) - 1, 1};
    if (pdist_is_terminal(run, d, fixed))
        return d;
    const pdist_set improving = pdist_improving_columns(run, d, fixed);
    pdist_var e = pdist_set_next(improving, 0);
    if (pdist_set_size(improving) > 1 && pdist_choose_weighted(run, weights, 2))
        e = pdist_set_next(improving, e + 1);
    return pdist_call(run, pdist_pivot(run, d, e), fixed);
}

/* Runs a variant of MSW in which a call depends on the edges that leave its face. */
static pdist_basis run_facet_by_parity(pdist_run *run, pdist_basis d, pdist_set fixed)
{
    if (pdist_is_terminal(run, d, fixed))
        return d;
    const pdist_set open = pdist_open_columns(run, d, fixed);
    const bool is_odd = pdist_set_size(pdist_improving_columns(run, d, pdist_empty_set(run))) % 2;
    const pdist_var e = is_odd ? pdist_choose(run, open) : pdist_set_next(open, 0);
    d = pdist_call(run, d, pdist_set_with(fixed, e));
    return pdist_is_terminal(run, d, fixed) ? d : pdist_call(run, pdist_pivot(run, d, e), fixed);
}

static const pdist_rule CUSTOM_RULES[] = {
    {PDIST_RULE_VERSION, 0, "lopsided-edge", "", run_biased_edge},
    {PDIST_RULE_VERSION, 0, "facet-by-parity", "", run_facet_by_parity},
};

static const char *const BUILTIN_RULES[] = {"msw", "kalai", "random-edge"};

static void require_tight_upper_bound(fixed_point_mean_t bound, mpq_srcptr exact)
{
    mpq_t value;
    mpq_init(value);
    mpq_set_ui(value, bound, 1);
    mpq_div_2exp(value, value, PROBABILITY_BITS);
    REQUIRE_RATIONAL(value, >=, exact);
    mpq_sub(value, value, exact);
    mpq_mul_2exp(value, value, 16);
    REQUIRE_INT(mpq_cmp_ui(value, 1, 1), <, 0);
    mpq_clear(value);
}

/* Checks random orientations of one sphere. As in an enumeration, they share one recording of the
 * rule's calls. */
static void check_sphere(test_spheres_t *spheres, uint32_t sphere_index, const pdist_rule *rule)
{
    random_state_t random = {520};
    orientation_list_t list;
    orientation_list_init(&list, spheres, sphere_index);
    oriented_program_t oriented;
    REQUIRE(oriented_program_init(&oriented, &list.sphere, sphere_count_facets(&list.sphere),
                                  (rule_config_t){.rule = rule}, &last_error));
    fast_bound_t fast_bound;
    REQUIRE(fast_bound_init(&fast_bound, &oriented, &spheres->arena));
    mpq_t *means = rationals_new(list.sphere.vertex_count, &last_error);
    for (uint32_t trial = 0; trial < 40; trial++) {
        const test_orientation_t orientation =
            orientation_list_get(&list, random_generate_below(&random, list.count));
        REQUIRE(oriented_program_compute_all_means(means, &oriented, orientation.outgoing,
                                                   &spheres->test_context.context));
        for (uint32_t position = 0; position < list.sphere.vertex_count; position++) {
            const uint32_t v = orientation.order[position];
            fast_bound_add_vertex(&fast_bound, v, orientation.outgoing[v]);
            const fixed_point_mean_t bound = fast_bound_evaluate_vertex(&fast_bound, v);
            REQUIRE(!fast_bound.is_unsupported);
            require_tight_upper_bound(bound, means[v]);
            require_tight_upper_bound(fast_bound_round_up(means[v]), means[v]);
        }
    }
    rationals_free(means, list.sphere.vertex_count);
    oriented_program_clear(&oriented);
}

START_TEST(test_fast_bound_is_at_least_exact_mean)
{
    const size_t index = (size_t)_i;
    const pdist_rule *rule = index < COUNT_OF(BUILTIN_RULES)
                                 ? pdist_rule_find(BUILTIN_RULES[index])
                                 : &CUSTOM_RULES[index - COUNT_OF(BUILTIN_RULES)];
    for (uint32_t dimension = 3; dimension <= 4; dimension++) {
        test_spheres_t spheres;
        test_spheres_init(&spheres, dimension, 7);
        for (uint32_t i = 0; i < sphere_list_get_count(&spheres.list); i++)
            check_sphere(&spheres, i, rule);
        arena_clear(&spheres.arena);
    }
}
END_TEST

void add_fast_bound_tests(TCase *tests)
{
    tcase_add_loop_test(tests, test_fast_bound_is_at_least_exact_mean, 0,
                        COUNT_OF(BUILTIN_RULES) + COUNT_OF(CUSTOM_RULES));
}
