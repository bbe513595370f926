#include "analysis/start.h"

#include "lp/pivoting.h"

#include <string.h>

static bool reject_contraction(const pdist_analysis *analysis, pdist_var variable,
                               context_t *context)
{
    return FAIL(&context->error, PDIST_ERROR_INPUT,
                "cannot contract %s: it is not nonbasic in the starting dictionary",
                names_get_name(analysis->program->names, variable));
}

static bool contract_dictionary(dictionary_t *dictionary, const pdist_analysis *analysis,
                                context_t *context)
{
    for (size_t i = 0; i < analysis->contracted_count; i++) {
        pdist_var variable = analysis->contracted[i];
        if (variable == ARTIFICIAL_VARIABLE || dictionary_find_row(dictionary, variable))
            return reject_contraction(analysis, variable, context);
        uint32_t column = dictionary_find_column(dictionary, variable);
        if (column)
            dictionary_drop_column(dictionary, column);
    }
    return true;
}

dictionary_t *start_copy_contracted_dictionary(const pdist_analysis *analysis, context_t *context)
{
    dictionary_t *dictionary =
        dictionary_copy(program_get_dictionary(analysis->program), &context->error);
    if (!dictionary || contract_dictionary(dictionary, analysis, context))
        return dictionary;
    dictionary_free(dictionary);
    return NULL;
}

static bool run_phase_one(start_point_t *start, const pdist_analysis *analysis, context_t *context)
{
    if (!analysis_is_simplex(analysis) || dictionary_is_feasible(start->owned_dictionary))
        return true;
    start->is_after_phase_one = true;
    bool ok = pivoting_find_feasible_basis(start->owned_dictionary, analysis->program,
                                           analysis->rule_config.is_dual, context);
    start->exists = dictionary_is_feasible(start->owned_dictionary);
    return ok;
}

static bool find_dual_start(start_point_t *start, const pdist_analysis *analysis,
                            context_t *context)
{
    start->owned_dictionary = start_copy_contracted_dictionary(analysis, context);
    return start->owned_dictionary &&
           dictionary_replace(&start->owned_dictionary, dictionary_create_dual, &context->error) &&
           run_phase_one(start, analysis, context);
}

/* Computes the primal start. R refers to the feasible dictionary, so an infeasible program is not
 * contracted. */
static bool find_primal_start(start_point_t *start, const pdist_analysis *analysis,
                              context_t *context)
{
    start->owned_dictionary =
        dictionary_copy(program_get_dictionary(analysis->program), &context->error);
    return start->owned_dictionary && run_phase_one(start, analysis, context) &&
           (!start->exists || contract_dictionary(start->owned_dictionary, analysis, context));
}

static bool check_contraction(const pdist_analysis *analysis, context_t *context)
{
    for (size_t i = 0; i < analysis->contracted_count; i++)
        if (!program_has_column(analysis->program, analysis->contracted[i]))
            return reject_contraction(analysis, analysis->contracted[i], context);
    return true;
}

bool start_find(start_point_t *start, const pdist_analysis *analysis, context_t *context)
{
    const dictionary_t *input_dictionary = program_get_dictionary(analysis->program);
    *start = (start_point_t){.dictionary = input_dictionary,
                             .exists = true,
                             .is_after_phase_one = analysis->program->is_after_phase_one};
    if (!analysis_validate(analysis, &context->error))
        return false;
    if (program_get_oracle_level(analysis->program) == ORACLE_EDGES)
        return check_contraction(analysis, context);
    if (!analysis->contracted_count && !analysis->rule_config.is_dual &&
        (!analysis_is_simplex(analysis) || dictionary_is_feasible(input_dictionary)))
        return true;
    bool ok = (analysis->rule_config.is_dual ? find_dual_start : find_primal_start)(start, analysis,
                                                                                    context);
    start->dictionary = start->owned_dictionary;
    return ok;
}

void start_clear(start_point_t *start)
{
    dictionary_free(start->owned_dictionary);
    *start = (start_point_t){0};
}

bool starts_are_equal(const pdist_analysis *a, const pdist_analysis *b)
{
    return analysis_is_simplex(a) == analysis_is_simplex(b) &&
           a->rule_config.is_dual == b->rule_config.is_dual &&
           a->contracted_count == b->contracted_count &&
           (!a->contracted_count ||
            memcmp(a->contracted, b->contracted, a->contracted_count * sizeof(pdist_var)) == 0);
}
