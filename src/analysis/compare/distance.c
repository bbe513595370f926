/* The distance is the mean of max(0, 1 - Q(s)/P(s)) over the runs s of the first rule. */
#include "analysis/compare/distance.h"

#include "analysis/sequences/path_probability.h"
#include "base/parallel.h"

#include <stdlib.h>

enum {
    VALUE_UNIT = 1000000000,
    TRIAL_RUN_COUNT = 16,
    MIN_RUN_COUNT = 50, /* when the step limit determines the run count */
    MAX_RUN_COUNT = 1000,
    SAMPLING_STEP_LIMIT = 60000000, /* a few seconds */
    MAX_CACHED_BYTES = 1 << 24      /* maximum size of a graph that is reused for the next run */
};

/* Trial runs use separate random streams, so the run count is independent of the sampled values. */
static const uint64_t FIRST_TRIAL_STREAM = UINT64_C(1) << 32;

/* Samples one run of `workspaces[0]` from `stream`, and sets `probabilities[k]` to its probability
 * in `workspaces[k]`. Returns false on failure or if `*remaining_steps` reaches 0. */
static bool compute_sample_probabilities(mpq_t probabilities[2], workspace_t *const workspaces[2],
                                         uint64_t stream, uint64_t *remaining_steps)
{
    arena_t arena;
    arena_init(&arena, &workspaces[0]->context);
    sampled_run_t run;
    bool ok = workspace_sample_run(&run, workspaces[0], &arena, stream, NULL);
    for (size_t k = 0; ok && k < 2; k++)
        ok = path_probability_compute_sequence(probabilities[k], workspaces[k],
                                               (pivot_prefix_t){run.steps, (uint32_t)run.length},
                                               remaining_steps);
    arena_clear(&arena);
    return ok;
}

static bool add_sample_value(uint64_t *sum, workspace_t *const workspaces[2], uint64_t stream,
                             uint64_t *remaining_steps)
{
    mpq_t probabilities[2];
    mpq_inits(probabilities[0], probabilities[1], NULL);
    const bool ok =
        compute_sample_probabilities(probabilities, workspaces, stream, remaining_steps);
    if (ok && mpq_sgn(probabilities[0]) == 0)
        CONTEXT_FAIL(&workspaces[0]->context, PDIST_ERROR_INTERNAL,
                     "a sampled run has probability 0");
    if (ok && mpq_cmp(probabilities[0], probabilities[1]) > 0) {
        mpq_sub(probabilities[1], probabilities[0], probabilities[1]);
        mpq_div(probabilities[1], probabilities[1], probabilities[0]);
        mpz_ptr value = mpq_numref(probabilities[1]);
        mpz_mul_ui(value, value, VALUE_UNIT);
        mpz_fdiv_q(value, value, mpq_denref(probabilities[1]));
        *sum += mpz_get_ui(value);
    }
    mpq_clears(probabilities[0], probabilities[1], NULL);
    return ok;
}

static uint32_t compute_run_count(workspace_t *const workspaces[2])
{
    const uint64_t step_limit = (uint64_t)SAMPLING_STEP_LIMIT / MIN_RUN_COUNT * TRIAL_RUN_COUNT;
    uint64_t remaining_steps = step_limit, unused_sum = 0;
    for (uint64_t trial = 0; trial < TRIAL_RUN_COUNT; trial++)
        if (!add_sample_value(&unused_sum, workspaces, FIRST_TRIAL_STREAM + trial,
                              &remaining_steps))
            return 0;
    const uint64_t run_count =
        (uint64_t)SAMPLING_STEP_LIMIT * TRIAL_RUN_COUNT / (step_limit - remaining_steps + 1);
    return run_count < MAX_RUN_COUNT ? (uint32_t)run_count / MIN_RUN_COUNT * MIN_RUN_COUNT
                                     : MAX_RUN_COUNT;
}

/* The state of one thread. `sum` is an integer, so the total does not depend on the partition. */
typedef struct {
    workspace_t workspaces[2];
    uint64_t sum;
} distance_worker_t;

typedef struct {
    workspace_t *const *workspaces;
    uint32_t run_count;
    size_t worker_count;
    distance_worker_t *workers;
} distance_task_t;

static void run_sampling_worker(void *user_data, size_t index)
{
    const distance_task_t *task = user_data;
    distance_worker_t *worker = &task->workers[index];
    workspace_t *const workspaces[] = {&worker->workspaces[0], &worker->workspaces[1]};
    const size_t bytes_per_worker =
        task->workspaces[0]->context.budget->max_bytes / 16 / task->worker_count;
    const size_t max_cached_bytes = bytes_per_worker && bytes_per_worker < MAX_CACHED_BYTES
                                        ? bytes_per_worker
                                        : MAX_CACHED_BYTES;
    bool ok = workspace_open(workspaces[0], &task->workspaces[0]->analysis);
    ok &= workspace_open(workspaces[1], &task->workspaces[1]->analysis);
    for (uint64_t stream = index; ok && stream < task->run_count; stream += task->worker_count) {
        ok = add_sample_value(&worker->sum, workspaces, stream, &(uint64_t){UINT64_MAX}) &&
             context_poll(&workspaces[0]->context, 1);
        for (size_t k = 0; ok && k < 2; k++)
            ok = workspaces[k]->graph.arena.total_bytes <= max_cached_bytes ||
                 workspace_reset_graph(workspaces[k]);
    }
}

/* By Hoeffding's inequality, the mean of n values in [0,1] has an error of sqrt(ln(200) / 2n) or
 * more with probability at most 1/100. Every rounding widens the interval. */
pdist_sampled_distance distance_compute_interval(uint64_t sum, uint32_t run_count)
{
    const uint64_t ln_200_upper_bound = UINT64_C(5298318000000000000); /* scaled by VALUE_UNIT^2 */
    const uint64_t unit_ratio = VALUE_UNIT / PDIST_DISTANCE_UNIT, mean = sum / run_count;
    mpz_t root;
    mpz_init_set_ui(root, ln_200_upper_bound / 2 / run_count + 1);
    mpz_sqrt(root, root);
    const uint64_t radius = mpz_get_ui(root) + 1,
                   upper_bound = (mean + 2 + radius + unit_ratio - 1) / unit_ratio;
    mpz_clear(root);
    return (pdist_sampled_distance){
        .run_count = run_count,
        .estimate = (uint32_t)((mean + unit_ratio / 2) / unit_ratio),
        .lower_bound = mean > radius ? (uint32_t)((mean - radius) / unit_ratio) : 0,
        .upper_bound =
            upper_bound < PDIST_DISTANCE_UNIT ? (uint32_t)upper_bound : PDIST_DISTANCE_UNIT};
}

pdist_sampled_distance distance_estimate_by_sampling(workspace_t *const workspaces[2],
                                                     uint32_t run_count, uint32_t thread_count)
{
    context_t *context = &workspaces[0]->context;
    if (workspace_classify_runs(workspaces[0]) == RUNS_CAN_DIVERGE ||
        (!run_count && !(run_count = compute_run_count(workspaces))))
        return (pdist_sampled_distance){0};
    distance_task_t task = {workspaces, run_count,
                            run_count < thread_count ? run_count : thread_count, NULL};
    if (context_has_error(context) ||
        !(task.workers =
              allocate_zeroed(task.worker_count, sizeof(distance_worker_t), &context->error)))
        return (pdist_sampled_distance){0};
    parallel_for(task.worker_count, thread_count, run_sampling_worker, &task);
    uint64_t sum = 0;
    for (size_t i = task.worker_count; i-- > 0;) {
        sum += task.workers[i].sum;
        for (size_t k = 2; k-- > 0;) {
            workspaces[k]->tie_encountered |= task.workers[i].workspaces[k].tie_encountered;
            workspace_close(&task.workers[i].workspaces[k], &context->error);
        }
    }
    free(task.workers);
    return context_has_error(context) ? (pdist_sampled_distance){0}
                                      : distance_compute_interval(sum, run_count);
}
