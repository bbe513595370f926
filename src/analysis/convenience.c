/* The convenience functions of the public API, which return one value of a result and fail if it is
 * missing. */
#include "analysis/result.h"

/* Returns `result`, which may be NULL. If the rule has no start or may not terminate, frees
 * `result`, sets `error` and returns NULL. */
static pdist_result *check_result(pdist_result *result, const pdist_analysis *analysis,
                                  pdist_error *error)
{
    if (!result || (result->outcome != PDIST_NO_START && result->outcome != PDIST_MAY_NEVER_END))
        return result;
    if (result->outcome == PDIST_NO_START)
        result_set_no_start_error(analysis, error);
    else
        result_set_no_list_error(result, error);
    pdist_result_free(result);
    return NULL;
}

bool pdist_mean(mpq_t mean, const pdist_analysis *analysis, pdist_error *error)
{
    pdist_result *result = check_result(pdist_analyse_mean(analysis, error), analysis, error);
    if (!result)
        return false;
    mpq_swap(mean, result->mean);
    pdist_result_free(result);
    return true;
}

bool pdist_probability(mpq_t probability, const pdist_analysis *analysis, const pdist_step *steps,
                       size_t length, pdist_error *error)
{
    pdist_result *result =
        check_result(pdist_analyse_sequence(analysis, steps, length, error), analysis, error);
    if (!result)
        return false;
    mpq_swap(probability, result->probability);
    pdist_result_free(result);
    return true;
}

pdist_stats *pdist_stats_new(const pdist_analysis *analysis, pdist_error *error)
{
    pdist_result *result = check_result(pdist_analyse_stats(analysis, error), analysis, error);
    if (!result)
        return NULL;
    pdist_stats *stats = result->stats;
    result->stats = NULL;
    pdist_result_free(result);
    return stats;
}

pdist_distribution *pdist_distribution_new(const pdist_analysis *analysis, pdist_error *error)
{
    pdist_result *result =
        check_result(pdist_analyse_distribution(analysis, error), analysis, error);
    if (!result)
        return NULL;
    pdist_distribution *distribution = result->distribution;
    if (!distribution)
        result_set_no_list_error(result, error);
    result->distribution = NULL;
    pdist_result_free(result);
    return distribution;
}

static void set_no_verdict_error(const pdist_comparison *comparison,
                                 const pdist_analysis *const analyses[2], pdist_error *error)
{
    error_set(error, PDIST_ERROR_INFINITE,
              "no verdict for %s and %s: there are infinitely many pivot sequences, and "
              "all tested ones have equal probabilities",
              analyses[0]->rule_config.rule->name, analyses[1]->rule_config.rule->name);
    for (size_t k = 2; k-- > 0;)
        if (pdist_comparison_result(comparison, k)->outcome == PDIST_NO_START)
            result_set_no_start_error(analyses[k], error);
}

pdist_comparison *pdist_comparison_new(const pdist_analysis *first, const pdist_analysis *second,
                                       pdist_error *error)
{
    const pdist_analysis *const analyses[] = {first, second};
    pdist_comparison *comparison = pdist_compare(analyses, 2, error);
    if (!comparison || pdist_comparison_verdict(comparison) != PDIST_NO_VERDICT)
        return comparison;
    set_no_verdict_error(comparison, analyses, error);
    pdist_comparison_free(comparison);
    return NULL;
}

const pdist_step *pdist_comparison_witness(const pdist_comparison *comparison, size_t *length)
{
    const pdist_witness *witness = pdist_comparison_witness_at(comparison, 0);
    *length = witness ? witness->length : 0;
    return witness ? witness->steps : NULL;
}
