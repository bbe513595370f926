#include "bounds/beta/candidates.h"

#include "base/numbers/bits.h"
#include "bounds/beta/attempts.h"
#include "bounds/beta/products.h"
#include "bounds/beta/realize.h"
#include "polytope/oriented_program.h"
#include "polytope/vertex_bound.h"
#include "search/anneal.h"
#include "search/approximate_few_rows.h"
#include "search/families/programs.h"
#include "search/rounding.h"
#include "search/search.h"
#include "search/triangulations.h"

#include <stdlib.h>

enum {
    MAX_SIMPLEX_DIMENSION = 12,
    MAX_CUBE_DIMENSION = 9,
    RUNS_PER_LENGTH = 4, /* annealing runs of each length */
    LENGTH_PER_TRY = 3,
    MIN_MANY_ROW_COUNT = 7,     /* from here on, 4 columns are annealed incrementally */
    MAX_REPLICA_ROW_COUNT = 10, /* with more rows, the quadratic family exceeds annealing */
    MAX_PRISM_PARAMETER = 40,
    /* the largest vertex count at which a search is scored by the exact engine */
    MAX_ENGINE_VERTICES = 42,
    MAX_SLOW_PATH_VERTICES =
        14, /* replaces `MAX_ENGINE_VERTICES` for a rule without the fast path */
    POLYTOPE_STEPS_PER_ROW = 8000,
    POLYTOPE_MAX_COST = 16000000, /* limit on steps times rows */
    MIN_REALIZATION_STEPS = 400,  /* per orientation */
    MAX_STEPS_PER_ROUND = 200000  /* per try, summed over all orientations */
};

static void submit_and_free_dictionary(lower_bound_t *bound, dictionary_t *dictionary)
{
    lower_bound_submit_dictionary(bound, dictionary, WITNESS_FAMILY);
    dictionary_free(dictionary);
}

/* Submits the cube twice: starting at the source, and at the vertex opposite the optimum. */
static void submit_klee_minty_cube(lower_bound_t *bound, uint32_t n)
{
    submit_and_free_dictionary(bound, family_generate_klee_minty(n, &bound->context->error));
    submit_and_free_dictionary(bound, family_generate_far_klee_minty(n, &bound->context->error));
}

static bool has_quadratic_family(const lower_bound_t *bound)
{
    return bound->parameters->l >= 4 && bound->products &&
           approximate_few_rows_supports_rule(&bound->parameters->choice);
}

/* Submits the quadratic family with `row_count` rows, unless it is already a factor. */
static void submit_quadratic_program(lower_bound_t *bound, uint32_t row_count)
{
    if (row_count >= QUADRATIC_MIN_ROW_COUNT &&
        product_table_mark_quadratic(bound->products, row_count))
        submit_and_free_dictionary(bound,
                                   family_generate_quadratic(row_count, &bound->context->error));
}

/* Submits the quadratic family in two sizes: with all rows, and with the rows that a cube on the
 * other columns leaves. Both means are convex in the size, so other splits gain little. */
static void submit_quadratic_programs(lower_bound_t *bound)
{
    const uint32_t m = beta_parameters_get_unrestricted_row_count(bound->parameters),
                   n = bound->parameters->l;
    if (!has_quadratic_family(bound) || m <= n) /* a cube on all rows has a larger mean */
        return;
    submit_quadratic_program(bound, m);
    submit_quadratic_program(bound, m - (n - 4));
}

void candidates_submit_families(lower_bound_t *bound)
{
    const uint32_t m = beta_parameters_get_row_count(bound->parameters), n = bound->parameters->l;
    pdist_error *error = &bound->context->error;
    if (m == 0 || n == 0) {
        submit_and_free_dictionary(bound, dictionary_new(0, 0, error));
        return;
    }
    submit_and_free_dictionary(
        bound, family_generate_simplex((uint32_t)min_u64(n, MAX_SIMPLEX_DIMENSION), error));
    submit_and_free_dictionary(bound, family_generate_polygon(m, error));
    submit_klee_minty_cube(bound, (uint32_t)min_u64(min_u64(m, n), MAX_CUBE_DIMENSION));
    submit_quadratic_programs(bound);
}

typedef struct {
    const sphere_list_t *spheres;
    const oriented_start_t *entries;
} target_list_t;

static candidate_t generate_realization(const attempt_plan_t *task, size_t index,
                                        random_state_t *random, context_t *context)
{
    const target_list_t *targets = task->user_data;
    const oriented_start_t *target = &targets->entries[index];
    dual_sphere_t sphere;
    sphere_list_get_sphere(&sphere, targets->spheres, target->sphere_index);
    float_program_t program;
    return (candidate_t){
        .dictionary =
            realize_orientation(&program, &sphere, target, task->step_count, random, context)
                ? rounding_create_small_dictionary(&program, true, random, context)
                : NULL};
}

/* Each round doubles the step count for every orientation that would still improve `bound`. */
void candidates_submit_realization(lower_bound_t *bound,
                                   const orientation_enumeration_t *enumeration, size_t first_index,
                                   witness_search_settings_t settings)
{
    const top_k_list_t *worst = &enumeration->statistics.worst[ORIENTATIONS_HOLT_KLEE];
    const target_list_t targets = {&enumeration->spheres, top_k_list_get_item(worst, first_index)};
    attempt_plan_t task = {.generate = generate_realization,
                           .user_data = &targets,
                           .method = WITNESS_REALIZED,
                           .stop_at_first_success = true};
    for (task.step_count = MIN_REALIZATION_STEPS; !context_has_error(bound->context);
         task.step_count *= 2) {
        size_t count = 0;
        while (first_index + count < worst->count &&
               !lower_bound_is_at_least(bound, worst->scores[first_index + count]))
            count++;
        if (count == 0 || count * task.step_count > settings.try_count * MAX_STEPS_PER_ROUND)
            break;
        task.seed = random_create_stream(settings.seed, task.step_count).counter;
        attempts_run_and_submit(bound, &task, count);
    }
}

/* Returns the step multiplier of run `index`: 1, 1, 1, 1, 2, 2, 2, 2, 4, ... A larger `try_count`
 * only appends runs, so it never lowers the bound. */
static uint64_t get_run_length(size_t index)
{
    return bits_make_mask((uint32_t)(index / RUNS_PER_LENGTH));
}

static size_t get_run_count(witness_search_settings_t settings)
{
    size_t count = 0;
    for (uint64_t total_length = 1; total_length <= LENGTH_PER_TRY * settings.try_count;
         total_length += get_run_length(++count))
        continue;
    return count;
}

static candidate_t generate_annealed_candidate(const attempt_plan_t *task, size_t index,
                                               random_state_t *random, context_t *context)
{
    annealing_plan_t plan = *(const annealing_plan_t *)task->user_data;
    if ((plan.is_approximate && !plan.has_few_rows && !plan.has_many_rows) ||
        task->method == WITNESS_POLYTOPE)
        plan.step_count *= get_run_length(index);
    if (task->method == WITNESS_POLYTOPE)
        return (candidate_t){.polytope = triangulations_anneal_polytope(&plan, random, context)};
    return (candidate_t){.dictionary = anneal_program(&plan, random, context)};
}

static void submit_annealing_runs(lower_bound_t *bound, annealing_plan_t plan,
                                  witness_method_t method, uint64_t seed, size_t run_count)
{
    plan.max_improving_count =
        beta_parameters_admits_start(bound->parameters, plan.row_count, plan.column_count)
            ? plan.column_count
            : 1;
    attempts_run_and_submit(
        bound, &(attempt_plan_t){generate_annealed_candidate, &plan, method, .seed = seed},
        run_count);
}

/* Returns a plan of the cell's size, reduced until it has at most `max_vertex_count` vertices. */
static annealing_plan_t create_plan_within_limit(const beta_parameters_t *parameters,
                                                 uint32_t max_vertex_count)
{
    annealing_plan_t plan = {parameters->choice,
                             .row_count = beta_parameters_get_row_count(parameters),
                             .column_count = parameters->l};
    while (!sphere_supports_size(plan.row_count, plan.column_count) ||
           vertex_bound_count_vertices(plan.row_count, plan.column_count) > max_vertex_count)
        --*(plan.row_count > plan.column_count ? &plan.row_count : &plan.column_count);
    return plan;
}

/* Returns whether a search with `plan` is likely to improve `bound`. At a reduced size with more
 * than 3 columns, means are usually below a third of the vertex count. */
static bool should_search_size(const lower_bound_t *bound, const annealing_plan_t *plan)
{
    const bool is_full_size = plan->row_count == beta_parameters_get_row_count(bound->parameters) &&
                              plan->column_count == bound->parameters->l;
    if (plan->has_many_rows && plan->row_count > MAX_REPLICA_ROW_COUNT &&
        has_quadratic_family(bound))
        return false;
    return plan->row_count > 0 &&
           (is_full_size ||
            mpq_cmp_ui(bound->dictionary_witness->mean,
                       vertex_bound_count_vertices(plan->row_count, plan->column_count),
                       plan->column_count <= 3 ? 1 : 3) < 0);
}

static void search_by_exact_annealing(lower_bound_t *bound, witness_search_settings_t settings)
{
    const bool has_fast_path =
        enumeration_has_fast_path(&bound->parameters->choice, bound->context);
    annealing_plan_t plan = create_plan_within_limit(
        bound->parameters, has_fast_path ? MAX_ENGINE_VERTICES : MAX_SLOW_PATH_VERTICES);
    plan.step_count = settings.try_count * (has_fast_path ? 25000 : 1000) /
                      vertex_bound_count_vertices(plan.row_count, plan.column_count);
    if (should_search_size(bound, &plan))
        submit_annealing_runs(bound, plan, WITNESS_ANNEALED, settings.seed, RUNS_PER_LENGTH);
}

/* Returns the plan for annealing with approximate means. For up to 3 columns the size is limited,
 * because polygons and oriented polytopes give better bounds at large sizes. */
static annealing_plan_t create_approximate_plan(const beta_parameters_t *parameters)
{
    annealing_plan_t plan = create_plan_within_limit(
        parameters, parameters->l <= 3 ? MAX_ENGINE_VERTICES : SPHERE_MAX_VERTICES);
    const uint32_t step_cost =
        vertex_bound_count_vertices(plan.row_count, plan.column_count) *
        ((plan.column_count << plan.column_count) / 2 + 2 * plan.row_count * plan.column_count);
    plan.is_approximate = true;
    plan.step_count = (uint64_t)fmin(8000, 1.3e6 / sqrt(step_cost + 1));
    plan.has_many_rows = parameters->l == 4 && plan.row_count >= MIN_MANY_ROW_COUNT;
    plan.use_replica_exchange = plan.has_many_rows && plan.row_count <= MAX_REPLICA_ROW_COUNT;
    if (plan.has_many_rows)
        plan.step_count =
            (plan.use_replica_exchange ? 50000000 / plan.row_count : 4000000) / plan.row_count;
    return plan;
}

/* Returns the plan for one block of a product of programs with few rows. `has_few_rows` is false
 * if such a block is narrow enough for `create_approximate_plan`. */
static annealing_plan_t create_few_rows_plan(const beta_parameters_t *parameters)
{
    const uint32_t row_count = beta_parameters_get_unrestricted_row_count(parameters);
    annealing_plan_t plan = {parameters->choice, .row_count = (uint32_t)min_u64(
                                                     row_count, APPROXIMATE_FEW_ROWS_MAX_ROWS)};
    if (row_count < 2 || !approximate_few_rows_supports_rule(&parameters->choice))
        return (annealing_plan_t){0};
    plan.column_count = parameters->l / (row_count / plan.row_count);
    if (plan.column_count <= SPHERE_MAX_DIMENSION)
        return (annealing_plan_t){0};
    while (vertex_bound_count_vertices(plan.row_count, plan.column_count) > SPHERE_MAX_VERTICES)
        plan.column_count--;
    const uint64_t vertex_count = vertex_bound_count_vertices(plan.row_count, plan.column_count);
    plan.has_few_rows = true;
    plan.step_count =
        min_u64(40000, (plan.row_count == 2 ? 8000000 : 800000000 / vertex_count) / vertex_count);
    return plan;
}

bool candidates_is_same_search(const beta_parameters_t *a, const beta_parameters_t *b)
{
    const annealing_plan_t first = create_approximate_plan(a), second = create_approximate_plan(b);
    const annealing_plan_t first_wide = create_few_rows_plan(a),
                           second_wide = create_few_rows_plan(b);
    return approximate_means_supports_rule(&a->choice) &&
           first_wide.row_count == second_wide.row_count &&
           first_wide.column_count == second_wide.column_count &&
           first.has_many_rows == second.has_many_rows && first.row_count == second.row_count &&
           first.column_count == second.column_count &&
           beta_parameters_admits_start(a, first.row_count, first.column_count) ==
               beta_parameters_admits_start(b, first.row_count, first.column_count);
}

void candidates_search_polytopes(lower_bound_t *bound, witness_search_settings_t settings)
{
    const beta_parameters_t *parameters = bound->parameters;
    annealing_plan_t plan = {parameters->choice, beta_parameters_get_row_count(parameters), 3,
                             .is_approximate =
                                 approximate_means_supports_rule(&parameters->choice)};
    if (context_has_error(bound->context) || plan.row_count == 0 ||
        !lower_bound_accepts_polytopes(parameters))
        return;
    if (plan.is_approximate) {
        plan.step_count =
            min_u64(POLYTOPE_STEPS_PER_ROW * plan.row_count, POLYTOPE_MAX_COST / plan.row_count);
    } else {
        const bool has_fast_path = enumeration_has_fast_path(&parameters->choice, bound->context);
        plan.row_count = (uint32_t)min_u64(
            plan.row_count, (has_fast_path ? MAX_ENGINE_VERTICES : MAX_SLOW_PATH_VERTICES) / 2 - 1);
        plan.step_count = (uint64_t)plan.row_count * (has_fast_path ? 200 : 10);
    }
    if (mpq_cmp_ui(bound->dictionary_witness->mean,
                   vertex_bound_count_vertices(plan.row_count, 3) - 1, 1) < 0)
        submit_annealing_runs(bound, plan, WITNESS_POLYTOPE, settings.seed,
                              get_run_count(settings));
    for (uint32_t a = 2; plan.is_approximate && a < plan.row_count && a <= MAX_PRISM_PARAMETER;
         a++) {
        polytope_t *prism = family_generate_prism(plan.row_count, a, &bound->context->error);
        lower_bound_submit_polytope(bound, prism);
        free(prism);
    }
}

/* Runs random search with hill climbing, for rules that depend on more than the oriented
 * polytope. */
static void search_by_hill_climbing(lower_bound_t *bound, witness_search_settings_t settings)
{
    const beta_parameters_t *parameters = bound->parameters;
    const bool is_simplex = !(parameters->choice.rule->flags & PDIST_RULE_ANY_BASIS);
    search_plan_t plan = {.rules = {parameters->choice},
                          .rule_count = 1,
                          .goal = GOAL_MEAN,
                          .row_count = beta_parameters_get_row_count(parameters),
                          .column_count = parameters->l,
                          .entry_range = 9,
                          .seed = settings.seed,
                          .candidate_count = settings.try_count * (is_simplex ? 2000 : 100),
                          .thread_count = parameters->thread_count};
    beta_parameters_t reduced_parameters = *parameters;
    reduced_parameters.k -=
        !beta_parameters_admits_start(parameters, plan.row_count, plan.column_count);
    const annealing_plan_t size_plan =
        create_plan_within_limit(&reduced_parameters, is_simplex ? MAX_ENGINE_VERTICES : 8);
    if (size_plan.row_count == 0 ||
        ((size_plan.row_count < beta_parameters_get_row_count(&reduced_parameters) ||
          size_plan.column_count < plan.column_count) &&
         !should_search_size(bound, &size_plan)))
        return;
    plan.row_count = size_plan.row_count;
    plan.column_count = size_plan.column_count;
    search_t search;
    pdist_program *program = search_init(&search, &plan, bound->context->budget) &&
                                     search_scan_candidates(&search, 0, 1) &&
                                     search.top_lists->count
                                 ? search_refine_best(&search)
                                 : NULL;
    if (context_finish(&search.context, &bound->context->error) && program)
        lower_bound_submit_dictionary(bound, program->dictionary, WITNESS_CLIMBED);
    pdist_program_free(program);
    search_clear(&search);
}

void candidates_search_programs(lower_bound_t *bound, witness_search_settings_t settings,
                                bool has_enumeration)
{
    const beta_parameters_t *parameters = bound->parameters;
    const annealing_plan_t approximate_plan = create_approximate_plan(parameters);
    if (context_has_error(bound->context) || beta_parameters_get_row_count(parameters) == 0 ||
        parameters->l == 0)
        return;
    if (oriented_program_get_unsupported_reason(&parameters->choice))
        search_by_hill_climbing(bound, settings);
    else if (has_enumeration || !approximate_means_supports_rule(&parameters->choice))
        search_by_exact_annealing(bound, settings);
    else if (should_search_size(bound, &approximate_plan))
        submit_annealing_runs(bound, approximate_plan, WITNESS_ANNEALED, settings.seed,
                              approximate_plan.has_many_rows ? settings.try_count
                                                             : get_run_count(settings));
    const annealing_plan_t few_rows_plan = create_few_rows_plan(parameters);
    if (few_rows_plan.has_few_rows)
        submit_annealing_runs(bound, few_rows_plan, WITNESS_ANNEALED, settings.seed,
                              settings.try_count);
}
