#include "analysis/verify/alternatives.h"

#include "analysis/compare/comparison.h"

enum {
    COMPARISON_TIMEOUT_MS = 1000
};

void alternatives_init(alternative_list_t *list, const pdist_analysis *analysis)
{
    list->count = 0;
    for (size_t i = 0; i < MAX_ALTERNATIVES && pdist_any_rule_at(i); i++) {
        alternative_t alternative = {*analysis, MAGNITUDE_ONE, PDIST_NO_VERDICT};
        alternative.analysis.ties = analysis_get_ties(analysis);
        alternative.analysis.rule_config = (rule_config_t){.rule = pdist_any_rule_at(i),
                                                           .is_dual = analysis->rule_config.is_dual,
                                                           .forces_lexicographic = true};
        if (pdist_any_rule_at(i) != analysis->rule_config.rule &&
            analysis_validate(&alternative.analysis, &(pdist_error){0}))
            list->items[list->count++] = alternative;
    }
}

void alternatives_compare_rules(alternative_list_t *list, const pdist_analysis *analysis)
{
    comparison_plan_t plan = comparison_make_plan((pdist_compare_options){.verdict_only = true});
    plan.enumeration_step_limit /= 16;
    budget_t local_budget, budget;
    const budget_t *parent = analysis_get_budget(analysis, &local_budget);
    const uint64_t remaining_ms = parent->timeout_ms - budget_get_elapsed_ms(parent);
    budget_init(&budget, parent->max_bytes / 2,
                parent->timeout_ms && remaining_ms < COMPARISON_TIMEOUT_MS ? remaining_ms + 1
                                                                           : COMPARISON_TIMEOUT_MS);
    budget.parent = parent;
    pdist_analysis limited = *analysis;
    limited.shared_budget = &budget;
    for (size_t k = 0; k < list->count && budget_get_elapsed_ms(&budget) < budget.timeout_ms; k++) {
        alternative_t *alternative = &list->items[k];
        const pdist_analysis *const pair[] = {&limited, &alternative->analysis};
        pdist_comparison *comparison = NULL;
        if (alternative->verdict == PDIST_NO_VERDICT &&
            comparison_compute(&comparison, pair, 2, plan, &(pdist_error){0}))
            alternative->verdict = pdist_comparison_verdict(comparison);
        pdist_comparison_free(comparison);
    }
}
