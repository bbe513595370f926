/* Runs a pass over a workspace with a series measure. */
#ifndef ANALYSIS_SERIES_PASS_H
#define ANALYSIS_SERIES_PASS_H

#include "analysis/workspace.h"

/* A pass with a series measure, and the arena that stores its result. */
typedef struct {
    arena_t arena;
    series_measure_t measure;
} series_pass_t;

void series_pass_init(series_pass_t *pass, workspace_t *workspace, const series_algebra_t *algebra,
                      void *user_data);
/* Runs `pass` like workspace_run_pass(). The returned series is valid until series_pass_clear(). */
const series_t *series_pass_run(series_pass_t *pass, workspace_t *workspace,
                                const run_filter_t *filter);
/* Runs `pass` like series_pass_run(), and also supports runs that can cycle. The algebra must be
 * probability_algebra or moments_algebra. Nonterminating runs are excluded. */
const series_t *series_pass_solve(series_pass_t *pass, workspace_t *workspace,
                                  const run_filter_t *filter);
/* Releases `pass` and returns the final state of its measure, which is the reason for a NULL
 * series. */
measure_state_t series_pass_clear(series_pass_t *pass);

#endif
