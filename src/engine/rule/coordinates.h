/* Rates of change along an edge: of the input file's variables (coordinates) and of the second
 * objective. */
#ifndef ENGINE_RULE_COORDINATES_H
#define ENGINE_RULE_COORDINATES_H

#include "engine/rule/run.h"

/* Returns the coordinate count of `program`, or of its dual if `is_dual`. Returns 0 if it has no
 * numbers. */
uint32_t coordinates_get_count(const pdist_program *program, bool is_dual);

/* Sets `cost` to the reduced cost of the nonbasic `column` under the second objective. */
void coordinates_compute_shadow_cost(mpq_t cost, graph_t *graph, const run_settings_t *settings,
                                     uint32_t vertex, pdist_var column);

#endif
