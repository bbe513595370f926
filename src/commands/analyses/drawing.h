/* Builds the graphic of a program's polytope, with an arrow for each edge that a rule uses. */
#ifndef COMMANDS_ANALYSES_DRAWING_H
#define COMMANDS_ANALYSES_DRAWING_H

#include "analysis/flows/flows.h"
#include "commands/analyses/task.h"

typedef struct polytope_drawing polytope_drawing_t;

#define PROBABILITY_ARROW_CAPTION "An arrow has the probability that a run takes its edge."

/* Returns the reason why the program cannot be drawn, as a clause, or NULL. Does not detect
 * infeasibility. */
const char *drawing_get_unsupported_reason(const analysis_task_t *task);

/* Creates a drawing owned by the report. Errors are stored in `context`, which must outlive the
 * drawing. Returns NULL on failure. */
polytope_drawing_t *drawing_create(const analysis_task_t *task, context_t *context);

/* Adds arrows for the edges of `flows`, which must be computed with FLOWS_WITH_POINTS. Omits an
 * arrow if its probability is below `threshold` for every rule. `threshold` may be NULL. */
void drawing_add_flows(polytope_drawing_t *self, const flow_graph_t *flows, mpq_srcptr threshold);

/* Records the basis of `dictionary`, a dual dictionary if `is_dual`, and returns the index of its
 * point. Sorts `dictionary` by label. */
uint32_t drawing_add_basis_point(polytope_drawing_t *self, dictionary_t *dictionary, bool is_dual);
/* Sets the start point of a drawing that shows a single run instead of flows. */
void drawing_set_start_point(polytope_drawing_t *self, uint32_t point_index);
/* Adds an arrow labelled with `pivot` between the points `source` and `target`, unless they are
 * equal. */
void drawing_add_pivot(polytope_drawing_t *self, uint32_t source, uint32_t target,
                       pdist_step pivot);

/* Returns the start point in the panel of rule `rule_index`, or UINT32_MAX if there is none. */
uint32_t drawing_get_start_point(const polytope_drawing_t *self, size_t rule_index);
/* Labels the ray along which `column` of the feasible `dictionary` grows without bound, and returns
 * the index of its clipped end. Returns UINT32_MAX if a row bounds `column`. */
uint32_t drawing_add_ray(polytope_drawing_t *self, const dictionary_t *dictionary, uint32_t column);
/* Adds a shallow copy of `path`. The data that it points to must outlive the drawing. */
void drawing_add_path(polytope_drawing_t *self, polytope_path_t path);

/* Adds the ITEM_POLYTOPE item, whose caption begins with `arrow_caption`. Returns the item, or NULL
 * on failure or if the program is infeasible. */
report_item_t *drawing_add_to_report(polytope_drawing_t *self, const char *arrow_caption,
                                     bool shows_unused);

#endif
