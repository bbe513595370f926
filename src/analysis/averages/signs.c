#include "analysis/averages/averages.h"

#include "analysis/mean/mean.h"
#include "analysis/nontermination.h"
#include "base/parallel.h"

#include <stdlib.h>

enum {
    MAX_FLIP_COUNT = 40
};

typedef struct {
    mpq_t total;
    mpq_t max_mean;
    uint64_t no_start_count;
    bool tie_encountered;
    mpq_t nontermination_probability; /* summed over the worker's instances */
    pdist_cycle *cycle;               /* from the first instance that has a cycle */
    uint64_t cycle_flips;             /* the flip mask of the instance that has `cycle` */
    context_t context;
} sign_worker_t;

typedef struct {
    pdist_analysis analysis;
    sign_model_t model;
    uint64_t instance_count;
    size_t worker_count;
    sign_worker_t *workers;
} sign_average_task_t;

/* Sets `dictionary` to `original` with flipped signs. The low m bits of `flip_mask` select rows,
 * and the higher bits select columns. */
static void apply_sign_flips(dictionary_t *dictionary, const dictionary_t *original,
                             uint64_t flip_mask, sign_model_t model)
{
    for (uint32_t i = 0; i <= dictionary->m; i++) {
        for (uint32_t j = 0; j <= dictionary->n; j++) {
            bool is_row_flipped = i > 0 && flip_mask >> (i - 1) & 1;
            bool is_column_flipped = j > 0 && (i > 0 ? model != MODEL_RSI : model == MODEL_ESI) &&
                                     flip_mask >> (dictionary->m + j - 1) & 1;
            (is_row_flipped != is_column_flipped ? mpq_neg : mpq_set)(
                dictionary_get_entry(dictionary, i, j), dictionary_get_entry(original, i, j));
        }
    }
}

static void accumulate_mean(mpq_t total, mpq_t max_mean, mpq_srcptr addend,
                            mpq_srcptr candidate_max)
{
    mpq_add(total, total, addend);
    if (mpq_cmp(candidate_max, max_mean) > 0)
        mpq_set(max_mean, candidate_max);
}

static void record_nontermination(sign_worker_t *worker, workspace_t *workspace, uint64_t flip_mask,
                                  mpq_t scratch)
{
    if (!probability_compute_nontermination(scratch, workspace))
        return;
    mpq_add(worker->nontermination_probability, worker->nontermination_probability, scratch);
    if (!worker->cycle) {
        worker->cycle = nontermination_find_cycle(workspace);
        worker->cycle_flips = flip_mask;
    }
}

static void merge_nontermination(pdist_result *result, sign_average_t *average,
                                 sign_worker_t *worker)
{
    mpq_add(result->nontermination_probability, result->nontermination_probability,
            worker->nontermination_probability);
    if (worker->cycle && (!result->cycle || worker->cycle_flips < average->cycle_flips)) {
        pdist_cycle *replaced_cycle = result->cycle;
        result->cycle = worker->cycle;
        average->cycle_flips = worker->cycle_flips;
        worker->cycle = replaced_cycle;
    }
    free(worker->cycle);
}

static void run_sign_worker(void *user_data, size_t index)
{
    const sign_average_task_t *task = user_data;
    sign_worker_t *worker = &task->workers[index];
    context_init(&worker->context, task->analysis.shared_budget);
    const dictionary_t *original = task->analysis.program->dictionary;
    pdist_program instance = {.dictionary = dictionary_copy(original, &worker->context.error),
                              .names = task->analysis.program->names};
    pdist_analysis analysis = task->analysis;
    analysis.program = &instance;
    analysis.thread_count = 1;
    mpq_t mean;
    mpq_init(mean);
    for (uint64_t flip_mask = index;
         context_check_deadline(&worker->context) && flip_mask < task->instance_count;
         flip_mask += task->worker_count) {
        apply_sign_flips(instance.dictionary, original, flip_mask, task->model);
        workspace_t workspace;
        if (!workspace_open(&workspace, &analysis))
            worker->no_start_count++;
        else if (mean_compute_from_starts(&mean, 1, &workspace))
            accumulate_mean(worker->total, worker->max_mean, mean, mean);
        else if (!context_has_error(&workspace.context))
            record_nontermination(worker, &workspace, flip_mask, mean);
        worker->tie_encountered |= workspace.tie_encountered;
        workspace_close(&workspace, &worker->context.error);
    }
    mpq_clear(mean);
    dictionary_free(instance.dictionary);
}

static bool average_instances(pdist_result *result, sign_average_t *average,
                              const pdist_analysis *analysis, sign_model_t model,
                              pdist_error *error)
{
    const dictionary_t *original = analysis->program->dictionary;
    if (program_get_oracle_level(analysis->program) < ORACLE_NUMBERS)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "an average over sign flips requires numbers, which %s does not provide",
                    program_get_kind_name(analysis->program));
    uint32_t flip_count = original->m + (model == MODEL_RSI ? 0 : original->n);
    if (flip_count > MAX_FLIP_COUNT)
        return FAIL(error, PDIST_ERROR_INPUT, "instance count 2^%u exceeds the limit of 2^%d",
                    flip_count, MAX_FLIP_COUNT);
    sign_average_task_t task = {*analysis, model, UINT64_C(1) << flip_count,
                                analysis_get_thread_count(analysis), NULL};
    budget_t local_budget;
    task.analysis.shared_budget = analysis_get_budget(analysis, &local_budget);
    task.workers = allocate_zeroed(task.worker_count, sizeof(sign_worker_t), error);
    if (!task.workers)
        return false;
    for (size_t i = 0; i < task.worker_count; i++)
        mpq_inits(task.workers[i].total, task.workers[i].max_mean,
                  task.workers[i].nontermination_probability, NULL);
    parallel_for(task.worker_count, (uint32_t)task.worker_count, run_sign_worker, &task);

    bool ok = true;
    mpq_set_ui(average->max_mean, 0, 1);
    average->instance_count = task.instance_count;
    average->no_start_count = 0;
    for (sign_worker_t *worker = task.workers; worker < task.workers + task.worker_count;
         worker++) {
        ok = ok && context_finish(&worker->context, error);
        accumulate_mean(result->mean, average->max_mean, worker->total, worker->max_mean);
        average->no_start_count += worker->no_start_count;
        result->ties_broken |= worker->tie_encountered;
        merge_nontermination(result, average, worker);
        mpq_clears(worker->total, worker->max_mean, worker->nontermination_probability, NULL);
    }
    mpq_div_2exp(result->mean, result->mean, flip_count);
    mpq_div_2exp(result->nontermination_probability, result->nontermination_probability,
                 flip_count);
    result->has_mean = !result->cycle;
    result->has_nontermination_probability = result->can_cycle = !result->has_mean;
    result->outcome = result->has_mean ? PDIST_FINISHED : PDIST_MAY_NEVER_END;
    free(task.workers);
    return ok;
}

pdist_result *compute_sign_average(sign_average_t *average, const pdist_analysis *analysis,
                                   sign_model_t model, pdist_error *error)
{
    pdist_result *result = result_new(error);
    if (!result || average_instances(result, average, analysis, model, error))
        return result;
    pdist_result_free(result);
    return NULL;
}
