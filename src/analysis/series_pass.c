#include "analysis/series_pass.h"

#include "engine/measure/affine.h"

void series_pass_init(series_pass_t *pass, workspace_t *workspace, const series_algebra_t *algebra,
                      void *user_data)
{
    arena_init(&pass->arena, &workspace->context);
    series_init(&pass->measure, &pass->arena, algebra, user_data);
}

const series_t *series_pass_run(series_pass_t *pass, workspace_t *workspace,
                                const run_filter_t *filter)
{
    return (const series_t *)workspace_run_pass(workspace, &pass->measure.base, filter);
}

const series_t *series_pass_solve(series_pass_t *pass, workspace_t *workspace,
                                  const run_filter_t *filter)
{
    if ((filter && filter_has_length_bound(filter)) ||
        workspace_classify_runs(workspace) == RUNS_ARE_BOUNDED)
        return series_pass_run(pass, workspace, filter);
    affine_measure_t affine_measure;
    affine_init(&affine_measure, &pass->measure);
    const series_t *series =
        affine_get_constant(workspace_run_pass(workspace, &affine_measure.base, filter));
    measure_stop(&pass->measure.base, affine_measure.base.state);
    return series;
}

measure_state_t series_pass_clear(series_pass_t *pass)
{
    series_clear(&pass->measure);
    arena_clear(&pass->arena);
    return pass->measure.base.state;
}
