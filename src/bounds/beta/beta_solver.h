/* Computes the cells of a table of beta, or one shard of their enumerations. */
#ifndef BOUNDS_BETA_BETA_SOLVER_H
#define BOUNDS_BETA_BETA_SOLVER_H

#include "bounds/beta/beta_table.h"
#include "bounds/enumeration/shard_statistics.h"

/* Evaluates the recurrence, and checks that the reference expression can be evaluated in every
 * cell. Returns false on failure. */
bool beta_solver_prepare_cells(beta_table_t *table, context_t *context);
/* Computes the cells in order of increasing cost. If `shards` is non-NULL, reads the enumeration
 * results from it. Returns false on failure; the finished cells remain valid. */
bool beta_solver_compute_cells(beta_table_t *table, shard_cursor_t *shards, size_t shard_count,
                               context_t *context);
/* Runs shard `shard_index` of every enumeration and appends its statistics to `out`. Returns false
 * on failure. */
bool beta_solver_write_shard(buffer_t *out, const beta_table_t *table, uint64_t shard_index,
                             uint64_t shard_count, context_t *context);

#endif
