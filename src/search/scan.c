#include "search/search.h"

#include "base/parallel.h"
#include "search/scorer.h"

#include <inttypes.h>
#include <stdlib.h>

static bool evaluate_candidate(top_k_list_t *top_lists, scorer_t *scorer, uint64_t candidate_id)
{
    const search_plan_t *plan = &scorer->search->plan;
    bool is_match = scorer_load_candidate(scorer, candidate_id) &&
                    scorer_evaluate_candidate(scorer, top_k_list_get_min_score(&top_lists[0]));
    if (is_match)
        top_list_insert_candidate(&top_lists[0], candidate_id, scorer->score);
    for (size_t k = 0; plan->use_cubes && k < plan->rule_count; k++)
        top_list_insert_candidate(&top_lists[1 + k], candidate_id, scorer->statistics[k]);
    return is_match;
}

bool search_evaluate_candidate(search_t *search, uint64_t candidate_id)
{
    if (candidate_id >= search->plan.candidate_count)
        return FAIL(&search->context.error, PDIST_ERROR_INPUT,
                    "invalid candidate ID %" PRIu64 " in a shard: expected ID < %" PRIu64,
                    candidate_id, search->plan.candidate_count);
    scorer_t scorer;
    scorer_init(&scorer, search);
    evaluate_candidate(search->top_lists, &scorer, candidate_id);
    scorer_clear(&scorer);
    return context_finish(&scorer.context, &search->context.error);
}

typedef struct {
    scorer_t scorer;
    top_k_list_t top_lists[TOP_LIST_COUNT];
} scan_worker_t;

typedef struct {
    const search_plan_t *plan;
    uint64_t shard_index;
    uint64_t shard_count;
    atomic_uint_fast64_t next_block;
    /* candidates with this ID or a higher one cannot affect the result */
    atomic_uint_fast64_t id_limit;
    scan_worker_t *workers;
} scan_task_t;

static void reduce_id_limit(scan_task_t *task, uint64_t candidate_id)
{
    uint_fast64_t id_limit = atomic_load(&task->id_limit);
    while (candidate_id < id_limit &&
           !atomic_compare_exchange_weak(&task->id_limit, &id_limit, candidate_id))
        continue;
}

static void run_scan_worker(void *user_data, size_t index)
{
    scan_task_t *task = user_data;
    const uint64_t block_size = task->plan->use_annealing ? 1 : 64;
    scan_worker_t *worker = &task->workers[index];
    bool stop_at_first_match = task->plan->goal == GOAL_DIFFER && !task->plan->use_cubes;
    for (;;) {
        uint64_t block = atomic_fetch_add(&task->next_block, 1);
        for (uint64_t k = block * block_size; k < (block + 1) * block_size; k++) {
            uint64_t candidate_id = task->shard_index + k * task->shard_count;
            if (candidate_id >= atomic_load(&task->id_limit))
                return;
            if (evaluate_candidate(worker->top_lists, &worker->scorer, candidate_id) &&
                stop_at_first_match)
                reduce_id_limit(task, candidate_id);
            if (context_has_error(&worker->scorer.context))
                reduce_id_limit(task, 0);
        }
    }
}

bool search_scan_candidates(search_t *search, uint64_t shard_index, uint64_t shard_count)
{
    uint32_t thread_count = search->plan.thread_count;
    scan_task_t task = {
        .plan = &search->plan, .shard_index = shard_index, .shard_count = shard_count};
    atomic_init(&task.next_block, 0);
    atomic_init(&task.id_limit, search->plan.candidate_count);
    task.workers = allocate_zeroed(thread_count, sizeof(scan_worker_t), &search->context.error);
    if (!task.workers)
        return false;
    for (scan_worker_t *worker = task.workers; worker < task.workers + thread_count; worker++) {
        scorer_init(&worker->scorer, search);
        top_list_init_all(worker->top_lists, &search->context.error);
    }
    if (!context_has_error(&search->context))
        parallel_for(thread_count, thread_count, run_scan_worker, &task);
    for (scan_worker_t *worker = task.workers; worker < task.workers + thread_count; worker++) {
        for (size_t list_index = 0; list_index < TOP_LIST_COUNT; list_index++)
            for (size_t i = 0; i < worker->top_lists[list_index].count; i++)
                top_list_insert_candidate(
                    &search->top_lists[list_index],
                    top_list_get_candidate_id(&worker->top_lists[list_index], i),
                    worker->top_lists[list_index].scores[i]);
        context_finish(&worker->scorer.context, &search->context.error);
        scorer_clear(&worker->scorer);
        top_list_clear_all(worker->top_lists);
    }
    free(task.workers);
    if (search->plan.goal == GOAL_DIFFER && search->top_lists->count > 1)
        search->top_lists->count =
            1; /* which later matches were evaluated depends on thread scheduling */
    if (search->plan.use_annealing && search->top_lists->count > 1)
        search->top_lists->count = 1; /* reloading a candidate repeats its entire annealing run */
    return !context_has_error(&search->context);
}
