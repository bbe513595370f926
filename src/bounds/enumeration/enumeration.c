#include "bounds/enumeration/enumeration.h"

#include "base/parallel.h"
#include "bounds/enumeration/enumeration_worker.h"
#include "bounds/enumeration/refute.h"
#include "polytope/vertex_bound.h"

#include <stdlib.h>

bool enumeration_init(orientation_enumeration_t *enumeration, const beta_parameters_t *parameters,
                      context_t *context)
{
    *enumeration = (orientation_enumeration_t){
        .parameters = *parameters, .context = context, .allow_fast_path = true};
    arena_init(&enumeration->arena, context);
    return statistics_init(&enumeration->statistics, parameters->l, &context->error) &&
           sphere_list_generate(&enumeration->spheres, &enumeration->arena, parameters->l,
                                beta_parameters_get_row_count(parameters) + parameters->l);
}

void enumeration_clear(orientation_enumeration_t *enumeration)
{
    statistics_clear(&enumeration->statistics);
    arena_clear(&enumeration->arena);
}

/* Parts are indexed as if every sphere had the maximum vertex count. */
typedef struct {
    const orientation_enumeration_t *enumeration;
    enumeration_worker_t *workers;
    uint32_t parts_per_sphere;
    uint64_t shard_index;
    uint64_t shard_count;
    uint64_t part_count; /* number of parts in this shard */
    atomic_uint_fast64_t next_part;
} scan_task_t;

static void run_scan_worker(void *user_data, size_t index)
{
    scan_task_t *task = user_data;
    enumeration_worker_t *worker = &task->workers[index];
    for (uint64_t i; (i = atomic_fetch_add(&task->next_part, 1)) < task->part_count;) {
        const uint64_t part = task->shard_index + i * task->shard_count;
        const uint32_t optimum = (uint32_t)(part % task->parts_per_sphere);
        if (!enumeration_worker_load_sphere(worker, &task->enumeration->spheres,
                                            (uint32_t)(part / task->parts_per_sphere)) ||
            (optimum < worker->sphere.vertex_count &&
             !enumeration_worker_scan_orientations(worker, optimum)))
            atomic_store(&task->next_part, task->part_count);
        atomic_fetch_add(&worker->context.budget->completed_part_count, 1);
    }
}

bool enumeration_scan_orientations(orientation_enumeration_t *enumeration, uint64_t shard_index,
                                   uint64_t shard_count)
{
    const beta_parameters_t *parameters = &enumeration->parameters;
    scan_task_t task = {
        enumeration,
        allocate_zeroed(parameters->thread_count, sizeof(enumeration_worker_t),
                        &enumeration->context->error),
        vertex_bound_count_vertices(beta_parameters_get_row_count(parameters), parameters->l),
        shard_index,
        shard_count,
        0,
        0};
    if (!task.workers)
        return false;
    const uint64_t total_part_count =
        (uint64_t)sphere_list_get_count(&enumeration->spheres) * task.parts_per_sphere;
    task.part_count = (total_part_count + shard_count - 1 - shard_index) / shard_count;
    budget_set_part_count(enumeration->context->budget, task.part_count);
    enumeration_worker_t *const end = task.workers + parameters->thread_count;
    for (enumeration_worker_t *worker = task.workers; worker < end; worker++)
        enumeration_worker_init(worker, parameters, enumeration->allow_fast_path,
                                enumeration->context->budget);
    parallel_for(parameters->thread_count, parameters->thread_count, run_scan_worker, &task);
    budget_set_part_count(enumeration->context->budget, 0);
    for (enumeration_worker_t *worker = task.workers; worker < end; worker++) {
        if (context_finish(&worker->context, &enumeration->context->error))
            statistics_merge(&enumeration->statistics, &worker->statistics);
        enumeration_worker_clear(worker);
    }
    free(task.workers);
    return !context_has_error(enumeration->context);
}

size_t enumeration_find_worst_unrefuted(const orientation_enumeration_t *enumeration)
{
    enum {
        MAX_CASE_SPLITS = 200
    };
    const top_k_list_t *worst = &enumeration->statistics.worst[ORIENTATIONS_HOLT_KLEE];
    size_t index = 0;
    for (; enumeration->parameters.l > MAX_ALWAYS_REALIZABLE_DIMENSION && index + 1 < worst->count;
         index++) {
        const oriented_start_t *entry = top_k_list_get_item(worst, index);
        dual_sphere_t sphere;
        sphere_list_get_sphere(&sphere, &enumeration->spheres, entry->sphere_index);
        if (!context_check_deadline(enumeration->context) ||
            !refute_orientation(&sphere, entry, MAX_CASE_SPLITS, enumeration->context))
            break;
    }
    return index;
}

uint32_t enumeration_count_largest_spheres(const orientation_enumeration_t *enumeration)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < sphere_list_get_count(&enumeration->spheres); i++) {
        dual_sphere_t sphere;
        sphere_list_get_sphere(&sphere, &enumeration->spheres, i);
        count +=
            sphere_count_facets(&sphere) ==
            beta_parameters_get_row_count(&enumeration->parameters) + enumeration->parameters.l;
    }
    return count;
}

static void reverse_facets(dual_sphere_t *sphere, edge_set_t *outgoing)
{
    const uint32_t facet_count = sphere_count_facets(sphere);
    for (uint32_t v = 0; v < sphere->vertex_count; v++) {
        sphere->facets[v] = bits_reverse(sphere->facets[v], facet_count);
        outgoing[v] = (edge_set_t)bits_reverse(outgoing[v], sphere->dimension);
    }
    sphere_compute_neighbours(sphere);
}

pdist_program *enumeration_create_worst_program(orientation_enumeration_t *enumeration)
{
    const beta_parameters_t *parameters = &enumeration->parameters;
    const top_k_list_t *worst = &enumeration->statistics.worst[ORIENTATIONS_ALL];
    oriented_start_t entry = *(const oriented_start_t *)top_k_list_get_item(worst, 0);
    dual_sphere_t sphere;
    sphere_list_get_sphere(&sphere, &enumeration->spheres, entry.sphere_index);
    reverse_facets(&sphere, entry.outgoing);
    oriented_program_t oriented;
    mpq_t mean;
    mpq_init(mean);
    if (oriented_program_init(&oriented, &sphere,
                              beta_parameters_get_row_count(parameters) + parameters->l,
                              parameters->choice, &enumeration->context->error) &&
        oriented_program_compute_mean(&mean, &oriented, entry.outgoing, entry.start,
                                      enumeration->context) &&
        !mpq_equal(mean, worst->scores[0]))
        CONTEXT_FAIL(enumeration->context, PDIST_ERROR_RULE,
                     "rule %s has the flag %s, but its mean depends on the labels",
                     parameters->choice.rule->name,
                     FORMAT_FLAG_MESSAGE(script_cast_rule(parameters->choice.rule), "", SYMMETRIC,
                                         symmetric));
    mpq_clear(mean);
    if (context_has_error(enumeration->context))
        oriented_program_clear(&oriented);
    return oriented.program;
}

bool enumeration_has_fast_path(const rule_config_t *choice, context_t *context)
{
    const beta_parameters_t tetrahedron = {.choice = *choice, .k = 1, .l = 3, .thread_count = 1};
    orientation_enumeration_t enumeration;
    enumeration_worker_t *worker = allocate_zeroed(1, sizeof *worker, &context->error);
    if (!worker)
        return false;
    bool is_supported = enumeration_init(&enumeration, &tetrahedron, context);
    is_supported =
        enumeration_worker_init(worker, &tetrahedron, true, context->budget) && is_supported &&
        enumeration_worker_load_sphere(worker, &enumeration.spheres, 0) &&
        enumeration_worker_scan_orientations(worker, 0) && !worker->fast_bound.is_unsupported;
    context_finish(&worker->context, &context->error);
    enumeration_worker_clear(worker);
    free(worker);
    enumeration_clear(&enumeration);
    return is_supported;
}
