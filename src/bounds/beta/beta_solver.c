#include "bounds/beta/beta_solver.h"

#include "bounds/beta/products.h"
#include "bounds/beta/recurrence_bound.h"

#include <stdlib.h>

/* Sets `cell->verdict` by comparison with the reference expression. The lower bound is 0 without a
 * witness, and the verdict cannot be `BOUND_SATISFIED` without a proved upper bound. Returns false
 * on failure. */
static bool check_reference_bound(beta_table_t *table, beta_cell_t *cell)
{
    if (!table->plan.reference_expression)
        return true;
    table_cell_t entry = {.k = cell->k, .l = cell->l};
    enclosure_init(&entry.value);
    if (beta_cell_get_lower_bound(cell))
        mpq_set(entry.value.low, beta_cell_get_lower_bound(cell));
    mpq_set(entry.value.high,
            beta_cell_get_upper_bound(cell) ? cell->upper_bound : entry.value.low);
    enclosure_update_exactness(&entry.value);
    const bool ok = formula_check_bound(&cell->verdict, &cell->reference_value, &table->definitions,
                                        &table->reference_formula, &entry);
    if (cell->verdict == BOUND_SATISFIED && !beta_cell_get_upper_bound(cell))
        cell->verdict = BOUND_UNDECIDED;
    enclosure_clear(&entry.value);
    return ok;
}

typedef struct {
    uint64_t cost;
    beta_cell_t *cell;
} queued_cell_t;

static int compare_costs(const void *left, const void *right)
{
    const queued_cell_t *a = left, *b = right;
    if (a->cost != b->cost)
        return a->cost > b->cost ? 1 : -1;
    return (a->cell > b->cell) - (a->cell < b->cell);
}

/* Returns the cells by increasing vertex count, so that each follows the cells that it contains.
 * The caller frees the array. Returns NULL if allocation fails. */
static queued_cell_t *sort_cells_by_cost(const beta_table_t *table, context_t *context)
{
    queued_cell_t *queue = allocate_zeroed(table->cell_count, sizeof *queue, &context->error);
    if (!queue)
        return NULL;
    for (size_t i = 0; i < table->cell_count; i++)
        queue[i] =
            (queued_cell_t){beta_table_get_vertex_bound(table, &table->cells[i]), &table->cells[i]};
    qsort(queue, table->cell_count, sizeof *queue, compare_costs);
    return queue;
}

static bool begin_cell(const beta_table_t *table, const beta_cell_t *cell, context_t *context)
{
    if (table->plan.progress_callback)
        table->plan.progress_callback(table->plan.callback_data, cell->k, cell->l);
    return context_check_deadline(context);
}

typedef struct {
    beta_table_t *table;
    shard_cursor_t *shards;
    size_t shard_count;
    context_t *context;
    bound_cache_t bound_cache;
    bool are_bounds_tightened; /* the bounds of the unfinished cells reflect all of `bound_cache` */
    product_table_t *products; /* NULL unless means are additive for the rule */
} table_task_t;

static bool collect_statistics(orientation_enumeration_t *enumeration, const table_task_t *task)
{
    if (!task->shards)
        return enumeration_scan_orientations(enumeration, 0, 1);
    for (size_t i = 0; i < task->shard_count; i++)
        if (!shard_statistics_read(enumeration, &task->shards[i]))
            return false;
    return enumeration->statistics.worst[ORIENTATIONS_HOLT_KLEE].count ||
           shard_cursor_report_corruption(task->shards, task->context);
}

static void enumerate_cell(beta_cell_t *cell, lower_bound_t *bound, table_task_t *task)
{
    orientation_enumeration_t enumeration;
    if (enumeration_init(&enumeration, bound->parameters, task->context) &&
        collect_statistics(&enumeration, task)) {
        const size_t unrefuted_index = enumeration_find_worst_unrefuted(&enumeration);
        cell->proof = PROOF_ENUMERATION;
        mpq_set(cell->upper_bound,
                enumeration.statistics.worst[ORIENTATIONS_HOLT_KLEE].scores[unrefuted_index]);
        task->are_bounds_tightened &=
            !bound_cache_add_bound(&task->bound_cache, bound->parameters, cell->upper_bound);
        mpq_set(cell->holt_klee_mean,
                enumeration.statistics.worst[ORIENTATIONS_HOLT_KLEE].scores[0]);
        mpq_set(cell->abstract_mean, enumeration.statistics.worst[ORIENTATIONS_ALL].scores[0]);
        cell->sphere_count = enumeration_count_largest_spheres(&enumeration);
        cell->orientation_count = enumeration.statistics.orientation_count;
        cell->worst_orientation = enumeration_create_worst_program(&enumeration);
        candidates_submit_realization(bound, &enumeration, unrefuted_index,
                                      task->table->plan.search_settings);
    }
    enumeration_clear(&enumeration);
}

/* Returns whether `cell` is finished, was too large to enumerate, and has no dictionary that
 * attains its upper bound. */
static bool was_searched_without_enumeration(const beta_table_t *table, const beta_cell_t *cell)
{
    return cell->status != CELL_UNFINISHED && !table->unsupported_reason &&
           cell->proof != PROOF_ENUMERATION &&
           (cell->status != CELL_EXACT || cell->polytope_witness.program);
}

/* Searches for witnesses and submits those of the two adjacent smaller cells. Skips a search that a
 * smaller cell has already run. */
static void search_witnesses(lower_bound_t *bound, const beta_table_t *table,
                             const beta_cell_t *cell)
{
    const beta_plan_t *plan = &table->plan;
    const beta_cell_t *smaller_cells[] = {cell->k > plan->k.first ? cell - plan->l.count : cell,
                                          cell->l > plan->l.first ? cell - 1 : cell};
    bool is_new_search = true, has_new_rows = true;
    for (size_t i = 0; i < 2; i++) {
        const beta_parameters_t smaller_parameters =
            beta_table_get_cell_parameters(table, smaller_cells[i]);
        if (!was_searched_without_enumeration(table, smaller_cells[i]))
            continue;
        is_new_search &= !candidates_is_same_search(&smaller_parameters, bound->parameters);
        has_new_rows &=
            smaller_parameters.l < 3 || beta_parameters_get_row_count(&smaller_parameters) !=
                                            beta_table_get_row_count(table, cell);
    }
    if (is_new_search)
        candidates_search_programs(bound, plan->search_settings, cell->proof == PROOF_ENUMERATION);
    product_table_submit_best(bound); /* includes the dictionaries of the smaller cells */
    for (size_t i = 0; i < 2 && !bound->products; i++)
        if (smaller_cells[i]->status != CELL_UNFINISHED &&
            smaller_cells[i]->dictionary_witness.program)
            lower_bound_submit_dictionary(bound,
                                          smaller_cells[i]->dictionary_witness.program->dictionary,
                                          smaller_cells[i]->dictionary_witness.method);
    if (has_new_rows && !beta_cell_has_equal_bounds(cell))
        candidates_search_polytopes(bound, plan->search_settings);
    for (size_t i = 0; i < 2; i++)
        if (smaller_cells[i]->status != CELL_UNFINISHED &&
            smaller_cells[i]->polytope_witness.program)
            lower_bound_submit_polytope(bound,
                                        smaller_cells[i]->polytope_witness.program->polytope);
}

static cell_status_t determine_cell_status(const beta_cell_t *cell, const table_task_t *task)
{
    const bool is_merged = task->shards != NULL;
    if (beta_cell_get_lower_bound(cell) && beta_cell_get_upper_bound(cell) &&
        mpq_cmp(beta_cell_get_lower_bound(cell), cell->upper_bound) > 0)
        CONTEXT_FAIL(task->context, is_merged ? PDIST_ERROR_INPUT : PDIST_ERROR_RULE,
                     "a witness exceeds the upper bound for k = %u, l = %u: %s", cell->k, cell->l,
                     is_merged ? "the shard files are corrupt"
                               : FORMAT_FLAG_MESSAGE(
                                     script_cast_rule(task->table->plan.choice.rule),
                                     "the rule depends on labels despite ", SYMMETRIC, symmetric));
    if (beta_cell_has_equal_bounds(cell))
        return CELL_EXACT;
    return beta_cell_get_lower_bound(cell) && !beta_cell_get_upper_bound(cell) ? CELL_LOWER_ONLY
                                                                               : CELL_OPEN;
}

static void compute_cell(beta_cell_t *cell, table_task_t *task)
{
    beta_table_t *table = task->table;
    const beta_parameters_t parameters = beta_table_get_cell_parameters(table, cell);
    lower_bound_t bound = {&parameters, task->context, &cell->dictionary_witness,
                           &cell->polytope_witness, task->products};
    candidates_submit_families(&bound);
    product_table_submit_best(&bound);
    if (beta_table_should_enumerate(table, cell)) {
        enumerate_cell(cell, &bound, task);
    } else if (beta_table_get_vertex_bound(table, cell) == 1 && !table->unsupported_reason) {
        cell->proof = PROOF_ENUMERATION; /* the trivial enumeration of a single vertex */
    } else if (!task->are_bounds_tightened && !beta_cell_has_equal_bounds(cell)) {
        recurrence_bound_tighten_cells(table, &task->bound_cache, task->context);
        task->are_bounds_tightened = true;
    }
    if (!beta_cell_has_equal_bounds(cell))
        search_witnesses(&bound, table, cell);
    const cell_status_t status = determine_cell_status(cell, task);
    if (!context_has_error(task->context) && check_reference_bound(table, cell)) {
        cell->status = status;
        return;
    }
    /* On failure, keep only a bound that does not depend on this cell's enumeration. */
    beta_cell_t failed_cell = *cell;
    beta_table_init_cell(table, cell, failed_cell.k, failed_cell.l);
    if (failed_cell.proof != PROOF_ENUMERATION) {
        cell->proof = failed_cell.proof;
        mpq_swap(cell->upper_bound, failed_cell.upper_bound);
    }
    cell->has_recurrence = failed_cell.has_recurrence;
    mpq_swap(cell->recurrence_value, failed_cell.recurrence_value);
    enclosure_set(&cell->reference_value, &failed_cell.reference_value);
    beta_cell_clear(&failed_cell);
}

bool beta_solver_prepare_cells(beta_table_t *table, context_t *context)
{
    recurrence_bound_evaluate_cells(table, context);
    for (size_t i = 0; i < table->cell_count && !context_has_error(context); i++)
        check_reference_bound(table, &table->cells[i]);
    return !context_has_error(context);
}

bool beta_solver_compute_cells(beta_table_t *table, shard_cursor_t *shards, size_t shard_count,
                               context_t *context)
{
    table_task_t task = {table, shards, shard_count, context,
                         .bound_cache.thread_count = table->plan.thread_count};
    task.products =
        product_table_new(&table->plan.choice, table->plan.k.last + 1, table->plan.l.last, context);
    recurrence_bound_add_stored_cells(&task.bound_cache);
    queued_cell_t *queue = sort_cells_by_cost(table, context);
    for (size_t i = 0; queue && i < table->cell_count && begin_cell(table, queue[i].cell, context);
         i++)
        compute_cell(queue[i].cell, &task);
    free(queue);
    product_table_free(task.products);
    bound_cache_clear(&task.bound_cache);
    for (size_t i = 0; i < shard_count; i++)
        if (shards[i].next != shards[i].end)
            shard_cursor_report_corruption(&shards[i], context);
    return !context_has_error(context);
}

bool beta_solver_write_shard(buffer_t *out, const beta_table_t *table, uint64_t shard_index,
                             uint64_t shard_count, context_t *context)
{
    queued_cell_t *queue = sort_cells_by_cost(table, context);
    for (size_t i = 0; queue && i < table->cell_count && begin_cell(table, queue[i].cell, context);
         i++) {
        if (!beta_table_should_enumerate(table, queue[i].cell))
            continue;
        const beta_parameters_t parameters = beta_table_get_cell_parameters(table, queue[i].cell);
        orientation_enumeration_t enumeration;
        if (enumeration_init(&enumeration, &parameters, context) &&
            enumeration_scan_orientations(&enumeration, shard_index, shard_count))
            shard_statistics_write(out, &enumeration);
        enumeration_clear(&enumeration);
    }
    free(queue);
    return !context_has_error(context);
}
