#include "analysis/compare/comparison_task.h"

#include "analysis/result.h"
#include "base/parallel.h"

bool comparison_task_is_ok(const comparison_task_t *task)
{
    for (size_t i = 0; i < task->comparison->rule_count; i++)
        if (context_has_error(&task->rules[i].workspace.context))
            return false;
    return !context_has_error(&task->context);
}

bool comparison_task_visit_rules(comparison_task_t *task,
                                 void (*callback)(void *task, size_t index))
{
    parallel_for(task->comparison->rule_count, task->thread_count, callback, task);
    return comparison_task_is_ok(task);
}

size_t comparison_task_count_starts(const comparison_task_t *task)
{
    size_t rule_count = 0;
    for (size_t i = 0; i < task->comparison->rule_count; i++)
        rule_count += task->rules[i].has_start;
    return rule_count;
}

bool comparison_task_complete_results(comparison_task_t *task, bool may_skip_status)
{
    for (size_t i = 0; i < task->comparison->rule_count && comparison_task_is_ok(task); i++) {
        task->rules[i].workspace.may_skip_status = may_skip_status;
        result_complete(task->comparison->results[i], &task->rules[i].workspace);
    }
    return comparison_task_is_ok(task);
}

bool comparison_task_has_starts(const comparison_task_t *task, size_t a, size_t b)
{
    return task->rules[a].has_start && task->rules[b].has_start;
}

bool comparison_task_visit_pairs(comparison_task_t *task,
                                 void (*callback)(comparison_task_t *task, size_t a, size_t b))
{
    for (size_t b = 0; b < task->comparison->rule_count; b++)
        for (size_t a = 0; a < b && comparison_task_is_ok(task); a++)
            if (comparison_task_has_starts(task, a, b))
                callback(task, a, b);
    return comparison_task_is_ok(task);
}

bool comparison_task_is_representative(const comparison_task_t *task, size_t rule_index)
{
    return task->rules[rule_index].has_start && task->comparison->classes[rule_index] == rule_index;
}

workspace_pair_t comparison_task_get_pair(const comparison_task_t *task, size_t a, size_t b)
{
    return (workspace_pair_t){{&task->rules[a].workspace, &task->rules[b].workspace}};
}
