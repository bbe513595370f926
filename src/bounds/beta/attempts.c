#include "bounds/beta/attempts.h"

#include "base/parallel.h"

#include <stdlib.h>

typedef struct {
    const attempt_plan_t *plan;
    budget_t *budget;
    atomic_size_t first_success_index;
    struct {
        context_t context;
        candidate_t candidate;
    } * results;
} attempt_task_t;

static void run_attempt(void *user_data, size_t index)
{
    attempt_task_t *task = user_data;
    random_state_t random = random_create_stream(task->plan->seed, index);
    context_t *context = &task->results[index].context;
    context_init(context, task->budget);
    if ((task->plan->stop_at_first_success && index > atomic_load(&task->first_success_index)) ||
        !context_check_deadline(context))
        return;
    task->results[index].candidate = task->plan->generate(task->plan, index, &random, context);
    size_t first_index = atomic_load(&task->first_success_index);
    while (task->results[index].candidate.dictionary && index < first_index &&
           !atomic_compare_exchange_weak(&task->first_success_index, &first_index, index))
        continue;
}

void attempts_run_and_submit(lower_bound_t *bound, const attempt_plan_t *plan, size_t attempt_count)
{
    if (attempt_count == 0 || context_has_error(bound->context))
        return;
    attempt_task_t task = {
        plan, bound->context->budget, attempt_count,
        allocate_zeroed(attempt_count, sizeof *task.results, &bound->context->error)};
    if (!task.results)
        return;
    parallel_for(attempt_count, bound->parameters->thread_count, run_attempt, &task);
    for (size_t i = 0; i < attempt_count; i++) {
        const candidate_t candidate = task.results[i].candidate;
        if (!context_has_error(bound->context) &&
            context_finish(&task.results[i].context, &bound->context->error) &&
            (!plan->stop_at_first_success || i == atomic_load(&task.first_success_index))) {
            lower_bound_submit_dictionary(bound, candidate.dictionary, plan->method);
            lower_bound_submit_polytope(bound, candidate.polytope);
        }
        dictionary_free(candidate.dictionary);
        free(candidate.polytope);
    }
    free(task.results);
}
