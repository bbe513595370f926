#include "analysis/compare/tabulation.h"

#include "analysis/compare/top_table.h"
#include "analysis/mean/mean.h"
#include "analysis/result.h"
#include "base/numbers/bits.h"

#include <stdlib.h>

static size_t get_reserved_bytes(const comparison_task_t *task)
{
    size_t bytes = 0;
    for (size_t i = 0; i < task->comparison->rule_count; i++)
        bytes += task->rules[i].workspace.context.reserved_bytes;
    return bytes;
}

static void compute_mean(void *user_data, size_t index)
{
    const comparison_task_t *task = user_data;
    workspace_t *workspace = &task->rules[index].workspace;
    pdist_result *result = task->comparison->results[index];
    if (task->rules[index].has_start && !result->has_mean)
        result->has_mean = mean_compute_from_starts(&result->mean, 1, workspace);
}

bool tabulation_compute_means(comparison_task_t *task)
{
    return comparison_task_visit_rules(task, compute_mean);
}

static resource_limits_t get_rule_limits(const comparison_task_t *task, size_t rule_index,
                                         uint64_t step_limit)
{
    return resource_limits_split(&task->rules[rule_index].workspace.context, step_limit,
                                 task->baseline_bytes, task->comparison->rule_count);
}

static void try_enumerate_sequences(void *user_data, size_t index)
{
    const comparison_task_t *task = user_data;
    workspace_t *workspace = &task->rules[index].workspace;
    sequence_list_t *sequence_list = &task->sequence_lists[index];
    pdist_result *result = task->comparison->results[index];
    if (!task->rules[index].has_start)
        return;
    const uint64_t step_limit =
        task->has_notified_verdict
            ? stats_scale_step_limit(workspace, task->plan.enumeration_step_limit)
            : task->plan.enumeration_step_limit;
    const measure_state_t state =
        sequence_list_enumerate(sequence_list, workspace, get_rule_limits(task, index, step_limit));
    if (context_has_error(&workspace->context))
        return;
    result_set_enumeration_outcome(result, state);
    if (sequence_list->probabilities && !task->plan.options.verdict_only)
        result_set_stats(result, sequence_list_compute_stats(sequence_list, workspace));
}

static bool can_build_table(const comparison_task_t *task)
{
    size_t enumerated_count = 0, max_bytes = task->context.budget->max_bytes;
    for (size_t i = 0; i < task->comparison->rule_count; i++) {
        if (task->rules[i].has_start && !task->sequence_lists[i].probabilities)
            return false;
        enumerated_count += task->rules[i].has_start;
    }
    return enumerated_count > 1 &&
           (!max_bytes ||
            get_reserved_bytes(task) + joint_table_estimate_bytes(task->sequence_lists,
                                                                  task->comparison->rule_count) <=
                max_bytes);
}

bool tabulation_enumerate_sequences(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    task->baseline_bytes = get_reserved_bytes(task);
    if (comparison_task_visit_rules(task, try_enumerate_sequences) && can_build_table(task))
        comparison->is_enumerated = joint_table_build(&comparison->table, task->sequence_lists,
                                                      comparison->rule_count, &task->context);
    for (size_t i = 0; i < comparison->rule_count; i++)
        arena_clear(&task->sequence_lists[i].store.arena);
    return comparison_task_is_ok(task);
}

void tabulation_bound_distance(comparison_task_t *task, size_t a, size_t b)
{
    if (comparison_task_is_representative(task, a) && comparison_task_is_representative(task, b))
        verdict_bound_distance(task->comparison, a, b);
}

bool tabulation_estimate_distance(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    if (comparison_task_count_starts(task) < 2 ||
        !(task->plan.options.sample_count ||
          (!task->plan.options.verdict_only && !comparison->is_enumerated &&
           comparison->verdict == PDIST_DIFFERENT)))
        return true;
    size_t a = 0, b = 0;
    while (!task->rules[a].has_start)
        a++;
    for (size_t k = comparison->rule_count; --k > a;)
        if (task->rules[k].has_start && (!b || comparison_task_is_representative(task, k) ||
                                         !comparison_task_is_representative(task, b)))
            b = k;
    const workspace_pair_t pair = comparison_task_get_pair(task, a, b);
    comparison->sampled_distance = distance_estimate_by_sampling(
        pair.items, task->plan.options.sample_count, task->thread_count);
    comparison->sampled_distance.rules[0] = a;
    comparison->sampled_distance.rules[1] = b;
    return comparison_task_is_ok(task);
}

static void try_compute_lengths(void *user_data, size_t index)
{
    const comparison_task_t *task = user_data;
    pdist_result *result = task->comparison->results[index];
    measure_state_t state;
    if (task->rules[index].has_start && !result->stats && result->outcome == PDIST_TOO_MANY)
        result_set_stats(
            result,
            stats_compute_lengths(&state, &task->rules[index].workspace,
                                  get_rule_limits(task, index, task->plan.enumeration_step_limit)));
}

bool tabulation_find_top_sequences(comparison_task_t *task)
{
    pdist_comparison *comparison = task->comparison;
    if (comparison->is_enumerated || !task->plan.options.most_probable_count ||
        comparison_task_count_starts(task) < 2)
        return true;
    task->baseline_bytes = get_reserved_bytes(task);
    top_column_t *columns =
        allocate_zeroed(comparison->rule_count, sizeof *columns, &task->context.error);
    const size_t top_count = min_u64(task->plan.options.most_probable_count, UINT32_MAX);
    if (columns && comparison_task_visit_rules(task, try_compute_lengths)) {
        for (size_t k = 0; k < comparison->rule_count; k++)
            columns[k] = (top_column_t){
                .workspace = task->rules[k].has_start ? &task->rules[k].workspace : NULL,
                .limits = get_rule_limits(task, k, 0)};
        top_table_build(&comparison->table, columns, comparison->rule_count, top_count,
                        task->thread_count, &task->context);
        for (size_t k = 0; k < comparison->rule_count; k++)
            comparison->top_is_proved &= !columns[k].workspace || columns[k].quality == TOP_PROVED;
    }
    free(columns);
    return comparison_task_is_ok(task);
}
