#include "analysis/mean/parallel_mean.h"

#include "base/parallel.h"
#include "engine/memo.h"
#include "engine/table/state_table.h"

#include <stdlib.h>

/* The state shared by the workers. The non-atomic result fields are written only by the first
 * worker that finishes or stops. */
typedef struct {
    workspace_t *workspace;
    uint32_t worker_count;
    state_table_t table;
    shared_epochs_t shared_epochs;
    atomic_bool is_finished;
    atomic_bool tie_encountered;
    bool has_mean;
    mpq_ptr mean;
    const spread_t *spread;
    mean_mode_t mode;
    pdist_basis end_basis;
} mean_worker_pool_t;

/* graph_get_tied_rows() is not thread-safe, but the workers never call it: unperturbed ties count
 * as possible cycles for every rule that is reentrant. */
bool parallel_mean_is_supported(const workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    return analysis->rule_config.rule->flags & PDIST_RULE_REENTRANT &&
           analysis_never_revisits_basis(analysis) && analysis->engine == PDIST_ENGINE_MEMO &&
           !workspace->graph.empty_set.pool && workspace->start_count == 1 &&
           analysis->thread_count != 1;
}

static void run_worker(void *user_data, size_t worker_index)
{
    mean_worker_pool_t *pool = user_data;
    context_t context;
    context_init(&context, pool->workspace->analysis.shared_budget);
    arena_t arena;
    arena_init(&arena, &context);
    mean_measure_t measure;
    mean_init(&measure, &arena, pool->mode);
    measure.epochs.shared = &pool->shared_epochs;
    const run_settings_t settings = workspace_get_run_settings(pool->workspace);
    explorer_t explorer;
    explorer_init(&explorer, PDIST_ENGINE_MEMO, &pool->workspace->graph, &measure.base, &settings,
                  NULL);
    memo_attach_shared_table(&explorer, &pool->table, &pool->is_finished);
    explorer.branch_offset = (uint32_t)((worker_index << 16) / pool->worker_count);
    const weight_t *weight =
        explorer_is_stopped(&explorer) ? NULL : explorer_evaluate_vertex(&explorer, 0);
    if (explorer.run.tie_encountered)
        pool->tie_encountered = true;
    if (!atomic_exchange(&pool->is_finished, true) && weight) {
        mean_get_value(pool->mean, pool->spread, &measure, weight);
        pool->end_basis = explorer.example_end;
        pool->has_mean = !context_has_error(&context);
    }
    mean_clear(&measure);
    arena_clear(&arena);
}

/* Runs the workers. When the table is near the memory limit they stop, and restart after it is
 * pruned. */
static void run_worker_rounds(mean_worker_pool_t *pool)
{
    pool->table.blocks.monitors_limit = true;
    for (;;) {
        pool->is_finished = false;
        parallel_for(pool->worker_count, pool->worker_count, run_worker, pool);
        if (pool->has_mean || !pool->table.blocks.is_near_memory_limit ||
            context_has_error(&pool->workspace->context))
            return;
        state_table_prune_entries(&pool->table);
        if (context_has_error(pool->table.blocks.parent->context))
            return;
    }
}

/* The graph uses the workspace's context while the workers run. After a failure the graph is
 * rebuilt, since its vertex order depends on thread timing. */
bool parallel_mean_compute(mpq_t mean, const spread_t *spread, mean_mode_t mode,
                           workspace_t *workspace)
{
    mean_worker_pool_t *pool = allocate_zeroed(1, sizeof *pool, &workspace->context.error);
    if (!pool)
        return false;
    context_t table_context;
    context_init(&table_context, workspace->analysis.shared_budget);
    arena_t table_arena;
    arena_init(&table_arena, &table_context);
    state_table_init(&pool->table, &table_arena, true);
    pool->workspace = workspace;
    pool->worker_count = analysis_get_thread_count(&workspace->analysis);
    pool->mean = mean;
    pool->spread = spread;
    pool->mode = mode;
    workspace->graph.is_shared = true;
    run_worker_rounds(pool);
    workspace->graph.is_shared = false;
    arena_clear(&table_arena);
    const bool has_mean = pool->has_mean && !context_has_error(&workspace->context);
    if (has_mean) {
        workspace->tie_encountered |= pool->tie_encountered;
        workspace->example_end = pool->end_basis;
    } else {
        /* the table may have exhausted the graph's memory */
        context_clear_error(&workspace->context);
        if (context_check_deadline(&workspace->context))
            workspace_reset_graph(workspace);
    }
    free(pool);
    return has_mean;
}
