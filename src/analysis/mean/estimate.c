#include "analysis/mean/estimate.h"

#include "base/parallel.h"

#include <stdlib.h>

enum {
    MAX_CACHED_BYTES = 1 << 26, /* maximum size of a graph that is reused for the next run */
    /* A graph that saves few pivots is reset at this size, so that it stays in the processor's
     * cache. It has a term for each entry, since a reset reloads the dictionary. */
    MAX_UNUSED_BYTES = 1 << 20,
    MAX_UNUSED_BYTES_PER_ENTRY = 256,
    MIN_UNUSED_RUN_LENGTH = 64
};

typedef struct {
    workspace_t workspace;
    mpz_t sum;
    mpz_t sum_of_squares;
    uint64_t min_events;
    uint64_t max_events;
    uint64_t nonterminating_count;
    uint64_t first_nonterminating_stream; /* UINT64_MAX if there is none */
    bool is_graph_unused; /* The last run was long, and nearly all of its bases were new. */
} estimate_worker_t;

typedef struct {
    pdist_analysis analysis;
    uint64_t run_count;
    size_t worker_count;
    estimate_worker_t *workers;
} estimate_task_t;

static bool add_run(estimate_worker_t *worker, uint64_t stream)
{
    workspace_t *workspace = &worker->workspace;
    arena_t arena;
    arena_init(&arena, &workspace->context);
    graph_enable_sign_filter(&workspace->graph);
    const size_t old_vertex_count = workspace->graph.vertices.count;
    sampled_run_t run;
    bool ok = workspace_sample_run(&run, workspace, &arena, stream, NULL);
    arena_clear(&arena);
    worker->is_graph_unused =
        run.length >= MIN_UNUSED_RUN_LENGTH &&
        workspace->graph.vertices.count - old_vertex_count > run.length - run.length / 16;
    if (run.cycle_length) {
        worker->first_nonterminating_stream =
            worker->nonterminating_count++ ? worker->first_nonterminating_stream : stream;
        return ok && context_poll(&workspace->context, 1);
    }
    mp_limb_t event_count = run.event_count;
    mpz_t view;
    mpz_add_ui(worker->sum, worker->sum, event_count);
    mpz_addmul_ui(worker->sum_of_squares, mpz_roinit_n(view, &event_count, 1), event_count);
    worker->min_events = event_count < worker->min_events ? event_count : worker->min_events;
    worker->max_events = event_count > worker->max_events ? event_count : worker->max_events;
    return ok && context_poll(&workspace->context, 1);
}

/* Returns the size above which a worker resets its graph. Under a memory limit, it allows the
 * tables of all workers' graphs to double in the next run. */
static size_t get_max_cached_bytes(const estimate_task_t *task)
{
    const size_t max_bytes = task->analysis.shared_budget->max_bytes,
                 bytes_per_worker = max_bytes / 8 / task->worker_count;
    return max_bytes && bytes_per_worker < MAX_CACHED_BYTES ? bytes_per_worker : MAX_CACHED_BYTES;
}

static bool should_reset_graph(const estimate_task_t *task, const estimate_worker_t *worker)
{
    const graph_t *graph = &worker->workspace.graph;
    const size_t entry_count =
        (size_t)graph->column_count * (graph->last_variable - graph->column_count);
    return graph->arena.total_bytes > get_max_cached_bytes(task) ||
           (worker->is_graph_unused && graph_has_used_sign_filter(graph) &&
            graph->arena.total_bytes > MAX_UNUSED_BYTES + MAX_UNUSED_BYTES_PER_ENTRY * entry_count);
}

static void run_sampling_worker(void *user_data, size_t index)
{
    const estimate_task_t *task = user_data;
    estimate_worker_t *worker = &task->workers[index];
    bool ok = workspace_open(&worker->workspace, &task->analysis);
    for (uint64_t stream = index; ok && stream < task->run_count; stream += task->worker_count) {
        ok = add_run(worker, stream);
        if (ok && should_reset_graph(task, worker))
            ok = workspace_reset_graph(&worker->workspace);
    }
}

static void merge_worker(estimate_worker_t *totals, const estimate_worker_t *worker)
{
    mpz_add(totals->sum, totals->sum, worker->sum);
    mpz_add(totals->sum_of_squares, totals->sum_of_squares, worker->sum_of_squares);
    totals->min_events =
        worker->min_events < totals->min_events ? worker->min_events : totals->min_events;
    totals->max_events =
        worker->max_events > totals->max_events ? worker->max_events : totals->max_events;
    totals->nonterminating_count += worker->nonterminating_count;
    if (worker->first_nonterminating_stream < totals->first_nonterminating_stream)
        totals->first_nonterminating_stream = worker->first_nonterminating_stream;
}

/* Sets `estimate` from `totals`. With n terminating runs, the squared standard error is (n *
 * sum_of_squares - sum^2) / (n^2 (n - 1)). */
static void finish_estimate(pdist_estimate *estimate, const estimate_worker_t *totals,
                            uint64_t run_count)
{
    const uint64_t terminated_count = run_count - totals->nonterminating_count;
    estimate->runs = run_count;
    estimate->endless = totals->nonterminating_count;
    if (terminated_count == 0)
        return;
    mpq_set_ui(estimate->mean, 1, terminated_count);
    mpq_set_num(estimate->mean, totals->sum);
    mpq_canonicalize(estimate->mean);
    mpz_ptr numerator = mpq_numref(estimate->squared_error),
            denominator = mpq_denref(estimate->squared_error);
    mpz_mul_ui(numerator, totals->sum_of_squares, terminated_count);
    mpz_submul(numerator, totals->sum, totals->sum);
    mpz_ui_pow_ui(denominator, terminated_count, 2);
    mpz_mul_ui(denominator, denominator, terminated_count > 1 ? terminated_count - 1 : 1);
    mpq_canonicalize(estimate->squared_error);
    estimate->least = totals->min_events;
    estimate->most = totals->max_events;
}

bool estimate_compute_mean(pdist_estimate *estimate, uint64_t *first_nonterminating_stream,
                           workspace_t *workspace, uint64_t run_count)
{
    uint32_t thread_count = analysis_get_thread_count(&workspace->analysis);
    estimate_task_t task = {workspace->analysis, run_count,
                            run_count < thread_count ? run_count : thread_count, NULL};
    estimate_worker_t *workers = task.workers =
        allocate_zeroed(task.worker_count, sizeof *workers, &workspace->context.error);
    if (!workers)
        return false;
    for (size_t i = 0; i < task.worker_count; i++) {
        mpz_inits(workers[i].sum, workers[i].sum_of_squares, NULL);
        workers[i].min_events = workers[i].first_nonterminating_stream = UINT64_MAX;
    }
    parallel_for(task.worker_count, thread_count, run_sampling_worker, &task);
    for (size_t i = task.worker_count; i-- > 0;) {
        workspace_close(&workers[i].workspace, &workspace->context.error);
        workspace->tie_encountered |= workers[i].workspace.tie_encountered;
        if (i > 0)
            merge_worker(workers, &workers[i]);
        else
            finish_estimate(estimate, workers, run_count);
        mpz_clears(workers[i].sum, workers[i].sum_of_squares, NULL);
    }
    *first_nonterminating_stream = workers->first_nonterminating_stream;
    free(workers);
    return !context_has_error(&workspace->context);
}
