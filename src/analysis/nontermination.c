#include "analysis/nontermination.h"

#include <string.h>

static pdist_cycle *cycle_new(workspace_t *workspace, const pdist_step *steps,
                              size_t lead_in_length, size_t length, uint32_t vertex)
{
    const graph_t *graph = &workspace->graph;
    const pdist_set basis =
        graph_get_primal_basis(graph, vertex, workspace->analysis.rule_config.is_dual);
    const size_t steps_size = (lead_in_length + length) * sizeof *steps;
    pdist_cycle *cycle =
        allocate_zeroed(1, sizeof *cycle + steps_size + pdist_set_size(basis) * sizeof(pdist_var),
                        &workspace->context.error);
    if (!cycle)
        return NULL;
    pdist_step *steps_copy = memcpy(cycle + 1, steps, steps_size);
    pdist_var *basic_variables = (pdist_var *)(steps_copy + lead_in_length + length);
    *cycle = (pdist_cycle){.lead_in = steps_copy,
                           .lead_in_length = lead_in_length,
                           .steps = steps_copy + lead_in_length,
                           .length = length,
                           .basis = basic_variables};
    PDIST_FOR_EACH (row, basis)
        basic_variables[cycle->rows++] = row;
    cycle->vertex = graph_get_input_index(graph, vertex);
    return cycle;
}

pdist_cycle *nontermination_extract_cycle(workspace_t *workspace, const sampled_run_t *run)
{
    return cycle_new(workspace, run->steps, run->length - run->cycle_length, run->cycle_length,
                     run->end.vertex);
}

pdist_cycle *nontermination_find_cycle(workspace_t *workspace)
{
    const run_settings_t settings = workspace_get_run_settings(workspace);
    arena_t arena;
    arena_init(&arena, &workspace->context);
    nonterminating_run_t run;
    pdist_cycle *cycle = NULL;
    if (cycle_check_find_nonterminating_run(&run, &arena, &workspace->graph, &settings,
                                            workspace->start_count)) {
        /* no unique start */
        const size_t skipped_count = workspace->start_count > 1 ? run.prefix_length : 0;
        cycle =
            cycle_new(workspace, run.steps.items + skipped_count, run.prefix_length - skipped_count,
                      run.steps.count - run.prefix_length, run.vertex);
    }
    arena_clear(&arena);
    return cycle;
}
