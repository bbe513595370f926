#include "bounds/enumeration/shard_statistics.h"

#include "bounds/enumeration/enumeration_worker.h"
#include "lp/kinds/polytope_check.h"

#include <inttypes.h>
#include <stdlib.h>

void shard_statistics_write(buffer_t *out, const orientation_enumeration_t *enumeration)
{
    const top_k_list_t *worst = enumeration->statistics.worst;
    buffer_printf(out, " %" PRIu64 " %zu", enumeration->statistics.orientation_count,
                  worst[ORIENTATIONS_ALL].count + worst[ORIENTATIONS_HOLT_KLEE].count);
    for (const top_k_list_t *list = worst; list < worst + ORIENTATION_CLASS_COUNT; list++) {
        for (size_t i = 0; i < list->count; i++) {
            const oriented_start_t *entry = top_k_list_get_item(list, i);
            dual_sphere_t sphere;
            sphere_list_get_sphere(&sphere, &enumeration->spheres, entry->sphere_index);
            buffer_printf(out, " %u %u", entry->sphere_index, entry->start);
            for (uint32_t v = 0; v < sphere.vertex_count; v++)
                buffer_printf(out, " %u", entry->outgoing[v]);
        }
    }
}

bool shard_cursor_report_corruption(const shard_cursor_t *cursor, context_t *context)
{
    CONTEXT_FAIL(context, PDIST_ERROR_INPUT,
                 "corrupt shard file %s: its data does not match its settings", cursor->file_name);
    return false;
}

static bool read_bounded_number(uint64_t *number, shard_cursor_t *cursor, uint64_t bound)
{
    if (cursor->next == cursor->end)
        return false;
    *number = *cursor->next++;
    return *number < bound;
}

static bool is_valid_orientation(oriented_program_t *oriented, const edge_set_t *outgoing,
                                 pdist_error *error)
{
    polytope_validation_error_t validation_error;
    uint32_t cycle_vertex;
    oriented_program_set_orientation(oriented, outgoing, 0);
    return polytope_validate(&validation_error, &cycle_vertex, oriented->program->polytope,
                             error) &&
           validation_error.kind == POLYTOPE_VALID && cycle_vertex == NO_CYCLE;
}

static bool read_entry(enumeration_worker_t *worker, const orientation_enumeration_t *enumeration,
                       shard_cursor_t *cursor)
{
    uint64_t sphere_index, start, edges = 0;
    edge_set_t outgoing[VERTEX_SET_SIZE];
    bool ok =
        read_bounded_number(&sphere_index, cursor, sphere_list_get_count(&enumeration->spheres)) &&
        enumeration_worker_load_sphere(worker, &enumeration->spheres, (uint32_t)sphere_index) &&
        read_bounded_number(&start, cursor, worker->sphere.vertex_count);
    for (uint32_t v = 0; ok && v < worker->sphere.vertex_count; v++) {
        ok = read_bounded_number(&edges, cursor, bits_make_mask(worker->sphere.dimension));
        outgoing[v] = (edge_set_t)edges;
    }
    return ok && is_valid_orientation(&worker->oriented, outgoing, &worker->context.error) &&
           enumeration_worker_add_start(worker, outgoing, (uint32_t)start);
}

bool shard_statistics_read(orientation_enumeration_t *enumeration, shard_cursor_t *cursor)
{
    enumeration_worker_t *worker = allocate_zeroed(1, sizeof *worker, &enumeration->context->error);
    if (!worker)
        return false;
    uint64_t entry_count;
    bool ok = enumeration_worker_init(worker, &enumeration->parameters, false,
                                      enumeration->context->budget) &&
              read_bounded_number(&worker->statistics.orientation_count, cursor,
                                  UINT64_MAX - enumeration->statistics.orientation_count) &&
              read_bounded_number(&entry_count, cursor, UINT64_MAX);
    while (ok && entry_count-- > 0)
        ok = read_entry(worker, enumeration, cursor);
    ok = context_finish(&worker->context, &enumeration->context->error) &&
         (ok || shard_cursor_report_corruption(cursor, enumeration->context));
    if (ok)
        statistics_merge(&enumeration->statistics, &worker->statistics);
    enumeration_worker_clear(worker);
    free(worker);
    return ok;
}
