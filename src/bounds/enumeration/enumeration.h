/* Computes the upper bound of a cell: the largest means over all orientations of all spheres of its
 * size.
 *
 * The work is divided into parts, each a sphere with one optimal vertex. Threads and shards may
 * partition the parts in any way. */
#ifndef BOUNDS_ENUMERATION_ENUMERATION_H
#define BOUNDS_ENUMERATION_ENUMERATION_H

#include "bounds/enumeration/beta_parameters.h"
#include "bounds/enumeration/statistics.h"
#include "polytope/sphere_list.h"

/* The state of an enumeration. It must not be moved. Errors are stored in `context`. */
typedef struct {
    beta_parameters_t parameters;
    context_t *context;
    arena_t arena;
    sphere_list_t spheres;
    enumeration_statistics_t statistics;
    bool allow_fast_path; /* true by default; tests clear it to use only the exact engine */
} orientation_enumeration_t;

/* Initializes `enumeration` and generates its spheres. The cell must have at least one row and one
 * column, and at most `VERTEX_SET_SIZE` vertices. Returns false on failure; call
 * `enumeration_clear` in either case. */
bool enumeration_init(orientation_enumeration_t *enumeration, const beta_parameters_t *parameters,
                      context_t *context);
void enumeration_clear(orientation_enumeration_t *enumeration);
/* Adds to `enumeration->statistics` the parts whose index modulo `shard_count` is `shard_index`.
 * Returns false on failure. */
bool enumeration_scan_orientations(orientation_enumeration_t *enumeration, uint64_t shard_index,
                                   uint64_t shard_count);
/* Returns the index of the worst Holt-Klee orientation that is not refuted, or else the last index
 * of that list. No realizable program has a larger mean. */
size_t enumeration_find_worst_unrefuted(const orientation_enumeration_t *enumeration);
/* Returns the number of spheres with the maximum facet count of the cell. */
uint32_t enumeration_count_largest_spheres(const orientation_enumeration_t *enumeration);
/* Returns the orientation with the largest mean as a program, or NULL on failure. Reverses the
 * variable numbering and verifies the mean, which detects most rules that depend on labels. */
pdist_program *enumeration_create_worst_program(orientation_enumeration_t *enumeration);

/* Returns whether the fast path supports the rule `choice`, as tested on a tetrahedron. */
bool enumeration_has_fast_path(const rule_config_t *choice, context_t *context);

#endif
