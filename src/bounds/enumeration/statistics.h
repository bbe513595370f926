/* The results of an enumeration, or of the parts that one thread or shard processed. */
#ifndef BOUNDS_ENUMERATION_STATISTICS_H
#define BOUNDS_ENUMERATION_STATISTICS_H

#include "base/top_k_list.h"
#include "polytope/sphere.h"

enum {
    /* Up to this dimension every Holt-Klee orientation is realizable (Mihalisin and Klee). */
    MAX_ALWAYS_REALIZABLE_DIMENSION = 3
};

/* An orientation with a start. Entries with equal `sphere_index`, `start` and `reachable_outgoing`
 * have the same mean and count as one. */
typedef struct {
    uint32_t sphere_index; /* index in a `sphere_list_t` */
    uint32_t start;
    /* from `sphere_extract_reachable`; unused elements are zero */
    edge_set_t reachable_outgoing[VERTEX_SET_SIZE];
    edge_set_t outgoing[VERTEX_SET_SIZE];
} oriented_start_t;

oriented_start_t oriented_start_create(uint32_t sphere_index, const dual_sphere_t *sphere,
                                       const edge_set_t *outgoing, uint32_t start);

typedef enum {
    ORIENTATIONS_ALL,
    ORIENTATIONS_HOLT_KLEE,
    ORIENTATION_CLASS_COUNT
} orientation_class_t;

typedef struct {
    uint64_t orientation_count;                  /* not reduced by symmetry */
    top_k_list_t worst[ORIENTATION_CLASS_COUNT]; /* `oriented_start_t` entries by decreasing mean */
} enumeration_statistics_t;

/* Initializes `statistics`. Returns false on failure; call `statistics_clear` in either case. */
bool statistics_init(enumeration_statistics_t *statistics, uint32_t dimension, pdist_error *error);
void statistics_clear(enumeration_statistics_t *statistics);
void statistics_merge(enumeration_statistics_t *total, const enumeration_statistics_t *partial);

/* Returns whether inserting `entry` would have no effect, regardless of its mean. */
bool statistics_has_entry(const enumeration_statistics_t *statistics,
                          orientation_class_t orientation_class, const oriented_start_t *entry);
void statistics_insert_entry(enumeration_statistics_t *statistics,
                             orientation_class_t orientation_class, const oriented_start_t *entry,
                             mpq_srcptr mean);

#endif
