/* The determinism check for rules whose tags differ between repetitions of a call. Such tags may be
 * equivalent (padding bytes, Python objects that compare by identity) or may carry random data, and
 * only the subsequent pivots distinguish the two cases. */
#ifndef ENGINE_SEEDED_RUNS_H
#define ENGINE_SEEDED_RUNS_H

#include "engine/rule/run.h"

/* Samples pairs of runs with equal seeds on `graph`. Returns false and sets an error in
 * `graph->context` if the runs of a pair differ in their pivots or event counts. */
bool seeded_runs_check_determinism(graph_t *graph, const run_settings_t *settings);

#endif
