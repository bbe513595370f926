/* State table for runs that can re-enter a pending call. See docs/methods.md.
 *
 * Each known outcome of such a call is an unknown of the measure. A call is explored again when a
 * call on which it depends gains an outcome. Each strongly connected component of calls is solved
 * as soon as it is complete (Tarjan's algorithm). */
#ifndef ENGINE_CYCLIC_H
#define ENGINE_CYCLIC_H

#include "engine/explorer.h"

#define NO_STATE UINT32_MAX

/* Classification of the runs of a call. Each class includes the previous ones. */
typedef enum {
    RUNS_ARE_BOUNDED,
    RUNS_CAN_CYCLE,
    RUNS_CAN_DIVERGE /* can reach a call that never returns */
} run_class_t;

/* An edge of the call graph: the state at its other end, and the weight from the start of the
 * caller to the call. */
typedef struct {
    uint32_t state; /* NO_STATE if there is no such call */
    const weight_t *path;
} call_link_t;

typedef struct {
    call_link_t caller;            /* link from the first caller */
    call_link_t nonreturning_call; /* link to a call without outcomes */
    uint32_t vertex;
} state_links_t;

typedef struct cyclic_table {
    run_class_t run_class; /* maximum over the top-level calls */
    /* If set, `links` is recorded, and the first state that never returns stops the measure. */
    bool finds_closed_class;
    uint32_t nonterminating_state; /* a state that never returns, or NO_STATE */
    VECTOR(state_links_t) links;

    intern_table_t state_ids;
    VECTOR(struct cyclic_state) states;
    VECTOR(struct pending_call) pending_calls;
    VECTOR(const weight_t *) equations; /* right-hand side of each unknown */
    VECTOR(uint32_t) stale_calls;       /* indices into `pending_calls` */
    uint32_t current_call;              /* index into `pending_calls`, or NO_STATE */
    uint32_t last_requested_state;
} cyclic_table_t;

/* Attaches a cyclic table, allocated in the measure's arena, to a new `explorer`. Returns NULL on
 * failure. A measure without `solve` may be used if no run re-enters a state. */
cyclic_table_t *cyclic_attach_table(explorer_t *explorer);

#endif
