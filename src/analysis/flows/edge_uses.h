/* Computes the expected number of uses of each edge, in time and memory linear in the number of
 * states. The measure records how each weight was summed, and a reverse pass propagates the
 * expected visits. For a rule that uses no edge twice, the result is the probability of using the
 * edge. Repeated rounds are unsupported. */
#ifndef ANALYSIS_FLOWS_EDGE_USES_H
#define ANALYSIS_FLOWS_EDGE_USES_H

#include "base/intern.h"
#include "engine/measure/epochs.h"
#include "engine/measure/measure.h"

typedef struct {
    measure_t base;
    struct recorded_sum *last_sum;
    intern_table_t edge_ids;
    VECTOR(struct recorded_edge *) edges;
    VECTOR(uint8_t) packed; /* scratch buffer */
    epoch_chain_t epochs;
} edge_uses_measure_t;

/* Initializes `self`. Errors are stored in the context of `arena`. */
void edge_uses_init(edge_uses_measure_t *self, arena_t *arena);
void edge_uses_clear(edge_uses_measure_t *self);
/* Calls `callback` with `user_data` for each edge that the runs of the last weight use, with its
 * expected number of uses. */
void edge_uses_report(edge_uses_measure_t *self,
                      void (*callback)(void *user_data, const factor_t *pivot,
                                       mpq_srcptr expected_count),
                      void *user_data);

#endif
