/* Evaluates a rule on the orientations of one sphere with the exact engine. */
#ifndef POLYTOPE_ORIENTED_PROGRAM_H
#define POLYTOPE_ORIENTED_PROGRAM_H

#include "engine/rule/run.h"
#include "polytope/sphere.h"

/* Returns why the mean of `choice` depends on more than the oriented polytope, as a phrase to
 * follow the rule's name, or NULL if it does not. */
const char *oriented_program_get_unsupported_reason(const rule_config_t *choice);

typedef struct {
    const dual_sphere_t *sphere;
    pdist_program *program; /* `sphere` as an oriented simple polytope */
    rule_config_t choice;
} oriented_program_t;

/* Initializes `oriented`. Variables beyond the facet count of `sphere` are rows that never leave
 * the basis. Returns false on failure; call `oriented_program_clear` in either case. */
bool oriented_program_init(oriented_program_t *oriented, const dual_sphere_t *sphere,
                           uint32_t variable_count, rule_config_t choice, pdist_error *error);
void oriented_program_clear(oriented_program_t *oriented);
void oriented_program_set_orientation(oriented_program_t *oriented, const edge_set_t *outgoing,
                                      uint32_t start);
/* Returns the index in `graph` of the sphere's `vertex`, and adds the vertex if necessary. */
uint32_t oriented_program_get_graph_vertex(graph_t *graph, const oriented_program_t *oriented,
                                           uint32_t vertex);

/* Computes the exact mean from `start` in the orientation `outgoing`. Returns false on failure. */
bool oriented_program_compute_mean(mpq_t *mean, oriented_program_t *oriented,
                                   const edge_set_t *outgoing, uint32_t start, context_t *context);
/* Sets `means[v]` to the exact mean from each vertex v in the orientation `outgoing`. Returns false
 * on failure. */
bool oriented_program_compute_all_means(mpq_t *means, oriented_program_t *oriented,
                                        const edge_set_t *outgoing, context_t *context);

#endif
