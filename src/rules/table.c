#include "rules/rules.h"

#include <string.h>

static const pdist_rule *const BUILT_IN_RULES[] = {
    &rule_msw,
    &rule_kalai,
    &rule_random_edge,
    &rule_bland,
    &rule_dantzig,
    &rule_steepest_edge,
    &rule_greatest_improvement,
    &rule_random_bland,
    &rule_msw_permutation,
    &rule_basis_pivot,
    &rule_seidel,
    &rule_clarkson,
    &rule_clarkson_reweight,
    &rule_criss_cross,
    &rule_random_criss_cross,
    &rule_pcbc,
    &rule_cbc,
    &rule_big_m_bland,
    &rule_zadeh,
    &rule_zadeh_least,
    &rule_least_recently_entered,
    &rule_least_recently_entered_least,
    &rule_least_recently_basic,
    &rule_least_recently_basic_least,
    &rule_cunningham,
    &rule_shadow_vertex,
    &rule_steepest_edge_x,
    &rule_howard,
    &rule_random_subset,
};

const pdist_rule *pdist_any_rule_at(size_t index)
{
    return index < sizeof BUILT_IN_RULES / sizeof BUILT_IN_RULES[0] ? BUILT_IN_RULES[index] : NULL;
}

const pdist_rule *pdist_rule_find(const char *name)
{
    if (strcmp(name, "random-facet") == 0)
        return &rule_msw;
    if (strcmp(name, "bottom-antipodal") == 0)
        return &rule_howard;
    const pdist_rule *rule;
    for (size_t i = 0; (rule = pdist_any_rule_at(i)) && strcmp(rule->name, name) != 0; i++)
        continue;
    return rule;
}
