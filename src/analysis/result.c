#include "analysis/result.h"

#include "analysis/mean/mean.h"
#include "analysis/nontermination.h"
#include "analysis/public_solution.h"
#include "analysis/status.h"

#include <stdlib.h>

pdist_result *result_new(pdist_error *error)
{
    pdist_result *result = allocate_zeroed(1, sizeof *result, error);
    if (result)
        mpq_inits(result->mean, result->probability, result->nontermination_probability,
                  result->estimate.mean, result->estimate.squared_error, NULL);
    return result;
}

void pdist_result_free(pdist_result *result)
{
    if (!result)
        return;
    mpq_clears(result->mean, result->probability, result->nontermination_probability,
               result->estimate.mean, result->estimate.squared_error, NULL);
    free(result->start_variables);
    pdist_stats_free(result->stats);
    pdist_distribution_free(result->distribution);
    public_solution_free(result->answer);
    free(result->run_steps);
    free(result->run_basis);
    free(result->cycle);
    free(result);
}

void result_set_stats(pdist_result *result, pdist_stats *stats)
{
    result->stats = stats;
    result->has_mean |= stats != NULL;
    if (stats)
        mpq_set(result->mean, pdist_stats_mean(stats));
}

void result_set_enumeration_outcome(pdist_result *result, measure_state_t state)
{
    result->outcome = state == MEASURE_RUNNING    ? PDIST_FINISHED
                      : state == MEASURE_INFINITE ? PDIST_INFINITELY_MANY
                                                  : PDIST_TOO_MANY;
}

static void describe_dictionary(pdist_start *start, pdist_var *variables,
                                const dictionary_t *dictionary, bool is_dual)
{
    for (uint32_t k = 1; k <= dictionary->m + dictionary->n; k++)
        variables[k - 1] =
            k <= dictionary->m ? dictionary->basis[k] : dictionary->nonbasis[k - dictionary->m];
    *start = is_dual ? (pdist_start){.basis = variables + dictionary->m,
                                     .rows = dictionary->n,
                                     .nonbasis = variables,
                                     .columns = dictionary->m}
                     : (pdist_start){.basis = variables,
                                     .rows = dictionary->m,
                                     .nonbasis = variables + dictionary->m,
                                     .columns = dictionary->n};
    start->is_terminal = dictionary_get_status(dictionary) != PDIST_UNDECIDED;
}

static void describe_first_vertex(pdist_start *start, pdist_var *variables, const graph_t *graph)
{
    const pdist_set nonbasis = graph_get_nonbasis(graph, 0);
    const pdist_set basis = graph_get_basis(graph, 0);
    *start = (pdist_start){.basis = variables,
                           .rows = pdist_set_size(basis),
                           .nonbasis = variables + pdist_set_size(basis),
                           .columns = pdist_set_size(nonbasis),
                           .is_terminal = !graph_get_vertex(graph, 0)->improving};
    PDIST_FOR_EACH (variable, basis)
        *variables++ = variable;
    PDIST_FOR_EACH (variable, nonbasis)
        *variables++ = variable;
}

static void describe_start(pdist_result *result, workspace_t *workspace)
{
    const start_point_t *start = workspace->analysis.shared_start;
    free(result->start_variables);
    result->start_variables = allocate_zeroed(workspace->graph.last_variable, sizeof(pdist_var),
                                              &workspace->context.error);
    if (!result->start_variables)
        return;
    if (start->dictionary)
        describe_dictionary(&result->start, result->start_variables, start->dictionary,
                            workspace->analysis.rule_config.is_dual);
    else
        describe_first_vertex(&result->start, result->start_variables, &workspace->graph);
    result->start.after_first_phase = start->is_after_phase_one;
}

static void describe_cycles(pdist_result *result, workspace_t *workspace)
{
    if (workspace->cycle_check.run_class == RUNS_CAN_DIVERGE) {
        result->has_nontermination_probability =
            probability_compute_nontermination(result->nontermination_probability, workspace);
        if (result->has_nontermination_probability && !result->cycle)
            result->cycle = nontermination_find_cycle(workspace);
    }
    result->can_cycle = result->cycle || workspace->cycle_check.run_class != RUNS_ARE_BOUNDED;
    if (result->cycle)
        result->outcome = PDIST_MAY_NEVER_END;
}

void result_complete(pdist_result *result, workspace_t *workspace)
{
    if (context_has_error(&workspace->context))
        return;
    result->ties_broken = workspace->tie_encountered;
    result->may_cycle = analysis_may_cycle(&workspace->analysis);
    if (!workspace->analysis.shared_start->exists) {
        if (result->outcome != PDIST_NO_START)
            result->status = status_compute_without_start(&result->answer, workspace);
        result->outcome = PDIST_NO_START;
        return;
    }
    describe_start(result, workspace);
    describe_cycles(result, workspace);
    if (!context_has_error(&workspace->context))
        result->status = result->answer ? pdist_answer_status(result->answer)
                                        : status_compute_after_runs(workspace);
}

pdist_result *result_run_query(const pdist_analysis *analysis, query_function_t *query,
                               void *user_data, pdist_error *error)
{
    pdist_result *result = result_new(error);
    if (!result)
        return NULL;
    workspace_t workspace;
    if (workspace_open(&workspace, analysis))
        query(result, &workspace, user_data);
    result_complete(result, &workspace);
    if (workspace_close(&workspace, error))
        return result;
    pdist_result_free(result);
    return NULL;
}

bool result_set_no_start_error(const pdist_analysis *analysis, pdist_error *error)
{
    return FAIL(error, PDIST_ERROR_INFEASIBLE, "the %sprogram is infeasible",
                analysis->rule_config.is_dual ? "dual " : "");
}

const char *result_describe_infinite_cause(const pdist_result *result)
{
    return result->can_cycle ? "runs can cycle" : "a rejected round can repeat";
}

bool fail_without_lengths(const pdist_result *result, const char *rule_name, pdist_error *error)
{
    if (result->outcome != PDIST_TOO_MANY)
        return FAIL(error, PDIST_ERROR_INFINITE, "the runs of %s have infinitely many lengths",
                    rule_name);
    error_set(error, PDIST_ERROR_LIMIT,
              "the runs of %s have too many distinct lengths to enumerate", rule_name);
    error_set_cause(error, PDIST_CAUSE_MEMORY_LIMIT);
    return false;
}

bool result_set_no_list_error(const pdist_result *result, pdist_error *error)
{
    if (result->outcome == PDIST_MAY_NEVER_END)
        return FAIL(error, PDIST_ERROR_INFINITE,
                    "the rule may not terminate, so it has no mean and no complete distribution");
    if (result->outcome == PDIST_INFINITELY_MANY)
        return FAIL(error, PDIST_ERROR_INFINITE,
                    "there are infinitely many pivot sequences, since %s; their mean and variance "
                    "can still be computed",
                    result_describe_infinite_cause(result));
    error_set(error, PDIST_ERROR_LIMIT, "there are too many pivot sequences to enumerate");
    error_set_cause(error, PDIST_CAUSE_MEMORY_LIMIT);
    return false;
}

pdist_outcome pdist_result_outcome(const pdist_result *result)
{
    return result->outcome;
}

const pdist_start *pdist_result_start(const pdist_result *result)
{
    return result->start_variables ? &result->start : NULL;
}

pdist_status pdist_result_status(const pdist_result *result)
{
    return result->status;
}

bool pdist_result_ties_broken(const pdist_result *result)
{
    return result->ties_broken;
}

bool pdist_result_mean_may_be_infinite(const pdist_result *result)
{
    return pdist_result_estimate(result) && result->may_cycle;
}

bool pdist_result_can_cycle(const pdist_result *result)
{
    return result->can_cycle;
}

const pdist_cycle *pdist_result_cycle(const pdist_result *result)
{
    return result->cycle;
}

mpq_srcptr pdist_result_never_ends(const pdist_result *result)
{
    return result->has_nontermination_probability ? result->nontermination_probability : NULL;
}

mpq_srcptr pdist_result_mean(const pdist_result *result)
{
    return result->has_mean ? result->mean : NULL;
}

mpq_srcptr pdist_result_probability(const pdist_result *result)
{
    return result->has_probability ? result->probability : NULL;
}

const pdist_stats *pdist_result_stats(const pdist_result *result)
{
    return result->stats;
}

const pdist_distribution *pdist_result_distribution(const pdist_result *result)
{
    return result->distribution;
}

const pdist_seeded_run *pdist_result_run(const pdist_result *result)
{
    return result->run_steps ? &result->run : NULL;
}

const pdist_estimate *pdist_result_estimate(const pdist_result *result)
{
    return result->estimate.runs ? &result->estimate : NULL;
}

const pdist_answer *pdist_result_answer(const pdist_result *result)
{
    return result->answer;
}
