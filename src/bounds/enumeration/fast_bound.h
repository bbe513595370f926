/* The fast path: an upper bound on a rule's mean from each vertex of an orientation that is built
 * starting from the optimum. It evaluates the rule's decision trees in fixed point and rounds every
 * step up. The bound may exclude an orientation, but reported values come only from the exact
 * engine. */
#ifndef BOUNDS_ENUMERATION_FAST_BOUND_H
#define BOUNDS_ENUMERATION_FAST_BOUND_H

#include "bounds/enumeration/decision_tree.h"

/* A mean in units of 2^-`PROBABILITY_BITS`. */
typedef uint64_t fixed_point_mean_t;

typedef struct {
    decision_forest_t forest;
    edge_set_t outgoing[VERTEX_SET_SIZE];
    choice_path_t unrecorded_path; /* the choices that lead to an unrecorded branch */
    uint32_t depth;
    /* Set if the rule has no decision trees or a call can return several vertices. It is never
     * reset. */
    bool is_unsupported;
} fast_bound_t;

bool fast_bound_init(fast_bound_t *self, oriented_program_t *oriented, arena_t *arena);
/* Adds `vertex` with the edges `outgoing`. Each edge must lead to a vertex that was added earlier,
 * and more recently than all of its own successors. */
void fast_bound_add_vertex(fast_bound_t *self, uint32_t vertex, edge_set_t outgoing);
/* Returns the bound for `vertex`, which must have been added. The value is meaningless if
 * `self->is_unsupported` is set, which includes any error in the context. */
fixed_point_mean_t fast_bound_evaluate_vertex(fast_bound_t *self, uint32_t vertex);

/* Returns the smallest fixed-point value that is at least `mean`. */
fixed_point_mean_t fast_bound_round_up(mpq_srcptr mean);

#endif
