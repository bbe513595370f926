/* A task is one rule on one program. Tasks run in rounds, with equal memory quotas. A task that
 * exceeds its quota is deferred to the next round, which has fewer threads. */
#include "bounds/sweep/runner.h"

#include "analysis/analysis.h"
#include "analysis/averages/averages.h"
#include "base/parallel.h"
#include "base/system.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    CONCURRENCY_DIVISOR = 4 /* divides the thread count after each round */
};

/* During a stage, a cell's `mean` is the sum of its programs' means. With several programs, its
 * `squared_error` is the sum of their squares. */
typedef struct {
    sweep_grid_t *grid;
    const sweep_plan_t *plan;
    budget_t *budget;
    sweep_outcome_t target_outcome; /* the current stage: SWEEP_EXACT or SWEEP_SAMPLED */
    size_t task_count;
    bool *is_pending;     /* per task */
    bool *is_deferred;    /* per cell: a task exceeded its memory quota in this round */
    uint32_t concurrency; /* the number of tasks that run at once */
    uint32_t threads_per_task;
    size_t fatal_task;  /* the first task with a fatal error, or `task_count` */
    pdist_error *error; /* the error of `fatal_task` */
    pthread_mutex_t lock;
} sweep_runner_t;

static size_t get_cell_index(const sweep_runner_t *runner, size_t task)
{
    return task / runner->grid->program_count;
}

static pdist_result *analyse_program(const sweep_runner_t *runner, size_t task,
                                     const pdist_program *program, pdist_error *error)
{
    const sweep_plan_t *plan = runner->plan;
    if (!budget_check_cancellation(runner->budget, error))
        return NULL;
    pdist_analysis *analysis = plan->create_analysis(
        plan->user_data, program, get_cell_index(runner, task) % runner->grid->rule_count, error);
    if (!analysis)
        return NULL;
    pdist_analysis_limit(
        analysis, (runner->budget->max_bytes + runner->concurrency - 1) / runner->concurrency,
        runner->budget->timeout_ms);
    analysis->parent_budget = runner->budget;
    pdist_analysis_set_threads(analysis, runner->threads_per_task);
    pdist_analysis_set_seed(analysis, plan->seed + task % runner->grid->program_count);
    start_average_t starts = {0};
    pdist_result *result = plan->uses_all_starts
                               ? compute_start_average(&starts, 1, analysis, error)
                           : runner->target_outcome == SWEEP_EXACT
                               ? pdist_analyse_mean(analysis, error)
                               : pdist_analyse_sample(analysis, plan->run_count, error);
    start_average_clear(&starts);
    pdist_analysis_free(analysis);
    return result;
}

static void add_mean(sweep_cell_t *cell, const pdist_result *result, const sweep_runner_t *runner)
{
    const uint64_t program_count = runner->grid->program_count;
    const pdist_estimate *estimate = pdist_result_estimate(result);
    mpq_srcptr mean = estimate ? estimate->mean : pdist_result_mean(result);
    mpq_add(cell->mean, cell->mean, mean);
    if (program_count > 1) {
        mpq_t square;
        mpq_init(square);
        mpq_mul(square, mean, mean);
        mpq_add(cell->squared_error, cell->squared_error, square);
        mpq_clear(square);
    } else if (estimate) {
        mpq_set(cell->squared_error, estimate->squared_error);
    }
    cell->has_standard_error = program_count > 1 || (estimate && estimate->runs > 1);
    if (!runner->plan->uses_all_starts) {
        cell->warning_counts[SWEEP_WARNING_FIRST_PHASE] +=
            pdist_result_start(result)->after_first_phase;
        cell->warning_counts[SWEEP_WARNING_TERMINAL_START] +=
            pdist_result_start(result)->is_terminal;
    }
    cell->warning_counts[SWEEP_WARNING_TIES_BROKEN] += pdist_result_ties_broken(result);
    cell->warning_counts[SWEEP_WARNING_UNBOUNDED] += pdist_result_status(result) == PDIST_UNBOUNDED;
    cell->warning_counts[SWEEP_WARNING_INFEASIBLE] +=
        pdist_result_status(result) == PDIST_INFEASIBLE;
    cell->warning_counts[SWEEP_WARNING_MAY_BE_INFINITE] +=
        pdist_result_mean_may_be_infinite(result);
}

static void reset_sums(sweep_cell_t *cell)
{
    mpq_set_ui(cell->mean, 0, 1);
    mpq_set_ui(cell->squared_error, 0, 1);
    memset(cell->warning_counts, 0, sizeof cell->warning_counts);
    cell->has_standard_error = false;
}

/* Returns whether `task` must still run. Only the failure with the lowest task index is reported,
 * for the sweep or for a cell, regardless of thread timing, so later tasks are skipped. */
static bool is_task_needed(const sweep_runner_t *runner, size_t task)
{
    const sweep_cell_t *cell = sweep_grid_get_cell(runner->grid, get_cell_index(runner, task));
    return runner->is_pending[task] && task < runner->fatal_task &&
           (sweep_cell_has_mean(cell) ||
            task % runner->grid->program_count < cell->failed_program_index);
}

static void abort_sweep(sweep_runner_t *runner, size_t task, const pdist_error *error)
{
    if (task < runner->fatal_task) {
        runner->fatal_task = task;
        *runner->error = *error;
    }
}

static sweep_outcome_t classify_outcome(const sweep_runner_t *runner, const pdist_result *result,
                                        const pdist_error *error)
{
    if (result)
        return pdist_result_outcome(result) == PDIST_NO_START        ? SWEEP_NO_START
               : pdist_result_outcome(result) == PDIST_MAY_NEVER_END ? SWEEP_NONTERMINATING
                                                                     : runner->target_outcome;
    const pdist_cause cause = pdist_error_cause(error);
    return error->kind != PDIST_ERROR_LIMIT || cause == PDIST_CAUSE_CANCELLED ? SWEEP_REJECTED
           : cause == PDIST_CAUSE_TIME_LIMIT                                  ? SWEEP_TIME_LIMIT
                                                                              : SWEEP_MEMORY_LIMIT;
}

static void mark_cell_failed(sweep_runner_t *runner, size_t task, sweep_outcome_t outcome,
                             pdist_error *error)
{
    sweep_cell_t *cell = sweep_grid_get_cell(runner->grid, get_cell_index(runner, task));
    cell->outcome = outcome;
    cell->failed_program_index = task % runner->grid->program_count;
    if (outcome != SWEEP_REJECTED)
        return;
    if (error->kind == PDIST_ERROR_INPUT && !cell->rejection_error)
        cell->rejection_error = allocate_zeroed(1, sizeof *cell->rejection_error, error);
    if (error->kind == PDIST_ERROR_INPUT)
        *cell->rejection_error = *error;
    else
        abort_sweep(runner, task, error);
}

static void record_result(sweep_runner_t *runner, size_t task, const pdist_result *result,
                          pdist_error *error)
{
    const sweep_outcome_t outcome = classify_outcome(runner, result, error);
    if (outcome == SWEEP_MEMORY_LIMIT && runner->concurrency * runner->threads_per_task > 1) {
        runner->is_deferred[get_cell_index(runner, task)] = true;
        return;
    }
    if (outcome == runner->target_outcome)
        add_mean(sweep_grid_get_cell(runner->grid, get_cell_index(runner, task)), result, runner);
    else if (is_task_needed(runner, task))
        mark_cell_failed(runner, task, outcome, error);
    runner->is_pending[task] = false;
    atomic_fetch_add(&runner->budget->completed_part_count, 1);
}

static void run_task(void *user_data, size_t task)
{
    sweep_runner_t *runner = user_data;
    const sweep_plan_t *plan = runner->plan;
    pthread_mutex_lock(&runner->lock);
    const bool should_run =
        is_task_needed(runner, task) && !runner->is_deferred[get_cell_index(runner, task)];
    pthread_mutex_unlock(&runner->lock);
    if (!should_run)
        return;
    pdist_error error = {0};
    pdist_program *program = plan->create_program(
        plan->user_data, get_cell_index(runner, task) / runner->grid->rule_count,
        task % runner->grid->program_count, &error);
    pdist_result *result = program ? analyse_program(runner, task, program, &error) : NULL;
    if (error.kind == PDIST_ERROR_LIMIT)
        system_release_free_memory();
    pthread_mutex_lock(&runner->lock);
    if (program)
        record_result(runner, task, result, &error);
    else
        abort_sweep(runner, task, &error);
    pthread_mutex_unlock(&runner->lock);
    pdist_result_free(result);
    if (plan->release_program)
        plan->release_program(program);
}

static size_t count_needed_tasks(const sweep_runner_t *runner)
{
    size_t count = 0;
    for (size_t task = 0; task < runner->task_count; task++)
        count += is_task_needed(runner, task);
    return count;
}

/* Runs rounds until no task is needed. Only sampling uses several threads per task. */
static void run_rounds(sweep_runner_t *runner)
{
    uint32_t thread_count = parallel_resolve_thread_count(runner->plan->thread_count);
    budget_set_part_count(runner->budget, count_needed_tasks(runner));
    for (size_t needed_count; (needed_count = count_needed_tasks(runner)) > 0;) {
        runner->concurrency = needed_count < thread_count ? (uint32_t)needed_count : thread_count;
        runner->threads_per_task =
            runner->target_outcome == SWEEP_SAMPLED ? thread_count / runner->concurrency : 1;
        atomic_store(&runner->budget->completed_part_count,
                     atomic_load(&runner->budget->part_count) - needed_count);
        memset(runner->is_deferred, 0,
               sweep_grid_count_cells(runner->grid) * sizeof *runner->is_deferred);
        parallel_for(runner->task_count, runner->concurrency, run_task, runner);
        system_release_free_memory();
        thread_count = (runner->concurrency + CONCURRENCY_DIVISOR - 1) / CONCURRENCY_DIVISOR;
    }
}

/* Converts the sums in `cell` to the mean and its squared error. For k programs, the squared error
 * is (sum of squares / k - mean^2) / (k - 1). */
static void finalize_mean(sweep_cell_t *cell, uint64_t program_count)
{
    if (program_count == 1)
        return;
    mpq_t scale;
    mpq_init(scale);
    mpq_set_ui(scale, 1, program_count);
    mpq_mul(cell->mean, cell->mean, scale);
    mpq_mul(cell->squared_error, cell->squared_error, scale);
    mpq_mul(scale, cell->mean, cell->mean);
    mpq_sub(cell->squared_error, cell->squared_error, scale);
    mpq_set_ui(scale, 1, program_count - 1);
    mpq_mul(cell->squared_error, cell->squared_error, scale);
    mpq_clear(scale);
}

static void run_stage(sweep_runner_t *runner, sweep_outcome_t target_outcome)
{
    const sweep_grid_t *grid = runner->grid;
    runner->target_outcome = target_outcome;
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++) {
        sweep_cell_t *cell = sweep_grid_get_cell(grid, i);
        if (cell->outcome == SWEEP_TIME_LIMIT || cell->outcome == SWEEP_MEMORY_LIMIT)
            cell->outcome = target_outcome;
        for (uint64_t program_index = 0; program_index < grid->program_count; program_index++)
            runner->is_pending[i * grid->program_count + program_index] =
                cell->outcome == target_outcome;
    }
    run_rounds(runner);
    for (size_t i = 0; i < sweep_grid_count_cells(grid); i++) {
        sweep_cell_t *cell = sweep_grid_get_cell(grid, i);
        if (cell->outcome == target_outcome)
            finalize_mean(cell, grid->program_count);
        else if (!sweep_cell_has_mean(cell))
            reset_sums(cell);
    }
}

bool sweep_runner_compute_cells(sweep_grid_t *grid, const sweep_plan_t *plan, budget_t *budget,
                                pdist_error *error)
{
    const size_t task_count = sweep_grid_count_cells(grid) * grid->program_count;
    sweep_runner_t runner = {.grid = grid,
                             .plan = plan,
                             .budget = budget,
                             .task_count = task_count,
                             .is_pending = allocate_zeroed(
                                 task_count + sweep_grid_count_cells(grid), sizeof(bool), error),
                             .fatal_task = task_count,
                             .error = error,
                             .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!runner.is_pending)
        return false;
    runner.is_deferred = runner.is_pending + task_count;
    run_stage(&runner, SWEEP_EXACT);
    if (plan->run_count && runner.fatal_task == task_count)
        run_stage(&runner, SWEEP_SAMPLED);
    free(runner.is_pending);
    return runner.fatal_task == task_count;
}
