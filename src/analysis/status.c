#include "analysis/status.h"

#include "analysis/public_solution.h"
#include "lp/pivoting.h"

enum {
    MAX_VARIABLES_TO_SOLVE = 40 /* applies if `may_skip_status` is set */
};

static void drop_artificial_variable(dictionary_t *dictionary)
{
    uint32_t row = dictionary_find_row(dictionary, ARTIFICIAL_VARIABLE);
    for (uint32_t j = 1; row && j <= dictionary->n; j++) {
        if (mpq_sgn(dictionary_get_entry(dictionary, row, j)) != 0) {
            dictionary_pivot(dictionary, row, j);
            break;
        }
    }
    uint32_t column = dictionary_find_column(dictionary, ARTIFICIAL_VARIABLE);
    if (column)
        dictionary_drop_column(dictionary, column);
}

/* Returns the primal dictionary of `vertex` without the artificial variable, or NULL on failure. */
static dictionary_t *build_primal_dictionary(workspace_t *workspace, uint32_t vertex)
{
    dictionary_t *dictionary = graph_build_dictionary(&workspace->graph, vertex);
    if (dictionary)
        drop_artificial_variable(dictionary);
    if (dictionary && workspace->analysis.rule_config.is_dual)
        dictionary_replace(&dictionary, dictionary_create_dual, &workspace->context.error);
    return dictionary;
}

static pdist_status get_conclusion(const workspace_t *workspace, pdist_basis end_basis)
{
    pdist_status conclusion = pdist_conclusion(end_basis);
    if (analysis_is_simplex(&workspace->analysis))
        conclusion = graph_get_vertex(&workspace->graph, end_basis.vertex)->unbounded
                         ? PDIST_UNBOUNDED
                         : PDIST_OPTIMAL;
    if (!workspace->analysis.rule_config.is_dual || conclusion == PDIST_OPTIMAL)
        return conclusion;
    return conclusion == PDIST_INFEASIBLE ? PDIST_DUAL_INFEASIBLE : PDIST_INFEASIBLE;
}

/* Returns the status of `dictionary` and frees it; it may be NULL after a failure. The pivot count
 * is limited because the simplex method may take far longer than the analysis. */
static pdist_status compute_status(dictionary_t *dictionary, workspace_t *workspace)
{
    pdist_status status =
        dictionary ? pivoting_compute_status(dictionary, workspace->analysis.program,
                                             1000 + UINT64_C(10) * dictionary->max_variable,
                                             &workspace->context)
                   : PDIST_UNDECIDED;
    dictionary_free(dictionary);
    return status;
}

/* The final basis of a simplex rule is terminal. Any other basis needs further pivots. */
pdist_status status_compute_after_runs(workspace_t *workspace)
{
    const bool has_end = workspace->example_end.vertex != NO_VERTEX;
    if (graph_get_oracle_level(&workspace->graph) == ORACLE_EDGES)
        return PDIST_OPTIMAL;
    if (has_end && analysis_is_simplex(&workspace->analysis))
        return get_conclusion(workspace, workspace->example_end);
    if (workspace->may_skip_status && workspace->graph.last_variable > MAX_VARIABLES_TO_SOLVE)
        return PDIST_UNDECIDED;
    return compute_status(
        build_primal_dictionary(workspace, has_end ? workspace->example_end.vertex : 0), workspace);
}

/* Solves and frees `dictionary`, which may be NULL after a failure. Returns the verified solution,
 * or NULL on failure. */
static pdist_answer *solve_and_verify(dictionary_t *dictionary, workspace_t *workspace)
{
    const pdist_program *program = workspace->analysis.program;
    context_t *context = &workspace->context;
    solution_t *solution = dictionary && pivoting_solve_dictionary(dictionary, context)
                               ? solution_new(program, dictionary, context, &context->error)
                               : NULL;
    dictionary_free(dictionary);
    return public_solution_new(program, solution, &context->error);
}

pdist_status status_compute_without_start(pdist_answer **answer, workspace_t *workspace)
{
    const pdist_analysis *analysis = &workspace->analysis;
    dictionary_t *dictionary =
        analysis->rule_config.is_dual
            ? start_copy_contracted_dictionary(analysis, &workspace->context)
            : dictionary_copy(analysis->shared_start->dictionary, &workspace->context.error);
    if (program_get_oracle_level(analysis->program) < ORACLE_NUMBERS)
        return compute_status(dictionary, workspace);
    *answer = solve_and_verify(dictionary, workspace);
    return *answer ? pdist_answer_status(*answer) : PDIST_UNDECIDED;
}

/* Returns the verified solution at the optimal policy `vertex` of an MDP, without computing its
 * dictionary. Returns NULL on failure. */
static pdist_answer *build_policy_solution(workspace_t *workspace, uint32_t vertex)
{
    const pdist_program *program = workspace->analysis.program;
    solution_t *solution =
        solution_create_from_policy(program, graph_get_basis(&workspace->graph, vertex),
                                    workspace->graph.variables, &workspace->context);
    return public_solution_new(program, solution, &workspace->context.error);
}

static bool has_optimal_value(workspace_t *workspace, uint32_t vertex, const pdist_answer *answer)
{
    mpq_t value;
    mpq_init(value);
    bool is_equal = workspace_get_objective_value(value, workspace, vertex) &&
                    mpq_equal(value, pdist_answer_value(answer));
    mpq_clear(value);
    return is_equal;
}

static bool is_conclusion_consistent(pdist_status conclusion, pdist_status status)
{
    return conclusion == PDIST_DUAL_INFEASIBLE ? status != PDIST_OPTIMAL : status == conclusion;
}

static void report_wrong_conclusion(workspace_t *workspace)
{
    CONTEXT_FAIL(&workspace->context, PDIST_ERROR_RULE,
                 "rule %s terminates with an incorrect conclusion",
                 workspace->analysis.rule_config.rule->name);
}

/* A rule with a symbolic box or an artificial variable may stop before a terminal dictionary. The
 * certificate then needs further pivots. */
pdist_answer *status_build_solution(workspace_t *workspace, pdist_basis end_basis)
{
    const pdist_status conclusion = get_conclusion(workspace, end_basis);
    const pdist_analysis *analysis = &workspace->analysis;
    if (analysis->program->mdp && analysis_is_simplex(analysis) && !analysis->rule_config.is_dual &&
        conclusion == PDIST_OPTIMAL)
        return build_policy_solution(workspace, end_basis.vertex);
    pdist_answer *answer =
        solve_and_verify(build_primal_dictionary(workspace, end_basis.vertex), workspace);
    if (answer &&
        (!is_conclusion_consistent(conclusion, pdist_answer_status(answer)) ||
         (conclusion == PDIST_OPTIMAL && !has_optimal_value(workspace, end_basis.vertex, answer))))
        report_wrong_conclusion(workspace);
    return answer;
}

pdist_var *status_build_final_basis(size_t *row_count, workspace_t *workspace,
                                    pdist_basis end_basis)
{
    dictionary_t *dictionary = build_primal_dictionary(workspace, end_basis.vertex);
    pdist_var *basis =
        dictionary ? allocate_zeroed(dictionary->m, sizeof *basis, &workspace->context.error)
                   : NULL;
    *row_count = 0;
    for (pdist_var variable = 1; basis && variable <= dictionary->max_variable; variable++)
        if (dictionary_find_row(dictionary, variable))
            basis[(*row_count)++] = variable;
    if (!is_conclusion_consistent(get_conclusion(workspace, end_basis),
                                  compute_status(dictionary, workspace)))
        report_wrong_conclusion(workspace);
    return basis;
}
