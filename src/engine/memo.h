/* The two engines for runs that cannot cycle. After a call returns, `tree` stores nothing and
 * `memo` stores its result. */
#ifndef ENGINE_MEMO_H
#define ENGINE_MEMO_H

#include "engine/explorer.h"
#include "engine/table/eviction.h"
#include "engine/table/state_table.h"

typedef struct memo {
    state_table_t *table; /* NULL for `tree` */
    block_cache_t blocks;
    intern_table_t long_keys; /* In a child arena, which is created on first use. */
    uint32_t seen_bytes;      /* Size of the `seen_improving` prefix of each entry. */
    uint64_t seen_mask;
    eviction_policy_t policy;
    const atomic_bool *is_cancelled; /* NULL unless the table is shared */
    /* Unpacked results of a small program, indexed by vertex and set. */
    VECTOR(const outcome_t *) direct_results;
    VECTOR(uint8_t) packed;   /* scratch buffer */
    outcome_t partial_result; /* scratch buffer */
} memo_t;

/* Configures `explorer` for the engine `kind`; `tree` gets no state table. Errors are reported to
 * the explorer's context. */
void memo_attach_table(explorer_t *explorer, pdist_engine kind);
/* Attaches a `table` that other threads also fill. The measure stops with MEASURE_UNSUPPORTED on a
 * state whose key or result is thread-local, and with MEASURE_TOO_LARGE if `*is_cancelled` is set
 * or the table is near the memory limit. */
void memo_attach_shared_table(explorer_t *explorer, state_table_t *table,
                              const atomic_bool *is_cancelled);

#endif
