#include "search/search.h"

#include "base/parallel.h"
#include "polytope/oriented_program.h"
#include "search/scorer.h"

static bool enumerate_cubes(search_t *search)
{
    search_plan_t *plan = &search->plan;
    if (plan->row_count != plan->column_count || plan->column_count < 1 ||
        plan->column_count > MAX_ENUMERATED_CUBE_DIMENSION)
        return FAIL(&search->context.error, PDIST_ERROR_INPUT,
                    "invalid size %ux%u for the family 'uso': expected NxN with 1 <= N <= %d",
                    plan->row_count, plan->column_count, MAX_ENUMERATED_CUBE_DIMENSION);
    bool is_symmetric = true;
    for (size_t k = 0; k < plan->rule_count; k++)
        is_symmetric &= (plan->rules[k].rule->flags & PDIST_RULE_SYMMETRIC) != 0;
    bool ok =
        cube_orientations_enumerate(&search->cubes, &search->arena, plan->column_count,
                                    (orientation_filter_t){is_symmetric, plan->only_holt_klee});
    plan->candidate_count = (uint64_t)search->cubes.packed.count << plan->column_count;
    return ok;
}

static bool check_rules(search_t *search)
{
    scorer_t scorer;
    scorer_init(&scorer, search);
    bool ok = scorer_load_placeholder(&scorer);
    for (size_t k = 0; ok && k < search->plan.rule_count; k++)
        ok = analysis_validate(
            &(pdist_analysis){.program = &scorer.program, .rule_config = search->plan.rules[k]},
            &scorer.context.error);
    scorer_clear(&scorer);
    return context_finish(&scorer.context, &search->context.error);
}

bool search_can_anneal(const search_plan_t *plan, pdist_error *error)
{
    if (plan->goal != GOAL_MEAN || plan->counted_event != PDIST_EVENT_PIVOT)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "annealing requires the goal 'mean' and the count 'pivots'");
    const char *unsupported_reason = oriented_program_get_unsupported_reason(plan->rules);
    if (unsupported_reason)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "annealing evaluates oriented polytopes, but rule %s %s",
                    plan->rules->rule->name, unsupported_reason);
    return (plan->row_count > 0 && plan->column_count > 0 &&
            sphere_supports_size(plan->row_count, plan->column_count)) ||
           FAIL(error, PDIST_ERROR_INPUT,
                "invalid size %ux%u for annealing: expected 1 to %d columns, at most %d variables, "
                "and at most %d vertices in any polytope of that size",
                plan->row_count, plan->column_count, SPHERE_MAX_DIMENSION, SPHERE_MAX_FACETS,
                SPHERE_MAX_VERTICES);
}

bool search_init(search_t *search, const search_plan_t *plan, budget_t *budget)
{
    *search = (search_t){.plan = *plan};
    context_init(&search->context, budget);
    arena_init(&search->arena, &search->context);
    if (!top_list_init_all(search->top_lists, &search->context.error))
        return false;
    search->plan.thread_count = parallel_resolve_thread_count(plan->thread_count);
    if (plan->row_count > SEARCH_MAX_DIMENSION || plan->column_count > SEARCH_MAX_DIMENSION)
        return FAIL(&search->context.error, PDIST_ERROR_INPUT,
                    "invalid size %ux%u for a search: expected at most %d rows and %d columns",
                    plan->row_count, plan->column_count, SEARCH_MAX_DIMENSION,
                    SEARCH_MAX_DIMENSION);
    if (plan->use_annealing && !search_can_anneal(plan, &search->context.error))
        return false;
    fingerprint_key_init(&search->fingerprint_key, 1, plan->seed);
    search->names =
        names_create_numbered(plan->row_count + plan->column_count, &search->context.error);
    return search->names && (!plan->use_cubes || enumerate_cubes(search)) && check_rules(search);
}

void search_clear(search_t *search)
{
    names_free(search->names);
    top_list_clear_all(search->top_lists);
    arena_clear(&search->arena);
}
