#include "bounds/recurrences/bound_chain.h"

#include "analysis/analysis_group.h"
#include "analysis/queries.h"
#include "lp/pivoting.h"

/* Returns a copy of `dictionary` with the extra constraint `variable` <= 0, or NULL if out of
 * memory. */
static dictionary_t *create_face_dictionary(const dictionary_t *dictionary, pdist_var variable,
                                            pdist_error *error)
{
    dictionary_t *face = dictionary_new(dictionary->m + 1, dictionary->n, error);
    uint32_t row = dictionary_find_row(dictionary, variable);
    for (uint32_t j = 0; face && j <= dictionary->n; j++) {
        for (uint32_t i = 0; i <= dictionary->m; i++)
            mpq_set(dictionary_get_entry(face, i, j), dictionary_get_entry(dictionary, i, j));
        if (row)
            mpq_neg(dictionary_get_entry(face, face->m, j),
                    dictionary_get_entry(dictionary, row, j));
        else if (j > 0 && dictionary->nonbasis[j] == variable)
            mpq_set_si(dictionary_get_entry(face, face->m, j), -1, 1);
    }
    return face;
}

/* Returns the sign of v(R + {variable}) - v(N). */
static int compare_face_optimum(const dictionary_t *dictionary, pdist_var variable,
                                context_t *context)
{
    dictionary_t *face = create_face_dictionary(dictionary, variable, &context->error);
    int sign = -1;
    if (face && pivoting_solve_dictionary(face, context) && dictionary_is_feasible(face))
        sign =
            dictionary_find_unbounded_column(face)
                ? 1
                : mpq_cmp(dictionary_get_entry(face, 0, 0), dictionary_get_entry(dictionary, 0, 0));
    dictionary_free(face);
    return sign;
}

static bool count_active_constraints(constraint_counts_t *counts, const pdist_analysis *analysis,
                                     context_t *context)
{
    const dictionary_t *dictionary = analysis->shared_start->dictionary;
    uint32_t n = analysis->program->dictionary->n;
    *counts = (constraint_counts_t){.active_count = n - dictionary->n, .n = n, .l = dictionary->n};
    for (uint32_t k = 1; k <= dictionary->m + dictionary->n && !context_has_error(context); k++) {
        int sign = compare_face_optimum(dictionary,
                                        k <= dictionary->n ? dictionary->nonbasis[k]
                                                           : dictionary->basis[k - dictionary->n],
                                        context);
        counts->active_count += sign >= 0;
        counts->strongly_active_count += sign > 0;
        counts->is_degenerate |=
            k > dictionary->n &&
            mpq_sgn(dictionary_get_entry(dictionary, k - dictionary->n, 0)) == 0;
    }
    return !context_has_error(context);
}

static void chain_init(bound_chain_t *chain)
{
    enclosure_init(&chain->recurrence.value);
    enclosure_init(&chain->closed_form);
    mpq_inits(chain->mean, chain->worst_case_bound, NULL);
}

static void chain_clear(bound_chain_t *chain)
{
    enclosure_clear(&chain->recurrence.value);
    enclosure_clear(&chain->closed_form);
    mpq_clears(chain->mean, chain->worst_case_bound, NULL);
}

static bool evaluate_bounds(bound_chain_t *chain, recurrence_kind_t kind, context_t *context)
{
    table_cell_t *cell = &chain->recurrence;
    recurrence_kind_t worst_case_kind =
        kind == RECURRENCE_MSW ? RECURRENCE_MSW_WORST : RECURRENCE_KALAI_WORST;
    chain->closed_form_verdict = BOUND_SATISFIED;
    if (!recurrence_is_defined(kind, cell->k, cell->l))
        return true; /* no pivots if there are no columns (Theorem 4) */
    definition_table_t definitions;
    definition_table_init(&definitions, context);
    formula_t closed_form;
    bool ok =
        formula_parse(&closed_form, &definitions, "closed form", RECURRENCES[kind].closed_form,
                      NULL) &&
        recurrence_solver_compute_value(cell->value.low, kind, cell->k, cell->l, NULL, context) &&
        recurrence_solver_compute_value(chain->worst_case_bound, worst_case_kind, cell->k, cell->l,
                                        NULL, context) &&
        formula_check_bound(&chain->closed_form_verdict, &chain->closed_form, &definitions,
                            &closed_form, cell);
    formula_clear(&closed_form);
    definition_table_clear(&definitions);
    return ok;
}

static bool compute_chain(bound_chain_t *chain, recurrence_kind_t kind, const pdist_result *result,
                          const constraint_counts_t *counts, context_t *context)
{
    chain->recurrence.k =
        kind == RECURRENCE_MSW ? counts->active_count - counts->n : counts->strongly_active_count;
    chain->recurrence.l = counts->l;
    mpq_set(chain->mean, pdist_result_mean(result));
    const pdist_stats *stats = pdist_result_stats(result);
    chain->has_max_length = stats && pdist_stats_max(&chain->max_length, stats);
    if (!evaluate_bounds(chain, kind, context))
        return false;
    chain->is_mean_bounded = mpq_cmp(chain->mean, chain->recurrence.value.low) <= 0;
    chain->is_max_length_bounded =
        chain->has_max_length && mpq_cmp_ui(chain->worst_case_bound, chain->max_length, 1) >= 0;
    return true;
}

static bool compute_pair(chain_pair_t *pair, const pdist_analysis analyses[2], pdist_error *error)
{
    context_t context;
    context_init(&context, analyses->shared_budget);
    if (program_get_oracle_level(analyses->program) < ORACLE_NUMBERS)
        return FAIL(error, PDIST_ERROR_INPUT,
                    "cannot count active constraints: %s has no objective values",
                    program_get_kind_name(analyses->program));
    if (analyses->shared_start->exists)
        count_active_constraints(&pair->counts, analyses, &context);
    for (size_t k = 0; k < 2 && !context_has_error(&context); k++) {
        const pdist_result *result = pair->results[k] =
            analyse_stats_with_limit(&analyses[k], &context.error);
        if (!result || pdist_result_outcome(result) == PDIST_NO_START || pdist_result_cycle(result))
            continue;
        if (pdist_result_outcome(result) == PDIST_FINISHED ||
            pdist_result_outcome(result) == PDIST_TOO_MANY)
            compute_chain(&pair->chains[k], k ? RECURRENCE_KALAI : RECURRENCE_MSW, result,
                          &pair->counts, &context);
        else
            result_set_no_list_error(result, &context.error);
    }
    return context_finish(&context, error);
}

bool bound_chain_compute_pair(chain_pair_t *pair, const pdist_analysis *const analyses[2],
                              pdist_error *error)
{
    for (size_t k = 0; k < 2; k++) {
        pair->results[k] = NULL;
        chain_init(&pair->chains[k]);
    }
    analysis_group_t group;
    bool ok = analysis_group_init(&group, analyses, 2, error) &&
              compute_pair(pair, group.analyses, error);
    analysis_group_clear(&group);
    return ok;
}

void bound_chain_clear_pair(chain_pair_t *pair)
{
    for (size_t k = 0; k < 2; k++) {
        pdist_result_free(pair->results[k]);
        chain_clear(&pair->chains[k]);
    }
}
