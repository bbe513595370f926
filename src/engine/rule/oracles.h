/* Basis queries of the rule interface that the pivot functions also use. */
#ifndef ENGINE_RULE_ORACLES_H
#define ENGINE_RULE_ORACLES_H

#include "engine/rule/run.h"

/* Validates `d` and `entering` and returns the edge. Returns NULL if the column is unbounded or the
 * run has stopped. */
graph_edge_t *run_get_improving_edge(pdist_run *run, pdist_basis d, pdist_var entering);

/* Returns the leaving row for an improving column whose unperturbed ratio test ties. A randomly
 * drawn row is cached until the rule pivots or calls. Returns PDIST_NO_VAR if the run has
 * stopped. */
pdist_var run_break_tie(pdist_run *run, pdist_basis d, pdist_var entering);

/* Returns the leaving row of `edge`, breaking a tie if necessary. */
static inline pdist_var run_get_leaving_row(pdist_run *run, pdist_basis d, const graph_edge_t *edge)
{
    return edge_is_tied(edge) && !ties_are_perturbed(run->settings.ties)
               ? run_break_tie(run, d, edge->entering)
               : edge->leaving;
}

#endif
