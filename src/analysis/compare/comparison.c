#include "analysis/compare/comparison.h"

#include "analysis/compare/equivalence.h"
#include "analysis/compare/tabulation.h"
#include "base/parallel.h"

#include <stdlib.h>

static void open_rule(void *user_data, size_t index)
{
    const comparison_task_t *task = user_data;
    compared_rule_t *rule = &task->rules[index];
    task->group.analyses[index].counted_event = PDIST_EVENT_PIVOT;
    task->group.analyses[index].thread_count =
        parallel_get_threads_per_task(task->thread_count, task->comparison->rule_count);
    rule->has_start = workspace_open(&rule->workspace, &task->group.analyses[index]);
    rule->proof_representative = index;
}

/* Computes what follows the verdict. The sampled distance is first, because its step limit does not
 * depend on the size of the program. Returns false on an error. */
static bool compute_statistics(comparison_task_t *task)
{
    return tabulation_estimate_distance(task) &&
           (task->plan.options.verdict_only ||
            (equivalence_find_complete_witnesses(task) && tabulation_compute_means(task) &&
             tabulation_find_top_sequences(task)));
}

static bool run_comparison(comparison_task_t *task, pdist_error *error)
{
    task->thread_count = analysis_get_thread_count(task->group.analyses);
    context_init(&task->context, task->group.analyses->shared_budget);
    if (comparison_task_visit_rules(task, open_rule) && equivalence_compute_verdict(task) &&
        compute_statistics(task))
        comparison_task_visit_pairs(task, tabulation_bound_distance);
    arena_detach(&task->comparison->table.store.arena);
    comparison_task_complete_results(task, task->plan.options.verdict_only);
    bool ok = context_finish(&task->context, error);
    /* in reverse, so that the first error is reported */
    for (size_t i = task->comparison->rule_count; i-- > 0;)
        ok &= workspace_close(&task->rules[i].workspace, error);
    return ok;
}

comparison_plan_t comparison_make_plan(pdist_compare_options options)
{
    return (comparison_plan_t){.options = options,
                               .enumeration_step_limit = DEFAULT_ENUMERATION_STEP_LIMIT};
}

bool comparison_compute(pdist_comparison **comparison, const pdist_analysis *const *analyses,
                        size_t analysis_count, comparison_plan_t plan, pdist_error *error)
{
    *comparison = NULL;
    if (analysis_count < 2)
        return FAIL(error, PDIST_ERROR_INPUT, "invalid analysis_count %zu: expected at least 2",
                    analysis_count);
    comparison_task_t task = {
        .comparison = *comparison = verdict_new(analysis_count, error),
        .rules = allocate_zeroed(analysis_count, sizeof(compared_rule_t), error),
        .sequence_lists = allocate_zeroed(analysis_count, sizeof(sequence_list_t), error),
        .plan = plan};
    const bool ok = task.comparison && task.rules && task.sequence_lists &&
                    analysis_group_init(&task.group, analyses, analysis_count, error) &&
                    run_comparison(&task, error);
    analysis_group_clear(&task.group);
    free(task.rules);
    free(task.sequence_lists);
    return ok;
}

pdist_comparison *pdist_compare_with_options(const pdist_analysis *const *analyses,
                                             size_t analysis_count,
                                             const pdist_compare_options *options,
                                             pdist_error *error)
{
    pdist_comparison *comparison;
    if (comparison_compute(&comparison, analyses, analysis_count, comparison_make_plan(*options),
                           error))
        return comparison;
    pdist_comparison_free(comparison);
    return NULL;
}

pdist_comparison *pdist_compare(const pdist_analysis *const *analyses, size_t analysis_count,
                                pdist_error *error)
{
    return pdist_compare_with_options(analyses, analysis_count, &(pdist_compare_options){0}, error);
}

pdist_comparison *pdist_compare_most_probable(const pdist_analysis *const *analyses,
                                              size_t analysis_count, size_t sequence_count,
                                              pdist_error *error)
{
    const pdist_compare_options options = {.most_probable_count = sequence_count};
    return pdist_compare_with_options(analyses, analysis_count, &options, error);
}
