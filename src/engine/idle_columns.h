/* Applies the idle-column lemma (docs/methods.md) in the engines that have a state table. */
#ifndef ENGINE_IDLE_COLUMNS_H
#define ENGINE_IDLE_COLUMNS_H

#include "engine/explorer.h"

/* Evaluates a state like a call_resolver_t. If `seen_improving` intersects `closed`, only that
 * field of the result is required. */
typedef const outcome_t *state_evaluator_t(explorer_t *explorer, const call_arguments_t *call,
                                           uint32_t time, uint64_t closed);

/* Opens only the improving columns, then repeatedly adds those that became improving during the
 * runs. The columns that are still closed at the fixed point are idle, so the result equals that of
 * `call`. States with an idle column are never evaluated or stored. */
static inline const outcome_t *resolve_without_idle_columns(explorer_t *explorer,
                                                            const call_arguments_t *call,
                                                            uint32_t time,
                                                            state_evaluator_t *evaluate)
{
    if (call->procedure != explorer->idle_procedure)
        return evaluate(explorer, call, time, 0);
    set_pool_t *pool = explorer->run.graph->empty_set.pool;
    const graph_vertex_t *record = graph_get_vertex(explorer->run.graph, call->basis.vertex);
    if (!set_combine(pool, SET_DIFFERENCE, record->improving, call->fixed))
        return NULL;
    uint64_t closed = set_combine(pool, SET_DIFFERENCE, record->nonbasis, record->improving);
    closed = set_combine(pool, SET_DIFFERENCE, closed, call->fixed);
    for (call_arguments_t reduced_call = *call;;) {
        reduced_call.fixed = set_combine(pool, SET_UNION, call->fixed, closed);
        const outcome_t *result = evaluate(explorer, &reduced_call, time, closed);
        uint64_t still_closed =
            result ? set_combine(pool, SET_DIFFERENCE, closed, result->seen_improving) : closed;
        if (still_closed == closed)
            return result;
        closed = still_closed;
    }
}

#endif
