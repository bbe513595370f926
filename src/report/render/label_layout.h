/* Positions the labels of a projection. Each position is chosen from a set of candidates, by
 * minimizing a cost that penalizes distance and overlap. */
#ifndef REPORT_RENDER_LABEL_LAYOUT_H
#define REPORT_RENDER_LABEL_LAYOUT_H

#include "report/render/projection.h"

/* Sets each label's size to the maximum over all panels, and counts the labels that have text. */
void label_layout_compute_sizes(projection_t *projection);
/* Positions all labels and returns their total cost. Renderers have no timeout, so all labels are
 * omitted if there are more than MAX_PAIRS pairs. */
double label_layout_compute_positions(projection_t *projection);
/* Returns the extra first line of the label of `point` ("start", "optimum" or both), or NULL. */
const char *label_layout_get_role_label(const polytope_point_t *point, bool is_start);

#endif
