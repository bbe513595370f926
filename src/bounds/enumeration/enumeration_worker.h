/* One thread's traversal of the orientations of a sphere. */
#ifndef BOUNDS_ENUMERATION_ENUMERATION_WORKER_H
#define BOUNDS_ENUMERATION_ENUMERATION_WORKER_H

#include "bounds/enumeration/beta_parameters.h"
#include "bounds/enumeration/fast_bound.h"
#include "bounds/enumeration/statistics.h"
#include "polytope/sphere_list.h"
#include "polytope/symmetry.h"

/* Contains pointers to its own fields, so it must not be moved. Errors are stored in `context`. */
typedef struct {
    const beta_parameters_t *parameters;
    bool allow_fast_path;
    context_t context;
    enumeration_statistics_t statistics;
    /* the minimum mean for insertion into each list of `statistics` */
    fixed_point_mean_t thresholds[ORIENTATION_CLASS_COUNT];
    mpq_t *means; /* scratch space, indexed by vertex */
    /* The remaining fields describe the current sphere. */
    uint32_t sphere_index;
    dual_sphere_t sphere;
    uint32_t row_count;
    arena_t arena;
    automorphism_list_t symmetries;
    oriented_program_t oriented;
    fast_bound_t fast_bound;
    /* for each added vertex; 0 if it is not an admissible start */
    fixed_point_mean_t bounds[VERTEX_SET_SIZE];
} enumeration_worker_t;

/* Initializes `self`. Unless `allow_fast_path` is set, the exact engine evaluates every
 * orientation. Returns false on failure; call `enumeration_worker_clear` in either case. */
bool enumeration_worker_init(enumeration_worker_t *self, const beta_parameters_t *parameters,
                             bool allow_fast_path, budget_t *budget);
void enumeration_worker_clear(enumeration_worker_t *self);
/* Makes `sphere_index` the current sphere. Returns false on failure. */
bool enumeration_worker_load_sphere(enumeration_worker_t *self, const sphere_list_t *spheres,
                                    uint32_t sphere_index);
/* Adds the orientations of the current sphere whose sink is `optimum` to `self->statistics`. Only
 * the smallest vertex of each symmetry orbit is processed, on behalf of the whole orbit. Returns
 * false on failure. */
bool enumeration_worker_scan_orientations(enumeration_worker_t *self, uint32_t optimum);
/* Inserts the orientation `outgoing` with `start` into `self->statistics` without incrementing the
 * orientation count. Returns false on failure. */
bool enumeration_worker_add_start(enumeration_worker_t *self, const edge_set_t *outgoing,
                                  uint32_t start);

#endif
