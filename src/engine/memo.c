#include "engine/memo.h"

#include "base/numbers/bits.h"
#include "engine/idle_columns.h"
#include "engine/table/state_table.h"

enum {
    POOL_ID_BITS = 32,
    MAX_DIRECT_COLUMNS = 6,
    MAX_DIRECT_RESULTS = 1 << 12
};

/* Compresses `set` to one bit per column of `vertex`; a pool ID is returned unchanged. This
 * suffices for `seen_improving`, since callers query only columns that stayed nonbasic. */
static uint64_t compress_set(const graph_t *graph, uint32_t vertex, uint64_t set)
{
    return graph->empty_set.pool ? set
                                 : bits_gather(set, graph_get_vertex(graph, vertex)->nonbasis);
}

static uint64_t expand_set(const graph_t *graph, uint32_t vertex, uint64_t bits)
{
    return graph->empty_set.pool ? bits
                                 : bits_scatter(bits, graph_get_vertex(graph, vertex)->nonbasis);
}

static uint64_t intern_long_key(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    memo_t *memo = explorer->memo;
    const uint64_t key[] = {(uintptr_t)call->procedure, call->fixed,
                            (uint64_t)call->basis.tag << 32 | time};
    if (memo->is_cancelled)
        measure_stop(explorer->measure, MEASURE_UNSUPPORTED);
    else if (memo->long_keys.arena ||
             (memo->long_keys.arena = arena_new_child(explorer->run.arena)))
        return (uint64_t)intern_add_key(&memo->long_keys, key, sizeof key) << 1 | 1;
    return 1;
}

/* Returns true if `call->fixed` alone identifies the state at its vertex, which is the common
 * case. */
static inline bool has_short_key(const explorer_t *explorer, const call_arguments_t *call,
                                 uint32_t time)
{
    const graph_t *graph = explorer->run.graph;
    return call->procedure == explorer->run.settings.rule_config.rule->body && !call->basis.tag &&
           !time &&
           (graph->empty_set.pool ||
            !(call->fixed & ~graph_get_vertex(graph, call->basis.vertex)->nonbasis));
}

/* Returns the bucket key of a state. The lowest bit is set for an interned long key. */
static inline uint64_t compute_key(explorer_t *explorer, const call_arguments_t *call,
                                   uint32_t time)
{
    return has_short_key(explorer, call, time)
               ? compress_set(explorer->run.graph, call->basis.vertex, call->fixed) << 1
               : intern_long_key(explorer, call, time);
}

/* Returns true if `call` is outermost or at a different vertex than its caller. Such states are
 * marked; the others, which are the majority, can be recomputed from them without visiting another
 * vertex. */
static inline bool is_after_pivot(const explorer_t *explorer, const call_arguments_t *call)
{
    return !explorer->run.top_frame ||
           explorer->run.top_frame->call->basis.vertex != call->basis.vertex;
}

static inline bucket_t *lock_bucket(explorer_t *explorer, uint32_t vertex)
{
    bucket_t *bucket = state_table_lock_bucket(explorer->memo->table, vertex);
    if (!bucket)
        measure_stop(explorer->measure,
                     MEASURE_TOO_LARGE); /* a shared table has a separate context */
    return bucket;
}

/* Consumes the compressed `seen_improving` prefix of `entry`, leaving the packed result. */
static inline uint64_t read_seen_improving(const memo_t *memo, entry_bytes_t *entry)
{
    const uint64_t seen_improving = bytes_read_word(entry->begin) & memo->seen_mask;
    entry->begin += memo->seen_bytes;
    return seen_improving;
}

static inline const outcome_t *read_entry(explorer_t *explorer, uint32_t vertex,
                                          entry_bytes_t entry, uint64_t closed)
{
    const graph_t *graph = explorer->run.graph;
    const uint64_t seen_improving =
        expand_set(graph, vertex, read_seen_improving(explorer->memo, &entry));
    outcome_t *result = set_combine(graph->empty_set.pool, SET_INTERSECTION, seen_improving, closed)
                            ? &explorer->memo->partial_result
                            : outcomes_unpack_result(entry.begin, entry.end, explorer->measure);
    if (result)
        result->seen_improving = seen_improving;
    return result;
}

/* Explores `call`, packs its entry into `memo->packed`, and releases all intermediate results. */
static bool compute_entry(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    memo_t *memo = explorer->memo;
    const lifo_t mark = explorer->measure->results;
    const outcome_t *result = explorer_explore_call(explorer, call, time);
    if (!result ||
        !VECTOR_RESERVE(explorer->run.arena, memo->packed,
                        sizeof(uint64_t) + outcomes_get_max_packed_size(result, explorer->measure)))
        return false;
    if (memo->is_cancelled && outcomes_have_tag(result))
        return measure_stop(explorer->measure, MEASURE_UNSUPPORTED);
    bytes_write_word(memo->packed.items,
                     compress_set(explorer->run.graph, call->basis.vertex, result->seen_improving));
    const uint8_t *end =
        outcomes_pack_result(memo->packed.items + memo->seen_bytes, result, explorer->measure);
    memo->packed.count = (size_t)(end - memo->packed.items);
    lifo_release_to_mark(&explorer->measure->results, mark);
    return true;
}

static entry_bytes_t get_scratch_entry(const memo_t *memo)
{
    return (entry_bytes_t){memo->packed.items, memo->packed.items + memo->packed.count};
}

/* Enables pruning only for flat weights, since other weights are not freed with their entries. */
static void init_table_blocks(explorer_t *explorer)
{
    memo_t *memo = explorer->memo;
    memo->table->blocks.monitors_limit = explorer->measure->get_size != NULL;
    memo->blocks = (block_cache_t){.store = &memo->table->blocks};
}

static size_t get_table_size(const memo_t *memo)
{
    return (memo->table ? state_table_get_size(memo->table) : 0) +
           (memo->long_keys.arena ? memo->long_keys.arena->total_bytes : 0);
}

static void evict_if_needed(explorer_t *explorer)
{
    memo_t *memo = explorer->memo;
    if (memo->table && memo->table->blocks.is_near_memory_limit) {
        state_table_prune_entries(memo->table);
        memo->blocks = (block_cache_t){.store = &memo->table->blocks};
    }
    if (explorer_is_stopped(explorer) ||
        !eviction_should_flush(&memo->policy, explorer, memo->table ? &memo->long_keys : NULL,
                               get_table_size(memo)))
        return;
    if (memo->table) {
        state_table_flush_entries(memo->table);
        init_table_blocks(explorer);
    }
    if (memo->long_keys.arena) {
        arena_clear(memo->long_keys.arena);
        intern_init(&memo->long_keys, memo->long_keys.arena);
    }
    eviction_flush_tags(&memo->policy, explorer);
}

/* Stores `memo->packed` unless another thread has stored the state. The key is recomputed, since a
 * flush changes long keys. */
static bool store_entry(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    memo_t *memo = explorer->memo;
    const uint64_t key = compute_key(explorer, call, time);
    bucket_t *bucket =
        explorer_is_stopped(explorer) ? NULL : lock_bucket(explorer, call->basis.vertex);
    if (!bucket)
        return false;
    const bool should_mark = is_after_pivot(explorer, call);
    const bool ok =
        (memo->table->is_shared && bucket_find_entry(bucket, key, should_mark).begin) ||
        bucket_add_entry(bucket, &memo->blocks, key, get_scratch_entry(memo), should_mark);
    state_table_unlock_bucket(bucket);
    return ok;
}

/* Returns the new entry, located in `memo->packed`, or an empty entry if the pass has stopped. */
static entry_bytes_t create_entry(explorer_t *explorer, const call_arguments_t *call, uint32_t time)
{
    memo_t *memo = explorer->memo;
    memo->policy.miss_count++;
    if (!memo->is_cancelled)
        evict_if_needed(explorer);
    else if (*memo->is_cancelled || memo->table->blocks.is_near_memory_limit)
        measure_stop(explorer->measure, MEASURE_TOO_LARGE);
    if (explorer_is_stopped(explorer) || !compute_entry(explorer, call, time))
        return (entry_bytes_t){0};
    if (memo->table && !store_entry(explorer, call, time)) {
        measure_stop(explorer->measure, MEASURE_TOO_LARGE);
        return (entry_bytes_t){0};
    }
    return get_scratch_entry(memo);
}

static const outcome_t *evaluate_new_state(explorer_t *explorer, const call_arguments_t *call,
                                           uint32_t time, uint64_t closed)
{
    const entry_bytes_t entry = create_entry(explorer, call, time);
    return entry.begin ? read_entry(explorer, call->basis.vertex, entry, closed) : NULL;
}

static const outcome_t *evaluate_memoized(explorer_t *explorer, const call_arguments_t *call,
                                          uint32_t time, uint64_t closed)
{
    const uint64_t key = compute_key(explorer, call, time);
    bucket_t *bucket = lock_bucket(explorer, call->basis.vertex);
    if (!bucket)
        return NULL;
    const entry_bytes_t entry = bucket_find_entry(bucket, key, is_after_pivot(explorer, call));
    const outcome_t *result =
        entry.begin ? read_entry(explorer, call->basis.vertex, entry, closed) : NULL;
    state_table_unlock_bucket(bucket);
    explorer->memo->policy.lookup_count++;
    return entry.begin ? result : evaluate_new_state(explorer, call, time, closed);
}

static const outcome_t *resolve_by_table(explorer_t *explorer, const call_arguments_t *call,
                                         uint32_t time)
{
    return resolve_without_idle_columns(explorer, call, time, evaluate_memoized);
}

/* Unpacks the result of the final iteration, in which no closed column was improving. */
static inline const outcome_t *unpack_final_result(explorer_t *explorer, entry_bytes_t packed,
                                                   uint64_t seen_improving, uint64_t columns)
{
    outcome_t *result = outcomes_unpack_result(packed.begin, packed.end, explorer->measure);
    if (result)
        result->seen_improving = bits_scatter(seen_improving, columns);
    return result;
}

/* Fast path of resolve_by_table for a rule with idle columns and single-word sets. It iterates on
 * one bucket with compressed sets, since this loop takes a third of the time of a mean. */
static const outcome_t *resolve_on_bucket(explorer_t *explorer, const call_arguments_t *call,
                                          uint32_t time)
{
    const graph_vertex_t *record = graph_get_vertex(explorer->run.graph, call->basis.vertex);
    const uint64_t columns = record->nonbasis, open_improving = record->improving & ~call->fixed;
    if (call->procedure != explorer->idle_procedure || call->basis.tag || time ||
        call->fixed & ~columns)
        return resolve_by_table(explorer, call, time);
    bucket_t *bucket = open_improving ? lock_bucket(explorer, call->basis.vertex) : NULL;
    if (!bucket)
        return NULL;
    const bool should_mark = is_after_pivot(explorer, call);
    const uint64_t open = bits_gather(~call->fixed, columns);
    for (uint64_t fixed = bits_gather(~open_improving, columns);;) {
        explorer->memo->policy.lookup_count++;
        entry_bytes_t entry = bucket_find_entry(bucket, fixed << 1, should_mark);
        if (!entry.begin) {
            state_table_unlock_bucket(bucket);
            const call_arguments_t reduced_call = {call->procedure, call->basis,
                                                   bits_scatter(fixed, columns)};
            entry = create_entry(explorer, &reduced_call, 0);
            if (!entry.begin || !(bucket = lock_bucket(explorer, call->basis.vertex)))
                return NULL;
        }
        const uint64_t seen_improving = read_seen_improving(explorer->memo, &entry);
        if (!(seen_improving & open & fixed)) {
            const outcome_t *result = unpack_final_result(explorer, entry, seen_improving, columns);
            state_table_unlock_bucket(bucket);
            return result;
        }
        fixed &= ~(seen_improving & open);
    }
}

static const outcome_t *resolve_uncached(explorer_t *explorer, const call_arguments_t *call,
                                         uint32_t time)
{
    return evaluate_new_state(explorer, call, time, 0);
}

static call_resolver_t *select_table_resolver(const explorer_t *explorer)
{
    const bool can_use_fast_path =
        !explorer->run.graph->empty_set.pool &&
        explorer->idle_procedure == explorer->run.settings.rule_config.rule->body;
    return can_use_fast_path ? resolve_on_bucket : resolve_by_table;
}

static call_resolver_t resolve_by_array;

/* A search runs millions of analyses with a few states each, for which packing is too expensive, so
 * `direct_results` points to the unpacked results. The first state that does not fit the array
 * switches to the table permanently, since the table releases results. */
static const outcome_t *evaluate_by_array(explorer_t *explorer, const call_arguments_t *call,
                                          uint32_t time, uint64_t closed)
{
    memo_t *memo = explorer->memo;
    const graph_t *graph = explorer->run.graph;
    const size_t index = (size_t)call->basis.vertex << graph->column_count |
                         compress_set(graph, call->basis.vertex, call->fixed);
    if (index >= MAX_DIRECT_RESULTS || !has_short_key(explorer, call, time) ||
        explorer->resolve != resolve_by_array) {
        explorer->resolve = select_table_resolver(explorer);
        return evaluate_memoized(explorer, call, time, closed);
    }
    if (index < memo->direct_results.capacity && memo->direct_results.items[index])
        return memo->direct_results.items[index];
    const outcome_t *result = explorer_explore_call(explorer, call, time);
    if (!result || !VECTOR_RESERVE(explorer->run.arena, memo->direct_results, (index | 63) + 1))
        return NULL;
    return memo->direct_results.items[index] = result;
}

static const outcome_t *resolve_by_array(explorer_t *explorer, const call_arguments_t *call,
                                         uint32_t time)
{
    return resolve_without_idle_columns(explorer, call, time, evaluate_by_array);
}

static memo_t *attach_memo(explorer_t *explorer, state_table_t *table)
{
    memo_t *memo = explorer->memo = arena_alloc(explorer->run.arena, sizeof *memo);
    if (!memo)
        return NULL;
    *memo = (memo_t){.table = table, .blocks.store = table ? &table->blocks : NULL};
    const graph_t *graph = explorer->run.graph;
    const uint32_t set_bits = graph->empty_set.pool ? POOL_ID_BITS : graph->column_count;
    if (explorer->idle_procedure && set_bits) {
        memo->seen_bytes = (set_bits + 7) / 8;
        memo->seen_mask = UINT64_MAX >> (64 - set_bits);
    }
    explorer->resolve = table ? select_table_resolver(explorer) : resolve_uncached;
    lifo_preallocate_chunk(&explorer->measure->results, explorer->run.arena);
    return memo;
}

void memo_attach_table(explorer_t *explorer, pdist_engine kind)
{
    arena_t *arena = explorer->run.arena;
    state_table_t *table = kind == PDIST_ENGINE_MEMO ? arena_alloc(arena, sizeof *table) : NULL;
    if (!attach_memo(explorer, table))
        return;
    if (table) {
        state_table_init(table, arena, false);
        init_table_blocks(explorer);
        if (explorer->run.graph->column_count <= MAX_DIRECT_COLUMNS &&
            !explorer->run.graph->empty_set.pool)
            explorer->resolve = resolve_by_array;
    }
    eviction_init(&explorer->memo->policy, explorer);
}

void memo_attach_shared_table(explorer_t *explorer, state_table_t *table,
                              const atomic_bool *is_cancelled)
{
    memo_t *memo = attach_memo(explorer, table);
    if (memo)
        memo->is_cancelled = is_cancelled;
}
