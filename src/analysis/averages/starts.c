#include "analysis/averages/averages.h"

#include "analysis/mean/mean.h"
#include "base/numbers/bits.h"
#include "base/numbers/rationals.h"

#include <stdlib.h>

static int compare_starts(const void *left, const void *right)
{
    const start_mean_t *a = left, *b = right;
    const int order = mpq_cmp(b->mean, a->mean);
    return order ? order : compare_u64(a->vertex, b->vertex);
}

/* Returns the nonbasis of `vertex` in the primal program, including the contracted variables. */
static pdist_set get_primal_nonbasis(const workspace_t *workspace, uint32_t vertex)
{
    pdist_set nonbasis =
        graph_get_primal_basis(&workspace->graph, vertex, !workspace->analysis.rule_config.is_dual);
    for (size_t i = 0; i < workspace->analysis.contracted_count; i++)
        nonbasis = pdist_set_with(nonbasis, workspace->analysis.contracted[i]);
    return nonbasis;
}

/* Fills `average->worst_starts`. If only one start is requested it skips the sort, which is slow on
 * large fractions. */
static bool sort_starts(start_average_t *average, pdist_error *error)
{
    const bool is_single = average->worst_count == 1;
    average->worst_starts =
        allocate_zeroed(is_single ? 1 : average->start_count, sizeof *average->worst_starts, error);
    for (uint32_t vertex = 0; average->worst_starts && vertex < average->start_count; vertex++) {
        const start_mean_t entry = {average->means[vertex], .vertex = vertex};
        if (!is_single || vertex == 0 || compare_starts(&entry, average->worst_starts) < 0)
            average->worst_starts[is_single ? 0 : vertex] = entry;
    }
    if (average->worst_starts && !is_single)
        qsort(average->worst_starts, average->start_count, sizeof *average->worst_starts,
              compare_starts);
    return average->worst_starts != NULL;
}

static void store_start_bases(start_average_t *average, workspace_t *workspace)
{
    const graph_t *graph = &workspace->graph;
    average->nonbasis_size = pdist_set_size(get_primal_nonbasis(workspace, 0));
    if (context_has_error(&workspace->context))
        return;
    pdist_var *next_variable = average->variables =
        allocate_zeroed(average->worst_count * average->nonbasis_size, sizeof *next_variable,
                        &workspace->context.error);
    for (start_mean_t *start = average->worst_starts;
         next_variable && start < average->worst_starts + average->worst_count; start++) {
        start->input_vertex = graph_get_input_index(graph, start->vertex);
        start->nonbasis = next_variable;
        const pdist_set nonbasis = get_primal_nonbasis(workspace, start->vertex);
        PDIST_FOR_EACH (variable, nonbasis)
            *next_variable++ = variable;
    }
}

static void summarize_means(mpq_t average_mean, start_average_t *average, workspace_t *workspace)
{
    mpq_set_ui(average_mean, 0, 1);
    for (uint32_t vertex = 0; vertex < average->start_count; vertex++)
        mpq_add(average_mean, average_mean, average->means[vertex]);
    mpz_mul_ui(mpq_denref(average_mean), mpq_denref(average_mean), average->start_count);
    mpq_canonicalize(average_mean);
    average->worst_count =
        average->worst_count < average->start_count ? average->worst_count : average->start_count;
    if (sort_starts(average, &workspace->context.error))
        store_start_bases(average, workspace);
}

static bool compute_mean_in_new_workspace(mpq_t *mean, workspace_t *workspace, uint32_t vertex)
{
    start_point_t start = {.owned_dictionary = graph_build_dictionary(&workspace->graph, vertex),
                           .exists = true};
    if (!start.owned_dictionary)
        return false;
    dictionary_sort_by_label(start.owned_dictionary);
    start.dictionary = start.owned_dictionary;
    pdist_analysis analysis = workspace->analysis;
    analysis.shared_start = &start;
    workspace_t start_workspace;
    if (workspace_open(&start_workspace, &analysis) &&
        !mean_compute_from_starts(mean, 1, &start_workspace) &&
        !context_has_error(&start_workspace.context))
        CONTEXT_FAIL(&start_workspace.context, PDIST_ERROR_INFINITE,
                     "the average is undefined: rule %s may not terminate from at least one start",
                     analysis.rule_config.rule->name);
    workspace->tie_encountered |= start_workspace.tie_encountered;
    const bool ok = workspace_close(&start_workspace, &workspace->context.error);
    start_clear(&start);
    return ok;
}

/* Computes the mean from each vertex. The second objective of a shadow rule depends on the start,
 * so its runs from different starts cannot share calls. */
static bool compute_means(mpq_t *means, uint32_t vertex_count, workspace_t *workspace)
{
    if (!rule_config_accepts_shadow(&workspace->analysis.rule_config))
        return mean_compute_from_starts(means, vertex_count, workspace);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        if (!context_check_deadline(&workspace->context) ||
            !compute_mean_in_new_workspace(&means[vertex], workspace, vertex))
            return false;
    return true;
}

static void evaluate_all_starts(pdist_result *result, workspace_t *workspace, void *user_data)
{
    start_average_t *average = user_data;
    if (!graph_enumerate_bases(&workspace->graph, &workspace->tie_encountered))
        return;
    if (workspace->tie_encountered && workspace->analysis.ties == PDIST_TIES_REFUSED) {
        error_set(&workspace->context.error, PDIST_ERROR_INPUT,
                  "the program is degenerate: a vertex has multiple bases");
        error_set_cause(&workspace->context.error, PDIST_CAUSE_DEGENERATE);
        return;
    }
    uint32_t vertex_count = (uint32_t)workspace->graph.vertices.count;
    average->start_count = vertex_count;
    average->means = rationals_new(vertex_count, &workspace->context.error);
    result->has_mean = average->means && compute_means(average->means, vertex_count, workspace);
    if (result->has_mean)
        summarize_means(result->mean, average, workspace);
}

pdist_result *compute_start_average(start_average_t *average, size_t max_worst_count,
                                    const pdist_analysis *analysis, pdist_error *error)
{
    *average = (start_average_t){.worst_count = max_worst_count};
    if (analysis_is_simplex(analysis))
        return result_run_query(analysis, evaluate_all_starts, average, error);
    error_set(error, PDIST_ERROR_INPUT,
              "cannot average over start vertices: rule %s is not a simplex rule",
              analysis->rule_config.rule->name);
    return NULL;
}

void start_average_clear(start_average_t *average)
{
    rationals_free(average->means, average->start_count);
    free(average->worst_starts);
    free(average->variables);
}
