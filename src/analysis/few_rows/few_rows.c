#include "analysis/few_rows/few_rows.h"

#include "analysis/few_rows/recursion.h"
#include "base/parallel.h"
#include "rules/rules.h"

#include <stdlib.h>
#include <string.h>

enum {
    MIN_BASES_PER_THREAD = 32,
    MIN_ESTIMATED_HEIGHT = 10
};

typedef struct {
    _Alignas(64) recursion_t recursion;
    key_index_t successors;
    uint64_t *entering; /* the bitset of its current task */
    uint64_t *total;
} worker_t;

/* The evaluation of the outermost call, shared by all threads. */
typedef struct {
    basis_table_t table;
    residue_system_t system;
    recursion_options_t options;
    workspace_t *workspace;
    arena_t arena;
    worker_t *workers;
    uint32_t worker_count;
    const basis_record_t *start;
    key_index_t bases;
    bool may_tie;
    /* The selected entering variables, each with its number of terms in the high half. */
    VECTOR(uint64_t) columns;
    size_t task_count;
    atomic_size_t next_index; /* of the next basis or task that no worker has claimed */
} computation_t;

/* No run repeats a basis, and with the box each set of basic variables has 2^rank bases. A call
 * makes one violation test for each open column, and each pivot starts one call. */
static bool init_residue_system(computation_t *computation)
{
    const uint32_t rank = computation->options.rank,
                   count = few_rows_get_column_count(computation->workspace);
    mpz_t max_mean;
    mpz_init(max_mean);
    mpz_bin_uiui(max_mean, count + rank, rank);
    if (!analysis_is_simplex(&computation->workspace->analysis))
        mpz_mul_2exp(max_mean, max_mean, rank);
    if (computation->options.counts_tests)
        mpz_mul_ui(max_mean, max_mean, count);
    /* A call of `seidel` has at most `count` rows, so a run has at most (count + 1)^(rank - 1)
     * calls. Each makes at most `count` tests, or accounts for two pivots or one round. */
    if (computation->options.is_seidel)
        mpz_ui_pow_ui(max_mean, count + 1, rank);
    /* Each nested call has at most rank + 2 more present columns than its caller. */
    const uint32_t max_exponent = (uint32_t)min_u64(count + 1, rank * (rank + 2) + 1);
    const bool ok = residue_system_init(&computation->system, &computation->arena, count,
                                        computation->options.max_height, max_exponent, max_mean);
    mpz_clear(max_mean);
    return ok;
}

static bool init_workers(computation_t *computation)
{
    const pdist_analysis *analysis = &computation->workspace->analysis;
    const size_t count = min_u64(computation->options.thread_count,
                                 few_rows_get_column_count(computation->workspace) + 1);
    computation->workers = aligned_alloc(_Alignof(worker_t), count * sizeof(worker_t));
    if (!computation->workers)
        context_set_memory_error(&computation->workspace->context);
    while (computation->workers && computation->worker_count < count &&
           !context_has_error(&computation->workspace->context) && !computation->table.is_stopped) {
        worker_t *worker = &computation->workers[computation->worker_count++];
        *worker = (worker_t){
            .entering = arena_alloc_array(&computation->arena, computation->table.key_size),
            .total = arena_alloc_array(&computation->arena,
                                       computation->system.prime_count * sizeof(uint64_t))};
        computation->start = recursion_init(&worker->recursion, &computation->table, analysis,
                                            &computation->options);
    }
    return !context_has_error(&computation->workspace->context) && !computation->table.is_stopped;
}

static void expand_frontier(void *user_data, size_t worker_index)
{
    computation_t *computation = user_data;
    worker_t *worker = &computation->workers[worker_index];
    const key_index_t *bases = &computation->bases;
    for (size_t i; !computation->table.is_stopped &&
                   (i = atomic_fetch_add(&computation->next_index, 1)) < bases->keys.count;)
        recursion_add_successors(&worker->successors, &worker->recursion, 0,
                                 basis_table_get(&computation->table, bases->keys.items[i]));
}

/* Sets `computation->bases` by a parallel breadth-first search from the start. */
static bool search_outer_bases(computation_t *computation)
{
    key_index_t *bases = &computation->bases;
    key_index_reset(bases);
    key_index_add(bases, &computation->arena, computation->start->index);
    for (size_t first = 0; first < bases->keys.count && !computation->table.is_stopped;) {
        const uint32_t thread_count = (uint32_t)min_u64(
            computation->worker_count, (bases->keys.count - first) / MIN_BASES_PER_THREAD + 1);
        computation->next_index = first;
        first = bases->keys.count;
        parallel_for(thread_count, thread_count, expand_frontier, computation);
        for (uint32_t w = 0; w < thread_count; w++) {
            key_index_t *successors = &computation->workers[w].successors;
            for (size_t i = 0; i < successors->keys.count; i++)
                key_index_add(bases, &computation->arena, successors->keys.items[i]);
            key_index_reset(successors);
        }
    }
    return !context_has_error(&computation->workspace->context) && !computation->table.is_stopped;
}

static int compare_descending(const void *left, const void *right)
{
    return compare_u64(*(const uint64_t *)right, *(const uint64_t *)left);
}

/* Lists the selected columns, those with the most terms first. A column is a task of its own, so
 * that its states can be flushed after it; terms in closed form have no states. */
static bool plan_tasks(computation_t *computation, term_selection_t selection)
{
    const graph_t *graph = &computation->workspace->graph;
    uint64_t *term_counts =
        arena_alloc_array(&computation->arena, (graph->last_variable + 1) * sizeof(uint64_t));
    if (!term_counts ||
        !VECTOR_RESERVE(&computation->arena, computation->columns, graph->last_variable))
        return false;
    for (size_t i = 0; i < computation->bases.keys.count; i++) {
        const basis_record_t *basis =
            basis_table_get(&computation->table, computation->bases.keys.items[i]);
        computation->may_tie |= basis->tied != NULL;
        FOR_EACH_COMMON (column, basis->improving, basis->improving, computation->table.width)
            term_counts[column]++;
    }
    uint32_t position = 0;
    PDIST_FOR_EACH (column, graph->variables)
        if (!bitset_has(computation->start->basic, column) &&
            position++ % selection.count == selection.index)
            computation->columns.items[computation->columns.count++] =
                term_counts[column] << 32 | column;
    qsort(computation->columns.items, computation->columns.count, sizeof(uint64_t),
          compare_descending);
    computation->task_count =
        computation->options.rank <= 2 ? computation->worker_count : computation->columns.count;
    return true;
}

static void run_tasks(void *user_data, size_t worker_index)
{
    computation_t *computation = user_data;
    worker_t *worker = &computation->workers[worker_index];
    for (size_t task;
         (task = atomic_fetch_add(&computation->next_index, 1)) < computation->task_count;) {
        memset(worker->entering, 0, computation->table.key_size);
        for (size_t i = task; i < computation->columns.count; i += computation->task_count)
            bitset_assign(worker->entering, (pdist_var)computation->columns.items[i], true);
        recursion_add_outer_terms(&worker->recursion, &computation->bases, worker->entering,
                                  computation->may_tie);
    }
    if (!computation->table.is_stopped)
        recursion_add_total(worker->total, &worker->recursion);
}

/* Returns false if the table stops, or if a tie is encountered that is not to be broken
 * lexicographically. */
static bool sum_terms(mpq_t mean, computation_t *computation)
{
    workspace_t *workspace = computation->workspace;
    const uint32_t thread_count = (uint32_t)min_u64(
        computation->worker_count, computation->bases.keys.count / MIN_BASES_PER_THREAD + 1);
    computation->next_index = 0;
    parallel_for(thread_count, thread_count, run_tasks, computation);
    const residue_system_t *system = &computation->system;
    uint64_t *total = computation->workers[0].total;
    bool tie_encountered = false;
    for (uint32_t w = 0; w < thread_count; w++) {
        const worker_t *worker = &computation->workers[w];
        if (computation->table.is_stopped ||
            context_has_error(&worker->recursion.cursor.oracle.workspace.context))
            return false;
        tie_encountered |= worker->recursion.tie_encountered;
        for (size_t k = 0; w && k < system->prime_count; k++)
            total[k] = residue_add(total[k], worker->total[k], &system->moduli[k]);
    }
    if (tie_encountered && workspace->analysis.ties != PDIST_TIES_LEXICOGRAPHIC)
        return false;
    workspace->tie_encountered |= tie_encountered;
    if (!residue_system_reconstruct(mean, system, total))
        CONTEXT_FAIL(&workspace->context, PDIST_ERROR_INTERNAL,
                     "few-rows method: the reconstructed mean exceeds its proved bound");
    if (computation->options.counts_tests) /* the outermost call tests each column once */
        mpz_addmul_ui(mpq_numref(mean), mpq_denref(mean), computation->columns.count);
    return true;
}

/* Records the optimal basis in the workspace, which determines the program's status. */
static void record_optimum(computation_t *computation)
{
    workspace_t *workspace = computation->workspace;
    for (size_t i = 0;
         analysis_is_simplex(&workspace->analysis) && i < computation->bases.keys.count; i++) {
        const basis_record_t *basis =
            basis_table_get(&computation->table, computation->bases.keys.items[i]);
        if (bitset_count(basis->improving, computation->table.width))
            continue;
        const pdist_set nonbasis = oracle_get_nonbasis(
            &computation->workers[0].recursion.cursor.oracle, &workspace->graph, basis->basic);
        workspace->example_end =
            (pdist_basis){graph_find_or_add_vertex(&workspace->graph, nonbasis), 0};
    }
}

/* Moves the first error of a thread or of the table to the workspace. */
static void clear_computation(computation_t *computation)
{
    context_t *context = &computation->workspace->context;
    pdist_error later_error;
    basis_table_clear(&computation->table,
                      context_has_error(context) ? &later_error : &context->error);
    for (uint32_t w = 0; w < computation->worker_count; w++)
        recursion_clear(&computation->workers[w].recursion,
                        context_has_error(context) ? &later_error : &context->error);
    free(computation->workers);
    residue_system_clear(&computation->system);
    arena_clear(&computation->arena);
}

/* Computes the mean with enough primes for calls that nest `max_height` deep. Sets
 * `*exceeds_max_height` if it fails because they nest deeper. */
static bool compute_mean_up_to_height(mpq_t mean, bool *exceeds_max_height, workspace_t *workspace,
                                      term_selection_t selection, uint32_t max_height)
{
    computation_t computation = {.workspace = workspace};
    computation.options = (recursion_options_t){
        .system = &computation.system,
        .rank = few_rows_get_rank(workspace),
        .max_height = max_height,
        .thread_count = analysis_get_thread_count(&workspace->analysis),
        .is_kalai = workspace->analysis.rule_config.rule == &rule_kalai,
        .counts_tests = workspace->analysis.counted_event == PDIST_EVENT_VIOLATION_TEST,
        .is_seidel = workspace->analysis.rule_config.rule == &rule_seidel,
        .counts_rounds = workspace->analysis.counted_event == PDIST_EVENT_ROUND};
    arena_init(&computation.arena, &workspace->context);
    basis_table_init(&computation.table, workspace);
    const bool has_mean = init_residue_system(&computation) && init_workers(&computation) &&
                          search_outer_bases(&computation) && plan_tasks(&computation, selection) &&
                          sum_terms(mean, &computation);
    if (has_mean && computation.options.counts_rounds && selection.index == 0)
        mpz_add(mpq_numref(mean), mpq_numref(mean), mpq_denref(mean)); /* the call without rows */
    if (has_mean)
        record_optimum(&computation);
    for (uint32_t w = 0; w < computation.worker_count; w++)
        *exceeds_max_height |= computation.workers[w].recursion.exceeds_max_height;
    clear_computation(&computation);
    return has_mean;
}

/* Calls can nest as deep as the rank, but on random square programs they nest little more than half
 * as deep, and a smaller bound needs fewer primes. */
static uint32_t estimate_height(const workspace_t *workspace)
{
    const uint32_t rank = few_rows_get_rank(workspace),
                   column_count = few_rows_get_column_count(workspace);
    const uint64_t height = (column_count + min_u64(rank, 2 * (uint64_t)column_count)) / 3;
    return (uint32_t)min_u64(rank, max_u64(height, MIN_ESTIMATED_HEIGHT));
}

bool few_rows_compute_mean(mpq_t mean, workspace_t *workspace, term_selection_t selection)
{
    bool exceeds_max_height = false;
    bool has_mean = compute_mean_up_to_height(mean, &exceeds_max_height, workspace, selection,
                                              estimate_height(workspace));
    if (exceeds_max_height && !context_has_error(&workspace->context))
        has_mean = compute_mean_up_to_height(mean, &exceeds_max_height, workspace, selection,
                                             few_rows_get_rank(workspace));
    /* On a square program the engine may need less memory, since it can evict any state. */
    context_t *context = &workspace->context;
    if (context_has_error(context) && context->error.cause == PDIST_CAUSE_MEMORY_LIMIT &&
        selection.count == 1 &&
        few_rows_get_column_count(workspace) <= few_rows_get_rank(workspace)) {
        context_clear_error(context);
        return false;
    }
    return has_mean && !context_has_error(&workspace->context);
}
